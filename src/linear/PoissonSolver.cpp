#include "linear/PoissonSolver.hpp"

#include "linear/direct/Cholesky.hpp"
#include "linear/direct/Diagonalisation.hpp"
#include "linear/multigrid/AggregationMultigrid.hpp"
#include "linear/multigrid/EarlierSolutions.hpp"
#include "linear/multigrid/Hypre.hpp"
#include "linear/multigrid/StridedMultigrid.hpp"
#include "linear/smoothers/Smoothers.hpp"
#include "mesh/unstructured/Lanes.hpp"
#include "mesh/unstructured/Regions.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace couplet {

namespace {

constexpr Index sampling = 7;

/// Sets product = A x, but for the boundary. Returns this rank's part of x · product and x · other.
Sums<2> multiply(const PoissonMatrix& matrix, const Array& x, const Array& other, Array& product)
{
    const Grid& grid = matrix.grid;
    const auto productsAt = [&](Index i) { return sums(x[i] * product[i], x[i] * other[i]); };
    if (!grid.indexed) {
        return forOwnCells(grid, [&](const auto& cell) {
            product[cell.index] = matrix.outflow(cell, x);
            return productsAt(cell.index);
        });
    }
    std::ranges::fill(product, 0.0);
    scatterOverFaces(grid, [to = product.data(), from = x.data(),
                            conductance = matrix.interior.data()](Index f, Index own, Index far) {
        const double flow = conductance[f] * (from[own] - from[far]);
        to[own] += flow;
        to[far] -= flow;
    });
    return forSlots(grid.activeNodes, productsAt);
}

/// In each region that has none of the fixed faces. Returns Σ |source|.
double takeOffMeans(const Grid& grid, std::span<const Label> fixedFaces, Array& source)
{
    const Index regions = regionCount(grid);
    Array totals(3 * regions); // Of the source, the nodes and the fixed faces.
    for (Index node = 0; node < grid.activeNodes; ++node) {
        totals[regionOf(grid, node)] += source[node];
        totals[regions + regionOf(grid, node)] += 1;
    }
    for (const Label face : fixedFaces) {
        totals[2 * regions + regionOf(grid, grid.boundary[face].node)] += 1;
    }
    grid.addUp(totals);
    double size = 0;
    for (Index node = 0; node < grid.activeNodes; ++node) {
        const Index region = regionOf(grid, node);
        if (totals[2 * regions + region] == 0) {
            source[node] -= totals[region] / totals[regions + region];
        }
        size += std::abs(source[node]);
    }
    return grid.total(size);
}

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

/// What the ranks must agree on before a solve goes in one message.
double PoissonSolver::prepare(Array& source, Method method)
{
    const Grid& grid = matrix_.grid;
    const bool renews = std::exchange(stale_, false)
                        || (method == Method::lineTDMA) != (method_ == Method::lineTDMA);
    method_ = method;
    if (renews) {
        fixedFaces_.clear();
        for (const BoundaryFace& face : grid.boundary) {
            if (matrix_.boundary[face.meshFace] > 0) {
                fixedFaces_.push_back(face.meshFace);
            }
        }
    }
    const Sums<2> own = forOwnNodes(
        grid, [&](Node node) { return sums(source[node.index], std::abs(source[node.index])); });
    const auto [total, size, fixed, drifted] =
        overRanks(grid, sums(own[0], own[1], static_cast<double>(fixedFaces_.size()),
                             renews && !solvesDirectly() && hasDrifted() ? 1.0 : 0.0))
            .terms;
    if (renews && method == Method::lineTDMA) {
        expand();
    } else if (drifted > 0) {
        updatePreconditioner();
    }
    if (regionCount(grid) > 1) {
        return takeOffMeans(grid, fixedFaces_, source);
    }
    if (fixed > 0) {
        return size;
    }
    const double mean = total / static_cast<double>(grid.totalNodes());
    const double left =
        forOwnNodes(grid, [&, mean](Node node) { return std::abs(source[node.index] -= mean); });
    // Most often the mean is round-off.
    return std::abs(total) <= 1e-3 * size ? size : grid.total(left);
}

void PoissonSolver::updatePreconditioner()
{
    const Grid& grid = matrix_.grid;
    if (!preconditioner_ && hypre_) {
        preconditioner_ = makeHypre(grid);
    } else if (!preconditioner_) {
        preconditioner_ = (grid.indexed ? makeAggregationMultigrid : makeStridedMultigrid)(grid);
    }
    preconditioner_->update(matrix_);
    prepared_.clear();
    prepared_.reserve(grid.faceSlots / sampling + 1 + matrix_.boundary.size());
    for (Index face = 0; face < grid.faceSlots; face += sampling) {
        prepared_.push_back(matrix_.interior[face]);
    }
    prepared_.insert(prepared_.end(), matrix_.boundary.begin(), matrix_.boundary.end());
}

void PoissonSolver::followMesh(bool slides)
{
    if (!slides) {
        directSolversLeft_ += direct_ && directSolversLeft_ == 0 ? 1 : 0;
        return;
    }
    if (preconditioner_ && !preconditioner_->reconnect()) {
        preconditioner_.reset();
    }
    expanded_.reset();
    prepared_.clear();
    stale_ = true;
    directSolversLeft_ = 0;
}

void PoissonSolver::renewDirectSolver()
{
    direct_.reset();
    stale_ = true;
    if (directSolversLeft_ > 0) {
        direct_ = makeDiagonalisation(matrix_);
        direct_ = direct_ ? std::move(direct_) : makeCholesky(matrix_);
        directSolversLeft_ = direct_ ? directSolversLeft_ - 1 : 0;
    }
}

void PoissonSolver::expand()
{
    const Grid& grid = matrix_.grid;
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
    if (inertial_ && !hypre_ && !direct_ && directSolversLeft_ > 0) {
        renewDirectSolver();
    }
    stale_ = stale_ || (!solvesDirectly() && !preconditioner_ && !expanded_);
    const double size = prepare(source, control.method);
    forSlots(grid.size, [&](Index i) { x[i] = 0; });
    switch (control.method) {
    case Method::lineTDMA:
        sweep(source, x, control.sweeps);
        return control.sweeps;
    case Method::smooth:
        return conjugateGradients(source, x,
                                  {control.sweeps, size, control.relativeTolerance * size}, guess);
    case Method::toTolerance:
        break;
    }
    const Goal goal{control.maxIterations, size, target};
    if (inertial_ && !solvesDirectly()) {
        return solveFromEarlier(source, x, goal);
    }
    const int iterations = conjugateGradients(source, x, goal, inertial_ ? nullptr : guess);
    if (constexpr int outdated = 6; solvesDirectly() && iterations > outdated) {
        renewDirectSolver();
    }
    return iterations;
}

int PoissonSolver::solveFromEarlier(Array& source, Array& x, const Goal& goal)
{
    const Grid& grid = matrix_.grid;
    if (!earlier_) {
        earlier_ = std::make_shared<EarlierSolutions>(matrix_);
    }
    auto product = grid.borrowNodes();
    auto guess = grid.borrowNodes();
    std::ranges::copy(source, product.begin());
    const int iterations =
        conjugateGradients(source, x, goal, earlier_->project(source, guess) ? &guess : nullptr);
    if (iterations > 0) {
        forNodes(grid, [&](Node node) { product[node.index] -= source[node.index]; });
        earlier_->add(x, product);
    }
    return iterations;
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
    Preconditioner* preconditioner = (solvesDirectly() ? direct_ : preconditioner_).get();
    double sum = goal.start;
    double curvature = 0;
    int iterations = 0;
    while (sum > goal.target && iterations < goal.maxIterations) {
        const Array* offered = std::exchange(guess, nullptr);
        if (offered != nullptr) {
            forNodes(grid, [&](Node node) { search[node.index] = (*offered)[node.index]; });
        } else if (iterations == 0) {
            preconditioner->apply(defect, sum / count, search);
        } else {
            auto fresh = grid.borrowNodes();
            preconditioner->apply(defect, sum / count, fresh);
            const double beta = -forNodes(grid, [&](Node node) {
                return fresh[node.index] * product[node.index];
            }) / curvature;
            forNodes(grid, [&, beta](Node node) {
                search[node.index] = fresh[node.index] + beta * search[node.index];
            });
        }
        grid.exchange(search);

        Sums<2> products = multiply(matrix_, search, defect, product);
        for (const Label face : fixedFaces_) {
            const Index i = grid.boundary[face].node;
            product[i] += matrix_.boundary[face] * search[i];
            products.terms[0] += matrix_.boundary[face] * search[i] * search[i];
        }
        products = overRanks(grid, products);
        curvature = products[0];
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
