// How the two patches of a cyclic pair lie to each other.
#pragma once

#include "mesh/PolyGeometry.hpp"

namespace couplet {

/// Rows, in Cartesian components.
using Rotation = std::array<Vector, 3>;

constexpr Vector rotated(const Rotation& rotation, const Vector& vector)
{
    return {dot(rotation[0], vector), dot(rotation[1], vector), dot(rotation[2], vector)};
}

/// What turns a vector at the patch's neighbour into the same vector at the patch; nothing for a
/// translation. Throws InputError unless the two match face by face.
std::optional<Rotation> rotationOnto(const Patch& patch, const Patch& neighbour,
                                     const PolyMesh& mesh, const PolyGeometry& geometry);

} // namespace couplet
