#include "flow/acceleration/Multigrid.hpp"

#include "flow/acceleration/Knob.hpp"

#include <algorithm>

namespace couplet {

Multigrid::Multigrid(Flow& finest, const Algorithm& algorithm)
    : finest_(finest), algorithm_(algorithm)
{
    rebuild();
}

void Multigrid::rebuild()
{
    while (!levels_.empty()) {
        levels_.pop_back();
    }
    const int fewestCells = knob("FEW", 8);
    const auto* mesh = dynamic_cast<const RectilinearMesh*>(&finest_.state().mesh);
    while (mesh != nullptr) {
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
        for (Variable* variable : flow.variables()) {
            variable->iteration = {
                .relaxation =
                    variable->field == "U" ? strategy.relaxation : strategy.scalarRelaxation,
                .solver = {.method = knob("LINES", 0) ? Method::lineTDMA : Method::smooth,
                           .sweeps = int(knob("GS", 1))}};
            if (depth > 0 && knob("COARSE", 0) > 0) {
                variable->discretisation =
                    discretisationNamed(knob("COARSE", 0) == 1 ? "hybrid" : "upwind");
            }
        }
        flow.setPressureRelaxation(std::nullopt);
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
        iterate(depth, (depth == 0 ? strategy_.sweeps : int(knob("NC", 10))) - iterationsDone);
        return;
    }
    iterate(depth,
            (depth == 0 ? int(knob("PRE0", strategy_.sweeps)) : strategy_.sweeps) - iterationsDone);
    CoarseLevel& coarse = *levels_[depth];
    coarse.takeStateAndDefects();
    // A second visit costs little where the level is a third of this one or less.
    const bool twice =
        knob("W", 1) > 0 && depth + 1 < coarsest_
        && 3 * coarse.mesh().cells().activeNodes <= flowAt(depth).state().mesh.cells().activeNodes;
    for (int visit = 0; visit < (twice ? 2 : 1); ++visit) {
        cycle(depth + 1, 0);
    }
    coarse.correctFine(strategy_.damping);
    iterate(depth, depth == 0 ? int(knob("POST0", strategy_.sweeps)) : strategy_.sweeps);
}

void Multigrid::finishCycle()
{
    cycle(0, 1);
}

void Multigrid::startFromCoarsest()
{
    for (int depth = 1; depth <= coarsest_; ++depth) {
        levels_[depth - 1]->takeState();
    }
    for (int depth = coarsest_; depth > 0; --depth) {
        for (int n = 0; n < (depth == 1 ? 2 : int(knob("FMG", 4))); ++n) {
            cycle(depth, 0);
        }
        levels_[depth - 1]->correctFine(1);
    }
}

} // namespace couplet
