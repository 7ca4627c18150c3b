#include "linear/StridedMultigrid.hpp"

#include "mesh/LayerSwap.hpp"
#include "mesh/Partition.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace couplet {

namespace {

using Floats = Buffer<float>;

/// A conductance towards a boundary on which the solution is zero.
struct Anchor
{
    Index node;
    Site site;
    int direction;
    float conductance;
};

struct Level
{
    Level(const Box& layout, std::array<std::vector<double>, 3> faces)
        : box(layout),
          lines(std::move(faces)),
          conductance(box.dimensions * box.size),
          inverseDiagonal(box.size),
          source(box.size),
          x(box.size),
          spare(box.size),
          widthBeyond{width(0, 1), width(1, 1), width(2, 1)}
    {}

    /// This rank's box of a level.
    explicit Level(const Partition& partition)
        : Level(partition.box(), {partition.ownAxis(0).lines, partition.ownAxis(1).lines,
                                  partition.ownAxis(2).lines})
    {
        for (int d = 0; d < 3; ++d) {
            const std::vector<double>& all = partition.axes[d].lines;
            const Index next = (partition.offset(d) + box.cells[d]) % partition.axes[d].cells();
            widthBeyond[d] = all[next + 1] - all[next];
            offset[d] = partition.offset(d);
        }
    }

    double width(int d, int i) const { return lines[d][i] - lines[d][i - 1]; }

    /// Between the centres of cells i and i + 1, as if the direction were periodic.
    double distance(int d, int i) const
    {
        return 0.5 * (width(d, i) + (i == box.cells[d] ? widthBeyond[d] : width(d, i + 1)));
    }

    Site inWhole(const Site& site) const
    {
        return {site[0] + offset[0], site[1] + offset[1], site[2] + offset[2]};
    }

    Box box;
    std::array<std::vector<double>, 3> lines;
    Floats conductance;
    Floats inverseDiagonal; ///< Zero at ghosts and blocked cells.
    std::vector<Anchor> anchors;
    Floats source;
    Floats x;
    Floats spare;
    std::array<double, 3> widthBeyond;
    Site offset{}; ///< Of the box in the whole lattice.

