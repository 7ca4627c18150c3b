// Time-accurate stepping.
#include "core/Log.hpp"
#include "core/Spelling.hpp"
#include "flow/Controls.hpp"
#include "flow/Job.hpp"
#include "flow/Monitor.hpp"
#include "flow/Output.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

/// The largest Courant number of a step of unit length.
double courantRate(const State& state)
{
    const Grid& cells = state.mesh.cells();
    auto passing = cells.borrowNodes();
    forCells(cells, [&](const auto& cell) {
        double sum = 0;
        cell.forSides([&](Side side) { sum += std::abs(state.phi.interior[side.face]); });
        passing[cell.index] = sum;
    });
    for (const BoundaryFace& face : cells.boundary) {
        passing[face.node] += std::abs(state.phi.boundary[face.meshFace]);
    }
    return forNodes(cells,
                    [&](Node node) {
                        return Largest(0.5 * passing[node.index]
                                       / (state.rho.values[node.index] * node.volume));
                    })
        .value();
}

/// The iterations within one time step.
class OuterLoop
{
public:
    explicit OuterLoop(const Job& job) : job_(job), convergence_(job.flow, 1e-6)
    {
        const Solution& solution = job.flow.state().setup.solution;
        const std::optional<int> given = solution.count("nOuterCorrectors");
        // One pass of an algorithm that does not split operators is not accurate in time.
        untilConverged_ = !job.algorithm.splitsOperators && given.value_or(1) == 1;
        limit_ = untilConverged_ ? 200 : given.value_or(1);
        mayStopEarly_ = untilConverged_ || solution.find("outerCorrectorResidualControl") != nullptr
                        || solution.find("residualControl") != nullptr;
        setControls(limit_ == 1);
        job.flow.pressure().extrapolates = job.accelerated && limit_ == 1;
        job.flow.smoothPressure(job.accelerated && untilConverged_);

        log::choice("Form", untilConverged_
                                ? "time-accurate, iterating each step until it converges"
                                : fmt::format("time-accurate, nOuterCorrectors {}", limit_));
        log::choice("Solvers", describeSolvers(job.flow));
        if (mayStopEarly_ && limit_ > 1) {
            log::choice("Converges at", convergence_.description());
        }
    }

    int iterations() const { return iterations_; }

    /// Returns the residuals of the step's last iteration.
    Residuals step()
    {
        Flow& flow = job_.flow;
        Residuals residuals;
        bool last = false;
        for (iterations_ = 0; !last; ++iterations_) {
            const bool converged = iterations_ > 0 && mayStopEarly_ && residuals.converged();
            last = converged || iterations_ + 1 == limit_;
            setControls(last);
            flow.startIteration();
            job_.algorithm.iterate(flow);
            checkBounded(flow);
            residuals = convergence_.residuals();
            if (last && untilConverged_ && !converged) {
                log::warning(fmt::format("some time steps did not converge in {} iterations; "
                                         "shorten the step, or set nOuterCorrectors",
                                         limit_));
            }
        }
        return residuals;
    }

private:
    void setControls(bool last)
    {
        if (last_ == last) {
            return;
        }
        last_ = last;
        Flow& flow = job_.flow;
        const SolverControl tight{.tolerance = 1e-7, .relativeTolerance = 0};
        if (!untilConverged_) {
            applyCaseControls(flow,
                              {.relaxation = 1, .solver = tight, .suffix = last ? "Final" : ""});
            return;
        }
        // The case's tolerances are meant for one pass, and would stop the iteration short.
        applyCaseControls(flow, {.relaxation = 0.9, .solver = tight});
        const auto reduceOnly = [](SolverControl& control) {
            control.tolerance = 0;
            control.relativeTolerance = 0.05;
        };
        for (Variable* variable : flow.variables()) {
            reduceOnly(variable->iteration.solver);
        }
        reduceOnly(flow.pressure().control);
        reduceOnly(flow.pressure().finalControl);
    }

    const Job& job_;
    Convergence convergence_;
    bool untilConverged_ = false;
    bool mayStopEarly_ = false;
    int limit_ = 1;
    int iterations_ = 0;
    std::optional<bool> last_;
};

} // namespace

void solveTransient(const Job& job)
{
    Flow& flow = job.flow;
    State& state = flow.state();
    Clock& clock = job.clock;
    OuterLoop outer(job);
    bool remembers = startHistories(flow);
    spelling::report();
    if (job.checkOnly) {
        return;
    }

    Monitor monitor(state.setup.files, clock, false);
    double rate = courantRate(state);
    Index steps = 0;
    while (!clock.finished()) {
        clock.adjustTimeStep(rate);
        clock.advance();
        ++steps;
        // The first step of all holds the jump to a field that conserves mass, which a scheme
        // with memory would never forget. So the second is Euler's too (Rannacher, 1984).
        const TimeStep step(state.setup.schemes.time(), clock.deltaT(),
                            remembers && clock.step() > 2 ? clock.previousDeltaT() : 0);
        remembers = true;
        state.stepping.step = step;
        state.time = clock.time();
        flow.momentum().moveVelocity([&] {
            for (Variable* variable : flow.variables()) {
                variable->extrapolate(step);
            }
        });
        flow.refresh();

        Residuals residuals;
        try {
            residuals = outer.step();
        } catch (const Divergence& error) {
            throw Divergence(fmt::format(
                "{} diverged at time {}: {}.\nThe Courant number was {:.3g}. Shorten deltaT, or "
                "set adjustTimeStep with a maxCo below 1, or use a bounded scheme such as vanLeer.",
                job.algorithm.name, clock.name(), error.what(), rate * clock.deltaT()));
        }
        for (Variable* variable : flow.variables()) {
            variable->advanceHistory(step);
        }
        for (const auto& model : flow.models()) {
            model->endStep();
        }

        rate = courantRate(state);
        const std::array<NamedResidual, 2> notes{
            {{.name = "Courant", .value = rate * clock.deltaT()},
             {.name = "iterations", .value = static_cast<double>(outer.iterations())}}};
        monitor.record(residuals, notes, clock.finished());
        job.finishStep(residuals);
    }
    log::line(
        fmt::format("\n{} reached time {} in {} steps", job.algorithm.name, clock.name(), steps));
}

} // namespace couplet
