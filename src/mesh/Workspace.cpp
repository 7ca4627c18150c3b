#include "mesh/Workspace.hpp"

#include <algorithm>

namespace couplet {

void Workspace::lend(Array& array, Index size)
{
    if (!array.empty() || size == 0) {
        return;
    }
    // Arrays of nearly the same length stand in for each other, as those of a hexahedral mesh's
    // faces and vectors do. The one returned last is the likeliest to be in the cache still.
    const auto takeLast = [&](Index shortest, Index longest) {
        const auto found = std::find_if(idle_.rbegin(), idle_.rend(), [&](const Array& idle) {
            const auto room = static_cast<Index>(idle.capacity());
            return room >= shortest && room <= longest;
        });
        Array taken;
        if (found != idle_.rend()) {
            taken = std::move(*found);
            idle_.erase(std::next(found).base());
        }
        return taken;
    };
    array = takeLast(size, size + size / 4);
    if (array.empty()) {
        takeLast(size - size / 5, size); // The new one can take its place.
    }
    array.resize(size);
}

void Workspace::takeBack(Array& array)
{
    if (!array.empty()) {
        idle_.push_back(std::exchange(array, {}));
    }
}

} // namespace couplet
