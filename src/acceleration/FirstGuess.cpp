#include "acceleration/FirstGuess.hpp"

#include "core/Log.hpp"
#include "fields/conditions/Jumps.hpp"
#include "finiteVolume/Scalar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace couplet {

namespace {

/// Whether walls that face the inflow, to within 45°, block a thousandth of it in 3D.
bool hasBluffBody(const State& state)
{
    const Grid& cells = state.mesh.cells();
    if (cells.dimensions != 3) {
        return false;
    }
    std::array<double, 4> inflow{}; // The sum of its inward area vectors, and of its areas.
    for (const BoundaryFace& face : cells.boundary) {
        const double area = state.phi.boundary[face.meshFace] < 0 ? face.area : 0;
        for (int c = 0; c < 3; ++c) {
            inflow[c] -= area * state.mesh.faceNormal(face.meshFace)[c];
        }
        inflow[3] += area;
    }
    cells.addUp(inflow);
    const Vector stream{inflow[0], inflow[1], inflow[2]};
    double facing = 0;
    for (const BoundaryFace& face : cells.boundary) {
        const double along = dot(state.mesh.faceNormal(face.meshFace), stream);
        const bool faces = along > std::sqrt(0.5) * magnitude(stream);
        facing += faces && cells.indexed->isWall[face.meshFace] != 0 ? face.area : 0;
    }
    return cells.total(facing) > 1e-3 * inflow[3];
}

} // namespace

double meanInflowOf(const Scalar& scalar)
{
    std::array<double, 2> totals{};
    for (Index face = 0; face < scalar.state.mesh.boundarySize(); ++face) {
        const double inflow =
            std::max(-scalar.state.phi.boundary[face], 0.0) * scalar.boundary.fraction[face];
        totals[0] += inflow * scalar.boundary.value[face];
        totals[1] += inflow;
    }
    scalar.grid.addUp(totals);
    return totals[1] > 0 ? totals[0] / totals[1] : 0;
}

bool hasHugeViscosity(const State& state, double speed, double length)
{
    // No shear flow has more than this share of its speed times its width.
    constexpr double mostMixing = 0.03;
    return state.nut
           && meanOf(state.mesh.cells(), (*state.nut)[0].values) > mostMixing * speed * length;
}

void tameTurbulence(Flow& flow, double speed, double length)
{
    State& state = flow.state();
    if (!hasHugeViscosity(state, speed, length)) {
        return;
    }
    for (Scalar* scalar : state.scalars) {
        const double inflow = scalar->positive ? meanInflowOf(*scalar) : 0;
        if (inflow > 0) {
            std::ranges::fill(scalar->values, inflow);
            log::choice("First guess",
                        fmt::format("{} = {:g}, as in the inflow, since the guess gives a huge nut",
                                    scalar->name, inflow));
        }
    }
    flow.refresh();
}

bool turbulenceFlowsIn(const State& state)
{
    return std::ranges::any_of(state.scalars, [](const Scalar* scalar) {
        return scalar->positive && meanInflowOf(*scalar) > 0;
    });
}

void conserveMass(Flow& flow)
{
    flow.assembleMomentum();
    // A local time step grows with its cell, so its response would shear the stream wherever the
    // mesh is graded. About a bluff body that is better than a potential flow, since it leaves the
    // small cells slow, as the wake will.
    const State& state = flow.state();
    if (state.mesh.cells().indexed && state.stepping.throughflow != nullptr && !hasPorousZone(flow)
        && !hasJumps(state.p) && !hasBluffBody(state)) {
        flow.momentum().findResponse(Response::uniform, flow.pressure().rebuild());
    }
    SolverControl& control = flow.pressure().finalControl;
    const SolverControl usual = std::exchange(control, {.relativeTolerance = 1e-3});
    Array& p = flow.state().p[0].values;
    const Array guess = p; // A local time step would change it.
    flow.correctVelocity();
    p = guess;
    control = usual;
}

} // namespace couplet
