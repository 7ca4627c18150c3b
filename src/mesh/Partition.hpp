// How planes cut a lattice into boxes, one for each rank. Every rank knows all the lines and cuts,
// so all coarsen alike without a message.
#pragma once

#include "core/Communicator.hpp"
#include "mesh/Coarsening.hpp"
#include "mesh/Lattice.hpp"
#include "mesh/Mesh.hpp"

namespace couplet {

struct Partition
{
    const Communicator* communicator = nullptr;
    int dimensions = 0;
    std::array<Axis, 3> axes;             ///< Of the whole lattice.
    std::array<std::vector<int>, 3> cuts; ///< The numbers of lines, from 0 to n.
    Site place{};                         ///< Of this rank's box among them, from 0.

    /// The boxes of least work and surface. Throws InputError if there are none.
    static Partition of(const Lattice& whole, const Communicator& ranks);

    int parts(int direction) const { return static_cast<int>(cuts[direction].size()) - 1; }
    /// The number of cells before this rank's.
    int offset(int direction) const { return cuts[direction][place[direction]]; }
    int cells(int direction) const
    {
        return cuts[direction][place[direction] + 1] - offset(direction);
    }

    Axis ownAxis(int direction) const;
    Box box() const;
    Box wholeBox() const;

    /// The whole lattice's lines, with the cuts pinned.
    CoarseningRule coarseningRule() const;
    Partition coarsened(const KeptLines& kept) const;
    /// Those of the whole lattice's kept lines that are in this rank's box, as that numbers them.
    KeptLines ownPart(const KeptLines& kept) const;

    /// This rank's cells and boundary faces, and their places in the whole.
    Lattice share(const Lattice& whole, Portion& portion) const;
};

} // namespace couplet
