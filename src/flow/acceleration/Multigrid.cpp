#include "flow/acceleration/Multigrid.hpp"

#include "flow/Convergence.hpp"
#include "flow/acceleration/Knob.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <limits>

namespace couplet {

namespace {

/// Whether some cells are much longer than wide.
bool isStretched(const Grid& cells)
{
    double longest = 0;
    double shortest = 0;
    for (int d = 0; d < cells.dimensions && !cells.indexed; ++d) {
        const auto inverseWidths =
            std::span(cells.strided.spacing[d].inverseWidth).subspan(1, cells.strided.box.cells[d]);
        longest = std::max(longest, 1 / std::ranges::min(inverseWidths));
        shortest = std::max(shortest, std::ranges::max(inverseWidths));
    }
    return longest * shortest > knob("STRETCH", 2.5);
}

} // namespace

Multigrid::Multigrid(Flow& finest, const Algorithm& algorithm)
    : finest_(finest), algorithm_(algorithm)
{
    build(std::numeric_limits<int>::max());
}

void Multigrid::build(int mostLevels)
{
    while (!levels_.empty()) {
        levels_.pop_back();
    }
    const int fewestCells = 12;
    const auto* mesh = dynamic_cast<const RectilinearMesh*>(&finest_.state().mesh);
    while (mesh != nullptr && coarseLevels() < mostLevels) {
        std::unique_ptr<CoarseMesh> coarser = CoarseMesh::of(*mesh, fewestCells);
        if (!coarser) {
            break;
        }
        levels_.push_back(
            std::make_unique<CoarseLevel>(flowAt(coarseLevels()), std::move(coarser)));
        mesh = &levels_.back()->mesh();
    }
}

void Multigrid::adopt(const Strategy& strategy)
{
    strategy_ = strategy;
    coarsest_ = std::min(strategy.coarseLevels, coarseLevels());
    for (int depth = 0; depth <= coarsest_; ++depth) {
        Flow& flow = flowAt(depth);
        const bool stretched = isStretched(flow.state().mesh.cells());
        for (Variable* variable : flow.variables()) {
            const double scalar =
                variable->positive ? strategy.turbulenceRelaxation : strategy.scalarRelaxation;
            // Where no coarser level follows, the sweeps must reach the longer waves too.
            const bool alone = coarsest_ == 0 || variable->positive;
            variable->iteration = {
                .relaxation =
                    variable->field == "U"
                        ? strategy.relaxation + (depth > 0 && depth == coarsest_ ? 0.1 : 0)
                        : scalar,
                .solver = {.method = stretched ? Method::lineTDMA : Method::smooth,
                           .sweeps = alone ? int(knob("GS", 1)) : 1}};
            if (depth > 0 && strategy.upwinded) {
                variable->discretisation = discretisationNamed("hybrid");
            }
        }
        flow.setPressureRelaxation(std::nullopt);
        flow.smoothPressure(knob("VISC", 1) > 0);
        flow.pressure().control = {.method = Method::smooth,
                                   .sweeps = int(knob("PC", 4)),
                                   .relativeTolerance = knob("PR", 0.25)};
        flow.pressure().finalControl = flow.pressure().control;
    }
}

void Multigrid::iterate(int depth, int count)
{
    for (int n = 0; n < count; ++n) {
        algorithm_.iterate(flowAt(depth));
    }
}

void Multigrid::cycle(int depth, int iterationsDone)
{
    if (depth == coarsest_) {
        // The coarsest level gets about the work that the finest does.
        const Index ratio = finest_.state().mesh.cells().activeNodes
                            / flowAt(depth).state().mesh.cells().activeNodes;
        const auto count = static_cast<int>(std::clamp<Index>(2 * ratio, 20, 30));
        iterate(depth, (depth == 0 ? strategy_.sweeps : count) - iterationsDone);
        return;
    }
    iterate(depth, strategy_.sweeps - iterationsDone);
    CoarseLevel& coarse = *levels_[depth];
    coarse.takeStateAndDefects();
    cycle(depth + 1, 0);
    coarse.correctFine(strategy_.damping);
    iterate(depth, strategy_.sweeps);
}

void Multigrid::finishCycle()
{
    cycle(0, 1);
}

/// One cycle from a coarse level down. Returns the largest residual at its start.
double Multigrid::monitoredCycle(int depth)
{
    Flow& flow = flowAt(depth);
    flow.state().stepping.unmonitored = false;
    flow.startIteration();
    iterate(depth, 1);
    flow.state().stepping.unmonitored = true;
    double error = 0;
    for (const Variable* variable : flow.variables()) {
        error = std::max(error, variable->residual.value_or(Residual{}).normalised());
    }
    cycle(depth, 1);
    checkBounded(flow);
    return error;
}

/// Whether a few cycles from a coarse level down reduce its residuals well.
bool Multigrid::converges(int depth)
{
    double worst = 0;
    for (int n = 0; n < knob("FMG", 6); ++n) {
        const double error = monitoredCycle(depth);
        if (knob("V", 0) > 0) {
            std::printf("level %d/%d %.1e\n", depth, coarsest_, error);
        }
        // The first residual is mostly that of interpolation, which any cycle removes.
        if (n > 1 && (error <= knob("DROP", 0.25) * worst || error < 1e-6)) {
            return true;
        }
        worst = n == 0 ? 0 : std::max(worst, error);
    }
    return false;
}

void Multigrid::solveCoarseLevels()
{
    for (int depth = 1; depth <= coarsest_; ++depth) {
        levels_[depth - 1]->takeState();
    }
    const auto dropCoarsest = [&] {
        levels_.resize(--coarsest_);
        adopt(strategy_);
    };
    while (coarsest_ > 0 && !converges(coarsest_) && coarsest_ > 1) {
        dropCoarsest();
    }
    for (int depth = coarsest_; depth > 0; --depth) {
        while (!converges(depth) && depth < coarsest_) {
            dropCoarsest();
        }
        levels_[depth - 1]->correctFine(1);
    }
}

void Multigrid::startFromCoarsest()
{
    while (true) {
        try {
            solveCoarseLevels();
            return;
        } catch (const Divergence&) {
            build(coarsest_ - 1);
            adopt(strategy_);
        }
    }
}

} // namespace couplet
