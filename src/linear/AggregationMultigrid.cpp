#include "linear/AggregationMultigrid.hpp"

#include "mesh/Renumbering.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace couplet {

namespace {

using Floats = Buffer<float>;

/// Nodes and the conductances between them. Each edge is listed under its lower node.
struct Graph
{
    std::vector<Label> first;
    std::vector<Label> other;
    Floats conductance;

    Index size() const { return std::ssize(first) - 1; }

    void forEdges(const auto& visit) const
    {
        for (Label node = 0; node < size(); ++node) {
            for (Index edge = first[node]; edge < first[node + 1]; edge = nextScalar(edge)) {
                visit(node, other[edge], static_cast<Label>(edge));
            }
        }
    }
};

/// The graph of `count` nodes in which edge e of some list joins ends[e]. Parallel edges merge, and
/// `places` gets the new number of each, or -1 if both its ends are the same.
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

/// Groups each node with its strongest free neighbour. One that has none joins a pair.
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

struct Level
{
    explicit Level(Graph edges)
        : graph(std::move(edges)),
          anchor(graph.size()),
          inverseDiagonal(graph.size()),
          source(graph.size()),
          x(graph.size()),
          work(graph.size()),
          pulled(graph.size())
    {}

    Graph graph;
    Floats anchor; ///< Conductance towards a boundary on which the solution is zero.
    Floats inverseDiagonal;
    Floats source;
    Floats x;
    Floats work;
    Floats pulled; ///< The source and the lower neighbours' part in each row.

    // Where the finer level's nodes and edges are on this one.
    std::vector<Label> parents;
    std::vector<Label> places;
};

/// Gauss-Seidel in rising order from x = 0. Leaves the defect in `work`.
void sweepUpFromZero(Level& level)
{
    const Graph& graph = level.graph;
    level.pulled = level.source;
    for (Label node = 0; node < graph.size(); ++node) {
        const float value = level.x[node] = level.pulled[node] * level.inverseDiagonal[node];
        for (Index edge = graph.first[node]; edge < graph.first[node + 1];
             edge = nextScalar(edge)) {
            level.pulled[graph.other[edge]] += graph.conductance[edge] * value;
        }
    }
    for (Label node = 0; node < graph.size(); ++node) {
        float defect = 0;
        for (Index edge = graph.first[node]; edge < graph.first[node + 1];
             edge = nextScalar(edge)) {
            defect += graph.conductance[edge] * level.x[graph.other[edge]];
        }
        level.work[node] = defect;
    }
}

/// Gauss-Seidel in falling order.
void sweepDown(Level& level)
{
    const Graph& graph = level.graph;
    level.pulled = level.source;
    graph.forEdges([&](Label a, Label b, Label edge) {
        level.pulled[b] += graph.conductance[edge] * level.x[a];
    });
    for (Index node = graph.size() - 1; node >= 0; --node) {
        float pull = level.pulled[node];
        for (Index edge = graph.first[node]; edge < graph.first[node + 1];
             edge = nextScalar(edge)) {
            pull += graph.conductance[edge] * level.x[graph.other[edge]];
        }
        level.x[node] = pull * level.inverseDiagonal[node];
    }
}

/// product = A x.
void multiply(const Level& level, const Floats& x, Floats& product)
{
    forSlots(std::ssize(x), [&](Index i) { product[i] = level.anchor[i] * x[i]; });
    level.graph.forEdges([&](Label a, Label b, Label edge) {
        const float flow = level.graph.conductance[edge] * (x[a] - x[b]);
        product[a] += flow;
        product[b] -= flow;
    });
}

double inner(const Floats& a, const Floats& b)
{
    return forSlots(std::ssize(a), [&](Index i) { return double{a[i]} * b[i]; });
}

class AggregationMultigrid : public Preconditioner
{
public:
    explicit AggregationMultigrid(const Grid& cells) : cells_(cells)
    {
        const Indexed& lists = *cells.indexed;
        std::vector<Label> sources(cells.size);
        std::iota(sources.begin(), sources.end(), 0);
        for (const Indexed::Ghost& ghost : lists.ghosts) {
            sources[ghost.node] = ghost.source;
        }
        // A cyclic face is there twice. The copy that leads downwards becomes a loop, and drops
        // out.
        std::vector<std::array<Label, 2>> ends;
        for (Index face = 0; face < cells.faceSlots; ++face) {
            const Label owner = lists.owner[face];
            ends.push_back({owner, std::max(owner, sources[lists.neighbour[face]])});
        }
        std::vector<Label> places;
        levels_.emplace_back(join(ends, cells.activeNodes, places)).places = std::move(places);
    }

