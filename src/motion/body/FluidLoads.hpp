// What the fluid does to a rigid body, per unit of its density. All ranks must ask.
#pragma once

#include "flow/Flow.hpp"
#include "motion/body/Wrench.hpp"

namespace couplet {

/// Pressure and shear on these boundary faces, about a centre.
Wrench fluidLoad(Flow& flow, std::span<const Index> faces, const Vector& centre);

/// The load by which the fluid opposes a unit of acceleration in each of the free motions: that of
/// potential flow, and somewhat more than that of the viscous layer which one step makes.
WrenchMatrix addedMass(const State& state, std::span<const Index> faces, const Vector& centre,
                       const WrenchMatrix& freedom);

} // namespace couplet
