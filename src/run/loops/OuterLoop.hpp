// The iterations within one time step: those that the case plans, and more where they turn out not
// to be enough.
#pragma once

#include "acceleration/StepEconomy.hpp"
#include "flow/checks/SplittingWatch.hpp"
#include "run/loops/Job.hpp"

namespace couplet {

class OuterLoop
{
public:
    explicit OuterLoop(const Job& job);

    /// Before a step's fields are refreshed.
    void begin(double courant);
    /// Returns the residuals of the step's last iteration.
    Residuals step();
    /// For the log's last line. It may be empty.
    std::string summary() const { return economy_ ? economy_->summary() : ""; }
    /// Whether the case asks for the steps of the algorithm as it is published.
    bool isPublished() const { return published_; }
    int iterations() const { return iterations_; }

    /// What to do about a divergence, if the splitting is its likely cause.
    std::optional<std::string> advice() const;

private:
    enum class Controls : std::uint8_t { none, early, last, converging, repairing };

    void setControls(Controls controls);
    Residuals iterate();
    Residuals iterateAsPlanned();
    Residuals iterateLoosely(double share);
    Residuals iterateUntilAccurate();
    std::string remedy() const;

    const Job& job_;
    Convergence convergence_;
    bool published_;
    bool untilConverged_ = false;
    bool mayStopEarly_ = false;
    int limit_ = 1;
    int iterations_ = 0;
    Controls controls_ = Controls::none;
    SplittingWatch watch_;
    std::optional<StepEconomy> economy_;
    double firstResidual_ = 0; ///< Of momentum, in this step.
    bool impulsive_ = false;   ///< Whether the first step must make the flux conserve mass.
    bool announced_ = false;
    int futileSteps_ = 0; ///< Iterated to no avail, since the last that met its equations.
};

} // namespace couplet
