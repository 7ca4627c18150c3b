#include "linear/multigrid/AggregationMultigrid.hpp"

#include "linear/multigrid/CutEdges.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

namespace couplet {

namespace {

using namespace aggregation;

struct GraphLevel
{
    /// `owners` are the lower nodes of the edges, if the caller keeps such a list.
    explicit GraphLevel(Graph edges, std::span<const Label> owners = {})
        : graph(std::move(edges)),
          lower(owners),
          anchor(graph.size()),
          inverseDiagonal(graph.size()),
          source(graph.size()),
          x(graph.size()),
          work(graph.size()),
          pulled(graph.size())
    {
        if (owners.empty()) {
            ownLower.reserve(graph.other.size());
            graph.forEdges([&](Label node, Label, Label) { ownLower.push_back(node); });
            lower = ownLower;
        }
    }

    /// Calls visit(lower node, upper node, conductance), in rising or falling order of the first.
    template <int Step = 1>
    void forEdges(const auto& visit) const
    {
        const Label* a = lower.data();
        const Label* b = graph.other.data();
        const float* conductance = graph.conductance.data();
        const Index count = std::ssize(lower);
        for (Index n = 0; n < count; n = nextScalar(n)) {
            const Index edge = Step > 0 ? n : count - 1 - n;
            visit(Index{a[edge]}, Index{b[edge]}, conductance[edge]);
        }
    }

    /// Over the ranks that share the level.
    double total(double own) const
    {
        if (cut.halo.communicator != nullptr) {
            cut.halo.communicator->addUp({&own, 1});
        }
        return own;
    }

    Graph graph;
    std::span<const Label> lower; ///< By edge.
    std::vector<Label> ownLower;
    CutEdges cut;
    double totalSize = 0;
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
void sweepUpFromZero(GraphLevel& level)
{
    level.pulled = level.source;
    float* pulled = level.pulled.data();
    float* x = level.x.data();
    float* work = level.work.data();
    const float* inverse = level.inverseDiagonal.data();
    level.forEdges([=](Index a, Index b, float c) { pulled[b] += c * inverse[a] * pulled[a]; });
    forSlots(level.graph.size(), [=](Index i) {
        x[i] = pulled[i] * inverse[i];
        work[i] = 0;
    });
    level.cut.send(level.x);
    level.forEdges([=](Index a, Index b, float c) { work[a] += c * x[b]; });
    level.cut.receive([&](Label node, float c, float far) { work[node] += c * far; });
}

/// Gauss-Seidel in falling order.
void sweepDown(GraphLevel& level)
{
    level.cut.send(level.x);
    level.pulled = level.source;
    float* pulled = level.pulled.data();
    float* x = level.x.data();
    const float* inverse = level.inverseDiagonal.data();
    level.forEdges([=](Index a, Index b, float c) { pulled[b] += c * x[a]; });
    level.cut.receive([&](Label node, float c, float far) { pulled[node] += c * far; });
    level.forEdges<-1>([=](Index a, Index b, float c) { pulled[a] += c * inverse[b] * pulled[b]; });
    forSlots(level.graph.size(), [=](Index i) { x[i] = pulled[i] * inverse[i]; });
}

/// product = A x.
void multiply(GraphLevel& level, const Floats& x, Floats& product)
{
    level.cut.send(x);
    forSlots(std::ssize(x), [&](Index i) { product[i] = level.anchor[i] * x[i]; });
    level.forEdges([from = x.data(), to = product.data()](Index a, Index b, float c) {
        const float flow = c * (from[a] - from[b]);
        to[a] += flow;
        to[b] -= flow;
    });
    level.cut.receive(
        [&](Label node, float c, float far) { product[node] += c * (x[node] - far); });
}

/// The products of x with several others, in one message.
template <class... Others>
auto inner(const GraphLevel& level, const Floats& x, const Others&... others)
{
    auto products =
        forSlots(std::ssize(x), [&](Index i) { return sums(double{x[i]} * others[i]...); });
    if (level.cut.halo.communicator != nullptr) {
        level.cut.halo.communicator->addUp(products.terms);
    }
    return products;
}

class AggregationMultigrid : public Preconditioner
{
public:
    explicit AggregationMultigrid(const Grid& cells) : cells_(cells) { addFinest(); }

