// Replaces U at the start time by the irrotational flow that meets its conditions.
#include "core/Clock.hpp"
#include "core/Log.hpp"
#include "core/io/Staging.hpp"
#include "core/parallel/Ranks.hpp"
#include "fields/io/FaceFieldFile.hpp"
#include "finiteVolume/State.hpp"
#include "finiteVolume/operators/NonOrthogonal.hpp"
#include "linear/PoissonSolver.hpp"
#include "mesh/MeshReader.hpp"
#include "mesh/preparation/Preparation.hpp"
#include "run/input/Libraries.hpp"
#include "run/input/OpenCase.hpp"

#include <fmt/core.h>

#include <cmath>

namespace couplet {

namespace {

/// U = -∇Φ. Where U is not given, Φ is zero.
class Potential
{
public:
    explicit Potential(State& state)
        : state_(state),
          cells_(state.mesh.cells()),
          field_(state.mesh),
          matrix_(cells_),
          given_(cells_.boundary.size())
    {
        forIndexedFaces(cells_, [&](const IndexedFace& face) {
            matrix_.interior[face.index] = face.shape.areaOverDistance();
        });
        for (const auto& condition : state.U.conditions()) {
            for (const Index b : condition->patch().faces()) {
                const BoundaryFace& face = cells_.boundary[b];
                const double speed = condition->isImpermeable()
                                         ? 0
                                         : dot(state.U.onBoundary(b), state.mesh.faceNormal(b));
                if (condition->isImpermeable() || state.U.prescribed[b] != 0
                    || (speed < 0 && state.U[0].boundary.fraction[b] > 0)) {
                    given_[b] = speed * face.area;
                    field_.boundary.gradient[b] = -speed;
                } else {
                    field_.boundary.fraction[b] = 1;
                    matrix_.boundary[b] = face.area / face.distance;
                }
            }
        }
    }

    /// Sets the state's flux.
    void solve(int correctors)
    {
        PoissonSolver solver(matrix_);
        Array source(cells_.size);
        Array change(cells_.size);
        double first = 0;
        for (int pass = 0; pass <= correctors; ++pass) {
            findFlux();
            fvc::outflow(cells_, state_.phi, source);
            const double size =
                forNodes(cells_, [&](Node node) { return std::abs(source[node.index] *= -1); });
            first = pass == 0 ? size + 1e-300 : first;
            const int iterations = solver.solve(
                source, change, {}, std::max(pass < correctors ? 0.03 * size : 0, 1e-7 * first));
            const double left =
                forNodes(cells_, [&](Node node) { return std::abs(source[node.index]); });
            log::line(fmt::format("Couplet:  Solving for Phi, Initial residual = {:g}, Final "
                                  "residual = {:g}, No Iterations {}",
                                  size / first, left / first, iterations));
            forSlots(cells_.size, [&](Index i) { field_.values[i] += change[i]; });
        }
        addDifferences(change);
    }

    const Field& field() const { return field_; }

private:
    void addDifferences(const Array& potential)
    {
        FaceField& phi = state_.phi;
        forIndexedFaces(cells_, [&](const IndexedFace& face) {
            phi.interior[face.index] -= matrix_.interior[face.index] * face.jump(potential);
        });
        for (const BoundaryFace& face : cells_.boundary) {
            phi.boundary[face.meshFace] += matrix_.boundary[face.meshFace] * potential[face.node];
        }
    }

    void findFlux()
    {
        std::ranges::fill(state_.phi.interior, 0.0);
        state_.phi.boundary = given_;
        field_.evaluateBoundary();
        auto gradient = cells_.borrowVectors();
        fvc::grad(field_, gradient, {.leastSquares = true});
        addNonOrthogonalFlux(cells_, matrix_.interior, field_.values, gradient, 0.5,
                             state_.phi.interior);
        addDifferences(field_.values);
    }

