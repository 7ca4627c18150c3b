#include "postProcessing/surfaces/PolyData.hpp"

#include "core/io/Joined.hpp"
#include "postProcessing/Table.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

Vector PolyData::middleOf(std::span<const Label> piece) const
{
    Vector total{};
    for (const Label point : piece) {
        total = sum(total, points[point]);
    }
    return scaled(total, 1.0 / static_cast<double>(piece.size()));
}

std::string PolyData::asVtk(std::span<const Values> values) const
{
    std::string text = fmt::format(
        "# vtk DataFile Version 2.0\nCouplet\nASCII\nDATASET POLYDATA\nPOINTS {} double\n",
        points.size());
    for (const Vector& point : points) {
        text += fmt::format("{}\n", joined(point, " ", "{:.9g}"));
    }
    std::size_t labels = 0;
    for (const std::vector<Label>& piece : pieces) {
        labels += 1 + piece.size();
    }
    text += fmt::format("{} {} {}\n", areLines ? "LINES" : "POLYGONS", pieces.size(), labels);
    for (const std::vector<Label>& piece : pieces) {
        text += fmt::format("{} {}\n", piece.size(), joined(piece, " "));
    }
    const std::size_t count = valuesAtPoints ? points.size() : pieces.size();
    text += fmt::format("{} {}\nFIELD attributes {}", valuesAtPoints ? "POINT_DATA" : "CELL_DATA",
                        count, values.size());
    for (const auto& [field, components] : values) {
        std::string name = field->name;
        std::ranges::replace(name, ' ', '_');
        text += fmt::format("\n{} {} {} double", name, field->components(), count);
        for (std::vector<double> value : components) {
            if (value.size() == 6) { // VTK has the diagonal first.
                value = {value[0], value[3], value[5], value[1], value[4], value[2]};
            }
            text += fmt::format("\n{}", joined(value, " ", "{:.9g}"));
        }
    }
    return text;
}

std::string PolyData::asColumns(const Values& values) const
{
    const VolField& field = *values.field;
    std::string text = fmt::format(
        "# {} {} {}\n# x y z {}", field.name, valuesAtPoints ? "POINT_DATA" : "FACE_DATA",
        values.components.size(), joined(componentNames(field.name, field.components()), " "));
    for (std::size_t n = 0; const std::vector<double>& value : values.components) {
        const Vector place = valuesAtPoints ? points[n] : middleOf(pieces[n]);
        text += fmt::format("\n{} {}", joined(place, " ", "{:.9g}"), joined(value, " ", "{:.9g}"));
        ++n;
    }
    return text;
}

} // namespace couplet
