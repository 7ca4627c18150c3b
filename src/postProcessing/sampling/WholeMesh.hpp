// The solver's mesh has no vertices, so for those the first rank reads the user's once more.
#pragma once

#include "mesh/Mesh.hpp"
#include "mesh/polyMesh/PolyMesh.hpp"

#include <functional>

namespace couplet {

/// As doOnce. The points are where they are now.
void withWholeMesh(const Mesh& mesh, const Case& files, const std::function<void(PolyMesh)>& work);

} // namespace couplet
