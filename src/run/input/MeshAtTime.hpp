// The mesh that a case has at one of its times.
#pragma once

#include "core/Case.hpp"
#include "mesh/Mesh.hpp"

namespace couplet {

/// Whether the case has a motion that its own solver would obey.
bool movesMesh(const Case& files);

std::unique_ptr<Mesh> readMeshAt(const Case& files, const std::string& timeName,
                                 const Communicator* ranks);

/// Takes a mesh from that function on to another time.
void placeMesh(Mesh& mesh, const Case& files, const std::string& timeName);

} // namespace couplet
