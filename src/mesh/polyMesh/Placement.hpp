// The motions of a rigid body, in Cartesian components.
#pragma once

#include "core/Types.hpp"

namespace couplet {

/// By rows.
using Rotation = std::array<Vector, 3>;

constexpr Vector rotated(const Rotation& rotation, const Vector& vector)
{
    return {dot(rotation[0], vector), dot(rotation[1], vector), dot(rotation[2], vector)};
}

/// A rotation and then a shift.
struct Placement
{
    Rotation turn{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    Vector shift{};

    Vector operator()(const Vector& point) const { return sum(rotated(turn, point), shift); }
};

Placement composed(const Placement& outer, const Placement& inner);
Placement inverseOf(const Placement& placement);

/// About the line through `origin` along `angle`, by the length of that in radians.
Placement turnAbout(const Vector& origin, const Vector& angle);

} // namespace couplet
