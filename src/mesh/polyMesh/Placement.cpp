#include "mesh/polyMesh/Placement.hpp"

#include <cmath>

namespace couplet {

Placement composed(const Placement& outer, const Placement& inner)
{
    Placement both{.turn = {}, .shift = outer(inner.shift)};
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            both.turn[i] = sum(both.turn[i], scaled(inner.turn[j], outer.turn[i][j]));
        }
    }
    return both;
}

Placement inverseOf(const Placement& placement)
{
    Placement back;
    for (int i = 0; i < 3; ++i) {
        back.turn[i] = {placement.turn[0][i], placement.turn[1][i], placement.turn[2][i]};
    }
    back.shift = scaled(rotated(back.turn, placement.shift), -1);
    return back;
}

/// By Rodrigues' formula.
Placement turnAbout(const Vector& origin, const Vector& angle)
{
    Placement placement;
    const double radians = magnitude(angle);
    if (radians == 0) {
        return placement;
    }
    const Vector axis = scaled(angle, 1 / radians);
    const double sine = std::sin(radians);
    const double versine = 1 - std::cos(radians);
    for (Vector& row : placement.turn) {
        const Vector once = cross(row, axis);
        row = sum(sum(row, scaled(once, sine)), scaled(cross(once, axis), versine));
    }
    placement.shift = difference(origin, rotated(placement.turn, origin));
    return placement;
}

} // namespace couplet
