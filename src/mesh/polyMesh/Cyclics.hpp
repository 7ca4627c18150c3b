// How the two patches of a cyclic pair lie to each other.
#pragma once

#include "mesh/polyMesh/Placement.hpp"
#include "mesh/polyMesh/PolyGeometry.hpp"

namespace couplet {

/// A face of a cyclic or a non-conformal patch, which may lie on any rank.
struct CyclicFace
{
    Label userFace;
    Label rank;
    // As that rank numbers them.
    Label face;
    Label node;

    double area;
    Vector centre;
    Vector normal;
    Vector corner; ///< The first.
    Vector arm;    ///< From its cell's centre to its own.
    double sweep;  ///< See PolyGeometry::faceSweeps.
};

/// All of a patch's faces in the user's order, whichever ranks have them. `nodes` is by cell.
std::vector<CyclicFace> cyclicFacesOf(const Patch& patch, const PolyMesh& mesh,
                                      const PolyGeometry& geometry, std::span<const Label> nodes);

/// What turns a vector at the patch's neighbour, `there`, into the same vector `here`; nothing for
/// a translation. Throws InputError unless the two match face by face.
std::optional<Rotation> rotationOnto(const Patch& patch, std::span<const CyclicFace> here,
                                     std::span<const CyclicFace> there, bool isWedge);

} // namespace couplet