    State& state_;
    const Grid& cells_;
    Field field_;
    PoissonMatrix matrix_;
    Array given_; ///< The boundary's flux.
};

/// In each cell, the velocity that fits its faces' fluxes best.
void reconstructVelocity(State& state)
{
    const Mesh& mesh = state.mesh;
    const Grid& cells = mesh.cells();
    std::vector<std::array<Vector, 4>> systems(cells.size); // Three rows, and the right side.
    const auto add = [&](Index cell, const Vector& normal, double area, double flux) {
        for (int d = 0; d < 3; ++d) {
            systems[cell][d] = sum(systems[cell][d], scaled(normal, area * normal[d]));
        }
        systems[cell][3] = sum(systems[cell][3], scaled(normal, flux));
    };
    const Indexed& lists = *cells.indexed;
    for (Index f = 0; f < cells.faceSlots; ++f) {
        for (const Label cell : {lists.owner[f], lists.neighbour[f]}) {
            add(cell, lists.shape(f).normal, lists.shape(f).area, state.phi.interior[f]);
        }
    }
    for (const BoundaryFace& face : cells.boundary) {
        add(face.node, lists.boundaryNormal[face.meshFace], face.area,
            state.phi.boundary[face.meshFace]);
    }
    for (Index cell = 0; cell < cells.activeNodes; ++cell) {
        std::array<Vector, 4>& rows = systems[cell];
        rows[2][2] += cells.dimensions == 2 ? 1 : 0;
        for (int d = 0; d < cells.dimensions; ++d) {
            const Vector across = cross(rows[(d + 1) % 3], rows[(d + 2) % 3]);
            state.U[mesh.component(d)].values[cell] = dot(rows[3], across) / dot(rows[d], across);
        }
    }
    state.U.updateBoundary(state);
}

/// Bernoulli's, with its mean on the open boundary at zero.
void findPressure(State& state, const Field& potential)
{
    const Grid& cells = state.mesh.cells();
    Array& p = state.p[0].values;
    forNodes(cells, [&](Node node) {
        p[node.index] = -0.5 * dot(state.U.at(node.index), state.U.at(node.index));
    });
    std::array<double, 2> totals{};
    for (const BoundaryFace& face : cells.boundary) {
        const double area = face.area * potential.boundary.fraction[face.meshFace];
        totals = {totals[0] + area * p[face.node], totals[1] + area};
    }
    cells.addUp(totals);
    forNodes(cells, [&](Node node) { p[node.index] -= totals[0] / (totals[1] + 1e-300); });
    state.p.updateBoundary(state);
}

void writePotential(const Field& potential, const std::string& directory, const WriteFormat& format)
{
    VolField field(potential.mesh, "Phi", dim::velocity * dim::length);
    field[0].values = potential.values;
    field[0].boundary = potential.boundary;
    field.evaluateBoundary();
    field.write(directory, format);
}

void solve(const Case& files, const CommandLine& command)
{
    loadLibraries(files, files.read("system/controlDict"));
    Clock clock(files);
    clock.lock();
    onFirstRank([&] { prepareCase(files, clock.startName(), true); });
    const std::unique_ptr<Mesh> mesh = readMesh(files, world(), "a potential flow needs them so");
    const Setup setup(files, clock.startName());
    State state(*mesh, setup);
    state.time = clock.time();
    state.read(state.U);
    if (command.has("writep")) {
        state.read(state.p);
    }
    state.U.updateBoundary(state);
    if (command.has("check") || command.has("dry-run")) {
        return;
    }
    Potential potential(state);
    const Dictionary solution = files.read("system/fvSolution");
    const Dictionary* own = solution.findDictionary("potentialFlow");
    potential.solve(std::max(3, own != nullptr ? own->get("nNonOrthogonalCorrectors", 0) : 0));
    reconstructVelocity(state);
    TimeWriter(files.directory()).write(clock.startName(), 0, [&](const std::string& directory) {
        state.U.write(directory, clock.format());
        if (command.has("writephi") || !files.dialect().isSince(Fork::com, 1906)) {
            toFile(*mesh, state.phi, "phi", dim::velocity * dim::area)
                .write(directory, clock.format(), world());
        }
        if (command.has("writep")) {
            findPressure(state, potential.field());
            state.p.write(directory, clock.format());
        }
        if (command.has("writePhi")) {
            writePotential(potential.field(), directory, clock.format());
        }
    });
}

} // namespace

} // namespace couplet

int main(int argc, char** argv)
{
    using namespace couplet;
    const CommandLine::Usage usage{
        .summary = "Replaces U at the start time by the potential flow that meets its conditions.",
        .options = withCaseOptions(
            {{.name = "check", .help = "read the case and report faults, without solving"},
             {.name = "dry-run", .help = "the same"},
             {.name = "writep", .help = "write Bernoulli's pressure too"},
             {.name = "writephi", .help = "write the flux, whatever the dialect"},
             {.name = "writePhi", .help = "write the potential too"},
             {.name = "initialiseUBCs",
              .help = "evaluate U's conditions first, as is always done"}})};
    return runApplication(argc, argv, usage, [](const CommandLine& command) {
        withCase(command, [&](const Case& files, const std::function<void()>& /*afterStep*/) {
            solve(files, command);
        });
    });
}
