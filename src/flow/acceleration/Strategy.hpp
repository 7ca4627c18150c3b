// How boldly to iterate, and the steps from the boldest way to the most careful.
#pragma once

#include "flow/Algorithm.hpp"

namespace couplet {

struct Strategy
{
    double relaxation = 0;
    double scalarRelaxation = 0;
    double turbulenceRelaxation = 0;
    int coarseLevels = 0;    ///< At most.
    int sweeps = 0;          ///< Iterations before the coarse correction, and again after it.
    double damping = 1;      ///< Of that correction.
    double coarseMargin = 0; ///< By how much the coarse levels relax the velocity more.
    bool upwinded = false;   ///< Whether the coarse levels use the hybrid scheme.
    bool mixes = true;       ///< Whether Anderson mixing follows each cycle.
};

/// With that many coarse levels.
Strategy boldest(int levels, const Algorithm& algorithm, const State& state);

/// The next one, if there is any, after that many earlier steps.
std::optional<Strategy> moreCareful(Strategy now, int steps, bool blewUp);

} // namespace couplet
