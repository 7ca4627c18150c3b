// When an accelerated run may stop. Turbulence gets no coarse correction, so its slow changes go on
// under residuals that the cycles have made small. Such a run also waits until four cycles together
// move the velocity by less than its tolerance, though for at most a quarter as long again, or six
// cycles. One cycle would not tell, because mixing makes long and short steps in turn.
// A flow with a porous zone waits in the same way, without that bound and also when it is not
// accelerated. The zone's resistance fills the norms, so the residuals hardly see the clear fluid.
#pragma once

#include "acceleration/Sketch.hpp"
#include "flow/Convergence.hpp"

namespace couplet {

class Settling
{
public:
    explicit Settling(Flow& flow) : flow_(flow) {}

    /// To be called once in each cycle.
    bool isOver(const Residuals& residuals);

private:
    Sketch sketchVelocity(bool byVolume) const;

    Flow& flow_;
    int cycles_ = 0;
    std::optional<int> firstWithinTolerance_;
    std::array<std::optional<Sketch>, 4> velocities_; ///< In the last cycles.
};

} // namespace couplet