    // The link to the next finer level.
    KeptLines kept;
    std::array<std::vector<int>, 3> parents;
    bool pairedAlongRows = false; ///< Every cell of a row has two children.
};

/// Calls kernel(i, defect) on every slot from the first cell to the last. The ghosts between rows
/// are harmless, and one long loop vectorises better than many short ones.
template <int Dimensions, class Kernel>
void forDefects(Level& level, const Kernel& kernel)
{
    const Box& box = level.box;
    const std::array<Index, 3> stride = box.stride;
    const Index size = box.size;
    const float* conductance = level.conductance.data();
    const float* source = level.source.data();
    const float* x = level.x.data();
    const auto visit = [=, &kernel](Index i) {
        float defect = source[i];
#pragma GCC unroll 3
        for (int d = 0; d < Dimensions; ++d) {
            const Index step = d == 0 ? 1 : stride[d];
            defect += conductance[d * size + i] * (x[i + step] - x[i])
                      + conductance[d * size + i - step] * (x[i - step] - x[i]);
        }
        kernel(i, defect);
    };
    overlapExchange(box, level.x.data(), visit, [&] {
        const Index first = box.index({1, 1, 1});
        forSlots(box.index(box.cells) + 1 - first, [=](Index n) { visit(first + n); });
    });
}

template <class Kernel>
void forDefects(Level& level, const Kernel& kernel)
{
    if (level.box.dimensions == 2) {
        forDefects<2>(level, kernel);
    } else {
        forDefects<3>(level, kernel);
    }
}

void relax(Level& level, float weight)
{
    float* next = level.spare.data();
    const float* x = level.x.data();
    const float* inverse = level.inverseDiagonal.data();
    forDefects(level,
               [=](Index i, float defect) { next[i] = x[i] + weight * inverse[i] * defect; });
    for (const Anchor& anchor : level.anchors) {
        next[anchor.node] -= weight * inverse[anchor.node] * anchor.conductance * x[anchor.node];
    }
    level.x.swap(level.spare);
}

/// Calls visit(j, k) for each row of cells.
template <class Visit>
void forRows(const Box& box, Index values, const Visit& visit)
{
    detail::threadedLoop(Index{box.cells[1]} * box.cells[2], values, [&](Index row) {
        visit(static_cast<int>(row % box.cells[1]) + 1, static_cast<int>(row / box.cells[1]) + 1);
    });
}

/// Adds each cell of a fine row to its parent.
void addChildren(const Level& coarse, const float* fine, float* sum)
{
    const Index count = coarse.box.cells[0];
    const std::vector<int>& parents = coarse.parents[0];
    if (coarse.pairedAlongRows) {
        detail::vectorLoop(count,
                           [=](Index i) { sum[i + 1] += fine[2 * i + 1] + fine[2 * i + 2]; });
    } else if (std::ssize(parents) == count + 2) {
        detail::vectorLoop(count, [=](Index i) { sum[i + 1] += fine[i + 1]; });
    } else {
        const int* kept = coarse.kept[0].data();
        detail::vectorLoop(count, [=](Index i) {
            const auto both = static_cast<float>(kept[i + 1] - kept[i] - 1);
            sum[i + 1] += fine[kept[i] + 1] + both * fine[kept[i + 1]];
        });
    }
}

void restrictDefect(Level& fine, Level& coarse)
{
    float* defects = fine.spare.data();
    forDefects(fine, [=](Index i, float defect) { defects[i] = defect; });
    for (const Anchor& anchor : fine.anchors) {
        defects[anchor.node] -= anchor.conductance * fine.x[anchor.node];
    }
    forRows(coarse.box, fine.box.size, [&](int j, int k) {
        float* sum = coarse.source.data() + coarse.box.index({0, j, k});
        std::fill_n(sum + 1, coarse.box.cells[0], 0.0F);
        forSites({0, coarse.kept[1][j - 1] + 1, coarse.kept[2][k - 1] + 1},
                 {0, coarse.kept[1][j], coarse.kept[2][k]},
                 [&](const Site& row) { addChildren(coarse, defects + fine.box.index(row), sum); });
    });
}

void addCorrection(const Level& coarse, Level& fine)
{
    forRows(fine.box, fine.box.size, [&](int j, int k) {
        const float* from =
            coarse.x.data() + coarse.box.index({0, coarse.parents[1][j], coarse.parents[2][k]});
        float* to = fine.x.data() + fine.box.index({0, j, k});
        const int* parents = coarse.parents[0].data();
        if (coarse.pairedAlongRows) {
            detail::vectorLoop(coarse.box.cells[0], [=](Index i) {
                to[2 * i + 1] += from[i + 1];
                to[2 * i + 2] += from[i + 1];
            });
        } else if (coarse.box.cells[0] == fine.box.cells[0]) {
            detail::vectorLoop(fine.box.cells[0], [=](Index i) { to[i + 1] += from[i + 1]; });
        } else {
            detail::vectorLoop(fine.box.cells[0],
                               [=](Index i) { to[i + 1] += from[parents[i + 1]]; });
        }
    });
}

/// A coarse face is its fine faces side by side, stretched to the coarse distance.
void restrictConductances(const Level& fine, Level& coarse, int d)
{
    const Box& box = coarse.box;
    const KeptLines& kept = coarse.kept;
    const float* from = fine.conductance.data() + d * fine.box.size;
    float* to = coarse.conductance.data() + d * box.size;
    const auto stretch = [&](int i) {
        return static_cast<float>(fine.distance(d, kept[d][i]) / coarse.distance(d, i));
    };
    std::vector<float> stretches(box.cells[d] + 1);
    for (int i = 1; i <= box.cells[d]; ++i) {
        stretches[i] = stretch(i);
    }
    forRows(box, fine.box.size, [&](int j, int k) {
        float* sum = to + box.index({0, j, k});
        std::fill_n(sum + 1, box.cells[0], 0.0F);
        Site first{0, kept[1][j - 1] + 1, kept[2][k - 1] + 1};
        const Site last{0, kept[1][j], kept[2][k]};
        first[d] = last[d];
        forSites(first, last, [&](const Site& row) {
            const float* faces = from + fine.box.index(row);
            if (d == 0) {
                const int* line = kept[0].data();
                const float* factor = stretches.data();
                detail::vectorLoop(box.cells[0], [=](Index i) {
                    sum[i + 1] += factor[i + 1] * faces[line[i + 1]];
                });
            } else {
                addChildren(coarse, faces, sum);
            }
        });
        if (d > 0) {
            const float factor = stretches[d == 1 ? j : k];
            detail::vectorLoop(box.cells[0], [=](Index i) { sum[i + 1] *= factor; });
        }
    });
}

void restrictAnchors(const Level& fine, Level& coarse)
{
    coarse.anchors.clear();
    for (Anchor anchor : fine.anchors) {
        const int d = anchor.direction;
        const double fineWidth = fine.width(d, anchor.site[d]);
        for (int e = 0; e < 3; ++e) {
            anchor.site[e] = coarse.parents[e][anchor.site[e]];
        }
        anchor.node = coarse.box.index(anchor.site);
        anchor.conductance *= static_cast<float>(fineWidth / coarse.width(d, anchor.site[d]));
        if (!coarse.anchors.empty() && coarse.anchors.back().node == anchor.node
            && coarse.anchors.back().direction == d) {
            coarse.anchors.back().conductance += anchor.conductance;
        } else {
            coarse.anchors.push_back(anchor);
        }
    }
}

void invertDiagonal(Level& level)
{
    const Box& box = level.box;
    float* diagonal = level.inverseDiagonal.data();
    std::ranges::fill(level.inverseDiagonal, 0.0F);
    for (const Anchor& anchor : level.anchors) {
        diagonal[anchor.node] += anchor.conductance;
    }
    for (int d = 0; d < box.dimensions; ++d) {
        float* faces = level.conductance.data() + d * box.size;
        if (box.cells[d] == 1 && box.periodic[d]) {
            std::fill_n(faces, box.size, 0.0F); // A periodic cell is its own neighbour.
        }
        box.exchange(faces);
    }
    forRows(box, box.size, [&](int j, int k) {
        float* row = diagonal + box.index({1, j, k});
        for (int d = 0; d < box.dimensions; ++d) {
            const float* high = level.conductance.data() + d * box.size + box.index({1, j, k});
            const float* low = high - box.stride[d];
            detail::vectorLoop(box.cells[0], [=](Index i) { row[i] += low[i] + high[i]; });
        }
        detail::vectorLoop(box.cells[0], [=](Index i) { row[i] = row[i] > 0 ? 1 / row[i] : 0; });
    });
}

/// Gives every rank the whole of some arrays that lie end to end.
void gather(const Level& own, const Floats& part, const Level& whole, Floats& all)
{
    std::vector<double> sums(all.size());
    for (Index n = 0; n < std::ssize(part) / own.box.size; ++n) {
        forSites({1, 1, 1}, own.box.cells, [&](const Site& site) {
            sums[n * whole.box.size + whole.box.index(own.inWhole(site))] =
                part[n * own.box.size + own.box.index(site)];
        });
    }
    own.box.communicator->addUp(sums);
    std::ranges::copy(sums, all.begin());
}

void gatherAnchors(const Level& own, Level& whole)
{
    const Box& box = whole.box;
    std::vector<double> sums(box.dimensions * box.size);
    for (const Anchor& anchor : own.anchors) {
        sums[anchor.direction * box.size + box.index(own.inWhole(anchor.site))] +=
            anchor.conductance;
    }
    own.box.communicator->addUp(sums);
    whole.anchors.clear();
    for (Index slot = 0; slot < std::ssize(sums); ++slot) {
        if (sums[slot] > 0) {
            whole.anchors.push_back({.node = slot % box.size,
                                     .site = box.site(slot % box.size),
                                     .direction = static_cast<int>(slot / box.size),
                                     .conductance = static_cast<float>(sums[slot])});
        }
    }
}

class StridedMultigrid : public Preconditioner
{
public:
    explicit StridedMultigrid(const Grid& cells) : cells_(cells)
    {
        const Box& box = cells.strided.box;
        CoarseningRule rule;
        rule.dimensions = box.dimensions;
        rule.largestFraction = 0.85; // Its levels are cheap, so they may be many.
        for (int d = 0; d < 3; ++d) {
            rule.lines[d] = {0};
            for (int i = 1; i <= box.cells[d]; ++i) {
                rule.lines[d].push_back(rule.lines[d].back()
                                        + 1 / cells.strided.spacing[d].inverseWidth[i]);
            }
        }
        if (cells.strided.partition) {
            addSharedLevels(*cells.strided.partition);
            rule.lines = levels_.back().lines;
        } else {
            levels_.emplace_back(box, rule.lines);
        }
        while (const std::optional<KeptLines> kept = coarsen(rule)) {
            addLevel(*kept);
            rule.lines = levels_.back().lines;
        }

        // Chebyshev's weights, for the eigenvalues of D⁻¹A that the coarse level cannot represent.
        const double smallest = 0.8 / box.dimensions;
        const auto degree = static_cast<double>(weights_.size());
        for (std::size_t n = 0; n < weights_.size(); ++n) {
            const double root =
                std::cos(std::numbers::pi * (static_cast<double>(n) + 0.5) / degree);
            weights_[n] = static_cast<float>(2 / (2 + smallest + (2 - smallest) * root));
        }
    }

