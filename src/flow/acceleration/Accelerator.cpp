#include "flow/acceleration/Accelerator.hpp"

#include "core/Log.hpp"
#include "finiteVolume/Scalar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace couplet {

namespace {

constexpr int mixedCycles = 4;
constexpr int slowCyclesBeforeDamping = 4;
constexpr int warmUpIterations = 15;

/// The root mean square of an array about its mean.
double spreadOf(const Grid& grid, const Array& values, double mean)
{
    return std::sqrt(forNodes(grid,
                              [&, mean](Node node) {
                                  return (values[node.index] - mean) * (values[node.index] - mean);
                              })
                     / static_cast<double>(grid.totalNodes()));
}

double errorOf(const Residuals& residuals)
{
    return std::ranges::max(residuals.entries, {}, &NamedResidual::value).value;
}

} // namespace

Accelerator::Accelerator(Flow& flow, const Algorithm& algorithm, const Convergence& convergence)
    : flow_(flow),
      algorithm_(algorithm),
      convergence_(convergence),
      settling_(flow),
      multigrid_(flow, algorithm),
      strategy_(boldest(multigrid_.coarseLevels(), algorithm, flow.state()))
{
    for (Variable* variable : flow.variables()) {
        variable->nominalRelaxation =
            variable->nominalRelaxation.value_or(variable->iteration.relaxation);
    }
    // Whatever else the first guess lacks, it can conserve mass from the start.
    adopt();
    flow.assembleMomentum();
    SolverControl& control = flow.pressure().finalControl;
    const SolverControl usual = std::exchange(control, {.relativeTolerance = 1e-3});
    flow.correctVelocity();
    control = usual;
    save();
}

std::string Accelerator::description() const
{
    const int levels = multigrid_.coarseLevels();
    return fmt::format("{}Anderson mixing, own relaxation; an iteration below is one cycle",
                       levels > 0 ? fmt::format("multigrid on {} levels, ", levels + 1) : "");
}

std::vector<Unknown> Accelerator::unknowns() const
{
    double speed = 1e-300;
    for (const Variable* variable : flow_.variables()) {
        if (variable->field == "U") {
            speed = std::max(speed, spreadOf(variable->grid, variable->values, 0));
        }
    }
    std::vector<Unknown> all{{.values = &flow_.state().p[0].values}};
    for (const auto& component : flow_.momentum().components()) {
        all.push_back({.values = &component->values, .weight = 1 / speed});
    }
    for (Scalar* scalar : flow_.state().scalars) {
        const double mean = meanOf(scalar->grid, scalar->values);
        const double spread = spreadOf(scalar->grid, scalar->values, mean);
        double weight = spread > 1e-9 * std::abs(mean) ? 1 / spread : 0;
        if (scalar->field == "U") {
            weight = 1 / speed;
        } else if (scalar->positive) {
            weight = 0.1; // Relative changes are largest where the value matters least.
        }
        all.push_back({.values = &scalar->values, .weight = weight, .positive = scalar->positive});
    }
    return all;
}

void Accelerator::adopt()
{
    multigrid_.adopt(strategy_);
    anderson_.reset();
    cyclesSinceBest_ = 0;
    bestError_ = 1;
}

void Accelerator::save()
{
    const std::vector<Unknown> all = unknowns();
    saved_.resize(all.size());
    for (std::size_t n = 0; n < all.size(); ++n) {
        saved_[n].assign(all[n].values->begin(), all[n].values->end());
    }
}

void Accelerator::restore()
{
    for (std::size_t n = 0; const Unknown& unknown : unknowns()) {
        std::ranges::copy(saved_[n++], unknown.values->begin());
    }
    flow_.recover();
    multigrid_.rebuild();
    cold_ = savedError_ == 1;
}

