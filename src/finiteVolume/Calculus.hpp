// Explicit operators: the gradient of a field and the divergence of a flux.
#pragma once

#include "fields/Field.hpp"

namespace couplet {

/// The default is Gauss's theorem with linear interpolation.
struct GradientScheme
{
    /// On a rectilinear mesh it is the same mean of two slopes, and Gauss's stands for it.
    bool leastSquares = false;
    /// cellLimited's coefficient: 1 keeps the values at the faces within the neighbours' range, and
    /// 0 does not limit.
    double limit = 0;

    friend bool operator==(const GradientScheme&, const GradientScheme&) = default;
};

} // namespace couplet

namespace couplet::fvc {

/// As one node array for each direction.
void grad(const Grid& grid, const Array& values, const Boundary& boundary, Array& gradient,
          const GradientScheme& scheme = {});

inline void grad(const Field& field, Array& gradient, const GradientScheme& scheme = {})
{
    grad(field.mesh.cells(), field.values, field.boundary, gradient, scheme);
}

/// The differences of a field across the faces of a grid, which are all that a gradient needs.
struct Jumps
{
    const Array& interior;
    const Array& boundary; ///< From the node to the boundary, by face of the grid.
    const Array& fraction; ///< The field's Boundary::fraction.
};

void grad(const Grid& grid, const Jumps& jumps, Array& gradient, const GradientScheme& scheme);

/// The flux that leaves each cell: its divergence times the volume.
void outflow(const Grid& cells, const FaceField& flux, Array& result);

} // namespace couplet::fvc
