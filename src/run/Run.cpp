// The command line of a solver.
#include "core/Log.hpp"
#include "core/parallel/Ranks.hpp"
#include "core/time/TimeSelection.hpp"
#include "run/Simulation.hpp"
#include "run/input/Libraries.hpp"
#include "run/input/MeshAtTime.hpp"
#include "run/loops/Job.hpp"
#include "run/loops/Monitor.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

void postProcess(const Case& files, const CommandLine& command)
{
    loadLibraries(files, files.read("system/controlDict"));
    const std::vector<TimeDirectory> times = selectTimes(files, command);
    const std::unique_ptr<Mesh> mesh = readMeshAt(files, times.front().name, world());
    std::vector<std::unique_ptr<Observer>> observers;
    for (const TimeDirectory& time : times) {
        placeMesh(*mesh, files, time.name);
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
    Simulation simulation(files, algorithm, command);
    if (command.has("check")) {
        log::line("\nThe case is ready to run.");
    } else {
        simulation.run();
    }
}

} // namespace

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
        if (command.has("postProcess")) {
            postProcess(files, command);
        } else {
            solve(files, command, algorithm);
        }
    });
}

} // namespace couplet
