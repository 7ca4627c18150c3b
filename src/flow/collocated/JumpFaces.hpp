// The faces across which the pressure jumps. A jump is a force in its face, which the pressure
// difference there balances exactly. It falls as the flux grows, and that resistance lies in series
// with the face's own in the pressure equation, so no baffle is too tight and no fan too steep.
#pragma once

#include "fields/conditions/Jumps.hpp"
#include "finiteVolume/State.hpp"

namespace couplet {

class JumpFaces
{
public:
    explicit JumpFaces(const State& state);

    /// Finds the jumps at the present flux, and their resistances.
    void linearise();
    void addForce(Array& force);

    /// Puts those in series with the pressure equation's conductances.
    void resist(Array& conductances);

    /// The same for a flux that momentum has predicted under the jumps as they were.
    void holdBack(Array& flux);

    /// By face, the change of the force that comes with a correction of the pressure.
    void findChange(const Array& conductances, const Array& correction, Array& change);

    /// Takes note that the flux has had that correction.
    void correct();

    /// Adds that part of the change to the force.
    void follow(double factor, Array& force);

    /// The largest jump while nothing flows, on all ranks.
    double largestHead() const;

private:
    /// Its fluxes leave the cell on its own side.
    struct Face
    {
        Index slot = 0;
        Index place = 0;
        double sign = 1; ///< -1 on the second patch of the pair.
        double resistance = 0;
        double yielding = 1;
        double held = 0;    ///< The flux that the force belongs to.
        double present = 0; ///< The flux itself.
        double felt = 0;    ///< The flux whose jump the cells' velocities have felt.
        double step = 0;    ///< From `felt`, by the last correction.
        double jump = 0;    ///< As the force has it.
        double lag = 0;     ///< By how much the law's jump at `held` exceeds that.
        double unfelt = 0;  ///< The part of the lag that the next correction brings in.
        double change = 0;  ///< Of the jump, by the last correction.
        double conductance = 0;
    };

    struct Pair
    {
        const PressureJump::Law* law;
        std::vector<Face> faces{};
    };

    void linearise(Pair& pair) const;
    void forAll(const auto& visit);

    const State& state_;
    const Indexed& lists_;
    std::vector<Pair> pairs_;
};

} // namespace couplet
