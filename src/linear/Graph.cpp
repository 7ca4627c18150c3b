#include "linear/Graph.hpp"

#include "mesh/Renumbering.hpp"

#include <algorithm>

namespace couplet::aggregation {

Graph join(std::span<const std::array<Label, 2>> ends, Index count, std::vector<Label>& places)
{
    std::vector<Label> lows(ends.size());
    std::ranges::transform(ends, lows.begin(),
                           [](auto pair) { return std::min(pair[0], pair[1]); });
    std::vector<Label> starts;
    const std::vector<Label> order = sortByKey(lows, count, starts);
    Graph graph;
    places.assign(ends.size(), -1);
    for (Label node = 0; node < count; ++node) {
        graph.first.push_back(static_cast<Label>(graph.other.size()));
        for (const Label edge :
             std::span(order).subspan(starts[node], starts[node + 1] - starts[node])) {
            const Label high = std::max(ends[edge][0], ends[edge][1]);
            if (high == node) {
                continue;
            }
            const auto own = graph.other.begin() + graph.first.back();
            places[edge] =
                static_cast<Label>(std::find(own, graph.other.end(), high) - graph.other.begin());
            if (places[edge] == std::ssize(graph.other)) {
                graph.other.push_back(high);
            }
        }
    }
    graph.first.push_back(static_cast<Label>(graph.other.size()));
    graph.conductance.resize(graph.other.size());
    return graph;
}

std::vector<Label> pairUp(const Graph& graph, Index& groups)
{
    std::vector<float> strongest(graph.size());
    std::vector<Label> favourite(graph.size(), -1);
    graph.forEdges([&](Label a, Label b, Label edge) {
        for (const auto& [node, other] : {std::pair{a, b}, std::pair{b, a}}) {
            if (graph.conductance[edge] > strongest[node]) {
                strongest[node] = graph.conductance[edge];
                favourite[node] = other;
            }
        }
    });
    std::vector<Label> parents(graph.size(), -1);
    groups = 0;
    for (Label node = 0; node < graph.size(); ++node) {
        if (parents[node] >= 0) {
            continue;
        }
        Label mate = -1;
        float best = 0.3F * strongest[node];
        for (Index edge = graph.first[node]; edge < graph.first[node + 1];
             edge = nextScalar(edge)) {
            if (parents[graph.other[edge]] < 0 && graph.conductance[edge] > 1.001F * best) {
                mate = graph.other[edge];
                best = graph.conductance[edge];
            }
        }
        if (mate >= 0) {
            parents[node] = parents[mate] = static_cast<Label>(groups++);
        } else if (favourite[node] >= 0 && parents[favourite[node]] >= 0) {
            parents[node] = parents[favourite[node]];
        } else {
            parents[node] = static_cast<Label>(groups++);
        }
    }
    return parents;
}

void addUp(std::span<const float> fine, std::span<const Label> places, Floats& coarse)
{
    std::ranges::fill(coarse, 0.0F);
    for (std::size_t n = 0; n < fine.size(); ++n) {
        if (places[n] >= 0) {
            coarse[places[n]] += fine[n];
        }
    }
}

Graph contract(const Graph& graph, std::span<const Label> parents, Index count,
               std::vector<Label>& places)
{
    std::vector<std::array<Label, 2>> ends;
    ends.reserve(graph.other.size());
    graph.forEdges([&](Label a, Label b, Label) { ends.push_back({parents[a], parents[b]}); });
    Graph coarse = join(ends, count, places);
    addUp(graph.conductance, places, coarse.conductance);
    return coarse;
}

} // namespace couplet::aggregation
