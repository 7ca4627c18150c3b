// The next coarser rectilinear mesh of a multigrid hierarchy, and the transfer of values to and
// from it. It keeps every line of a step or of a patch's edge, so its geometry is the fine one's.
#pragma once

#include "mesh/Coarsening.hpp"
#include "mesh/RectilinearMesh.hpp"

namespace couplet {

class CoarseMesh
{
public:
    /// Null if the mesh cannot usefully be coarsened.
    static std::unique_ptr<CoarseMesh> of(const RectilinearMesh& fine, int fewestCells);

    CoarseMesh(const RectilinearMesh& fine, const KeptLines& kept);

    const RectilinearMesh& mesh() const { return *mesh_; }

    /// The coarse boundary face that holds a fine one.
    Index parentOf(Index fineFace) const { return boundaryParents_[fineFace]; }

    // `grid` is any grid of the coarse mesh, and the fine values are on its twin.

    /// Means by volume, or by area for a staggered velocity, which so keeps its flux.
    void average(const Grid& grid, const Array& fine, Array& coarse) const;

    /// Sums of what is integrated over a control volume. The fine ghosts must be current.
    void collect(const Grid& grid, const Array& fine, Array& coarse) const;

    /// Linear interpolation. `coarse` must be zero at blocked nodes, and current in its ghosts.
    void interpolate(const Grid& grid, const Array& coarse, Array& fine) const;

private:
    /// A weighted sum of up to three consecutive sources for each Box coordinate of the target.
    struct Taps
    {
        std::vector<int> first;
        std::array<std::vector<double>, 3> weights;
    };

    /// One direction's operators.
    struct Ruler
    {
        Taps average;
        Taps collect;
        Taps interpolate;
    };

    Ruler makeRuler(int direction, bool staggered, const std::vector<int>& kept) const;
    Lattice coarseLattice(const KeptLines& kept);
    int staggering(const Grid& grid) const;
    void apply(Taps Ruler::* kind, int staggered, const Box& from, const Array& source,
               const Grid& to, Array& target) const;

    const RectilinearMesh& fine_;
    std::vector<Label> boundaryParents_;
    std::unique_ptr<RectilinearMesh> mesh_;
    std::array<std::array<Ruler, 2>, 3> rulers_; ///< By direction, then plain or staggered.
    /// By staggering: makes up for the weight that interpolation gives to blocked nodes.
    std::array<Array, 4> rescaling_;
};

} // namespace couplet
