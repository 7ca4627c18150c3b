// Time as system/controlDict sets it: where a run starts and stops, how long its steps are, and
// when it writes.
#pragma once

#include "core/Case.hpp"
#include "core/OutputFile.hpp"
#include "core/time/ControlsWatch.hpp"
#include "core/time/TimeControls.hpp"
#include "core/time/TimeWriter.hpp"

#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace couplet {

class StopSignal;

/// A run is `while (!finished()) { adjustTimeStep(...); advance(); ...; if (isWriteTime())
/// write(...); }`. Its last step is a write time, unless stopAt is noWriteNow.
class Clock
{
public:
    /// Reads controlDict and, on a restart, the start time's uniform/time. Writes nothing.
    explicit Clock(const Case& files);
    Clock(Clock&& other) noexcept;
    ~Clock();

    /// Claims the case while this clock lives. Throws InputError if another run has done so.
    void lock() { writer_.lock(); }

    double time() const { return time_; }
    double deltaT() const { return deltaT_; }
    /// The length of the step before this one, also across a restart; 0 if there was none.
    double previousDeltaT() const { return previousDeltaT_; }
    /// Steps taken, those before a restart included.
    Index step() const { return step_; }
    /// The name of the current time's directory.
    std::string name() const;
    const std::string& startName() const { return start_.name; }
    double endTime() const { return controls_.endTime; }
    double fractionDone() const;
    bool finished() const;

    /// Whether SIGINT or SIGTERM has asked the run to stop. They are caught from the first step on.
    bool interrupted() const;
    /// Makes the current step the last, and a write time.
    void stop();
    /// The same, and names it for the end time. For a steady run, whose iterations have no length.
    void skipToEnd();

    bool adjustsTimeStep() const { return controls_.adjustTimeStep; }
    /// Chooses the next step from the largest Courant number per unit time, if adjustTimeStep is
    /// on.
    void adjustTimeStep(double courantRate);
    /// The same, where a step must also end at `wanted` if that is later.
    void adjustTimeStep(double courantRate, double wanted);
    /// Also reads controlDict again if it has changed, unless runTimeModifiable is off.
    void advance();

    bool isWriteTime() const;
    const WriteFormat& format() const { return controls_.format; }

    /// Writes the current time's directory, as TimeWriter::write does, and adds uniform/time.
    void write(const std::function<void(const std::string& directory)>& fill);

private:
    void resume();
    void rereadControls();
    void setDeltaT(double deltaT);
    bool reachedEnd() const;
    bool reachedWriteInterval(double timeBefore);
    TimeDirectory directory() const;
    void writeState(const std::string& folder) const;

    Case files_;
    ControlsWatch watch_;
    TimeWriter writer_;
    TimeControls controls_;
    TimeDirectory start_;

    double time_ = 0;
    Index step_ = 0;
    double deltaT_ = 0;
    double previousDeltaT_ = 0;
    double lastDeltaT_ = 0; ///< Of the step that led to time_.

    /// Equal steps are counted from here rather than added up, so that time does not drift.
    double baseTime_ = 0;
    Index baseStep_ = 0;
    /// The write time or end time that the coming step was cut to reach.
    std::optional<double> landing_;

    /// Where the first of a chain of restarted runs began: write times are counted from it.
    double writeOrigin_ = 0;
    double wallStart_ = 0;
    double machineTime_ = 0; ///< Seconds of clockTime or cpuTime at the last step.
    bool writeDue_ = false;
    bool lastStep_ = false;

    TimeDirectory written_;
    Index writtenStep_ = 0;

    std::unique_ptr<StopSignal> signal_;
};

} // namespace couplet
