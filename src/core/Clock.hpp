// Time as system/controlDict sets it: where a run starts and stops, how long its steps are, and
// when and how it writes.
#pragma once

#include "core/Case.hpp"
#include "core/OutputFile.hpp"

#include <functional>
#include <string>

namespace couplet {

class Clock
{
public:
    /// Reads controlDict and, on a restart, the start time's uniform/time. Writes nothing.
    explicit Clock(const Case& files);

    double time() const;
    double deltaT() const;
    /// The length of the step before this one, also across a restart; 0 if there was none.
    double previousDeltaT() const;
    /// Steps taken, those before a restart included.
    Index step() const;
    /// The name of the current time's directory.
    std::string name() const;
    const std::string& startName() const;
    double fractionDone() const;
    bool finished() const;

    bool adjustsTimeStep() const;
    /// Chooses the next step from the largest Courant number per unit time, if adjustTimeStep is on.
    void adjustTimeStep(double courantRate);
    void advance();

    bool isWriteTime() const;
    const WriteFormat& format() const;

    /// Calls `fill` with a hidden directory, then gives that the current time's name, so that a
    /// time directory appears whole or not at all. Applies purgeWrite and leaves a .foam file.
    void write(const std::function<void(const std::string& directory)>& fill);
};

} // namespace couplet
