#include "flow/PressureEquation.hpp"

#include "finiteVolume/Calculus.hpp"
#include "mesh/unstructured/Regions.hpp"

#include <cmath>

namespace couplet {

namespace {

MassCreation creationOf(const Grid& cells, const Array& source)
{
    const Sums<2> total = forNodes(
        cells, [&](Node node) { return sums(source[node.index], std::abs(source[node.index])); });
    const Largest largest =
        forNodes(cells, [&](Node node) { return Largest(std::abs(source[node.index])); });
    return {.sum = total[0], .magnitude = total[1], .largest = largest.value()};
}

} // namespace

PressureEquation::PressureEquation(State& state, const Openings& openings)
    : state_(state),
      openings_(openings),
      matrix_(state.mesh.cells()),
      solver_(matrix_),
      hypre_(state.setup.solution.solver(state.p.name, {}).hypre)
{}

PoissonMatrix& PressureEquation::rebuild()
{
    solver_.update();
    solver_.expectInertial(state_.stepping.splitting != Splitting::published);
    return matrix_;
}

void PressureEquation::followMesh()
{
    matrix_.interior = Array(); // Momentum lends it.
    yieldingVolumes_.clear();
    solver_.followMesh(matrix_.grid.indexed->overlaps.has_value());
}

void PressureEquation::startIteration()
{
    residual.reset();
    firstSolve.reset();
    solvesPerIteration_ = solves_;
    solves_ = 0;
}

void PressureEquation::findImbalance(const FaceField& flux, Array& imbalance) const
{
    fvc::outflow(matrix_.grid, flux, imbalance);
    if (const Array& gain = state_.massGain; !gain.empty()) {
        forNodes(matrix_.grid, [&](Node node) { imbalance[node.index] += gain[node.index]; });
    }
}

double PressureEquation::throughflow(const FaceField& flux) const
{
    const auto total = [](const Array& values) {
        return forSlots(std::ssize(values), [&](Index i) { return std::abs(values[i]); });
    };
    return matrix_.grid.total(total(flux.interior) + total(flux.boundary));
}

/// OpenFOAM solves for the pressure itself, so its norm is made of the whole of it.
Residual PressureEquation::residualOf(const FaceField& flux, const Array& source) const
{
    const Grid& cells = matrix_.grid;
    const Array& p = state_.p[0].values;
    auto product = cells.borrowNodes();
    forCells(cells, [&](const auto& cell) { product[cell.index] = matrix_.outflow(cell, p); });
    if (!openings_.closed()) {
        const double mean = meanOf(cells, p);
        for (const Label face : openings_.freeFaces()) {
            const Index cell = cells.boundary[face].node;
            product[cell] += matrix_.boundary[face] * (p[cell] - mean);
        }
    }
    const Sums<2> total = forNodes(cells, [&](Node node) {
        const Index i = node.index;
        return sums(std::abs(source[i]), std::abs(product[i]) + std::abs(product[i] + source[i]));
    });
    return {.sum = total[0], .norm = total[1], .scale = throughflow(flux) + total[1]};
}

void PressureEquation::addViscousUpdate(const Array& source)
{
    const Grid& cells = matrix_.grid;
    if (cells.indexed && yieldingVolumes_.empty()) {
        // A face yields as its larger cell does, so a small cell's own volume would overshoot.
        yieldingVolumes_.resize(cells.size);
        forIndexedCells(cells, [&](const IndexedCell& cell) {
            double largest = cell.volume;
            cell.forSides([&](Side side) {
                if (side.neighbour < cells.activeNodes) {
                    largest = std::max(largest, cells.volumes[side.neighbour]);
                }
            });
            yieldingVolumes_[cell.index] = static_cast<float>(largest);
        });
    }
    // With time steps, local or real, no relaxation damps the viscous terms, and the explicit part
    // of the stress is as large as the implicit one. The whole update would then overshoot.
    const bool unrelaxed =
        state_.stepping.throughflow != nullptr
        || (state_.stepping.splitting != Splitting::published && state_.variableViscosity);
    const double part = unrelaxed ? 0.5 : 1;
    Array& p = state_.p[0].values;
    const auto add = [&, part, &mu = state_.muEff().values](Index i, double volume) {
        p[i] += part * mu[i] * source[i] / (state_.rho.values[i] * volume);
    };
    if (cells.indexed) {
        forNodes(cells, [&](Node node) { add(node.index, yieldingVolumes_[node.index]); });
    } else {
        forNodes(cells, [&](Node node) { add(node.index, node.volume); });
    }
    cells.exchange(p);
}

void PressureEquation::solve(const FaceField& flux, Array& change, Viscous viscous)
{
    const Grid& cells = matrix_.grid;
    auto source = cells.borrowNodes();
    findImbalance(flux, source);
    forNodes(cells, [&](Node node) { source[node.index] = -source[node.index]; });

    const bool isLast =
        ++solves_ >= solvesPerIteration_ || state_.stepping.splitting == Splitting::single;
    SolverControl used = isLast ? finalControl : control;
    used.hypre = used.hypre || hypre_;
    const bool monitored = !residual && !state_.stepping.unmonitored;
    Residual initial;
    if (monitored || (used.method == Method::toTolerance && !residual)) {
        initial = residualOf(flux, source);
    } else if (used.method == Method::toTolerance) {
        initial = *residual; // The norm hardly changes within an iteration.
        initial.sum = forNodes(cells, [&](Node node) { return std::abs(source[node.index]); });
        // Except where the fluid was at rest, and the scalars have only now set it going.
        initial.norm = std::max(initial.norm, initial.sum);
        initial.scale = std::max(initial.scale, initial.sum);
    }
    if (monitored) {
        residual = initial;
        creation = creationOf(cells, source);
    }
    if (viscous == Viscous::added) {
        addViscousUpdate(source);
    }
    if (openings_.closed() && !state_.kinematic && !state_.massGain.empty()
        && !state_.stepping.step.scheme.isSteady()) {
        // As if the correction were held at zero in the reference cell. Whatever mass the sources
        // leave over then ends there, which only the conventional algorithm notices.
        const double leftOver = forNodes(cells, [&](Node node) { return source[node.index]; });
        if (const std::optional<Index> node = state_.referenceNode()) {
            source[*node] -= leftOver;
        }
    }
    const double target = std::max(used.target(initial), residual ? sufficient * residual->sum : 0);
    auto whole =
        cells.workspace->borrow(monitored && state_.stepping.recordsSolves ? cells.size : 0);
    std::copy_n(source.begin(), whole.size(), whole.begin());
    const int iterations = extrapolates && state_.stepping.splitting == Splitting::published
                               ? solveFromTrend(source, change, used, target)
                               : solver_.solve(source, change, used, target);
    if (!whole.empty()) {
        firstSolve = {.remainder = defectOf(whole, change) / (initial.sum + 1e-300),
                      .iterations = iterations};
    }
}

double PressureEquation::defectOf(Array& source, const Array& change) const
{
    const Grid& cells = matrix_.grid;
    for (const Label face : openings_.freeFaces()) {
        const Index cell = cells.boundary[face].node;
        source[cell] -= matrix_.boundary[face] * change[cell];
    }
    return forCells(cells, [&](const auto& cell) {
        return std::abs(source[cell.index] - matrix_.outflow(cell, change));
    });
}

int PressureEquation::solveFromTrend(Array& source, Array& change, const SolverControl& used,
                                     double target)
{
    trends_.resize(std::max<std::size_t>(trends_.size(), solves_));
    Array& last = trends_[solves_ - 1][0];
    Array& guess = trends_[solves_ - 1][1];
    const bool known = !guess.empty();
    const int iterations = solver_.solve(source, change, used, target, known ? &guess : nullptr);
    if (!known) {
        last = guess = change;
    }
    forNodes(matrix_.grid, [&](Node node) {
        guess[node.index] = 2 * change[node.index] - last[node.index];
        last[node.index] = change[node.index];
    });
    return iterations;
}

double PressureEquation::continuityError() const
{
    auto imbalance = matrix_.grid.borrowNodes();
    findImbalance(state_.phi, imbalance);
    const double lost =
        forNodes(matrix_.grid, [&](Node node) { return std::abs(imbalance[node.index]); });
    // A fluid that the pressure holds at rest has no flux to compare with.
    const double norm = residual ? residual->norm : 0;
    const bool isKnown = residual && state_.stepping.splitting == Splitting::single;
    const double reference =
        (isKnown ? residual->scale - norm : throughflow(state_.phi)) + 1e-7 * norm;
    return lost == 0 ? 0 : lost / std::max(reference, lost);
}

double PressureEquation::referenceValue() const
{
    const Solution& solution = state_.setup.solution;
    const Entry* value = solution.find(state_.p.name + "RefValue");
    value = value != nullptr ? value : solution.find("pRefValue");
    return value != nullptr ? value->scalar(state_.p.dimensions) : 0;
}

double PressureEquation::levelError() const
{
    return openings_.closed() ? referenceValue() - state_.atReference(state_.p[0].values) : 0;
}

void PressureEquation::setLevels(Array& p) const
{
    const Mesh& mesh = state_.mesh;
    const Grid& cells = mesh.cells();
    if (regionCount(cells) == 1) {
        forSlots(cells.size, [&, rise = levelError()](Index i) { p[i] += rise; });
        return;
    }
    const std::span<const Label> nodes = mesh.cellNodes();
    for (const Label region : openings_.closedRegions()) {
        const auto isIn = [&](Index node) { return regionOf(cells, node) == region; };
        std::optional<Index> node = state_.referenceNode();
        if (!cells.anywhere(node && isIn(*node))) {
            const Index own = std::ranges::find_if(nodes, isIn) - nodes.begin();
            const Index cell = own == std::ssize(nodes)      ? mesh.userCellCount()
                               : mesh.subdomain() != nullptr ? mesh.subdomain()->userCells[own]
                                                             : own;
            node = mesh.nodeOfCell(static_cast<Index>(cells.lowest(static_cast<double>(cell))));
        }
        const double rise = referenceValue() - cells.total(node ? p[*node] : 0);
        for (Index i = 0; i < cells.size; ++i) {
            p[i] += isIn(i) ? rise : 0;
        }
    }
}

} // namespace couplet