    void update(const PoissonMatrix& matrix) override
    {
        Level& finest = levels_.front();
        const Array& interior = matrix.interior;
        const double largest = cells_.highest(
            forSlots(cells_.faceSlots, [&](Index i) { return Largest(interior[i]); }).value());
        scale_ = largest > 0 ? 1 / largest : 1;
        forSlots(cells_.faceSlots, [&, scale = scale_](Index i) {
            finest.conductance[i] = static_cast<float>(scale * interior[i]);
        });
        finest.anchors.clear();
        for (const BoundaryFace& face : cells_.boundary) {
            if (const double conductance = matrix.boundary[face.meshFace]; conductance > 0) {
                finest.anchors.push_back({.node = face.node,
                                          .site = finest.box.site(face.node),
                                          .direction = face.direction,
                                          .conductance = static_cast<float>(scale_ * conductance)});
            }
        }
        invertDiagonal(finest);
        for (std::size_t n = 1; n < levels_.size(); ++n) {
            const Level& fine = levels_[n - 1];
            Level& level = levels_[n];
            if (n == firstWhole_) {
                gather(fine, fine.conductance, level, level.conductance);
                gatherAnchors(fine, level);
            } else {
                for (int d = 0; d < cells_.dimensions; ++d) {
                    restrictConductances(fine, level, d);
                }
                restrictAnchors(fine, level);
            }
            invertDiagonal(level);
        }
    }

