#include "flow/checks/SpeedLimit.hpp"

#include "flow/checks/Places.hpp"
#include "flow/collocated/JumpFaces.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

/// Corners and vortex cores reach a few times the estimate. An instability passes any factor within
/// a few more iterations, so a wide one costs little.
double factorOf(Margin margin)
{
    return margin == Margin::wide ? 50 : 10;
}

double largestOf(const Array& values)
{
    double largest = 0;
    for (const double value : values) {
        largest = std::max(largest, std::abs(value));
    }
    return largest;
}

/// Over the cells of all ranks.
double smallestIn(const Field& field)
{
    double smallest = std::numeric_limits<double>::infinity();
    for (const Label node : field.mesh.cellNodes()) {
        smallest = std::min(smallest, field.values[node]);
    }
    return field.mesh.cells().lowest(smallest);
}

double diagonalOf(const Mesh& mesh)
{
    constexpr double far = std::numeric_limits<double>::max();
    Vector low{far, far, far};
    Vector high{-far, -far, -far};
    for (const Label node : mesh.cellNodes()) {
        const Vector centre = mesh.centre(node);
        for (int c = 0; c < 3; ++c) {
            low[c] = std::min(low[c], centre[c]);
            high[c] = std::max(high[c], centre[c]);
        }
    }
    const auto extent = [&](int c) {
        return mesh.cells().highest(high[c]) - mesh.cells().lowest(low[c]);
    };
    return magnitude({extent(0), extent(1), extent(2)}) + mesh.smallestSpacing();
}

/// Whether the flow through a boundary face answers to the pressure.
bool isOpen(const State& state, Index face)
{
    return state.U.prescribed[face] == 0;
}

/// The difference between the highest and the lowest pressure that the openings fix.
double pressureHead(const State& state)
{
    const Boundary& p = state.p[0].boundary;
    double highest = -std::numeric_limits<double>::max();
    double lowest = -highest;
    for (Index face = 0; face < state.mesh.boundarySize(); ++face) {
        if (isOpen(state, face) && state.p.prescribed[face] != 0) {
            // The dynamic part of a total pressure comes from the flow, and drives nothing.
            const double speed = magnitude(state.U.onBoundary(face));
            const double dynamic = state.phi.boundary[face] < 0
                                       ? 0.5 * state.rho.boundary.value[face] * speed * speed
                                       : 0;
            highest = std::max(highest, p.value[face]);
            lowest = std::min(lowest, p.value[face] + dynamic);
        }
    }
    const Grid& cells = state.mesh.cells();
    const double top = cells.highest(highest);
    const double bottom = cells.lowest(lowest);
    return top > bottom ? top - bottom : 0;
}

} // namespace

SpeedLimit::SpeedLimit(const Flow& flow)
    : flow_(flow), startTime_(flow.state().time), length_(diagonalOf(flow.state().mesh))
{
    if (const Entry* entry = flow.state().setup.solution.file().find("speedLimit")) {
        given_ = entry->scalar(dim::velocity);
        if (*given_ <= 0) {
            entry->fail("speedLimit must be above 0");
        }
    }
    drive_ = fastest();
}

double SpeedLimit::fastest() const
{
    Largest speed;
    for (const Variable* variable : flow_.variables()) {
        if (variable->field == "U") {
            speed += forOwnNodes(variable->grid, [&, &u = variable->values](Node node) {
                return Largest(std::abs(u[node.index]));
            });
        }
    }
    return overRanks(flow_.state().mesh.cells(), speed).value();
}

double SpeedLimit::byBoundaries() const
{
    const State& state = flow_.state();
    double speed = 0;
    for (int c = 0; c < 3; ++c) {
        const Boundary& u = state.U[c].boundary;
        for (Index face = 0; face < state.mesh.boundarySize(); ++face) {
            // Slip and open conditions take their reference from the flow itself.
            const bool fixed = !isOpen(state, face) && u.fraction[face] == 1;
            const double shear = (1 - u.fraction[face]) * std::abs(u.gradient[face]) * length_;
            speed = std::max({speed, fixed ? std::abs(u.value[face]) : 0, shear});
        }
    }
    for (const Vector& velocity : state.meshVelocity) {
        speed = std::max(speed, magnitude(velocity));
    }
    for (const auto& model : flow_.models()) {
        if (const MeanVelocityTarget* drive = model->drive()) {
            speed = std::max(speed, std::abs(drive->speed));
        }
    }
    return state.mesh.cells().highest(speed);
}

