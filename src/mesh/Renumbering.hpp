// An order of a mesh's cells in which neighbours lie close together in memory.
#pragma once

#include "mesh/PolyMesh.hpp"

namespace couplet {

/// The new number of each cell, by Cuthill and McKee's (1969) breadth-first order. Throws
/// InputError if the cells, with their cyclic neighbours, do not form one region.
std::vector<Label> renumberCells(const PolyMesh& mesh);

/// Sorts the numbers 0 to keys.size() - 1 by their keys, which are below `keyCount`, and keeps the
/// order of equals. `starts` gets the first place of each key, and one more.
std::vector<Label> sortByKey(std::span<const Label> keys, Index keyCount,
                             std::vector<Label>& starts);

} // namespace couplet
