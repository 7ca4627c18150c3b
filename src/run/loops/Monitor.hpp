// Reports the residuals as a run goes: every iteration to a file under postProcessing/, fewer and
// fewer of them to the log, and the latest to a terminal's progress line.
#pragma once

#include "core/Clock.hpp"
#include "flow/Convergence.hpp"

#include <cstdio>

namespace couplet {

/// Under postProcessing/. In OpenFOAM's layout it is the second, since the first is a function
/// object's.
inline constexpr std::array<std::string_view, 2> residualsFolders{"residuals", "coupletResiduals"};
/// Beside the residuals, once the run has ended.
inline constexpr const char* verdictFile = "verdict.txt";

class Monitor
{
public:
    Monitor(const Case& files, const Clock& clock, bool steady);

    /// `notes` are further columns of the log, such as the Courant number.
    void record(const Residuals& residuals, std::span<const NamedResidual> notes, bool last);

    /// Says how the run has ended, in the log and in a file.
    void conclude(const std::string& verdict) const;

private:
    void start(const Residuals& residuals, std::span<const NamedResidual> notes);
    double fractionDone(const Residuals& residuals);

    const Clock& clock_;
    std::string folder_;
    bool steady_;
    bool logs_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
    Index records_ = 0;
    double firstDistance_ = 0;
    double lastFlush_ = 0;
};

/// Seconds since the process first asked.
double secondsElapsed();

} // namespace couplet
