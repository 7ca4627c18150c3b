#include "mesh/unstructured/Regions.hpp"

#include "core/parallel/Communicator.hpp"

#include <algorithm>
#include <numeric>

namespace couplet {

namespace {

/// Each is known by its lowest member.
class DisjointSets
{
public:
    explicit DisjointSets(Index count) : parents_(count)
    {
        std::iota(parents_.begin(), parents_.end(), 0);
    }

    Label of(Label member)
    {
        while (parents_[member] != member) {
            member = parents_[member] = parents_[parents_[member]];
        }
        return member;
    }

    void join(Label a, Label b)
    {
        const auto [low, high] = std::minmax({of(a), of(b)});
        parents_[high] = low;
    }

private:
    std::vector<Label> parents_;
};

} // namespace

void findRegions(Grid& cells)
{
    Indexed& lists = *cells.indexed;
    const Communicator* ranks = cells.communicator;
    DisjointSets own(cells.activeNodes);
    for (Index face = 0; face < cells.faceSlots; ++face) {
        if (lists.neighbour[face] < cells.activeNodes) {
            own.join(lists.owner[face], lists.neighbour[face]);
        }
    }
    // This rank's regions are numbered on from the lower ranks', and join those behind ghosts.
    Array numbers(cells.size);
    Index count = 0;
    for (Label node = 0; node < cells.activeNodes; ++node) {
        if (own.of(node) == node) {
            numbers[node] = static_cast<double>(count++);
        }
        numbers[node] = numbers[own.of(node)];
    }
    const Index before = ranks != nullptr ? ranks->countBefore(count) : 0;
    for (double& number : numbers) {
        number += static_cast<double>(before);
    }
    cells.exchange(numbers);
    std::vector<std::array<Label, 2>> pairs;
    for (const Indexed::Ghost& ghost : lists.ghosts) {
        pairs.push_back({static_cast<Label>(numbers[lists.links[lists.firstLink[ghost.node]].node]),
                         static_cast<Label>(numbers[ghost.node])});
    }
    std::ranges::sort(pairs);
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    if (ranks != nullptr) {
        pairs = ranks->gatherToAll<std::array<Label, 2>>(pairs);
    }
    const auto total = static_cast<Index>(cells.total(static_cast<double>(count)));
    DisjointSets all(total);
    for (const auto [a, b] : pairs) {
        all.join(a, b);
    }
    std::vector<Label> regionOfPart(total);
    lists.regionCount = 0;
    for (Label part = 0; part < total; ++part) {
        regionOfPart[part] =
            all.of(part) == part ? lists.regionCount++ : regionOfPart[all.of(part)];
    }
    for (Index node = 0; node < cells.size && lists.regionCount > 1; ++node) {
        lists.regions.push_back(regionOfPart[static_cast<Index>(numbers[node])]);
    }
}

} // namespace couplet
