// Prescribed motions of a rigid body: OpenFOAM's solidBodyMotionFunction.
#pragma once

#include "core/Dictionary.hpp"
#include "mesh/polyMesh/Placement.hpp"

#include <functional>

namespace couplet {

/// From the body at rest to the body at a time.
using Trajectory = std::function<Placement(double time)>;

Trajectory readTrajectory(const Dictionary& settings);

} // namespace couplet
