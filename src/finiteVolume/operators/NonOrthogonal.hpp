// The part of a diffusive flux that the difference between two cell centres misses, where the line
// between them is not normal to their face (the over-relaxed correction of Jasak, 1996).
#pragma once

#include "finiteVolume/Calculus.hpp"
#include "finiteVolume/Variable.hpp"

namespace couplet {

/// Adds it to `flux`, on an indexed grid. With a `limit` ψ below 1, it is at most ψ / (1 - ψ) times
/// the rest of the flux.
void addNonOrthogonalFlux(const Grid& grid, const Array& conductance, const Array& values,
                          const Array& gradient, double limit, Array& flux);

/// Adds to the source what a fixed value's flux misses where the cell's centre is not right behind
/// the face's. Along a wall nothing varies enough to matter, and the gradient is least certain.
void addNonOrthogonalBoundary(Matrix& matrix, const Boundary& boundary, const Array& diffusivity,
                              const Array& gradient);

/// The same, for a gradient that is given as slope(node, direction).
void addNonOrthogonalBoundaryOf(Matrix& matrix, const Boundary& boundary, const Array& diffusivity,
                                const auto& slope)
{
    const Grid& grid = matrix.grid;
    const Indexed& lists = *grid.indexed;
    for (Index b = 0; b < std::ssize(grid.boundary); ++b) {
        if (lists.isWall[b] != 0 || boundary.fraction[b] < 1) {
            continue;
        }
        const BoundaryFace& face = grid.boundary[b];
        double missed = 0;
        for (int d = 0; d < grid.dimensions; ++d) {
            missed += (lists.boundaryNormal[b][d] * face.distance - lists.boundaryDelta[b][d])
                      * slope(face.node, d);
        }
        matrix.source[face.node] += diffusivity[b] * face.area / face.distance * missed;
    }
}

/// FaceShape::skew, with the face's own weight.
inline Vector skewOffset(const IndexedFace& face)
{
    return difference(face.shape.arm(true), scaled(face.delta(), 1 - face.weight));
}

/// Zeroes a correction for skew on the faces that have one already: see Indexed::Overlaps.
void clearOverlaps(const Grid& grid, Array& faces);

/// The gradient of a pressure, whose forces on two cells must be equal and opposite. Least squares
/// alone are not, and on triangles their error does not vanish. So they only carry the value to the
/// centre of each face, and Gauss's theorem does the rest.
void findConservativeGradient(const Grid& grid, const fvc::Jumps& jumps, Array& gradient,
                              const GradientScheme& scheme);

} // namespace couplet
