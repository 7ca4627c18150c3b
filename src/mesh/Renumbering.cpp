#include "mesh/Renumbering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace couplet {

std::vector<Label> sortByKey(std::span<const Label> keys, Index keyCount,
                             std::vector<Label>& starts)
{
    starts.assign(keyCount + 1, 0);
    for (const Label key : keys) {
        ++starts[key + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<Label> next = starts;
    std::vector<Label> order(keys.size());
    for (Label n = 0; n < std::ssize(keys); ++n) {
        order[next[keys[n]]++] = n;
    }
    return order;
}

std::vector<Label> renumberCells(const PolyMesh& mesh)
{
    std::vector<Label> from;
    std::vector<Label> to;
    for (Index f = 0; f < mesh.internalFaces(); ++f) {
        from.insert(from.end(), {mesh.owner[f], mesh.neighbour[f]});
        to.insert(to.end(), {mesh.neighbour[f], mesh.owner[f]});
    }
    for (const Patch& patch : mesh.patches) {
        const auto other = std::ranges::find(mesh.patches, patch.neighbour, &Patch::name);
        for (Index i = 0; patch.kind == PatchKind::cyclic && i < patch.size; ++i) {
            from.push_back(mesh.owner[patch.start + i]);
            to.push_back(mesh.owner[other->start + i]);
        }
    }
    std::vector<Label> starts;
    const std::vector<Label> links = sortByKey(from, mesh.cells, starts);

    // The second search starts where the first ended, at a far end of the mesh.
    std::vector<Label> numbers;
    std::vector<Label> order{0};
    for (int search = 0; search < 2; ++search) {
        numbers.assign(mesh.cells, -1);
        order = {order.back()};
        numbers[order.front()] = 0;
        for (std::size_t n = 0; n < order.size(); ++n) {
            for (Label link = starts[order[n]]; link < starts[order[n] + 1]; ++link) {
                if (const Label cell = to[links[link]]; numbers[cell] < 0) {
                    numbers[cell] = static_cast<Label>(order.size());
                    order.push_back(cell);
                }
            }
        }
    }
    if (std::ssize(order) != mesh.cells) {
        throw InputError({meshDirectory},
                         fmt::format("the mesh has several disconnected regions: no path joins {} "
                                     "of its {} cells to the rest",
                                     mesh.cells - std::ssize(order), mesh.cells));
    }
    return numbers;
}

} // namespace couplet
