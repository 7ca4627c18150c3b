// A comparison of algorithms on one case: what is to be run, and what came of each run.
#pragma once

#include "core/Case.hpp"

#include <cstdint>
#include <limits>

namespace couplet {

inline constexpr double notKnown = std::numeric_limits<double>::quiet_NaN();

enum class Form : std::uint8_t { iterative, timeMarching };

inline std::string nameOf(Form form)
{
    return form == Form::iterative ? "iterative" : "timeMarching";
}

struct Solver
{
    std::string name;
    std::string path;
};

struct Plan
{
    std::vector<Solver> solvers;
    std::vector<Form> forms;
    /// By form, in ascending order: relaxation factors, and dimensionless time steps.
    std::array<std::vector<double>, 2> settings;
    /// The equations that take those factors. Empty for all.
    std::vector<std::string> relaxed;
    /// Factors on the cell counts of blockMeshDict, in ascending order.
    std::vector<double> grids;
    std::optional<double> tolerance;
    std::optional<double> referenceSpeed;
    int maxIterations = 0;
    bool accelerated = false;
    /// "function:column". Empty for the mean speed.
    std::string quantity;
    std::string output;
};

enum class Status : std::uint8_t { converged, unconverged, diverged, failed };

inline std::vector<std::string> statusNames()
{
    return {"converged", "unconverged", "diverged", "failed"};
}

struct Trial
{
    Solver solver{};
    Form form = Form::iterative;
    double setting = 0;

    Status status = Status::failed;
    int iterations = 0;
    double seconds = 0; ///< Of CPU time.
    /// Of its velocity from that of the grid's first converged run, over the largest speed.
    double difference = notKnown;
    /// Why it failed.
    std::string message{};
    bool resumed = false;
};

struct GridResult
{
    double factor = 1;
    Index cells = 0;
    int dimensions = 3;
    double quantity = notKnown;
    std::vector<Trial> trials{};
};

/// A private copy of the case on one grid, with the outcomes of the runs that were made on it.
class Bench
{
public:
    Bench(const Case& files, const Plan& plan, double factor);

    /// Without trials.
    const GridResult& grid() const { return grid_; }

    /// Runs the solver, unless the same run has been made before.
    void run(Trial& trial) const;

    /// That of the first converged run.
    double quantity(const Solver& solver) const;

private:
    Dictionary solutionFor(const Trial& trial) const;
    void execute(Trial& trial, const std::string& solution) const;
    std::vector<double> velocityIn(const std::string& folder) const;

    const Case& files_;
    const Plan& plan_;
    std::string folder_;
    GridResult grid_;
};

/// The function, and the column if one is named.
std::pair<std::string, std::string> splitQuantity(const std::string& quantity);

/// Writes results.csv, summary.csv and report.html. Returns the findings as lines for the log.
std::vector<std::string> writeFindings(const Case& files, const Plan& plan,
                                       std::span<const GridResult> grids);

/// Only results.csv.
void writeTrials(const Plan& plan, std::span<const GridResult> grids);

} // namespace couplet
