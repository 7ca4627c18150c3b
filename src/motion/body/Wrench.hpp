// A rigid body's six degrees of freedom: three of translation, and then three of rotation.
#pragma once

#include "core/Dictionary.hpp"
#include "mesh/polyMesh/Placement.hpp"

#include <Eigen/Core>

namespace couplet {

/// A force and its moment, or a linear and an angular velocity or acceleration.
using Wrench = Eigen::Matrix<double, 6, 1>;
using WrenchMatrix = Eigen::Matrix<double, 6, 6>;

inline Wrench wrenchOf(const Vector& linear, const Vector& angular)
{
    Wrench wrench;
    wrench << linear[0], linear[1], linear[2], angular[0], angular[1], angular[2];
    return wrench;
}

/// Of a force at the end of an arm.
inline Wrench wrenchAt(const Vector& arm, const Vector& force)
{
    return wrenchOf(force, cross(arm, force));
}
inline Vector linearPart(const Wrench& wrench)
{
    return {wrench[0], wrench[1], wrench[2]};
}
inline Vector angularPart(const Wrench& wrench)
{
    return {wrench[3], wrench[4], wrench[5]};
}

/// The nine numbers of `key`, made orthonormal. Without it, no rotation.
Rotation readOrientation(const Dictionary& settings, std::string_view key);

/// The axis, as long as the angle, that takes one orientation to another.
Vector angleBetween(const Rotation& from, const Rotation& to);

} // namespace couplet
