// Prescribed motions of a rigid body: OpenFOAM's solidBodyMotionFunction.
#pragma once

#include "core/Dictionary.hpp"
#include "mesh/polyMesh/Placement.hpp"

#include <functional>

namespace couplet {

/// From the body at rest to the body at a time.
using Trajectory = std::function<Placement(double time)>;

Trajectory readTrajectory(const Dictionary& settings);

/// To nearly round-off, also where `rate` has kinks.
double integralOver(const std::function<double(double)>& rate, double from, double to);

} // namespace couplet
