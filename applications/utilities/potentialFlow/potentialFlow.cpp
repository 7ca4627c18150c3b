// Replaces U at the start time by the irrotational flow that meets its conditions.
#include "Potential.hpp"
#include "core/Clock.hpp"
#include "core/io/Staging.hpp"
#include "core/parallel/Ranks.hpp"
#include "fields/io/FaceFieldFile.hpp"
#include "mesh/MeshReader.hpp"
#include "mesh/preparation/Preparation.hpp"
#include "run/input/Libraries.hpp"
#include "run/input/OpenCase.hpp"

namespace couplet {

namespace {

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
void findPressure(State& state, std::span<const Index> openFaces)
{
    const Grid& cells = state.mesh.cells();
    Array& p = state.p[0].values;
    forNodes(cells, [&](Node node) {
        p[node.index] = -0.5 * dot(state.U.at(node.index), state.U.at(node.index));
    });
    std::array<double, 2> totals{};
    for (const Index b : openFaces) {
        const BoundaryFace& face = cells.boundary[b];
        totals = {totals[0] + face.area * p[face.node], totals[1] + face.area};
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
    potential.solve(own != nullptr ? own->get("nNonOrthogonalCorrectors", 0) : 0);
    reconstructVelocity(state);
    TimeWriter(files.directory()).write(clock.startName(), 0, [&](const std::string& directory) {
        state.U.write(directory, clock.format());
        if (command.has("writephi") || !files.dialect().isSince(Fork::com, 1906)) {
            toFile(*mesh, state.phi, "phi", dim::velocity * dim::area)
                .write(directory, clock.format(), world());
        }
        if (command.has("writep")) {
            findPressure(state, potential.openFaces());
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
