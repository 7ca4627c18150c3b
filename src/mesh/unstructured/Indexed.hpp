// Addressing by lists, for cells of any shape.
#pragma once

#include "core/Array.hpp"

#include <memory>
#include <optional>

namespace couplet {

struct HaloExchange;

/// Components by direction, in single precision.
using ShortVector = std::array<float, 3>;

constexpr Vector widened(const ShortVector& vector)
{
    return {vector[0], vector[1], vector[2]};
}

constexpr ShortVector shortened(const Vector& vector)
{
    return {static_cast<float>(vector[0]), static_cast<float>(vector[1]),
            static_cast<float>(vector[2])};
}

/// A face's geometry, as kernels see it. What they leave unused is never loaded.
struct FaceShape
{
    Vector normal;
    double area;
    double inverseDistance; ///< Between the centres, along the normal.
    double weight;          ///< The owner's, in linear interpolation.
    Vector delta;           ///< From the owner's centre to the neighbour's.
    Vector fromOwner;       ///< From the owner's centre to the face's.

    /// From the centre of the owner, or else of the neighbour, to the face's.
    Vector arm(bool owned) const { return owned ? fromOwner : difference(fromOwner, delta); }
    /// The weight of the node beyond the face, seen from the owner or else from the neighbour.
    double farWeight(bool owned) const { return owned ? 1 - weight : weight; }
    double areaOverDistance() const { return area * inverseDistance; }
    /// From where interpolation between the two centres takes its value, to the face's centre.
    Vector skew() const { return difference(fromOwner, scaled(delta, 1 - weight)); }
};

// As it is stored, in two halves, since many kernels need only the first.

struct FacePlane
{
    /// The normal and the weight are in fixed point, and the normal makes up for the area's
    /// rounding. So a cell is closed, and Gauss's theorem holds in it, to 1e-9.
    static constexpr double normalUnit = 0x1p-30;
    static constexpr double weightUnit = 0x1p-31;

    std::array<std::int32_t, 3> normal;
    std::uint32_t weight;
    float area;
    float inverseDistance;
};

struct FaceArms
{
    ShortVector delta;
    ShortVector fromOwner;
};

/// A cyclic face joins a cell to a ghost of the cell beyond, so it is there twice, and so is a face
/// between two ranks. Faces are sorted by owner. Vectors are given by direction.
struct Indexed
{
    /// A face and the node on its far side.
    struct Link
    {
        Label face;
        Label node;
    };

    struct Ghost
    {
        Label node = 0;
        Label source = -1; ///< -1 if another rank has it.
        int rotation = -1; ///< Of vectors on their way from the source; -1 for none.
        int patch = -1;    ///< The cyclic one that leads to it, if any.
    };

    FaceShape shape(Index face) const
    {
        const FacePlane& plane = planes[face];
        const auto along = [&](int d) { return FacePlane::normalUnit * plane.normal[d]; };
        return {.normal = {along(0), along(1), along(2)},
                .area = plane.area,
                .inverseDistance = plane.inverseDistance,
                .weight = FacePlane::weightUnit * plane.weight,
                .delta = widened(arms[face].delta),
                .fromOwner = widened(arms[face].fromOwner)};
    }

    std::vector<Label> owner;
    std::vector<Label> neighbour;
    Buffer<FacePlane> planes;
    Buffer<FaceArms> arms;

    // By cell, and one more: where its own faces, its other faces and its boundary faces start.
    std::vector<Label> firstOwned;
    std::vector<Label> firstLink;
    std::vector<Label> firstBoundary;
    std::vector<Link> links;
    std::vector<Label> boundaryFaces;

    // By boundary face.
    std::vector<Vector> boundaryNormal;
    std::vector<ShortVector> boundaryDelta;
    std::vector<std::uint8_t> isWall;

    /// A mesh that slides may have more nodes than these. They hold the first cell's values.
    std::vector<Ghost> ghosts;
    std::shared_ptr<const HaloExchange> halo; ///< Null unless ranks share the mesh.
    std::vector<std::array<Vector, 3>> rotations;
    bool orthogonal = false;

    /// The faces that non-conformal patches have become. Their skew does not shrink with the mesh,
    /// so it is corrected whatever the schemes.
    struct Overlaps
    {
        std::vector<Label> faces;
        std::vector<Label> cells; ///< Ascending.
        /// For each of those, what Gauss's gradient misses, as a matrix times the gradient.
        std::vector<std::array<Vector, 3>> missed;
    };
    std::optional<Overlaps> overlaps; ///< All ranks have it, or none.

    Label regionCount = 1;
    std::vector<Label> regions; ///< By node. Empty if there is only one.
};

} // namespace couplet
