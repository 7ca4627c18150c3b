// The parts of a mesh between which no face leads. Each has its own balance of mass, and its own
// level of pressure. A strided grid has one.
#pragma once

#include "mesh/Grid.hpp"

namespace couplet {

/// Numbers them, alike on all ranks, in an indexed grid whose faces are complete.
void findRegions(Grid& cells);

inline Index regionCount(const Grid& cells)
{
    return cells.indexed ? cells.indexed->regionCount : 1;
}

inline Index regionOf(const Grid& cells, Index node)
{
    return regionCount(cells) > 1 ? cells.indexed->regions[node] : 0;
}

} // namespace couplet
