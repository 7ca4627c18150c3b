// The command line of a solver, and the setting up of its run.
#include "flow/Job.hpp"

#include "core/Choice.hpp"
#include "core/CommandLine.hpp"
#include "core/Log.hpp"
#include "core/Ranks.hpp"
#include "core/Spelling.hpp"
#include "core/TimeSelection.hpp"
#include "flow/Libraries.hpp"
#include "flow/Monitor.hpp"
#include "flow/Observer.hpp"
#include "flow/Output.hpp"
#include "flow/Physics.hpp"
#include "flow/UnsupportedNames.hpp"
#include "mesh/BlockMesh.hpp"
#include "mesh/MeshReader.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

enum class Acceleration : std::uint8_t { automatic, none };

void describe(const Algorithm& algorithm, const Flow& flow)
{
    const State& state = flow.state();
    log::choice("Mesh", state.mesh.description());
    if (const Portion* portion = state.mesh.portion()) {
        const Grid& cells = state.mesh.cells();
        log::choice("Ranks", fmt::format("{}: {}, of up to {} cells", cells.communicator->size(),
                                         portion->description,
                                         cells.highest(static_cast<double>(cells.activeNodes))));
    }
    if (state.setup.solution.solver(state.p.name, {}).hypre) {
        log::choice("Pressure", "the multigrid is hypre's BoomerAMG");
    }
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

void describeTraffic(const Communicator& ranks)
{
    const Communicator::Traffic sent = ranks.traffic();
    std::array<std::int64_t, 3> most{sent.messages, sent.bytes, sent.reductions};
    ranks.maximise(most);
    log::choice("Traffic", fmt::format("at most {} messages, {} bytes and {} reductions a rank",
                                       most[0], most[1], most[2]));
}

std::vector<std::unique_ptr<Observer>> makeObservers(const Flow& flow, const CommandLine& command)
{
    std::vector<std::unique_ptr<Observer>> observers;
    for (const std::string& name : Observers::names()) {
        observers.push_back(Observers::make(name, {}, flow, command));
    }
    return observers;
}

void postProcess(const Case& files, const CommandLine& command)
{
    const std::vector<TimeDirectory> times = selectTimes(files, command);
    const std::unique_ptr<Mesh> mesh = readMesh(files, world());
    std::vector<std::unique_ptr<Observer>> observers;
    for (const TimeDirectory& time : times) {
        const Setup setup(files, time.name);
        Flow flow(*mesh, setup, time.time);
        if (&time == &times.front()) {
            observers = makeObservers(flow, command);
        }
        log::choice("Time", time.name);
        for (const auto& observer : observers) {
            observer->atStoredTime(flow);
        }
    }
}

void solve(const Case& files, const CommandLine& command, const Algorithm& algorithm)
{
    for (const std::string option : {"func", "time", "latestTime", "noZero"}) {
        if (command.has(option)) {
            throw InputError({"-" + option}, "this option goes with -postProcess");
        }
    }
    spelling::watch();
    Clock clock(files);
    clock.lock();
    refuseUnsupported(files);
    Setup setup(files, clock.startName());
    setup.solution.addDefaults(Dictionary::parse(algorithm.defaults, algorithm.name));
    const Entry* acceleration = setup.solution.file().find("acceleration");
    const bool accelerated =
        acceleration == nullptr
        || chosen<Acceleration>(*acceleration, {"auto", "none"}) == Acceleration::automatic;

    onFirstRank([&] { updateBlockMesh(files); });
    const std::unique_ptr<Mesh> mesh = readMesh(files, world());
    warnOfOrthogonalScheme(files, *mesh);
    Flow flow(*mesh, setup, clock.time());
    flow.pressure().levelError(); // Finds a faulty reference now, not at the first write.
    describe(algorithm, flow);
    const auto observers = makeObservers(flow, command);

    const Job job{.algorithm = algorithm,
                  .flow = flow,
                  .clock = clock,
                  .accelerated = accelerated,
                  .checkOnly = command.has("check"),
                  .observers = observers};
    (setup.schemes.time().isSteady() ? solveSteady : solveTransient)(job);
    if (job.checkOnly) {
        log::line("\nThe case is ready to run.");
    }
}

} // namespace

void Job::finishStep(const Residuals& residuals) const
{
    if (world() != nullptr && clock.finished()) {
        describeTraffic(*world());
    }
    if (clock.isWriteTime()) {
        writeTime(flow, clock);
    }
    for (const auto& observer : observers) {
        observer->afterStep(flow, clock, residuals);
    }
}

int run(int argc, char** argv, const Algorithm& algorithm)
{
    const CommandLine::Usage usage{
        .summary = fmt::format("Solves an OpenFOAM case with the {} algorithm.", algorithm.name),
        .options = withTimeOptions(
            {{.name = "check", .help = "read the case and report faults, without solving"},
             {.name = "parallel", .help = "share the case among the processes of mpirun"},
             {.name = "postProcess",
              .help = "run the function objects on stored times, without solving"},
             {.name = "func",
              .value = "CALL",
              .help = "this one instead, as #includeFunc would name it"}})};
    return runApplication(argc, argv, usage, [&](const CommandLine& command) {
        secondsElapsed();
        const Case files(command.caseDirectory());
        log::line(fmt::format("Couplet {}: {}", version(), files.directory()));
        loadLibraries(files, files.read("system/controlDict"));
        if (command.has("postProcess")) {
            postProcess(files, command);
            return;
        }
        try {
            solve(files, command, algorithm);
        } catch (const InputError& fault) {
            throw withUnsupportedNames(fault, files);
        }
    });
}

} // namespace couplet
