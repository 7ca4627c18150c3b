// The faces that join cells beside the internal ones: those of cyclic patches, the overlaps of
// non-conformal ones, and those between ranks. Most lead to ghosts.
#pragma once

#include "mesh/decomposition/HaloExchange.hpp"
#include "mesh/interfaces/InterfaceParts.hpp"
#include "mesh/polyMesh/Cyclics.hpp"
#include "mesh/unstructured/FaceTable.hpp"

namespace couplet {

struct CoupledFaces
{
    /// Seen from this side, in Cartesian components.
    struct Seam
    {
        Label face = 0;
        Indexed::Ghost ghost{};
        Crossing crossing;

        // Only for an overlap.
        Label part = -1;
        /// The other side's, if no ghost is needed. `ghost.node` is then the cell beyond.
        Label twinPart = -1;
        double distance = 0;
        double weight = 0;

        bool hasGhost() const { return twinPart < 0; }
    };

    /// `nodes` has the node of each cell. The ghosts are numbered on from those.
    CoupledFaces(const PolyMesh& mesh, const PolyGeometry& geometry, std::span<const Label> nodes);

    std::vector<Seam> all;
    std::vector<InterfacePart> parts; ///< Without their addresses.
    /// How many more ghosts the overlaps might need, were they to slide.
    Index spareGhosts = 0;
    std::vector<Rotation> rotations;
    std::shared_ptr<HaloExchange> halo; ///< Null unless the mesh is a piece.
};

} // namespace couplet
