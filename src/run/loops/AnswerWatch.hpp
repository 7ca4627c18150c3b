// Many flows end in a small limit cycle, and never meet their tolerances. This tells when the
// residuals have levelled off and the monitored quantities no longer drift.
#pragma once

#include "flow/Observer.hpp"

namespace couplet {

class AnswerWatch
{
public:
    /// To be called after each cycle. It asks for `quantities` only once the residuals fall slowly.
    void record(const Residuals& residuals,
                const std::function<std::vector<Monitored>()>& quantities);

    /// Forgets all cycles so far.
    void restart() { *this = {}; }

    /// Whether residuals that still fall stand in the way.
    enum class Falling : std::uint8_t { awaited, ignored };
    bool hasSettled(Falling falling = Falling::awaited) const;

    /// Lines for the log, with each quantity's mean and standard deviation.
    std::string summary() const;

private:
    struct Statistics
    {
        double mean = 0;
        double deviation = 0;
        double drift = 0; ///< From the earlier window's mean to the later's.
    };

    /// Each of the two stretches of cycles that are compared.
    Index window() const;
    /// The logarithm of the factor by which the residuals fall from one window to the next.
    double fallOver(Index length) const;
    Statistics statisticsOf(std::span<const double> history) const;

    std::vector<double> logErrors_;
    std::vector<Monitored> quantities_;
    std::vector<std::vector<double>> histories_; ///< By quantity.
};

} // namespace couplet
