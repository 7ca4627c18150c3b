// Turns SIGINT and SIGTERM into a request to stop, for as long as this object lives.
#pragma once

#include <csignal>

namespace couplet {

/// A signal that is repeated after a second or more ends the process at once, in the usual way.
class StopSignal
{
public:
    StopSignal();
    StopSignal(const StopSignal&) = delete;
    StopSignal& operator=(const StopSignal&) = delete;
    ~StopSignal();

    static bool received();

private:
    struct sigaction oldInterrupt_ = {};
    struct sigaction oldTerminate_ = {};
};

} // namespace couplet
