#include "mesh/polyMesh/Cyclics.hpp"

#include <fmt/core.h>

#include <algorithm>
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

Vector reach(std::span<const CyclicFace> side, Index i)
{
    return difference(side[i].centre, side.front().centre);
}

std::string describe(const CyclicFace& face)
{
    return fmt::format("face {} at ({:g} {:g} {:g})", face.userFace, face.centre[0], face.centre[1],
                       face.centre[2]);
}

} // namespace

std::vector<CyclicFace> cyclicFacesOf(const Patch& patch, const PolyMesh& mesh,
                                      const PolyGeometry& geometry, std::span<const Label> nodes)
{
    std::vector<CyclicFace> faces;
    for (Index f = patch.start; f < patch.start + patch.size; ++f) {
        faces.push_back({.userFace = mesh.userFace(f),
                         .rank = mesh.rank(),
                         .face = static_cast<Label>(f),
                         .node = nodes[mesh.owner[f]],
                         .area = geometry.faceAreas[f],
                         .centre = geometry.faceCentres[f],
                         .normal = geometry.faceNormals[f],
                         .corner = geometry.project(mesh.points[mesh.face(f).front()]),
                         .arm = geometry.armOf(mesh, f),
                         .sweep = geometry.faceSweeps.empty() ? 0 : geometry.faceSweeps[f]});
    }
    faces = mesh.fromAllRanks(std::move(faces));
    std::ranges::sort(faces, {}, &CyclicFace::userFace);
    return faces;
}

std::optional<Rotation> rotationOnto(const Patch& patch, std::span<const CyclicFace> here,
                                     std::span<const CyclicFace> there, bool isWedge)
{
    const auto sideways = [&](Index n) { return magnitude(cross(here[0].normal, reach(here, n))); };
    Index far = 0;
    for (Index i = 0; i < std::ssize(here); ++i) {
        far = sideways(i) > sideways(far) ? i : far;
    }
    // The first points of two matching faces match too, which serves a patch of one face.
    const auto arm = [&](std::span<const CyclicFace> side) {
        return far > 0 ? reach(side, far) : difference(side[0].corner, side[0].centre);
    };
    const Rotation own = frameOf(here[0].normal, arm(here));
    const Rotation other = frameOf(scaled(there[0].normal, -1), arm(there));
    Rotation rotation{};
    for (int i = 0; i < 3; ++i) {
        for (int k = 0; k < 3; ++k) {
            rotation[i] = sum(rotation[i], scaled(other[k], own[k][i]));
        }
    }
    const bool turns = rotation[0][0] + rotation[1][1] + rotation[2][2] < 3 - 1e-6;
    if (turns && isWedge) {
        throw InputError(patch.location,
                         fmt::format("patch \"{}\": in a wedge, cyclic patches must be related by "
                                     "a translation along the axis",
                                     patch.name));
    }

    for (Index i = 0; i < std::ssize(here); ++i) {
        const Vector beyond = turns ? rotated(rotation, reach(there, i)) : reach(there, i);
        const double size = magnitude(difference(here[i].corner, here[i].centre));
        if (!(magnitude(difference(beyond, reach(here, i))) <= 0.05 * size)
            || std::abs(there[i].area - here[i].area) > 0.01 * here[i].area) {
            throw InputError(
                patch.location,
                fmt::format(R"(patch "{}": its {} does not match its partner in "{}", {})",
                            patch.name, describe(here[i]), patch.neighbour, describe(there[i])));
        }
    }
    return turns ? std::optional(rotation) : std::nullopt;
}

} // namespace couplet
