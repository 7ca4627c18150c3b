#include "mesh/Cyclics.hpp"

#include <fmt/core.h>

#include <cmath>

namespace couplet {

namespace {

/// Three unit vectors at right angles: the first along `normal`, the second towards `reach`.
Rotation frameOf(const Vector& normal, const Vector& reach)
{
    const Vector third = cross(normal, reach);
    const Vector unitThird = scaled(third, 1 / magnitude(third));
    return {normal, cross(unitThird, normal), unitThird};
}

} // namespace

std::optional<Rotation> rotationOnto(const Patch& patch, const Patch& neighbour,
                                     const PolyMesh& mesh, const PolyGeometry& geometry)
{
    const auto reach = [&](const Patch& side, Index i) {
        return difference(geometry.faceCentres[side.start + i], geometry.faceCentres[side.start]);
    };
    const auto normal = [&](const Patch& side) { return geometry.faceNormals[side.start]; };
    Index far = 0;
    for (Index i = 0; i < patch.size; ++i) {
        const auto sideways = [&](Index n) {
            return magnitude(cross(normal(patch), reach(patch, n)));
        };
        far = sideways(i) > sideways(far) ? i : far;
    }
    // The first points of two matching faces match too, which serves a patch of one face.
    const auto arm = [&](const Patch& side) {
        return far > 0 ? reach(side, far)
                       : difference(geometry.corners(mesh, side.start).front(),
                                    geometry.faceCentres[side.start]);
    };
    const Rotation here = frameOf(normal(patch), arm(patch));
    const Rotation there = frameOf(scaled(normal(neighbour), -1), arm(neighbour));
    Rotation rotation{};
    for (int i = 0; i < 3; ++i) {
        for (int k = 0; k < 3; ++k) {
            rotation[i] = sum(rotation[i], scaled(there[k], here[k][i]));
        }
    }
    const bool turns = rotation[0][0] + rotation[1][1] + rotation[2][2] < 3 - 1e-6;
    if (turns && geometry.axis) {
        throw InputError(patch.location,
                         fmt::format("patch \"{}\": in a wedge, cyclic patches must be related by "
                                     "a translation along the axis",
                                     patch.name));
    }

    for (Index i = 0; i < patch.size; ++i) {
        const Vector beyond = turns ? rotated(rotation, reach(neighbour, i)) : reach(neighbour, i);
        const Index f = patch.start + i;
        const double size =
            magnitude(difference(geometry.corners(mesh, f).front(), geometry.faceCentres[f]));
        const double mismatch = geometry.faceAreas[neighbour.start + i] - geometry.faceAreas[f];
        if (!(magnitude(difference(beyond, reach(patch, i))) <= 0.05 * size)
            || std::abs(mismatch) > 0.01 * geometry.faceAreas[f]) {
            throw InputError(patch.location,
                             fmt::format("patch \"{}\": its {} does not match its partner in "
                                         "\"{}\", {}",
                                         patch.name, mesh.describeFace(f), neighbour.name,
                                         mesh.describeFace(neighbour.start + i)));
        }
    }
    return turns ? std::optional(rotation) : std::nullopt;
}

} // namespace couplet