double SpeedLimit::byForces() const
{
    const State& state = flow_.state();
    const double head =
        pressureHead(state) + (hasJumps(state.p) ? JumpFaces(state).largestHead() : 0);
    double force = 0;
    if (std::ranges::any_of(flow_.models(), &Model::exertsForce)) {
        FaceField onFaces(state.mesh);
        findForce(flow_.models(), onFaces);
        force = state.mesh.cells().highest(largestOf(onFaces.interior));
    }
    force += head / length_;
    if (force == 0) {
        return 0;
    }
    const double acceleration = force / smallestIn(state.rho);
    const double freeFall = std::sqrt(2 * acceleration * length_);
    if (head == 0 && std::ranges::none_of(state.mesh.patches(), isPeriodic)) {
        return freeFall;
    }
    // Fluid that comes round again, or enters at the speed at which it left, keeps gaining speed
    // until viscosity stops it.
    double runaway = force * length_ * length_ / smallestIn(state.mu);
    if (!state.setup.schemes.time().isSteady()) {
        runaway = std::min(runaway, acceleration * (state.time - startTime_));
    }
    return std::max(freeFall, runaway);
}

/// The highest speed of a potential flow with the prescribed fluxes, which finds any nozzle.
double SpeedLimit::byContinuity() const
{
    const State& state = flow_.state();
    const Grid& cells = state.mesh.cells();
    const double density = smallestIn(state.rho);

    // A porous zone may leave only a gap. Its resistance counts against the flow's inertia.
    Array blockage(cells.size, 1.0);
    for (const auto& model : flow_.models()) {
        for (int c = 0; c < 3 && drive_ > 0 && model->resistance(0) != nullptr; ++c) {
            const Array& resistance = *model->resistance(c);
            for (const Label node : state.mesh.cellNodes()) {
                blockage[node] += std::min(resistance[node] * length_ / (density * drive_), 1e4);
            }
        }
    }
    cells.exchange(blockage);

    PoissonMatrix matrix(cells);
    forFaces(cells, [&](const auto& face) {
        matrix.interior[face.index] = face.area * face.inverseDistance / face.interpolate(blockage);
    });
    Array source(cells.size);
    for (const Label node : state.mesh.cellNodes()) {
        source[node] = state.massGain.empty() ? 0 : state.massGain[node];
    }
    for (const BoundaryFace& face : cells.boundary) {
        if (isOpen(state, face.meshFace)) {
            matrix.boundary[face.meshFace] = face.area / (face.distance * blockage[face.node]);
        } else {
            source[face.node] += state.phi.boundary[face.meshFace];
        }
    }
    const double total = forNodes(cells, [&](Node node) { return std::abs(source[node.index]); });
    if (!(total > 0)) {
        return 0;
    }
    Array potential(cells.size);
    PoissonSolver(matrix).solve(source, potential, {.maxIterations = 100}, 1e-3 * total);

    Array massFlux(cells.faceSlots);
    forFaces(cells, [&](const auto& face) {
        massFlux[face.index] =
            face.jump(potential) * face.inverseDistance / face.interpolate(blockage);
    });
    double largest = largestOf(massFlux);
    for (const BoundaryFace& face : cells.boundary) {
        if (face.area > 0) {
            largest = std::max(largest, std::abs(potential[face.node])
                                            * matrix.boundary[face.meshFace] / face.area);
        }
    }
    return cells.highest(largest) / density;
}

std::optional<std::string> SpeedLimit::breach(Margin margin)
{
    const State& state = flow_.state();
    const double speed = fastest();
    const auto isWithin = [&] { return speed <= given_.value_or(factorOf(margin) * drive_); };
    // Now and then also when there is no need, since what drives the flow may pass through zero.
    constexpr Index interval = 16;
    if (!given_ && (calls_++ % interval == 0 || !isWithin())) {
        drive_ = drivingSpeed();
    }
    if (!given_ && !isWithin()) {
        drive_ = std::max(drive_, byContinuity());
        // Without a drive there is nothing to compare with, and round-off moves any fluid a little.
        const double creeping = 1e-3 * smallestIn(state.mu) / (smallestIn(state.rho) * length_);
        if (drive_ == 0 || speed <= creeping) {
            return std::nullopt;
        }
    }
    if (isWithin()) {
        return std::nullopt;
    }
    const auto variables = flow_.variables();
    const Variable& variable = **std::ranges::max_element(variables, {}, [](const Variable* one) {
        return one->field == "U" ? peakOf(one->grid, one->values) : 0;
    });
    return fmt::format("{} reached {:.3g} near {} ({} {:.3g})", variable.name, speed,
                       placeOfPeak(state.mesh, variable.grid, variable.values),
                       given_ ? "speedLimit is" : "the boundaries and forces can drive about",
                       given_.value_or(drive_));
}

} // namespace couplet
