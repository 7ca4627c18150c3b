// The observer that makes a case's function objects and calls each when it is due.
#include "core/Bounds.hpp"
#include "core/Choice.hpp"
#include "core/Log.hpp"
#include "core/Ranks.hpp"
#include "core/Staging.hpp"
#include "flow/Libraries.hpp"
#include "flow/Monitor.hpp"
#include "flow/Observer.hpp"
#include "flow/Output.hpp"
#include "postProcessing/FunctionObject.hpp"
#include "postProcessing/Requests.hpp"

#include <fmt/core.h>

#include <cmath>
#include <filesystem>

namespace couplet {

namespace {

/// writeControl or executeControl, with its interval.
class Schedule
{
public:
    Schedule(const Entry* control, const Entry* interval)
    {
        if (control != nullptr) {
            constexpr std::array kinds{Kind::timeStep,  Kind::timeStep,  Kind::writeTime,
                                       Kind::writeTime, Kind::runTime,   Kind::runTime,
                                       Kind::runTime,   Kind::clockTime, Kind::clockTime,
                                       Kind::onEnd,     Kind::none};
            kind_ = kinds.at(chosen<std::size_t>(
                *control, {"timeStep", "always", "writeTime", "outputTime", "runTime", "adjustable",
                           "adjustableRunTime", "clockTime", "cpuTime", "onEnd", "none"}));
        }
        if (kind_ == Kind::runTime || kind_ == Kind::clockTime) {
            if (interval == nullptr) {
                control->fail("this control needs an interval");
            }
            interval_ = positive(*interval, dim::time);
        } else if (interval != nullptr) {
            interval_ = std::max(1.0, std::floor(interval->as<double>()));
        }
    }

    bool isOff() const { return kind_ == Kind::none; }

    /// To be asked once in each step, on every rank.
    bool isDue(const Clock& clock, const Grid& cells)
    {
        const auto crosses = [&](double before, double after) {
            return std::floor(after / interval_) > std::floor(before / interval_);
        };
        switch (kind_) {
        case Kind::timeStep:
            return std::fmod(static_cast<double>(clock.step()), interval_) == 0;
        case Kind::writeTime:
            return clock.isWriteTime() && std::fmod(++count_, interval_) == 0;
        case Kind::runTime:
            return crosses(clock.time() - 0.5 * clock.deltaT(),
                           clock.time() + 0.5 * clock.deltaT());
        case Kind::clockTime: {
            const double before = std::exchange(count_, cells.highest(secondsElapsed()));
            return crosses(before, count_);
        }
        case Kind::onEnd:
            return clock.finished();
        default:
            return false;
        }
    }

private:
    enum class Kind : std::uint8_t { timeStep, writeTime, runTime, clockTime, onEnd, none };

    Kind kind_ = Kind::timeStep;
    double interval_ = 1;
    double count_ = 0; ///< Of write times, or of seconds.
};

struct Function
{
    explicit Function(const FunctionSetup& setup)
        : name(setup.name),
          executions(findAny(setup.settings, {"executeControl", "evaluateControl"}),
                     findAny(setup.settings, {"executeInterval", "evaluateInterval"})),
          writes(findAny(setup.settings, {"writeControl", "outputControl"}),
                 findAny(setup.settings, {"writeInterval", "outputInterval"})),
          start(setup.settings.get("timeStart",
                                   setup.settings.get("startTime", -TimeControls::unlimited))),
          end(setup.settings.get("timeEnd",
                                 setup.settings.get("endTime", TimeControls::unlimited))),
          object(FunctionObjects::make(setup.type, setup.settings.at("type").location(), setup))
    {}

    bool covers(double time) const
    {
        const double slack = 1e-10 * std::abs(time);
        return !failed && time + slack >= start && time - slack <= end;
    }

    std::string name;
    Schedule executions;
    Schedule writes;
    double start;
    double end;
    std::unique_ptr<FunctionObject> object;

    bool failed = false;
    bool mustExecute = false;
    bool mustWrite = false;
    bool mustWriteFields = false;
};

class Dispatcher : public Observer
{
public:
    Dispatcher(const Flow& flow, const CommandLine& command)
        : files_(flow.state().setup.files), postProcess_(command.has("postProcess"))
    {
        const std::optional<std::string> call = command.find("func");
        std::vector<std::string> names;
        for (const Request& request :
             call ? std::vector{requestOfCall(files_, *call)} : readRequests(files_)) {
            loadLibraries(files_, request.settings);
            if (request.type == "scalarTransport") {
                continue; // The flow solves it, as one of its models.
            }
            if (!call && !FunctionObjects::has(request.type)) {
                leaveOut(request);
                continue;
            }
            attempt(request.name, [&] {
                functions_.emplace_back(FunctionSetup{.name = request.name,
                                                      .type = request.type,
                                                      .settings = request.settings,
                                                      .flow = flow,
                                                      .postProcess = postProcess_});
                names.push_back(request.name);
            });
        }
        if (!names.empty()) {
            log::choice("Functions", joined(names, ", "));
        } else if (postProcess_) {
            throw InputError({"system/controlDict"},
                             "there is no function object to run. Name one with -func");
        }
    }

