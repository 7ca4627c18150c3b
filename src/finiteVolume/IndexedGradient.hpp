// Gradients on an indexed grid. Each takes one pass over the cells and no work array. Ghosts are
// left to the caller.
#pragma once

#include "finiteVolume/Calculus.hpp"

namespace couplet::fvc {

void indexedGradient(const Grid& grid, const Jumps& jumps, Array& gradient,
                     const GradientScheme& scheme);

/// By Gauss's theorem, of two or three fields at once, for little more than the cost of one.
void indexedGradients(std::span<const Field* const> fields, std::span<Array* const> gradients,
                      double limit);

} // namespace couplet::fvc
