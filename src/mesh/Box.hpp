// How the sites of a rectilinear mesh, with one ghost layer around them, lie in a flat array.
#pragma once

#include "core/Types.hpp"

#include <array>

namespace couplet {

/// Coordinates in a Box: 1 to n are cells, 0 and n + 1 are ghosts.
using Site = std::array<int, 3>;

struct Box
{
    int dimensions = 0;
    Site cells{};
    std::array<bool, 3> periodic{};
    std::array<Index, 3> stride{}; ///< Zero for the third direction in 2D, which has no ghosts.
    Index origin = 0;              ///< A margin that lets a low ghost be a stencil's centre.
    Index size = 0;

    Box() = default;
    Box(int dimensionCount, const Site& cellCounts, const std::array<bool, 3>& isPeriodic);

    Index index(const Site& site) const
    {
        return origin + site[0] + site[1] * stride[1] + site[2] * stride[2];
    }
    Site site(Index index) const;
    Index cellCount() const { return Index{cells[0]} * cells[1] * cells[2]; }

    /// Fills the ghosts of the periodic directions, corners included.
    template <class T>
    void exchange(T* values) const;
};

/// Calls visit(site) for every site from `first` to `last` inclusive, direction 0 fastest.
template <class Visit>
void forSites(const Site& first, const Site& last, const Visit& visit)
{
    for (int k = first[2]; k <= last[2]; ++k) {
        for (int j = first[1]; j <= last[1]; ++j) {
            for (int i = first[0]; i <= last[0]; ++i) {
                visit(Site{i, j, k});
            }
        }
    }
}

} // namespace couplet
