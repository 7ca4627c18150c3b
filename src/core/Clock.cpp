#include "core/Clock.hpp"

#include "core/Log.hpp"
#include "core/dictionary/Bounds.hpp"
#include "core/io/Staging.hpp"
#include "core/parallel/Ranks.hpp"
#include "core/time/StopSignal.hpp"

#include <algorithm>
#include <cmath>
#include <ctime>

#include <fmt/core.h>

namespace couplet {

namespace {

/// Two times within this fraction of a step differ by round-off alone.
constexpr double stepRoundOff = 1e-6;

double seconds(clockid_t clock)
{
    timespec now{};
    clock_gettime(clock, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

Index readCount(const Entry& entry)
{
    const auto value = entry.as<double>();
    if (value < 0 || value > 1e15 || value != std::floor(value)) {
        entry.fail(entry.key() + " must be a count of steps");
    }
    return static_cast<Index>(value);
}

} // namespace

Clock::Clock(const Case& files)
    : files_(files), watch_(files), writer_(files.directory()), wallStart_(seconds(CLOCK_MONOTONIC))
{
    const Dictionary controlDict = files.read("system/controlDict");
    controls_ = TimeControls::read(controlDict);
    start_ = findStart(files, controlDict);
    time_ = baseTime_ = writeOrigin_ = start_.time;
    deltaT_ = controls_.deltaT;
    resume();
    if (const Entry* origin = controlDict.find("beginTime")) {
        writeOrigin_ = origin->scalar(dim::time);
    }
    if (time_ + deltaT_ == time_) {
        controlDict.at("deltaT").fail("deltaT is too small to change the time " + start_.name);
    }
    writtenStep_ = step_;
    written_ = start_;
}

Clock::Clock(Clock&&) noexcept = default;
Clock::~Clock() = default;

void Clock::resume()
{
    const auto state = files_.readIfPresent(start_.name + "/uniform/time");
    if (!state) {
        return;
    }
    const double time = state->get("value", start_.time);
    const double lastDeltaT =
        state->has("deltaT") ? notNegative(state->at("deltaT"), dim::time) : controls_.deltaT;
    if (std::abs(time - start_.time) > 0.5 * lastDeltaT) {
        log::warning(fmt::format("{0}/uniform/time is that of time {1}, so this directory was "
                                 "copied or renamed. Starting afresh at {0}",
                                 start_.name, time));
        return;
    }
    time_ = baseTime_ = time;
    step_ = baseStep_ = state->has("index") ? readCount(state->at("index")) : 0;
    writeOrigin_ = state->get("writeOrigin", state->get("beginTime", time));
    if (step_ == 0 || lastDeltaT == 0) {
        return;
    }
    previousDeltaT_ = lastDeltaT_ = lastDeltaT;
    if (controls_.adjustTimeStep) {
        deltaT_ = lastDeltaT;
    }
    if (deltaT_ == lastDeltaT && state->has("baseIndex")) {
        const auto baseTime = state->get<double>("baseValue");
        const Index baseStep = readCount(state->at("baseIndex"));
        const double counted = baseTime + static_cast<double>(step_ - baseStep) * deltaT_;
        if (std::abs(counted - time) <= stepRoundOff * deltaT_) {
            baseTime_ = baseTime;
            baseStep_ = baseStep;
        }
    }
}

TimeDirectory Clock::directory() const
{
    if (step_ == writtenStep_) {
        return written_;
    }
    return nameTime(time_, controls_, 0.1 * lastDeltaT_, written_.time);
}

std::string Clock::name() const
{
    return directory().name;
}

double Clock::fractionDone() const
{
    if (finished()) {
        return 1;
    }
    return std::clamp((time_ - start_.time) / (controls_.endTime - start_.time), 0.0, 1.0);
}

bool Clock::reachedEnd() const
{
    const double slack = controls_.adjustTimeStep ? stepRoundOff : 0.5;
    return time_ >= controls_.endTime - slack * deltaT_;
}

bool Clock::finished() const
{
    // A signal that comes after this step's chance to write ends the next step instead.
    return lastStep_ || reachedEnd() || (interrupted() && writtenStep_ == step_);
}

bool Clock::interrupted() const
{
    return signal_ && StopSignal::received();
}

void Clock::stop()
{
    lastStep_ = writeDue_ = true;
}

void Clock::skipToEnd()
{
    const auto left = std::llround((controls_.endTime - time_) / deltaT_);
    if (controls_.stopAt == StopAt::endTime && left > 0) {
        step_ += left;
        time_ = baseTime_ + static_cast<double>(step_ - baseStep_) * deltaT_;
    }
    stop();
}

bool Clock::isWriteTime() const
{
    return writeDue_ || interrupted();
}

void Clock::setDeltaT(double deltaT)
{
    if (deltaT != deltaT_) {
        deltaT_ = deltaT;
        baseTime_ = time_;
        baseStep_ = step_;
    }
}

void Clock::adjustTimeStep(double courantRate)
{
    adjustTimeStep(courantRate, TimeControls::unlimited);
}

void Clock::adjustTimeStep(double courantRate, double wanted)
{
    if (!controls_.adjustTimeStep) {
        return;
    }
    // The step shrinks at once but grows gently, at the rate that OpenFOAM's users know.
    const double last = lastDeltaT_ > 0 ? lastDeltaT_ : controls_.deltaT;
    const double allowed = courantRate == 0 ? controls_.maxDeltaT : controls_.maxCo / courantRate;
    const double grown = lastDeltaT_ > 0 ? std::min(last + 0.1 * allowed, 1.2 * last) : last;
    double deltaT = std::min({allowed, grown, controls_.maxDeltaT});
    if (std::isnan(courantRate) || time_ + deltaT <= time_) {
        throw Divergence(fmt::format("the time step has collapsed at time {}: the velocity grows "
                                     "without bound. Try a lower maxCo",
                                     name()));
    }

    // The steps to a target are made equal, so that none is left tiny. The end time counts only
    // once it is near, so that the earlier steps do not depend on it.
    double target =
        controls_.endTime - time_ < 2 * deltaT ? controls_.endTime : TimeControls::unlimited;
    if (controls_.writeControl == WriteControl::adjustableRunTime) {
        const double interval = controls_.writeInterval;
        const double done = std::floor((time_ + stepRoundOff * last - writeOrigin_) / interval);
        const double nextWrite = writeOrigin_ + (done + 1) * interval;
        if (nextWrite < target + stepRoundOff * deltaT) {
            target = nextWrite;
        }
    }
    if (wanted > time_ + stepRoundOff * last && wanted < target - stepRoundOff * deltaT
        && wanted < controls_.endTime - stepRoundOff * deltaT) {
        target = wanted;
    }
    landing_.reset();
    if (std::isfinite(target) && target > time_) {
        const double steps = std::max(1.0, std::ceil((target - time_) / deltaT - stepRoundOff));
        deltaT = (target - time_) / steps;
        if (steps == 1) {
            landing_ = target;
        }
    }
    setDeltaT(deltaT);
}

void Clock::rereadControls()
{
    if (const std::optional<TimeControls> fresh = watch_.changed()) {
        controls_ = *fresh;
        if (!controls_.adjustTimeStep) {
            landing_.reset();
            setDeltaT(controls_.deltaT);
        }
    }
}

bool Clock::reachedWriteInterval(double timeBefore)
{
    const auto crossed = [&](double before, double now) {
        return std::floor(now / controls_.writeInterval)
               > std::floor(before / controls_.writeInterval);
    };
    switch (controls_.writeControl) {
    case WriteControl::timeStep:
        return std::fmod(static_cast<double>(step_), std::floor(controls_.writeInterval)) == 0;
    case WriteControl::runTime:
    case WriteControl::adjustableRunTime: {
        // Steps that were not cut to land on a write time take the one that is nearest to it.
        const bool lands =
            controls_.adjustTimeStep && controls_.writeControl == WriteControl::adjustableRunTime;
        const double slack = lands ? stepRoundOff : 0.5;
        return crossed(timeBefore + slack * previousDeltaT_ - writeOrigin_,
                       time_ + slack * deltaT_ - writeOrigin_);
    }
    case WriteControl::clockTime:
    case WriteControl::cpuTime: {
        const double before = machineTime_;
        machineTime_ = controls_.writeControl == WriteControl::cpuTime
                           ? seconds(CLOCK_PROCESS_CPUTIME_ID)
                           : seconds(CLOCK_MONOTONIC) - wallStart_;
        return onAnyRank(isFirstRank() && crossed(before, machineTime_));
    }
    default:
        return false;
    }
}

void Clock::advance()
{
    if (!signal_) {
        signal_ = std::make_unique<StopSignal>();
    }
    if (world() != nullptr && onAnyRank(StopSignal::pending())) {
        StopSignal::agree();
    }
    if (controls_.runTimeModifiable) {
        rereadControls();
    }

    const double timeBefore = time_;
    ++step_;
    previousDeltaT_ = lastDeltaT_;
    lastDeltaT_ = deltaT_;
    if (landing_) {
        baseTime_ = *landing_;
        baseStep_ = step_;
        landing_.reset();
    }
    time_ = baseTime_ + static_cast<double>(step_ - baseStep_) * deltaT_;
    if (std::abs(time_) < stepRoundOff * deltaT_) {
        time_ = 0; // Reached from a negative time. A name would show the round-off in full.
    }

    writeDue_ = reachedWriteInterval(timeBefore);
    if (controls_.stopAt == StopAt::noWriteNow) {
        lastStep_ = true;
        writeDue_ = false;
    } else if (controls_.stopAt == StopAt::writeNow
               || (controls_.stopAt == StopAt::nextWrite && writeDue_) || reachedEnd()
               || interrupted()) {
        stop();
    }
}

void Clock::writeState(const std::string& folder) const
{
    makeDirectory(folder + "/uniform");
    OutputFile file(folder + "/uniform/time", {});
    file.header("dictionary", "time", name() + "/uniform");
    file.entry("value", toString(time_));
    file.entry("name", '"' + name() + '"');
    file.entry("index", std::to_string(step_));
    file.entry("deltaT", toString(lastDeltaT_ > 0 ? lastDeltaT_ : deltaT_));
    file.entry("deltaT0", toString(previousDeltaT_ > 0 ? previousDeltaT_ : deltaT_));
    file.entry("baseValue", toString(baseTime_));
    file.entry("baseIndex", std::to_string(baseStep_));
    file.entry("writeOrigin", toString(writeOrigin_));
    file.close();
}

void Clock::write(const std::function<void(const std::string& directory)>& fill)
{
    const TimeDirectory current = directory();
    writer_.write(current.name, controls_.purgeWrite, [&](const std::string& folder) {
        fill(folder);
        if (isFirstRank()) {
            writeState(folder);
        }
    });
    written_ = current;
    writtenStep_ = step_;
}

} // namespace couplet
