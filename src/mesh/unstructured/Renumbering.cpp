#include "mesh/unstructured/Renumbering.hpp"

#include "mesh/unstructured/Regions.hpp"

#include <algorithm>
#include <numeric>

namespace couplet {

namespace {

class Neighbours
{
public:
    explicit Neighbours(const PolyMesh& mesh)
    {
        std::vector<Label> ends(2 * mesh.internalFaces());
        for (Index f = 0; f < mesh.internalFaces(); ++f) {
            ends[2 * f] = mesh.owner[f];
            ends[2 * f + 1] = mesh.neighbour[f];
        }
        cells_ = sortByKey(ends, mesh.cells, starts_);
        for (Label& end : cells_) {
            end = ends[end ^ 1];
        }
    }

    std::span<const Label> of(Label cell) const
    {
        return {cells_.begin() + starts_[cell], cells_.begin() + starts_[cell + 1]};
    }

private:
    std::vector<Label> starts_;
    std::vector<Label> cells_;
};

} // namespace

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
    const Neighbours neighbours(mesh);
    std::vector<Label> numbers(mesh.cells, -1);
    std::vector<Label> order;
    order.reserve(mesh.cells);
    const auto reach = [&](Label cell) {
        if (numbers[cell] < 0) {
            numbers[cell] = static_cast<Label>(order.size());
            order.push_back(cell);
        }
    };
    const auto search = [&](Label seed) {
        std::size_t next = order.size();
        for (reach(seed); next < order.size(); ++next) {
            std::ranges::for_each(neighbours.of(order[next]), reach);
        }
    };
    for (Label seed = 0; seed < mesh.cells; ++seed) {
        if (numbers[seed] >= 0) {
            continue;
        }
        // The second search starts where the first ended, at a far end of the region.
        const std::size_t done = order.size();
        search(seed);
        const Label last = order.back();
        for (; order.size() > done; order.pop_back()) {
            numbers[order.back()] = -1;
        }
        search(last);
    }
    return numbers;
}

void requireOneRegion(const Grid& cells)
{
    if (regionCount(cells) > 1) {
        throw InputError({meshDirectory}, "the mesh has several disconnected regions");
    }
}

} // namespace couplet
