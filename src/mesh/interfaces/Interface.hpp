// A pair of non-conformal patches. Each overlap of two faces becomes a face between their cells, so
// the interface conserves, and is as implicit as any other face.
#pragma once

#include "mesh/interfaces/Overlaps.hpp"

namespace couplet {

struct Interface
{
    /// `nodes` is by cell. All ranks must ask. Throws InputError unless the two cover each other.
    Interface(const Patch& firstPatch, const Patch& secondPatch, const PolyMesh& mesh,
              const PolyGeometry& geometry, std::span<const Label> nodes);

    /// More overlaps than this rank's faces will have, however the sides slide.
    Index mostOverlaps(int rank, int dimensions) const;

    InterfaceSide first;
    InterfaceSide second; ///< Laid onto the first.
    Placement onto;       ///< What has laid it there.
    std::vector<Overlap> overlaps;
};

} // namespace couplet