    /// Groups that straddle the interface drift apart, so they last a few steps only.
    bool reconnect() override
    {
        slides_ = true;
        std::deque<GraphLevel> former = std::exchange(levels_, {});
        addFinest();
        if (constexpr Index lifetime = 16;
            updates_ % lifetime == 0 || cells_.communicator != nullptr) {
            nextGrouping_ = updates_ + 1;
            return true;
        }
        for (std::size_t n = 1; n < former.size(); ++n) {
            addLevel(std::move(former[n].parents), former[n].graph.size(), former[n].totalSize);
        }
        return true;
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
            GraphLevel& level = levels_[n];
            if (n > 0) {
                takeConductances(n);
            }
            Floats& diagonal = level.inverseDiagonal = level.anchor;
            level.forEdges([&](Index a, Index b, float conductance) {
                diagonal[a] += conductance;
                diagonal[b] += conductance;
            });
            for (std::size_t edge = 0; edge < level.cut.conductance.size(); ++edge) {
                diagonal[level.cut.halo.nodes[edge]] += level.cut.conductance[edge];
            }
            forSlots(std::ssize(diagonal),
                     [&](Index i) { diagonal[i] = diagonal[i] > 0 ? 1 / diagonal[i] : 0; });
        }
    }

    void apply(const Array& defect, double magnitude, Array& result) override
    {
        GraphLevel& finest = levels_.front();
        forSlots(cells_.activeNodes, [&, scale = 1 / magnitude](Index i) {
            finest.source[i] = static_cast<float>(scale * defect[i]);
        });
        cycle(0);
        forSlots(cells_.activeNodes,
                 [&, scale = magnitude * scale_](Index i) { result[i] = scale * finest.x[i]; });
    }

private:
    void addFinest()
    {
        const Indexed& lists = *cells_.indexed;
        std::vector<Label> sources(cells_.size);
        std::iota(sources.begin(), sources.end(), 0);
        for (const Indexed::Ghost& ghost : lists.ghosts) {
            sources[ghost.node] = ghost.source;
        }
        // Each face is an edge. A cyclic one is there twice: the copy that leads downwards becomes
        // a loop, which conducts nothing, and so does a face towards another rank.
        Graph graph{.first = lists.firstOwned,
                    .other = lists.neighbour,
                    .conductance = Floats(cells_.faceSlots)};
        for (Index face = 0; face < cells_.faceSlots; ++face) {
            graph.other[face] = std::max(lists.owner[face], sources[lists.neighbour[face]]);
        }
        levels_.emplace_back(std::move(graph), lists.owner);
        levels_.front().totalSize = static_cast<double>(cells_.totalNodes());
        if (lists.halo) {
            CutEdges& cut = levels_.front().cut;
            cut.halo = *lists.halo;
            for (const Label ghost : cut.halo.ghosts) {
                cut.places.push_back(lists.links[lists.firstLink[ghost]].face);
            }
            cut.conductance.resize(cut.places.size());
        }
    }

    void takeFinest(const PoissonMatrix& matrix)
    {
        GraphLevel& finest = levels_.front();
        const Array& interior = matrix.interior;
        const double largest = cells_.highest(
            forSlots(cells_.faceSlots, [&](Index i) { return Largest(interior[i]); }).value());
        scale_ = largest > 0 ? 1 / largest : 1;
        Graph& graph = finest.graph;
        forSlots(cells_.faceSlots, [&, scale = scale_, &owner = cells_.indexed->owner](Index face) {
            graph.conductance[face] =
                graph.other[face] != owner[face] ? static_cast<float>(scale * interior[face]) : 0;
        });
        std::ranges::transform(finest.cut.places, finest.cut.conductance.begin(), [&](Label face) {
            return static_cast<float>(scale_ * interior[face]);
        });
        std::ranges::fill(finest.anchor, 0.0F);
        for (const BoundaryFace& face : cells_.boundary) {
            finest.anchor[face.node] += static_cast<float>(scale_ * matrix.boundary[face.meshFace]);
        }
    }

    void takeConductances(std::size_t depth)
    {
        const GraphLevel& fine = levels_[depth - 1];
        GraphLevel& level = levels_[depth];
        if (depth == firstWhole_) {
            Floats edges = fine.graph.conductance;
            edges.insert(edges.end(), fine.cut.conductance.begin(), fine.cut.conductance.end());
            fine.cut.gather(edges, level.places, level.graph.conductance);
            fine.cut.gather(fine.anchor, level.parents, level.anchor);
            return;
        }
        addUp(fine.graph.conductance, level.places, level.graph.conductance);
        addUp(fine.cut.conductance, level.cut.places, level.cut.conductance);
        addUp(fine.anchor, level.parents, level.anchor);
    }

    /// Returns false if the last level is as coarse as it gets.
    bool addCoarser()
    {
        const GraphLevel& fine = levels_.back();
        Index count = 0;
        std::vector<Label> places;
        std::vector<Label> parents = pairUp(fine.graph, count);
        const std::vector<Label> grandparents =
            pairUp(contract(fine.graph, parents, count, places), count);
        const double totalSize = fine.total(static_cast<double>(count));
        if (totalSize == fine.totalSize) {
            return false;
        }
        for (Label& parent : parents) {
            parent = grandparents[parent];
        }
        addLevel(std::move(parents), count, totalSize);
        takeConductances(levels_.size() - 1);
        return true;
    }

