#include "run/loops/Monitor.hpp"

#include "core/Log.hpp"
#include "core/io/TextTable.hpp"
#include "core/parallel/Ranks.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <chrono>
#include <cmath>
#include <cstring>
#include <fstream>

namespace couplet {

namespace {

/// 1 to 10, then every tenth to 100, every hundredth to 1000, and so on.
bool isRound(Index count)
{
    while (count > 10 && count % 10 == 0) {
        count /= 10;
    }
    return count <= 10;
}

const std::vector<NamedResidual>& shown(const Residuals& residuals)
{
    return residuals.imbalances.empty() ? residuals.entries : residuals.imbalances;
}

} // namespace

double secondsElapsed()
{
    static const auto start = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Monitor::Monitor(const Case& files, const Clock& clock, bool steady)
    : clock_(clock),
      folder_(files.path(fmt::format("postProcessing/{}/{}",
                                     residualsFolders[files.dialect().shapesOutput ? 1 : 0],
                                     clock.startName()))),
      steady_(steady),
      logs_(!files.dialect().shapesOutput)
{}

void Monitor::conclude(const std::string& verdict) const
{
    log::line("\n" + verdict);
    if (file_) {
        std::ofstream(folder_ + "/" + verdictFile) << verdict << '\n';
    }
}

void Monitor::start(const Residuals& residuals, std::span<const NamedResidual> notes)
{
    file_.reset(createTable(folder_, "residuals.dat"));
    std::string columns = "# Residuals\n# Time";
    std::string heading = fmt::format("\n{:>10}", steady_ ? "Iteration" : "Time");
    for (const NamedResidual& entry : shown(residuals)) {
        columns += "\t" + entry.name;
        heading += fmt::format(" {:>10}", entry.name);
    }
    for (const NamedResidual& note : notes) {
        heading += fmt::format(" {:>10}", note.name);
    }
    std::fputs((columns + "\n").c_str(), file_.get());
    std::remove((folder_ + "/" + verdictFile).c_str());
    if (logs_) {
        log::line(heading);
    }
}

double Monitor::fractionDone(const Residuals& residuals)
{
    if (!steady_) {
        return clock_.fractionDone();
    }
    // Residuals fall about geometrically, so the orders of magnitude still to go measure the time.
    const NamedResidual& worst = residuals.worst();
    const double distance = std::log(std::max(worst.value / worst.tolerance, 1.0));
    firstDistance_ = std::max(firstDistance_, distance);
    const double converging = 1 - distance / firstDistance_;
    return std::max(clock_.fractionDone(), std::isfinite(converging) ? converging : 0);
}

void Monitor::record(const Residuals& residuals, std::span<const NamedResidual> notes, bool last)
{
    if (!isFirstRank()) {
        return;
    }
    if (records_++ == 0) {
        start(residuals, notes);
    }
    std::string row = clock_.name();
    std::string line = fmt::format("{:>10}", row);
    for (const NamedResidual& entry : shown(residuals)) {
        row += fmt::format("\t{:.6e}", entry.value);
        line += fmt::format(" {:10.2e}", entry.value);
    }
    for (const NamedResidual& note : notes) {
        line += fmt::format(" {:10.3g}", note.value);
    }
    std::fputs((row + "\n").c_str(), file_.get());
    if (last || secondsElapsed() > lastFlush_ + 1) {
        std::fflush(file_.get());
        lastFlush_ = secondsElapsed();
    }
    if (logs_ && (last || isRound(records_))) {
        log::line(line);
    }
    if (logs_ && !last) {
        const NamedResidual& worst = residuals.worst();
        log::progress(fractionDone(residuals),
                      fmt::format("{} {}, {} {:.1e}", steady_ ? "iteration" : "time", clock_.name(),
                                  worst.name, worst.value));
    }
}

} // namespace couplet
