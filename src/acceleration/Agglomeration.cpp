#include "acceleration/Agglomeration.hpp"

#include "acceleration/AlignedGroups.hpp"
#include "linear/multigrid/Graph.hpp"
#include "mesh/Loops.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace couplet {

aggregation::Graph graphOfCells(const Grid& cells)
{
    const Indexed& lists = *cells.indexed;
    std::vector<std::array<Label, 2>> ends;
    std::vector<float> strengths;
    for (Index face = 0; face < cells.faceSlots; ++face) {
        if (lists.neighbour[face] < cells.activeNodes) {
            ends.push_back({lists.owner[face], lists.neighbour[face]});
            strengths.push_back(static_cast<float>(lists.shape(face).areaOverDistance()));
        }
    }
    std::vector<Label> places;
    aggregation::Graph graph = aggregation::join(ends, cells.activeNodes, places);
    aggregation::addUp(strengths, places, graph.conductance);
    return graph;
}

namespace {

Grouping groupCells(const Grid& cells)
{
    aggregation::Graph graph = graphOfCells(cells);
    std::vector<Label> places;
    Grouping grouping;
    grouping.parents.resize(cells.activeNodes);
    std::iota(grouping.parents.begin(), grouping.parents.end(), 0);
    for (int round = 0; round < cells.dimensions; ++round) {
        const std::vector<Label> pairs = aggregation::pairUp(graph, grouping.count);
        graph = aggregation::contract(graph, pairs, grouping.count, places);
        for (Label& parent : grouping.parents) {
            parent = pairs[parent];
        }
    }
    return grouping;
}

} // namespace

std::unique_ptr<Agglomeration> Agglomeration::of(const PolyhedralMesh& fine, int fewestCells,
                                                 Purpose purpose)
{
    const Grid& cells = fine.cells();
    Grouping grouping = purpose == Purpose::start ? alignedGroups(cells) : groupCells(cells);
    const double count = cells.total(static_cast<double>(grouping.count));
    if (count < std::pow(fewestCells, cells.dimensions)
        || 2 * count > static_cast<double>(cells.totalNodes())) {
        return nullptr;
    }
    return std::make_unique<Agglomeration>(fine, std::move(grouping), purpose);
}

Agglomeration::Agglomeration(const PolyhedralMesh& fine, Grouping grouping, Purpose purpose)
    : fine_(fine.cells()), grouping_(std::move(grouping)), mesh_(fine, grouping_)
{
    if (purpose == Purpose::start) {
        mesh_.standInFor(fine, grouping_);
    }
}

void Agglomeration::average(const Grid& grid, const Array& fine, Array& coarse) const
{
    auto content = fine_.borrowNodes();
    forNodes(fine_, [&](Node node) { content[node.index] = node.volume * fine[node.index]; });
    collect(grid, content, coarse);
    forNodes(grid, [&](Node node) { coarse[node.index] /= node.volume; });
    grid.exchange(coarse);
}

void Agglomeration::collect(const Grid& grid, const Array& fine, Array& coarse) const
{
    std::fill_n(coarse.begin(), grid.activeNodes, 0.0);
    for (Index node = 0; node < fine_.activeNodes; ++node) {
        coarse[grouping_.parents[node]] += fine[node];
    }
}

void Agglomeration::collectFlux(const Array& fine, Array& coarse) const
{
    std::ranges::fill(coarse, 0.0);
    for (Index face = 0; face < fine_.faceSlots; ++face) {
        if (const Label place = grouping_.faces[face]; place != 0) {
            coarse[std::abs(place) - 1] += place > 0 ? fine[face] : -fine[face];
        }
    }
}

/// Each cell takes its group's value, and then goes most of the way to its neighbours' mean.
void Agglomeration::interpolate(const Grid& /*grid*/, const Array& coarse, Array& fine) const
{
    forIndexedCells(fine_, [&, &parents = grouping_.parents, part = 0.7](const IndexedCell& cell) {
        const double own = coarse[parents[cell.index]];
        double weights = 1e-300;
        double pull = 0;
        cell.forSides([&](Side side) {
            const double weight = cell.lists.shape(side.face).areaOverDistance();
            weights += weight;
            pull += side.neighbour < fine_.activeNodes
                        ? weight * (coarse[parents[side.neighbour]] - own)
                        : 0;
        });
        fine[cell.index] = own + part * pull / weights;
    });
}

} // namespace couplet