    void afterStep(Flow& flow, const Clock& clock, const Residuals& residuals) override
    {
        const Grid& cells = flow.state().mesh.cells();
        bool due = false;
        bool readsFields = false;
        for (Function& function : functions_) {
            const bool active = function.covers(clock.time());
            const bool writes = active && !function.writes.isOff();
            function.mustExecute =
                function.executions.isDue(clock, cells) && active && function.object->accumulates();
            function.mustWrite =
                (function.writes.isDue(clock, cells) || clock.finished()) && writes;
            function.mustWriteFields = clock.isWriteTime() && writes;
            if (function.mustExecute || function.mustWrite || function.mustWriteFields) {
                due = true;
                readsFields = readsFields || function.object->readsFields();
            }
        }
        if (!due) {
            return;
        }
        Snapshot now(flow, clock.name());
        now.deltaT = clock.deltaT();
        now.residuals = &residuals;
        if (readsFields) {
            withOutputFields(flow, [&] { call(now, clock.format()); });
        } else {
            call(now, clock.format());
        }
    }

    void atStoredTime(Flow& flow) override
    {
        for (Function& function : functions_) {
            function.mustExecute = function.mustWrite = function.mustWriteFields =
                function.covers(flow.state().time);
        }
        for (const auto& model : flow.models()) {
            model->prepareOutput();
        }
        Snapshot now(flow, flow.state().setup.startName);
        call(now, readWriteFormat(files_.read("system/controlDict")));
    }

private:
    void leaveOut(const Request& request) const
    {
        const Entry& type = request.settings.at("type");
        const std::optional<std::string_view> effect = effectOnSolution(request.type);
        if (effect && !postProcess_) {
            type.fail(fmt::format("the function object \"{}\" of type {} {}, which is not "
                                  "supported. To run without it, give it `enabled false;`",
                                  request.name, request.type, *effect));
        }
        const bool stops = request.type == "runTimeControl" || request.type == "abort"
                           || request.type.starts_with("stopAt");
        const auto nearest = nearestName(request.type, FunctionObjects::names());
        const std::string hint = nearest ? ". Did you mean " + *nearest + "?" : "";
        log::warning(fmt::format(
            "{}: the function object \"{}\" of type {} is not supported, and is left out{}",
            toString(type.location()), request.name, request.type,
            stops ? ". Only endTime, stopAt, residualControl or a signal will end the run" : hint));
    }

    /// A fault in a measurement is not worth a run, but is all that -postProcess has to report.
    bool attempt(const std::string& name, const std::function<void()>& work) const
    {
        try {
            work();
            return true;
        } catch (const std::runtime_error& error) {
            if (postProcess_ || (world() != nullptr && !world()->faultIsShared())) {
                throw;
            }
            log::warning(
                fmt::format("{} (the function object \"{}\" is left out)", error.what(), name));
            return false;
        }
    }

    void forEach(bool Function::* due, const std::function<void(FunctionObject&)>& work)
    {
        for (Function& function : functions_) {
            if (function.*due && !function.failed) {
                function.failed = !attempt(function.name, [&] { work(*function.object); });
            }
        }
    }

    void call(Snapshot& now, const WriteFormat& format)
    {
        for (const Function& function : functions_) {
            if (!function.failed) {
                now.providers.push_back(function.object.get());
            }
        }
        forEach(&Function::mustExecute, [&](FunctionObject& object) { object.execute(now); });
        forEach(&Function::mustWrite, [&](FunctionObject& object) { object.write(now); });
        if (std::ranges::any_of(functions_, &Function::mustWriteFields)) {
            writeFields(now, format);
        }
    }

    void writeFields(Snapshot& now, const WriteFormat& format)
    {
        const std::string target = files_.path(now.timeName);
        std::optional<Stage> stage;
        std::string staged;
        doOnce(now.mesh, [&] {
            // A new directory 0 would hide 0.orig from OpenFOAM's scripts.
            if (std::filesystem::is_directory(target)) {
                staged = stage.emplace(files_.directory()).path() + "/fields";
                std::filesystem::create_directory(staged);
            }
        });
        if (world() != nullptr) {
            world()->broadcast(staged);
        }
        if (staged.empty()) {
            return;
        }
        forEach(&Function::mustWriteFields,
                [&](FunctionObject& object) { object.writeFields(now, staged, format); });
        waitForRanks();
        doOnce(now.mesh, [&] {
            if (!std::filesystem::is_empty(staged)) {
                publishDirectory(staged, target);
            }
        });
    }

    const Case& files_;
    bool postProcess_;
    std::vector<Function> functions_;
};

const bool added = Observers::add<Dispatcher>({"functionObjects"});

} // namespace

} // namespace couplet
