// How boldly to iterate, and the steps from the boldest way to the most careful.
#pragma once

#include "flow/Algorithm.hpp"

namespace couplet {

/// What takes over when multigrid fails.
enum class Resort : std::uint8_t {
    localStepsLast, ///< After fewer and gentler levels have been tried.
    localSteps,     ///< At once: turbulence, which has no coarse levels, sets the pace anyway.
    relaxation      ///< Long local steps would let a buoyant flow ring with internal waves.
};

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
    /// Above 0, the finest level alone takes local pseudo time steps: this part of the longest.
    double boldness = 0;
    Resort resort = Resort::localStepsLast;
};

/// Whether coarse levels are worth making. They cannot correct the turbulence, and agglomerated
/// ones under a frozen eddy viscosity do worse than local time steps, unless the flow is buoyant.
bool suitsMultigrid(const Flow& flow, double speed);

/// With that many coarse levels.
Strategy boldest(int levels, const Algorithm& algorithm, const State& state);

/// Whether the pressure jumps at a baffle, or falls across one cell of a porous zone by a thousand
/// times what moves the clear fluid. A coarse level's correction would smear that step.
bool hasAbruptFall(const Flow& flow, double speed);

/// The next one, if there is any, after that many earlier steps.
std::optional<Strategy> moreCareful(Strategy now, int steps, bool blewUp);

} // namespace couplet
