#include "linear/direct/Cholesky.hpp"

#include "mesh/unstructured/Lanes.hpp"
#include "mesh/unstructured/Regions.hpp"

#include <Eigen/SparseCholesky>

#include <algorithm>
#include <ranges>

namespace couplet {

namespace {

constexpr Index largestFactorisation = 1500000;

std::vector<Label> activeNodesOf(const Grid& grid)
{
    std::vector<Label> nodes;
    for (const Run& run : grid.nodeRuns) {
        for (int i = 0; i < run.count; ++i) {
            nodes.push_back(static_cast<Label>(run.first + i));
        }
    }
    return nodes;
}

/// The lower triangle, with a row for each of `nodes`.
Eigen::SparseMatrix<double> triangleOf(const PoissonMatrix& matrix, std::span<const Label> nodes)
{
    const Grid& grid = matrix.grid;
    Array rows(grid.size);
    for (Index row = 0; row < std::ssize(nodes); ++row) {
        rows[nodes[row]] = static_cast<double>(row);
    }
    grid.exchange(rows);
    const auto rowOf = [&](Index node) { return static_cast<int>(rows[node]); };

    std::vector<Eigen::Triplet<double>> entries;
    for (const Label node : nodes) {
        const int row = rowOf(node);
        double diagonal = 0;
        forSidesOf(grid, node, [&](Side side) {
            const double conductance = matrix.interior[side.face];
            if (const int column = rowOf(side.neighbour); conductance != 0 && column != row) {
                diagonal += conductance;
                if (column < row) {
                    entries.emplace_back(row, column, -conductance);
                }
            }
        });
        entries.emplace_back(row, row, diagonal);
    }
    for (const BoundaryFace& face : grid.boundary) {
        if (const double conductance = matrix.boundary[face.meshFace]; conductance > 0) {
            entries.emplace_back(rowOf(face.node), rowOf(face.node), conductance);
        }
    }
    Eigen::SparseMatrix<double> triangle(std::ssize(nodes), std::ssize(nodes));
    triangle.setFromTriplets(entries.begin(), entries.end());
    return triangle;
}

/// L D Lᵀ, with L in single precision. Most of L is in supernodes: consecutive columns that have
/// the same rows, and so form a dense block.
class Cholesky : public Preconditioner
{
public:
    void update(const PoissonMatrix& matrix) override
    {
        const std::vector<Label> nodes = activeNodesOf(matrix.grid);
        const Eigen::SparseMatrix<double> triangle = triangleOf(matrix, nodes);
        // The shift keeps the last pivot of a closed region, which is round-off, from being zero.
        Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors;
        factors.setShift(0, 1 + 1e-15);
        factors.compute(triangle);

        const Eigen::VectorXd pivots = factors.vectorD();
        std::vector<bool> floats(regionCount(matrix.grid), true);
        for (const BoundaryFace& face : matrix.grid.boundary) {
            if (matrix.boundary[face.meshFace] > 0) {
                floats[regionOf(matrix.grid, face.node)] = false;
            }
        }
        const Eigen::SparseMatrix<double>& factor = factors.matrixL().nestedExpression();
        nodes_.resize(nodes.size());
        inversePivots_.resize(nodes.size());
        for (Index row = 0; row < std::ssize(nodes); ++row) {
            const Index place = factors.permutationP().indices()[row];
            nodes_[place] = nodes[row];
            const bool isLast = factor.innerVector(place).nonZeros() == 0;
            inversePivots_[place] =
                isLast && floats[regionOf(matrix.grid, nodes[row])] ? 0 : 1 / pivots[place];
        }
        store(factor);
        work_.resize(nodes.size() + panel);
    }

    void apply(const Array& defect, double /*magnitude*/, Array& result) override
    {
        const Index count = std::ssize(nodes_);
        double* x = work_.data();
        forSlots(count, [&](Index i) { x[i] = defect[nodes_[i]]; });
        for (const Supernode& block : supernodes_) {
            forwards(block);
        }
        forSlots(count, [&](Index i) { x[i] *= inversePivots_[i]; });
        for (const Supernode& block : std::views::reverse(supernodes_)) {
            backwards(block);
        }
        forSlots(count, [&](Index i) { result[nodes_[i]] = x[i]; });
    }

private:
    /// Its values are the triangle by columns, and then the rest by rows. Those have four
    /// places, unless there is one column.
    struct Supernode
    {
        Label first;
        Label columns;
        Label rows; ///< Below its own.
        Label firstRow;
        Label firstValue;
    };

    static constexpr Label panel = 4;

