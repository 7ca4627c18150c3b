// Some physics is written for collocated velocities alone.
#pragma once

#include "core/Case.hpp"
#include "mesh/MeshReader.hpp"

namespace couplet {

/// The case's mesh, in an arrangement that suits its models and the fields of that time.
std::unique_ptr<Mesh> readMeshFor(const Case& files, const std::string& timeName,
                                  const Communicator* ranks);

} // namespace couplet
