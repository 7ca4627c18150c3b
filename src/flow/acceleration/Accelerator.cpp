#include "flow/acceleration/Accelerator.hpp"

#include "core/Log.hpp"
#include "finiteVolume/Scalar.hpp"
#include "flow/acceleration/Knob.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace couplet {

namespace {

std::vector<Strategy> strategiesFor(int levels)
{
    std::vector<Strategy> ladder;
    if (levels > 0) {
        ladder.push_back({.relaxation = knob("A", 0.8),
                          .scalarRelaxation = knob("AS", 0.9),
                          .coarseLevels = levels,
                          .sweeps = int(knob("SW", 2)),
                          .damping = knob("DAMP", 1),
                          .mixes = knob("MIX", 1) > 0});
        ladder.push_back({.relaxation = 0.7,
                          .scalarRelaxation = 0.8,
                          .coarseLevels = std::max(levels - 1, 1),
                          .sweeps = 3,
                          .damping = 0.7});
        ladder.push_back({.relaxation = 0.6,
                          .scalarRelaxation = 0.7,
                          .coarseLevels = 1,
                          .sweeps = 4,
                          .damping = 0.5});
    }
    ladder.push_back({.relaxation = knob("A1", 0.85),
                      .scalarRelaxation = knob("AS1", 0.9),
                      .sweeps = int(knob("SW1", 5))});
    ladder.push_back({.relaxation = 0.7, .scalarRelaxation = 0.7, .sweeps = 10});
    ladder.push_back({.relaxation = 0.5, .scalarRelaxation = 0.5, .sweeps = 10, .mixes = false});
    ladder.push_back({.relaxation = 0.3, .scalarRelaxation = 0.3, .sweeps = 10, .mixes = false});
    return ladder;
}

/// The root mean square of an array about its mean.
double spreadOf(const Grid& grid, const Array& values, double mean)
{
    return std::sqrt(forNodes(grid,
                              [&, mean](Node node) {
                                  return (values[node.index] - mean) * (values[node.index] - mean);
                              })
                     / static_cast<double>(grid.activeNodes));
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
      multigrid_(flow, algorithm),
      strategies_(strategiesFor(std::min<int>(multigrid_.coarseLevels(), knob("LEV", 99))))
{
    for (Variable* variable : flow.variables()) {
        variable->nominalRelaxation = variable->iteration.relaxation;
    }
    // Whatever else the first guess lacks, it can conserve mass from the start.
    flow.assembleMomentum();
    flow.pressure().finalControl = {.relativeTolerance = knob("PROJ", 1e-3)};
    flow.correctVelocity();
    adopt();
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
    for (Array* values : flow_.momentum().unknowns()) {
        const bool weighed = std::ranges::any_of(flow_.variables(), [&](const Variable* variable) {
            return &variable->values == values;
        });
        all.push_back({.values = values, .weight = weighed ? 1 / speed : 0});
    }
    for (Scalar* scalar : flow_.state().scalars) {
        const double mean = meanOf(scalar->grid, scalar->values);
        const double spread = spreadOf(scalar->grid, scalar->values, mean);
        double weight = spread > 1e-9 * std::abs(mean) ? 1 / spread : 0;
        if (scalar->field == "U") {
            weight = 1 / speed;
        } else if (scalar->positive) {
            weight = knob("WK", 1) * weight * mean;
        }
        all.push_back({.values = &scalar->values, .weight = weight, .positive = scalar->positive});
    }
    return all;
}

void Accelerator::adopt()
{
    multigrid_.adopt(strategies_[caution_]);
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
    flow_.discardWork();
    for (std::size_t n = 0; const Unknown& unknown : unknowns()) {
        std::ranges::copy(saved_[n++], unknown.values->begin());
    }
    flow_.refresh();
    multigrid_.rebuild();
}

void Accelerator::growCareful(std::string_view reason)
{
    ++caution_;
    adopt();
    const Strategy& strategy = strategies_[caution_];
    log::line(fmt::format("{:>10} {}: going on with relaxation {:g} on {} level(s)", "", reason,
                          strategy.relaxation, strategy.coarseLevels + 1));
}

Residuals Accelerator::attempt()
{
    Stepping& stepping = flow_.state().stepping;
    stepping.unmonitored = false;
    flow_.startIteration();
    algorithm_.iterate(flow_);
    checkBounded(flow_);
    Residuals residuals = convergence_.residuals();
    if (residuals.converged()) {
        return residuals;
    }

    stepping.unmonitored = true;
    // Uniform fields have a residual of 1. Anything better is worth more than a coarse solution.
    if (std::exchange(cold_, false) && residuals.entries.front().value + errorOf(residuals) > 0.9
        && knob("FMG", 4) > 0) {
        multigrid_.startFromCoarsest();
    }
    multigrid_.finishCycle();
    checkBounded(flow_);
    if (anderson_) {
        anderson_->mix();
        flow_.refresh();
    } else if (strategies_[caution_].mixes) {
        anderson_.emplace(unknowns(), int(knob("M", 4)));
    }
    return residuals;
}

void Accelerator::watch(const Residuals& residuals)
{
    const double error = errorOf(residuals);
    if (error < 0.7 * bestError_) {
        bestError_ = error;
        cyclesSinceBest_ = 0;
    }
    const int patience = strategies_[caution_].coarseLevels > 0 ? knob("PAT", 20) : 100;
    if (++cyclesSinceBest_ > patience) {
        if (caution_ + 1 < strategies_.size()) {
            growCareful("stalled");
        } else {
            exhausted_ = true;
        }
    }
}

Residuals Accelerator::cycle()
{
    while (true) {
        try {
            Residuals residuals = attempt();
            if (!residuals.converged()) {
                watch(residuals);
            }
            return residuals;
        } catch (const Divergence&) {
            if (caution_ + 1 == strategies_.size()) {
                throw;
            }
            restore();
            growCareful("stepped back from a blow-up");
        }
    }
}

} // namespace couplet
