// Conditions by which the pressure jumps across a pair of cyclic patches: fans and porous baffles.
// The first patch of the pair has the settings. The flow counts as positive where it leaves by that
// patch, and the jump is the pressure's rise along that way.
#pragma once

#include "fields/BoundaryCondition.hpp"

#include <functional>

namespace couplet {

class PressureJump : public BoundaryCondition
{
public:
    /// The flow at one face.
    struct Passage
    {
        Index place = 0; ///< In the patch.
        double speed = 0;
        double meanSpeed = 0; ///< Over the patch.
        double flowRate = 0;  ///< Of volume, through the whole patch.
        double rho = 1;
        double mu = 0;
    };
    using Law = std::function<double(const Passage&, double time)>;

    PressureJump(const PatchField& patch, const Dictionary& settings);

    bool prescribes() const override { return false; }
    bool writesValue() const override { return false; }

    /// Empty on the second patch of the pair.
    const Law& law() const { return law_; }

private:
    Law law_;
};

bool isJumpType(std::string_view type);
bool hasJumps(const VolField& pressure);

} // namespace couplet
