// A plane case whose mesh is several cells thick between its empty patches. Nothing passes those,
// and they exert no shear, so it is solved in 3D between planes of symmetry.
#pragma once

#include "mesh/Mesh.hpp"

namespace couplet {

/// If the number of empty faces fits several layers of cells, gives their patches that kind.
void mirrorEmptyPatches(std::span<Patch> patches, Index cells);

/// Throws InputError unless such patches are the whole front and back of an extruded mesh.
void checkLayers(const Mesh& mesh);

} // namespace couplet
