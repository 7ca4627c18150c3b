// The exact distance from each cell's centre to the nearest face of a wall, on any mesh.
#pragma once

#include "fields/Field.hpp"

namespace couplet {

/// Walls are not seen through cyclic patches. Without walls every distance is vast. A boundary face
/// has the distance of its cell.
Field wallDistance(const Mesh& mesh);

} // namespace couplet
