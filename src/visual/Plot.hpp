// Pictures, drawn by gnuplot without a display or a shell. Any text is safe in a label.
#pragma once

#include "mesh/structured/MeshLines.hpp"
#include "visual/Vtk.hpp"

#include <optional>

namespace couplet {

struct Picture
{
    std::string format; ///< "svg" or "png".
    std::string bytes;
};

struct Curve
{
    std::string title;
    /// A NaN breaks the line.
    std::vector<double> x{};
    std::vector<double> y{};
};

struct Graph
{
    std::string xLabel;
    std::string yLabel;
    bool logX = false;
    bool logY = false;
    bool marked = false; ///< With a symbol on each point.
    std::vector<Curve> curves{};
};

/// Nothing if there is no point to show.
std::optional<Picture> draw(const Graph& graph);

/// Filled contours of one value for each pixel, at the true aspect ratio, and lines on top.
Picture draw(const Raster& raster, std::span<const double> values, const std::string& label,
             std::span<const Raster::Line> lines = {}, std::optional<Range> colours = {});

/// Without the outermost values, since one singular corner would take up all the colours.
Range colourRange(std::span<const double> values);

/// A surface as the eye sees it, row by row from the bottom. Empty pixels have NaN.
struct Portrait
{
    std::array<int, 2> size{};
    std::vector<double> values{};
    std::vector<double> darkness{}; ///< From 0 to 1.
};

Picture draw(const Portrait& portrait, const std::string& label);

} // namespace couplet
