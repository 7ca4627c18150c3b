// Where the faces of two surfaces cover each other. Two meshes of one curved surface do not
// coincide, so an overlap is bounded by each side's own edges. The overlaps of a face then add up
// to its own area vector on both sides, and every cell stays closed.
#pragma once

#include "mesh/polyMesh/Cyclics.hpp"

namespace couplet {

/// The whole of a patch.
struct InterfaceSide
{
    std::vector<CyclicFace> faces;
    FaceList corners; ///< In 2D, as PolyGeometry::edgeOf.
    std::vector<Vector> points;

    std::span<const Label> cornersOf(Index face) const
    {
        return {corners.points.data() + corners.offsets[face],
                corners.points.data() + corners.offsets[face + 1]};
    }
};

struct Overlap
{
    // The places of its two faces in their sides.
    Label first = 0;
    Label second = 0;
    Vector area{}; ///< Out of the first.
    Vector centre{};
};

/// Those with a face of that rank, by their first face and then their second.
std::vector<Overlap> findOverlaps(const InterfaceSide& first, const InterfaceSide& second,
                                  const PolyGeometry& geometry, int rank);

} // namespace couplet
