// The way to a steady state that needs no tuning: multigrid cycles, mixed by Anderson's method, and
// a guard that steps back from a blow-up and goes on more carefully after one, or after a stall.
#pragma once

#include "flow/Convergence.hpp"
#include "flow/acceleration/Anderson.hpp"
#include "flow/acceleration/Multigrid.hpp"
#include "flow/acceleration/Settling.hpp"

namespace couplet {

class Accelerator
{
public:
    Accelerator(Flow& flow, const Algorithm& algorithm, const Convergence& convergence);

    /// For the log.
    std::string description() const;

    /// One cycle. Returns the residuals at its start. Throws Divergence when no care is left.
    Residuals cycle();

    /// Whether the last cycle has found the answer.
    bool converged() const { return converged_; }

    /// Whether even the most careful strategy has stopped making progress.
    bool exhausted() const { return exhausted_; }

private:
    Residuals attempt();
    bool isMixingWorthwhile(double error) const;
    int patience() const;
    void watch(double error);
    bool growCareful(bool blewUp);
    void adopt();
    void save();
    void restore();
    std::vector<Unknown> unknowns() const;

    Flow& flow_;
    const Algorithm& algorithm_;
    const Convergence& convergence_;
    Settling settling_;
    Multigrid multigrid_;
    Strategy strategy_;
    int steps_ = 0; ///< Towards more care.
    std::optional<Anderson> anderson_;
    bool cold_ = true;
    bool converged_ = false;
    bool exhausted_ = false;

    /// The last state known to be good, and its error.
    std::vector<Buffer<float>> saved_;
    double savedError_ = 1;

    double bestError_ = 1;
    int cyclesSinceBest_ = 0;
};

} // namespace couplet
