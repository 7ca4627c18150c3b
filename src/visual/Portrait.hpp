// Pictures of surfaces in three dimensions, made without a display.
#pragma once

#include "visual/Plot.hpp"

namespace couplet {

/// A polygon whose normal, by the right-hand rule, points out of the fluid.
struct ColouredFace
{
    std::vector<Vector> corners;
    double value = 0;
};

/// In parallel projection, from the direction `eye`. Only faces whose fluid side looks that way are
/// drawn, so one sees into a room.
Portrait portray(std::span<const ColouredFace> faces, const Vector& eye, const Vector& up);

} // namespace couplet
