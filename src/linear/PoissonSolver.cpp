#include "linear/PoissonSolver.hpp"

#include "linear/AggregationMultigrid.hpp"
#include "linear/Hypre.hpp"
#include "linear/Smoothers.hpp"
#include "linear/StridedMultigrid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace couplet {

namespace {

constexpr Index sampling = 7;

} // namespace

/// A preconditioner is as good as new while the conductances are within a quarter of its own.
bool PoissonSolver::hasDrifted() const
{
    if (prepared_.empty()) {
        return true;
    }
    auto old = prepared_.begin();
    bool drifted = false;
    const auto compare = [&](double now) {
        drifted = drifted || !(std::abs(now - *old) <= 0.25 * *old);
        ++old;
    };
    for (Index face = 0; face < matrix_.grid.faceSlots; face += sampling) {
        compare(matrix_.interior[face]);
    }
    std::ranges::for_each(matrix_.boundary, compare);
    return drifted;
}

void PoissonSolver::refresh(Method method)
{
    const Grid& grid = matrix_.grid;
    stale_ = false;
    method_ = method;
    fixedFaces_.clear();
    for (const BoundaryFace& face : grid.boundary) {
        if (matrix_.boundary[face.meshFace] > 0) {
            fixedFaces_.push_back(face.meshFace);
        }
    }
    anchored_ = grid.anywhere(!fixedFaces_.empty());
    if (method != Method::lineTDMA) {
        if (!preconditioner_ && hypre_) {
            preconditioner_ = makeHypre(grid);
        } else if (!preconditioner_) {
            preconditioner_ =
                (grid.indexed ? makeAggregationMultigrid : makeStridedMultigrid)(grid);
        }
        if (grid.anywhere(hasDrifted())) {
            preconditioner_->update(matrix_);
            prepared_.clear();
            prepared_.reserve(grid.faceSlots / sampling + 1 + matrix_.boundary.size());
            for (Index face = 0; face < grid.faceSlots; face += sampling) {
                prepared_.push_back(matrix_.interior[face]);
            }
            prepared_.insert(prepared_.end(), matrix_.boundary.begin(), matrix_.boundary.end());
        }
        return;
    }

    if (!expanded_) {
        expanded_ = std::make_unique<Matrix>(grid);
    }
    Matrix& matrix = *expanded_;
    matrix.borrow();
    matrix.upper = matrix_.interior;
    matrix.lower = matrix_.interior;
    // The excess keeps the last pivot of a line that touches no other from being zero.
    forCells(grid, [&](const auto& cell) {
        matrix.diagonal[cell.index] = (1 + 1e-12) * matrix.neighbourSum(cell);
    });
    for (const Label face : fixedFaces_) {
        matrix.diagonal[grid.boundary[face].node] += matrix_.boundary[face];
    }
}

int PoissonSolver::solve(Array& source, Array& x, const SolverControl& control, double target,
                         const Array* guess)
{
    const Grid& grid = matrix_.grid;
    if (control.hypre != hypre_) {
        hypre_ = control.hypre;
        reset();
    }
    if (stale_ && control.method == Method::toTolerance && guess == nullptr) {
        prepared_.clear(); // A plain run owes nothing to earlier solves, so a restart repeats it.
    }
    if (stale_ || (control.method == Method::lineTDMA) != (method_ == Method::lineTDMA)) {
        refresh(control.method);
    }
    if (!anchored_) {
        const double mean = meanOf(grid, source);
        forNodes(grid, [&, mean](Node node) { source[node.index] -= mean; });
    }
    forSlots(grid.size, [&](Index i) { x[i] = 0; });
    switch (control.method) {
    case Method::lineTDMA:
        sweep(source, x, control.sweeps);
        return control.sweeps;
    case Method::smooth:
        return conjugateGradients(source, x, {control.sweeps, 0, control.relativeTolerance}, guess);
    case Method::toTolerance:
        break;
    }
    return conjugateGradients(source, x, {control.maxIterations, target, 0}, guess);
}

void PoissonSolver::sweep(const Array& source, Array& x, int sweeps)
{
    Matrix& matrix = *expanded_;
    forNodes(matrix.grid, [&](Node node) { matrix.source[node.index] = source[node.index]; });
    for (int n = 0; n < sweeps; ++n) {
        sweepLines(matrix, matrix.source, x);
    }
}

/// The flexible variant (Notay, 2000), which bears a preconditioner in single precision.
int PoissonSolver::conjugateGradients(Array& defect, Array& x, const Goal& goal, const Array* guess)
{
    const Grid& grid = matrix_.grid;
    const auto count = static_cast<double>(grid.totalNodes());
    auto search = grid.borrowNodes();
    auto product = grid.borrowNodes();
    double sum = forNodes(grid, [&](Node node) { return std::abs(defect[node.index]); });
    const double target = std::max(goal.defect, goal.reduction * sum);
    double curvature = 0;
    int iterations = 0;
    while (sum > target && iterations < goal.maxIterations) {
        const Array* offered = std::exchange(guess, nullptr);
        if (offered != nullptr) {
            forNodes(grid, [&](Node node) { search[node.index] = (*offered)[node.index]; });
        } else if (iterations == 0) {
            preconditioner_->apply(defect, sum / count, search);
        } else {
            auto fresh = grid.borrowNodes();
            preconditioner_->apply(defect, sum / count, fresh);
            const double beta = -forNodes(grid, [&](Node node) {
                return fresh[node.index] * product[node.index];
            }) / curvature;
            forNodes(grid, [&, beta](Node node) {
                search[node.index] = fresh[node.index] + beta * search[node.index];
            });
        }
        grid.exchange(search);

        const Sums<2> products = forCells(grid, [&](const auto& cell) {
            const Index i = cell.index;
            product[i] = matrix_.outflow(cell, search);
            return sums(search[i] * product[i], search[i] * defect[i]);
        });
        curvature = 0;
        for (const Label face : fixedFaces_) {
            const Index i = grid.boundary[face].node;
            product[i] += matrix_.boundary[face] * search[i];
            curvature += matrix_.boundary[face] * search[i] * search[i];
        }
        curvature = products[0] + (anchored_ ? grid.total(curvature) : 0);
        if (!(curvature > 0)) {
            if (offered != nullptr) {
                continue;
            }
            break;
        }
        const double length = products[1] / curvature;
        sum = forNodes(grid, [&, length](Node node) {
            const Index i = node.index;
            x[i] += length * search[i];
            defect[i] -= length * product[i];
            return std::abs(defect[i]);
        });
        iterations += offered == nullptr ? 1 : 0;
    }
    grid.exchange(x);
    return iterations;
}

} // namespace couplet
