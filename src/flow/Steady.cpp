// Iteration to a steady state.
#include "core/Log.hpp"
#include "flow/Controls.hpp"
#include "flow/Job.hpp"
#include "flow/Monitor.hpp"

#include <fmt/core.h>

namespace couplet {

void solveSteady(const Job& job)
{
    Flow& flow = job.flow;
    Clock& clock = job.clock;
    applyCaseControls(flow, {.relaxation = 0.7, .solver = {}});
    if (const std::optional<double> courant = applyFormulation(flow)) {
        log::choice("Form", fmt::format("time-marching, pseudoCourant {:g}", *courant));
    } else {
        log::choice("Form", "iterative, relaxing " + describeRelaxation(flow));
    }
    log::choice("Solvers", describeSolvers(flow));
    const Convergence convergence(flow, 1e-6);
    log::choice("Converges at", convergence.description());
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
        flow.startIteration();
        job.algorithm.iterate(flow);
        try {
            checkBounded(flow);
        } catch (const Divergence& error) {
            throw Divergence(fmt::format(
                "{} diverged in iteration {}: {}.\nLower the relaxation factors or pseudoCourant, "
                "solve the pressure more fully, or remove `acceleration none`.",
                job.algorithm.name, iterations, error.what()));
        }
        residuals = convergence.residuals();
        if (residuals.converged()) {
            clock.stop();
        }
        monitor.record(residuals, {}, clock.finished());
        job.finishStep();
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
    }
}

} // namespace couplet