    /// A supernode is cut into panels, whose unknowns fill a register.
    void store(const Eigen::SparseMatrix<double>& factor)
    {
        const int* starts = factor.outerIndexPtr();
        const int* rows = factor.innerIndexPtr();
        const auto length = [&](Label column) { return starts[column + 1] - starts[column]; };
        supernodes_.clear();
        rows_.clear();
        values_.clear();
        for (Label first = 0, end = 1; first < factor.cols(); first = end++) {
            while (end < std::min<Index>(factor.cols(), first + panel)
                   && length(end - 1) == length(end) + 1 && rows[starts[end - 1]] == end) {
                ++end;
            }
            const Label below = length(end - 1);
            supernodes_.push_back({.first = first,
                                   .columns = end - first,
                                   .rows = below,
                                   .firstRow = static_cast<Label>(rows_.size()),
                                   .firstValue = static_cast<Label>(values_.size())});
            rows_.insert(rows_.end(), rows + starts[end - 1], rows + starts[end]);
            for (Label column = first; column < end; ++column) {
                const double* top = factor.valuePtr() + starts[column];
                values_.insert(values_.end(), top, top + (end - 1 - column));
            }
            for (Label row = 0; row < below; ++row) {
                for (Label column = first; column < (end == first + 1 ? end : first + panel);
                     ++column) {
                    values_.push_back(static_cast<float>(
                        column < end ? factor.valuePtr()[starts[column + 1] - below + row] : 0));
                }
            }
        }
    }

    void forwards(const Supernode& block)
    {
        double* x = work_.data();
        double* own = x + block.first;
        const float* value = values_.data() + block.firstValue;
        const Label* rows = rows_.data() + block.firstRow;
        if (block.columns == 1) {
            const double known = *own;
            for (Index n = 0; n < block.rows; n = nextScalar(n)) {
                x[rows[n]] -= value[n] * known;
            }
            return;
        }
        for (Index column = 0; column < block.columns; column = nextScalar(column)) {
            for (Index row = column + 1; row < block.columns; row = nextScalar(row)) {
                own[row] -= *value++ * own[column];
            }
        }
        const Lanes known{own[0], own[1], own[2], own[3]};
        Index n = 0;
        for (; n + 2 < block.rows; n = nextScalar(n + 2)) {
            const Lanes three = sumsOf(lanesAt(value, n) * known, lanesAt(value, n + 1) * known,
                                       lanesAt(value, n + 2) * known);
            x[rows[n]] -= three[0];
            x[rows[n + 1]] -= three[1];
            x[rows[n + 2]] -= three[2];
        }
        for (; n < block.rows; n = nextScalar(n)) {
            const Lanes products = lanesAt(value, n) * known;
            x[rows[n]] -= (products[0] + products[2]) + (products[1] + products[3]);
        }
    }

    void backwards(const Supernode& block)
    {
        const double* x = work_.data();
        double* own = work_.data() + block.first;
        const float* value =
            values_.data() + block.firstValue + block.columns * (block.columns - 1) / 2;
        const Label* rows = rows_.data() + block.firstRow;
        if (block.columns == 1) {
            double sum = 0;
            for (Index n = 0; n < block.rows; n = nextScalar(n)) {
                sum += value[n] * x[rows[n]];
            }
            *own -= sum;
            return;
        }
        Lanes even{};
        Lanes odd{};
        Index n = block.rows % 2;
        if (n == 1) {
            odd = lanesAt(value, 0) * x[rows[0]];
        }
        for (; n < block.rows; n = nextScalar(n + 1)) {
            even += lanesAt(value, n) * x[rows[n]];
            odd += lanesAt(value, n + 1) * x[rows[n + 1]];
        }
        const Lanes sums = even + odd;
        for (Index column = block.columns - 1; column >= 0; --column) {
            double sum = sums[column];
            for (Index row = block.columns - 1; row > column; row = nextScalar(row - 2)) {
                sum += *--value * own[row];
            }
            own[column] -= sum;
        }
    }

    static Lanes lanesAt(const float* values, Index row)
    {
        const float* four = values + panel * row;
        return Lanes{four[0], four[1], four[2], four[3]};
    }

    std::vector<Label> nodes_; ///< In the order of elimination.
    Array inversePivots_;
    std::vector<Supernode> supernodes_;
    std::vector<Label> rows_;
    Buffer<float> values_;
    Array work_;
};

} // namespace

std::unique_ptr<Preconditioner> makeCholesky(const PoissonMatrix& matrix)
{
    const Grid& grid = matrix.grid;
    if (grid.dimensions != 2 || grid.communicator != nullptr
        || grid.activeNodes > largestFactorisation) {
        return nullptr;
    }
    auto solver = std::make_unique<Cholesky>();
    solver->update(matrix);
    return solver;
}

} // namespace couplet
