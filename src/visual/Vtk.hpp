// All that is asked of VTK. Its headers are slow to compile, so only Vtk.cpp includes them.
#pragma once

#include "visual/Piece.hpp"

#include <string_view>

namespace couplet {

/// A compressed .vtu file.
void writeVtu(const Piece& piece, const std::string& path);

/// Square pixels in a plane that is normal to a Cartesian axis, row by row from the bottom.
struct Raster
{
    std::array<int, 2> axes{0, 1}; ///< The horizontal and the vertical one.
    std::array<int, 2> size{};
    Vector corner{}; ///< The centre of the first pixel.
    double spacing = 1;

    /// The piece's point data on those pixels; NaN outside it.
    std::vector<Values> probe(const Piece& piece) const;

    /// Evenly spread lines along the part of a probed vector that lies in the plane.
    using Line = std::vector<std::array<double, 2>>;
    std::vector<Line> streamlines(const Values& vectors) const;
};

std::string base64(std::string_view bytes);

} // namespace couplet
