// Reads a case's mesh, and chooses its addressing.
#pragma once

#include "core/Case.hpp"
#include "mesh/Mesh.hpp"

namespace couplet {

/// The mesh as constant/polyMesh holds it: rectilinear if it is, unless `arrangement` in
/// system/fvSolution says otherwise. Changes nothing in the case.
/// With `ranks`, this rank's subdomain.
std::unique_ptr<Mesh> readMesh(const Case& files, const Communicator* ranks = nullptr);

/// The same, but collocated whatever its shape, unless `need` is empty. That gives the reason.
std::unique_ptr<Mesh> readMesh(const Case& files, const Communicator* ranks,
                               const std::string& need);

/// @cond INTERNAL
/// A MovingMesh, at rest.
std::unique_ptr<Mesh> readMovingMesh(const Case& files, const Communicator* ranks);
/// @endcond

} // namespace couplet
