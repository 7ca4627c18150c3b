// The command line of a solver, and the setting up of its run.
#include "flow/Job.hpp"

#include "core/Choice.hpp"
#include "core/CommandLine.hpp"
#include "core/Log.hpp"
#include "flow/Monitor.hpp"
#include "flow/Output.hpp"
#include "flow/Physics.hpp"
#include "mesh/RectilinearMesh.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

enum class Acceleration : std::uint8_t { automatic, none };

void describe(const Algorithm& algorithm, const Flow& flow)
{
    const State& state = flow.state();
    log::choice("Mesh", state.mesh.description());
    for (const auto& model : flow.models()) {
        model->describe();
    }
    std::string schemes = state.setup.schemes.timeDescription();
    std::string previous;
    for (const Variable* variable : flow.variables()) {
        if (variable->field != previous) {
            schemes +=
                fmt::format(", {} {}", variable->field, variable->discretisation.description);
        }
        previous = variable->field;
    }
    log::choice("Schemes", schemes);
    log::choice("Algorithm", algorithm.name);
}

void solve(const CommandLine& command, const Algorithm& algorithm)
{
    secondsElapsed();
    const Case files(command.caseDirectory());
    log::line(fmt::format("Couplet {}: {}", version(), files.directory()));
    Clock clock(files);
    clock.lock();
    refuseUnsupported(files);
    const Setup setup(files, clock.startName());
    const Entry* acceleration = setup.solution.file().find("acceleration");
    const bool accelerated =
        acceleration == nullptr
        || chosen<Acceleration>(*acceleration, {"auto", "none"}) == Acceleration::automatic;

    const RectilinearMesh mesh(readLattice(files));
    Flow flow(mesh, setup, clock.time());
    flow.pressure().levelError(); // Finds a faulty reference now, not at the first write.
    describe(algorithm, flow);

    const Job job{.algorithm = algorithm,
                  .flow = flow,
                  .clock = clock,
                  .accelerated = accelerated,
                  .checkOnly = command.has("check")};
    (setup.schemes.time().isSteady() ? solveSteady : solveTransient)(job);
    if (job.checkOnly) {
        log::line("\nThe case is ready to run.");
    }
}

} // namespace

void Job::finishStep() const
{
    if (clock.isWriteTime()) {
        writeTime(flow, clock);
    }
}

int run(int argc, char** argv, const Algorithm& algorithm)
{
    const CommandLine::Usage usage{
        .summary = fmt::format("Solves an OpenFOAM case with the {} algorithm.", algorithm.name),
        .options = {{.name = "check", .help = "read the case and report faults, without solving"}}};
    return runApplication(argc, argv, usage,
                          [&](const CommandLine& command) { solve(command, algorithm); });
}

} // namespace couplet
