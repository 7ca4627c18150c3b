#include "flow/acceleration/Strategy.hpp"

#include <algorithm>

namespace couplet {

/// A coarse level that misses the flow's shape is the commonest cause of trouble, so those go
/// first.
std::optional<Strategy> moreCareful(Strategy now, int steps, bool blewUp)
{
    if (now.coarseLevels > 1 && steps < 2 && !blewUp) {
        --now.coarseLevels;
        return now;
    }
    if (now.coarseLevels > 0 && now.damping > 0.5) {
        return Strategy{.relaxation = now.relaxation - 0.1,
                        .scalarRelaxation = now.relaxation - 0.1,
                        .turbulenceRelaxation = now.relaxation,
                        .coarseLevels = std::max(now.coarseLevels - 1, 1),
                        .sweeps = now.sweeps + 1,
                        .damping = 0.7 * now.damping,
                        .coarseMargin = now.coarseMargin / 2,
                        .upwinded = true};
    }
    // Then the finest level alone, and in the end without mixing.
    constexpr std::array<double, 5> factors{0.95, 0.9, 0.8, 0.6, 0.3};
    for (std::size_t n = 0; n < factors.size(); ++n) {
        if (now.coarseLevels > 0 ? n > 0 : factors[n] < now.relaxation) {
            return Strategy{.relaxation = factors[n],
                            .scalarRelaxation = factors[n],
                            .turbulenceRelaxation = factors[n],
                            .sweeps = 5,
                            .mixes = n < 3};
        }
    }
    return std::nullopt;
}

/// An explicit corrector bears less than an algorithm without one.
Strategy boldest(int levels, const Algorithm& algorithm, const State& state)
{
    // Agglomerated levels under a frozen eddy viscosity can throw the flow off, and the turbulence
    // that this makes takes hundreds of cycles to decay.
    const bool overshoots = state.nut && state.mesh.cells().indexed;
    const double margin = algorithm.splitsOperators ? 0.1 : 0;
    return {.relaxation = (levels > 0 ? 0.8 : 0.95) - margin,
            .scalarRelaxation = levels > 0 ? 0.9 : 0.95,
            .turbulenceRelaxation = 0.98,
            .coarseLevels = levels,
            .sweeps = levels > 0 ? 2 : 5,
            .damping = overshoots ? 0.8 : 1,
            .coarseMargin = overshoots ? 0.2 : 0};
}

} // namespace couplet