bool Accelerator::growCareful(bool blewUp)
{
    strategy_.coarseLevels = std::min(strategy_.coarseLevels, multigrid_.coarseLevels());
    const std::optional<Strategy> next = moreCareful(strategy_, steps_++, blewUp);
    if (!next) {
        return false;
    }
    strategy_ = *next;
    if (blewUp) {
        restore();
    }
    adopt();
    log::line(fmt::format("{:>10} {}: going on with relaxation {:g} on {} level{}", "",
                          blewUp ? "stepped back from a blow-up" : "stalled", strategy_.relaxation,
                          strategy_.coarseLevels + 1, strategy_.coarseLevels > 0 ? "s" : ""));
    return true;
}

Residuals Accelerator::attempt()
{
    Stepping& stepping = flow_.state().stepping;
    stepping.unmonitored = false;
    flow_.startIteration();
    algorithm_.iterate(flow_);
    checkBounded(flow_);
    Residuals residuals = convergence_.residuals();
    converged_ = settling_.isOver(residuals);
    if (converged_) {
        return residuals;
    }

    const double error = errorOf(residuals);
    if (error < 0.01 * savedError_) {
        savedError_ = error;
        save();
    }

    stepping.unmonitored = true;
    // Uniform fields have a residual of 1. Anything better is worth more than a coarse solution.
    if (std::exchange(cold_, false) && error > 0.5) {
        if (flow_.state().nut) {
            // Coarse levels take the eddy viscosity as it is, so it must develop first.
            for (int n = 0; n < warmUpIterations; ++n) {
                algorithm_.iterate(flow_);
            }
        } else {
            multigrid_.startFromCoarsest();
        }
    }
    multigrid_.finishCycle();
    checkBounded(flow_);
    if (anderson_) {
        flow_.momentum().moveVelocity([&] { anderson_->mix(); });
        flow_.refresh();
    } else if (strategy_.mixes && isMixingWorthwhile(error)) {
        anderson_.emplace(unknowns(), mixedCycles);
    }
    return residuals;
}

/// Mixing takes a seventh more memory, which a large lattice spends only once its cycles are slow.
bool Accelerator::isMixingWorthwhile(double error) const
{
    constexpr Index largeMesh = 1000000;
    const Grid& cells = flow_.state().mesh.cells();
    return cells.totalNodes() < largeMesh || cells.indexed
           || (cyclesSinceBest_ > 1 && error > 0.6 * bestError_);
}

int Accelerator::patience() const
{
    if (strategy_.coarseLevels > 0 && !flow_.state().nut) {
        return steps_ < 2 && strategy_.coarseLevels > 1 ? 8 : 25;
    }
    // Without coarse levels, as in turbulence, a change takes some iterations for each cell to
    // cross the mesh.
    const Grid& cells = flow_.state().mesh.cells();
    const double across = std::pow(static_cast<double>(cells.totalNodes()), 1.0 / cells.dimensions);
    return 40 + static_cast<int>(across / (4 * strategy_.relaxation * strategy_.relaxation));
}

void Accelerator::watch(double error)
{
    if (error < 0.6 * bestError_) {
        bestError_ = error;
        cyclesSinceBest_ = 0;
    }
    for (Variable* variable : flow_.variables()) {
        if (cyclesSinceBest_ == slowCyclesBeforeDamping && !variable->damper) {
            variable->damper.emplace(variable->grid);
        }
    }
    // Mixing makes the residuals uneven, but not to the point of undoing most of a cycle's work.
    const bool relapsed = strategy_.coarseLevels > 0 && error > 20 * bestError_;
    if (++cyclesSinceBest_ > patience() || relapsed) {
        exhausted_ = !growCareful(false);
    }
}

Residuals Accelerator::cycle()
{
    while (true) {
        try {
            Residuals residuals = attempt();
            if (!residuals.converged()) {
                watch(errorOf(residuals));
            }
            return residuals;
        } catch (const Divergence&) {
            if (!growCareful(true)) {
                throw;
            }
        }
    }
}

} // namespace couplet
