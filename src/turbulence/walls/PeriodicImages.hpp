// Where the copies of a mesh lie that its cyclic patches join to it.
#pragma once

#include "mesh/Mesh.hpp"
#include "mesh/polyMesh/Placement.hpp"

namespace couplet {

/// Those that can touch the mesh, across a patch, an edge or a corner. The same on every rank.
std::vector<Placement> periodicImages(const Mesh& mesh);

} // namespace couplet
