// The exact distance from each cell's centre to the nearest face of a wall, on any mesh.
#pragma once

#include "core/Case.hpp"
#include "fields/Field.hpp"

namespace couplet {

/// Walls are seen through cyclic patches. Without walls every distance is vast. A boundary face
/// has the distance of its cell.
Field wallDistance(const Mesh& mesh);

/// The same, unless the case's fvSchemes asks for another kind of distance, which is refused.
Field wallDistance(const Mesh& mesh, const Case& files);

/// Finds such a distance again, after the mesh has moved.
void renewWallDistance(Field& distance);

} // namespace couplet