    void update(const PoissonMatrix& matrix) override
    {
        takeFinest(matrix);
        // The conductances change most at the start of a run, and the groups must follow them.
        if (++updates_ == nextGrouping_) {
            nextGrouping_ *= 8;
            group();
        }
        for (std::size_t n = 0; n < levels_.size(); ++n) {
            Level& level = levels_[n];
            if (n > 0) {
                addUp(levels_[n - 1].graph.conductance, level.places, level.graph.conductance);
                addUp(levels_[n - 1].anchor, level.parents, level.anchor);
            }
            Floats& diagonal = level.inverseDiagonal = level.anchor;
            level.graph.forEdges([&](Label a, Label b, Label edge) {
                diagonal[a] += level.graph.conductance[edge];
                diagonal[b] += level.graph.conductance[edge];
            });
            forSlots(std::ssize(diagonal),
                     [&](Index i) { diagonal[i] = diagonal[i] > 0 ? 1 / diagonal[i] : 0; });
        }
    }

    void apply(const Array& defect, double magnitude, Array& result) override
    {
        Level& finest = levels_.front();
        forSlots(cells_.activeNodes, [&, scale = 1 / magnitude](Index i) {
            finest.source[i] = static_cast<float>(scale * defect[i]);
        });
        cycle(0);
        forSlots(cells_.activeNodes,
                 [&, scale = magnitude * scale_](Index i) { result[i] = scale * finest.x[i]; });
    }

private:
    void takeFinest(const PoissonMatrix& matrix)
    {
        Level& finest = levels_.front();
        const Array& interior = matrix.interior;
        const double largest =
            forSlots(cells_.faceSlots, [&](Index i) { return Largest(interior[i]); }).value();
        scale_ = largest > 0 ? 1 / largest : 1;
        std::ranges::fill(finest.graph.conductance, 0.0F);
        for (Index face = 0; face < cells_.faceSlots; ++face) {
            if (const Label edge = finest.places[face]; edge >= 0) {
                finest.graph.conductance[edge] += static_cast<float>(scale_ * interior[face]);
            }
        }
        std::ranges::fill(finest.anchor, 0.0F);
        for (const BoundaryFace& face : cells_.boundary) {
            finest.anchor[face.node] += static_cast<float>(scale_ * matrix.boundary[face.meshFace]);
        }
    }

    void group()
    {
        levels_.erase(levels_.begin() + 1, levels_.end());
        while (!levels_.back().graph.other.empty()) {
            const Graph& fine = levels_.back().graph;
            Index count = 0;
            std::vector<Label> places;
            std::vector<Label> parents = pairUp(fine, count);
            const std::vector<Label> grandparents =
                pairUp(contract(fine, parents, count, places), count);
            if (count == fine.size()) {
                break;
            }
            for (Label& parent : parents) {
                parent = grandparents[parent];
            }
            Level& level = levels_.emplace_back(contract(fine, parents, count, places));
            level.parents = std::move(parents);
            level.places = std::move(places);
        }
    }

    void cycle(std::size_t depth)
    {
        Level& level = levels_[depth];
        sweepUpFromZero(level);
        if (depth + 1 == levels_.size()) {
            return;
        }
        Level& coarse = levels_[depth + 1];
        addUp(level.work, coarse.parents, coarse.source);
        solveCoarse(depth + 1);
        for (Index node = 0; node < level.graph.size(); ++node) {
            level.x[node] += overCorrection * coarse.x[coarse.parents[node]];
        }
        sweepDown(level);
    }

    /// Constant interpolation loses more at each level. Two steps of conjugate gradients on the
    /// larger levels make up for that (the K-cycle of Notay and Vassilevski, 2008).
    void solveCoarse(std::size_t depth)
    {
        Level& level = levels_[depth];
        cycle(depth);
        if (depth % 2 == 0 || level.graph.size() < 50) {
            return;
        }
        Floats& first = searches_[depth / 2 % searches_.size()][0] = level.x;
        Floats& product = searches_[depth / 2 % searches_.size()][1];
        product.resize(first.size());
        multiply(level, first, product);
        const double curvature = inner(first, product);
        if (!(curvature > 0)) {
            return;
        }
        const double length = inner(first, level.source) / curvature;
        forSlots(std::ssize(first), [&, step = static_cast<float>(length)](Index i) {
            level.source[i] -= step * product[i];
        });
        cycle(depth);
        multiply(level, level.x, level.work);
        const double overlap = inner(level.x, product) / curvature;
        const double rest = inner(level.x, level.work) - overlap * overlap * curvature;
        const double second = rest > 0 ? inner(level.x, level.source) / rest : 0;
        forSlots(std::ssize(first), [&, a = static_cast<float>(length - second * overlap),
                                     b = static_cast<float>(second)](Index i) {
            level.x[i] = a * first[i] + b * level.x[i];
        });
    }

    /// Summed conductances are too stiff for smooth errors, by up to a factor of 2.
    static constexpr float overCorrection = 1.5F;

    const Grid& cells_;
    std::vector<Level> levels_;
    std::array<std::array<Floats, 2>, 16> searches_;
    double scale_ = 1; ///< Brings the conductances into the range of single precision.
    Index updates_ = 0;
    Index nextGrouping_ = 1;
};

} // namespace

std::unique_ptr<Preconditioner> makeAggregationMultigrid(const Grid& cells)
{
    return std::make_unique<AggregationMultigrid>(cells);
}

} // namespace couplet