    void addLevel(std::vector<Label> parents, Index count, double totalSize)
    {
        const GraphLevel& fine = levels_.back();
        std::vector<Label> places;
        GraphLevel level(contract(fine.graph, parents, count, places));
        level.cut = fine.cut.contracted(parents);
        level.totalSize = totalSize;
        level.parents = std::move(parents);
        level.places = std::move(places);
        levels_.push_back(std::move(level));
    }

    /// The last level again, whole on every rank.
    void addWhole()
    {
        const GraphLevel& shared = levels_.back();
        std::vector<Label> parents(shared.graph.size());
        std::iota(parents.begin(), parents.end(),
                  static_cast<Label>(cells_.communicator->countBefore(shared.graph.size())));
        std::vector<Label> places;
        GraphLevel level(shared.cut.whole(shared.graph, parents.front(), places));
        level.totalSize = shared.totalSize;
        level.parents = std::move(parents);
        level.places = std::move(places);
        firstWhole_ = levels_.size();
        levels_.push_back(std::move(level));
        takeConductances(firstWhole_);
    }

    void group()
    {
        while (levels_.size() > 1) {
            levels_.pop_back();
        }
        if (!slides_) {
            cells_.workspace->clear(); // Makes room.
        }
        firstWhole_ = 0;
        if (const Communicator* ranks = cells_.communicator) {
            // Below this, messages cost more than it does to sweep the whole level on every rank.
            const double count = ranks->size();
            const double fewestNodes =
                std::max({500.0, 8 * count, levels_.front().totalSize / (24 * count)});
            while (levels_.back().totalSize > fewestNodes && addCoarser()) {
            }
            addWhole();
        }
        while (addCoarser()) {
        }
        if (!slides_) {
            returnFreeMemory();
        }
    }

    void cycle(std::size_t depth)
    {
        GraphLevel& level = levels_[depth];
        if (depth + 1 == firstWhole_) {
            GraphLevel& whole = levels_[firstWhole_];
            level.cut.gather(level.source, whole.parents, whole.source);
            cycle(firstWhole_);
            std::copy_n(whole.x.begin() + whole.parents.front(), level.x.size(), level.x.begin());
            return;
        }
        sweepUpFromZero(level);
        if (depth + 1 == levels_.size()) {
            return;
        }
        GraphLevel& coarse = levels_[depth + 1];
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
        GraphLevel& level = levels_[depth];
        cycle(depth);
        const std::size_t stage = firstWhole_ > 0 && depth > firstWhole_ ? depth - 1 : depth;
        if (stage % 2 == 0 || level.totalSize < 50) {
            return;
        }
        Floats& first = searches_[stage / 2 % searches_.size()][0] = level.x;
        Floats& product = searches_[stage / 2 % searches_.size()][1];
        product.resize(first.size());
        multiply(level, first, product);
        const auto [curvature, pull] = inner(level, first, product, level.source).terms;
        if (!(curvature > 0)) {
            return;
        }
        const double length = pull / curvature;
        forSlots(std::ssize(first), [&, step = static_cast<float>(length)](Index i) {
            level.source[i] -= step * product[i];
        });
        cycle(depth);
        multiply(level, level.x, level.work);
        const Sums<3> products = inner(level, level.x, product, level.work, level.source);
        const double overlap = products[0] / curvature;
        const double rest = products[1] - overlap * overlap * curvature;
        const double second = rest > 0 ? products[2] / rest : 0;
        forSlots(std::ssize(first), [&, a = static_cast<float>(length - second * overlap),
                                     b = static_cast<float>(second)](Index i) {
            level.x[i] = a * first[i] + b * level.x[i];
        });
    }

    /// Summed conductances are too stiff for smooth errors, by up to a factor of 2.
    static constexpr float overCorrection = 1.5F;

    const Grid& cells_;
    std::deque<GraphLevel> levels_;
    std::size_t firstWhole_ = 0; ///< The level before it is the same, shared among the ranks.
    std::array<std::array<Floats, 2>, 16> searches_;
    double scale_ = 1; ///< Brings the conductances into the range of single precision.
    Index updates_ = 0;
    Index nextGrouping_ = 1;
    bool slides_ = false;
};

} // namespace

std::unique_ptr<Preconditioner> makeAggregationMultigrid(const Grid& cells)
{
    return std::make_unique<AggregationMultigrid>(cells);
}

} // namespace couplet
