#include "acceleration/Strategy.hpp"

#include "fields/conditions/Jumps.hpp"
#include "finiteVolume/Scalar.hpp"

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

bool isBuoyant(const State& state)
{
    return state.p.name == "p_rgh" && againstGravity(state.setup.files) != Vector{};
}

/// An epsilon that no wall function holds. Without the inertia of local time steps, the shear of a
/// first guess drives it up so fast that the flow turns laminar, and stays so.
bool hasFreeDissipation(const State& state)
{
    const auto isWall = [](const Patch& patch) { return patch.kind == PatchKind::wall; };
    return std::ranges::any_of(state.mesh.patches(), isWall)
           && std::ranges::any_of(state.scalars, [](const Scalar* scalar) {
                  return scalar->name == "epsilon"
                         && !scalar->grid.anywhere(!scalar->fixedCells.empty());
              });
}

/// Mixing helps an iteration that contracts, which one that needs very short steps hardly does.
Strategy localSteps(double boldness)
{
    return {.mixes = boldness > 0.2, .boldness = boldness};
}

/// The finest level alone, with the largest of our factors that is under `bound`.
std::optional<Strategy> relaxedBelow(double bound)
{
    for (const double factor : {0.9, 0.8, 0.6, 0.3}) {
        if (factor < bound) {
            return Strategy{.relaxation = factor,
                            .scalarRelaxation = factor,
                            .turbulenceRelaxation = factor,
                            .sweeps = 5,
                            .mixes = factor > 0.7,
                            .resort = Resort::relaxation};
        }
    }
    return std::nullopt;
}

Strategy gentlerLevels(const Strategy& now)
{
    return {.relaxation = now.relaxation - 0.1,
            .scalarRelaxation = now.relaxation - 0.1,
            .turbulenceRelaxation = now.relaxation,
            .coarseLevels = std::max(now.coarseLevels - 1, 1),
            .sweeps = now.sweeps + 1,
            .damping = 0.7 * now.damping,
            .coarseMargin = now.coarseMargin / 2,
            .upwinded = true,
            .resort = now.resort};
}

} // namespace

bool suitsMultigrid(const Flow& flow, double speed)
{
    const State& state = flow.state();
    const bool wantsLocalSteps =
        state.nut && (state.mesh.cells().indexed || hasFreeDissipation(state)) && !isBuoyant(state);
    return !wantsLocalSteps && !hasAbruptFall(flow, speed);
}

Strategy boldest(int levels, const Algorithm& algorithm, const State& state)
{
    const Resort resort = isBuoyant(state) ? Resort::relaxation
                          : state.nut      ? Resort::localSteps
                                           : Resort::localStepsLast;
    if (levels == 0 && resort != Resort::relaxation) {
        return localSteps(1);
    }
    // Agglomerated levels under a frozen eddy viscosity can throw the flow off, and the turbulence
    // that this makes takes hundreds of cycles to decay.
    const bool overshoots = state.nut && state.mesh.cells().indexed;
    // An explicit corrector bears less than an algorithm without one.
    const double margin = algorithm.splitsOperators ? 0.1 : 0;
    return {.relaxation = (levels > 0 ? 0.8 : 0.95) - margin,
            .scalarRelaxation = levels > 0 ? 0.9 : 0.95,
            .turbulenceRelaxation = 0.98,
            .coarseLevels = levels,
            .sweeps = levels > 0 ? 2 : 5,
            .damping = overshoots ? 0.8 : 1,
            .coarseMargin = overshoots ? 0.2 : 0,
            .resort = resort};
}

/// A coarse level that misses the flow's shape is the commonest cause of trouble, so those go
/// first.
std::optional<Strategy> moreCareful(Strategy now, int steps, bool blewUp)
{
    constexpr double leastBoldness = 0.05; // A Courant number of a half.
    if (now.boldness > 0) {
        return now.boldness > 2 * leastBoldness ? std::optional(localSteps(now.boldness / 2))
                                                : std::nullopt;
    }
    if (now.resort == Resort::localSteps) {
        return localSteps(1);
    }
    if (now.coarseLevels > 1 && steps < 2 && !blewUp) {
        --now.coarseLevels;
        return now;
    }
    if (now.resort == Resort::localStepsLast) {
        return now.coarseLevels > 0 && !now.upwinded ? gentlerLevels(now) : localSteps(1);
    }
    if (now.coarseLevels == 0) {
        return relaxedBelow(now.relaxation);
    }
    return now.damping > 0.5 ? gentlerLevels(now) : relaxedBelow(1);
}

bool hasAbruptFall(const Flow& flow, double speed)
{
    if (hasJumps(flow.state().p)) {
        return true;
    }
    if (!hasPorousZone(flow)) {
        return false;
    }
    const State& state = flow.state();
    const Grid& cells = state.mesh.cells();
    // The flow takes the way of least resistance.
    Array resistance(cells.size);
    for (const auto& model : flow.models()) {
        for (Index i = 0; model->resistance(0) != nullptr && i < cells.size; ++i) {
            const auto along = [&](int d) {
                return (
                    *model->resistance(state.mesh.component(std::min(d, cells.dimensions - 1))))[i];
            };
            resistance[i] += std::min({along(0), along(1), along(2)});
        }
    }
    cells.exchange(resistance);
    Array stiffness(cells.faceSlots);
    forFaces(cells, [&, speed](const auto& face) {
        stiffness[face.index] = std::abs(face.jump(resistance)) * face.distance
                                / (face.interpolate(state.rho.values) * speed
                                   + face.interpolate(state.mu.values) * face.inverseDistance);
    });
    return cells.highest(std::ranges::max(stiffness)) > 1e3;
}

} // namespace couplet
