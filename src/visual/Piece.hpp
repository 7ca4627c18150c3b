// A mesh or a patch with its fields, in the shape that VTK wants but without VTK's types.
#pragma once

#include "core/Types.hpp"

#include <cmath>
#include <span>
#include <string>
#include <vector>

namespace couplet {

/// The values are VTK's.
enum class Shape : std::uint8_t {
    polygon = 7,
    tetrahedron = 10,
    hexahedron = 12,
    prism = 13,
    pyramid = 14,
    polyhedron = 42
};

struct Values
{
    std::string name;
    int components = 1;
    std::vector<double> numbers{}; ///< Interleaved, in OpenFOAM's order of components.
};

struct Piece
{
    std::string name;
    std::vector<Vector> points;
    std::vector<Shape> shapes;
    /// The corners of all cells, end to end. A polyhedron has the number of its faces, and then
    /// for each face the number of its corners and the corners.
    std::vector<Label> corners;
    std::vector<Index> offsets{0};
    std::vector<Values> cellData;
    std::vector<Values> pointData;

    void addCell(Shape shape, std::span<const Label> ofCell)
    {
        shapes.push_back(shape);
        corners.insert(corners.end(), ofCell.begin(), ofCell.end());
        offsets.push_back(std::ssize(corners));
    }

    std::span<const Label> cell(std::size_t n) const
    {
        return {corners.data() + offsets[n], corners.data() + offsets[n + 1]};
    }
};

/// The directions of a wedge: `tangential` is normal to its middle plane.
struct WedgeFrame
{
    Vector origin{};
    Vector axial{};
    Vector radial{};
    Vector tangential{};
    double roundOff = 0; ///< Of the mesh's coordinates.

    /// Every other point lies to one side of the middle plane.
    bool isOnAxis(const Vector& point) const
    {
        return std::abs(dot(difference(point, origin), tangential)) <= roundOff;
    }
};

/// The whole body of revolution, with its vectors and tensors turned.
Piece revolved(const Piece& wedge, const WedgeFrame& frame, int sectors);

} // namespace couplet
