// Numbers on a mesh: one for each cell or face, and one for each boundary face.
#pragma once

#include "mesh/Mesh.hpp"

namespace couplet {

/// Every boundary condition reduces to
///     value = fraction reference + (1 - fraction) (inside + gradient distance).
struct Boundary
{
    explicit Boundary(Index size) : value(size), fraction(size), reference(size), gradient(size) {}

    Array value;
    Array fraction;
    Array reference;
    Array gradient; ///< Along the outward normal.

    /// By how much the boundary exceeds a node that holds `inside`.
    double excess(const BoundaryFace& face, double inside) const
    {
        const Index b = face.meshFace;
        return fraction[b] * (reference[b] - inside)
               + (1 - fraction[b]) * gradient[b] * face.distance;
    }
};

/// A scalar, or one component of a vector, at the cell centres.
struct Field
{
    explicit Field(const Mesh& on, double uniform = 0);

    const Mesh& mesh;
    Array values;
    Boundary boundary;

    void fill(double uniform);

    /// Brings the ghosts and the boundary values up to date with the cells.
    void evaluateBoundary();
};

/// A flux, or a vector's normal part: from owner to neighbour inside, outwards on the boundary.
struct FaceField
{
    explicit FaceField(const Mesh& mesh)
        : interior(mesh.cells().faceSlots), boundary(mesh.boundarySize())
    {}

    Array interior;
    Array boundary;
};

/// The distance from a wedge's axis, negative if the wedge lies on the axis's negative side.
Field signedRadius(const Mesh& mesh);

} // namespace couplet
