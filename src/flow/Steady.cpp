// Iteration to a steady state.
#include "core/Log.hpp"
#include "core/Spelling.hpp"
#include "flow/Controls.hpp"
#include "flow/Job.hpp"
#include "flow/Monitor.hpp"
#include "flow/acceleration/Accelerator.hpp"

#include <fmt/core.h>

namespace couplet {

void solveSteady(const Job& job)
{
    Flow& flow = job.flow;
    Clock& clock = job.clock;
    applyCaseControls(flow, {.relaxation = 0.7, .solver = {}});
    const std::optional<double> courant = applyFormulation(flow);
    const Convergence convergence(flow, 1e-6);
    std::optional<Accelerator> accelerator;
    if (job.accelerated) {
        flow.state().stepping.pseudoRate = 0;
        log::choice("Path", accelerator.emplace(flow, job.algorithm, convergence).description());
    } else {
        log::choice("Path", courant ? fmt::format("time-marching, pseudoCourant {:g}", *courant)
                                    : "iterative, relaxing " + describeRelaxation(flow));
        log::choice("Solvers", describeSolvers(flow));
    }
    const auto iterate = [&] {
        flow.startIteration();
        job.algorithm.iterate(flow);
        checkBounded(flow);
        return convergence.residuals();
    };
    log::choice("Converges at", convergence.description());
    spelling::report();
    if (job.checkOnly) {
        return;
    }

    Monitor monitor(flow.state().setup.files, clock, true);
    Index iterations = 0;
    Residuals residuals;
    while (!clock.finished()) {
        clock.advance();
        ++iterations;
        flow.state().time = clock.time();
        try {
            residuals = accelerator ? accelerator->cycle() : iterate();
        } catch (const Divergence& error) {
            throw Divergence(fmt::format(
                "{} diverged in iteration {}: {}.\nLower the relaxation factors or pseudoCourant, "
                "solve the pressure more fully, or remove `acceleration none`.",
                job.algorithm.name, iterations, error.what()));
        }
        if (accelerator ? accelerator->converged() || accelerator->exhausted()
                        : residuals.converged()) {
            clock.stop();
        }
        monitor.record(residuals, {}, clock.finished());
        job.finishStep(residuals);
    }

    if (iterations == 0) {
        log::line("\nNothing to do: the run starts at its endTime.");
    } else if (residuals.converged()) {
        log::line(fmt::format("\n{} solution converged in {} iterations", job.algorithm.name,
                              iterations));
    } else {
        const NamedResidual& worst = residuals.worst();
        log::line(fmt::format(
            "\n{} solution did not converge in {} iterations: {} is at {:.1e}, and must reach {:g}",
            job.algorithm.name, iterations, worst.name, worst.value, worst.tolerance));
        if (accelerator && accelerator->exhausted()) {
            log::line("The residuals stop falling however carefully it is iterated, so the flow "
                      "seems to have no steady state.\nSolve it in time (ddtSchemes backward), or "
                      "try a more diffusive convection scheme.");
        }
    }
}

} // namespace couplet