    void apply(const Array& defect, double magnitude, Array& result) override
    {
        Level& finest = levels_.front();
        forNodes(cells_, [&, scale = 1 / magnitude](Node node) {
            finest.source[node.index] = static_cast<float>(scale * defect[node.index]);
        });
        cycle(0);
        forNodes(cells_, [&, scale = magnitude * scale_](Node node) {
            result[node.index] = scale * finest.x[node.index];
        });
    }

private:
    /// Down to where messages cost more than sweeps. From there every rank solves the whole.
    void addSharedLevels(Partition partition)
    {
        const Index fewestCells = std::max(1000, 8 * partition.communicator->size());
        levels_.emplace_back(partition);
        while (partition.wholeBox().cellCount() > fewestCells) {
            const std::optional<KeptLines> kept = coarsen(partition.coarseningRule());
            if (!kept) {
                break;
            }
            const KeptLines own = partition.ownPart(*kept);
            partition = partition.coarsened(*kept);
            link(levels_.emplace_back(partition), own);
        }
        firstWhole_ = levels_.size();
        levels_.emplace_back(partition.wholeBox(), partition.coarseningRule().lines);
    }

    static void link(Level& level, const KeptLines& kept)
    {
        level.kept = kept;
        for (int d = 0; d < 3; ++d) {
            level.parents[d] = parentsOf(kept[d]);
        }
        level.pairedAlongRows = 2 * level.box.cells[0] == kept[0].back();
    }

    void addLevel(const KeptLines& kept)
    {
        const Box fine = levels_.back().box;
        Site counts{};
        std::array<std::vector<double>, 3> lines;
        for (int d = 0; d < 3; ++d) {
            counts[d] = static_cast<int>(kept[d].size()) - 1;
            for (const int line : kept[d]) {
                lines[d].push_back(levels_.back().lines[d][line]);
            }
        }
        link(levels_.emplace_back(Box(fine.dimensions, counts, fine.periodic), lines), kept);
    }

    void cycle(std::size_t depth)
    {
        Level& level = levels_[depth];
        if (depth + 1 == firstWhole_) {
            Level& whole = levels_[firstWhole_];
            gather(level, level.source, whole, whole.source);
            cycle(firstWhole_);
            forSites({1, 1, 1}, level.box.cells, [&](const Site& site) {
                level.x[level.box.index(site)] = whole.x[whole.box.index(level.inWhole(site))];
            });
            return;
        }
        const bool coarsest = depth + 1 == levels_.size();
        forSlots(level.box.size, [&, weight = coarsest ? 1.0F : weights_.front()](Index i) {
            level.x[i] = weight * level.inverseDiagonal[i] * level.source[i];
        });
        if (coarsest) {
            return; // It is a single cell.
        }
        for (std::size_t n = 1; n < weights_.size(); ++n) {
            relax(level, weights_[n]);
        }
        restrictDefect(level, levels_[depth + 1]);
        cycle(depth + 1);
        addCorrection(levels_[depth + 1], level);
        for (const float weight : weights_) {
            relax(level, weight);
        }
    }

    const Grid& cells_;
    std::vector<Level> levels_;
    std::size_t firstWhole_ = 0; ///< The level before it is the same, shared among the ranks.
    std::array<float, 3> weights_{};
    double scale_ = 1; ///< Brings the conductances into the range of single precision.
};

} // namespace

std::unique_ptr<Preconditioner> makeStridedMultigrid(const Grid& cells)
{
    return std::make_unique<StridedMultigrid>(cells);
}

} // namespace couplet
