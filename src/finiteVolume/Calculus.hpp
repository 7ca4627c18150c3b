// Explicit operators: the gradient of a field and the divergence of a flux.
#pragma once

#include "fields/Field.hpp"

namespace couplet::fvc {

/// Gauss's gradient with linear interpolation, as one node array for each direction.
void grad(const Grid& grid, const Array& values, const Boundary& boundary, Array& gradient);

inline void grad(const Field& field, Array& gradient)
{
    grad(field.mesh.cells(), field.values, field.boundary, gradient);
}

/// The flux that leaves each cell: its divergence times the volume.
void outflow(const Grid& cells, const FaceField& flux, Array& result);

} // namespace couplet::fvc
