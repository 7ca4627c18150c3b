#include "run/loops/AnswerWatch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace couplet {

namespace {

double averageOf(std::span<const double> values)
{
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

} // namespace

/// A run that has taken long to get here has slow modes, which only a long window shows.
Index AnswerWatch::window() const
{
    constexpr Index shortest = 15;
    return std::max(shortest, std::ssize(logErrors_) / 5);
}

double AnswerWatch::fallOver(Index length) const
{
    const std::span<const double> both = std::span(logErrors_).last(2 * length);
    return averageOf(both.first(length)) - averageOf(both.last(length));
}

void AnswerWatch::record(const Residuals& residuals,
                         const std::function<std::vector<Monitored>()>& quantities)
{
    logErrors_.push_back(std::log(std::max(residuals.largest(), 1e-300)));
    constexpr Index glance = 5;
    const bool slow = std::ssize(logErrors_) >= 2 * glance && fallOver(glance) < std::log(1.2);
    if (!slow && quantities_.empty()) {
        return;
    }
    std::vector<Monitored> now = quantities();
    if (now.size() != quantities_.size()) {
        histories_.assign(now.size(), {});
    }
    quantities_ = std::move(now);
    for (std::size_t n = 0; n < quantities_.size(); ++n) {
        histories_[n].push_back(quantities_[n].value);
    }
}

AnswerWatch::Statistics AnswerWatch::statisticsOf(std::span<const double> history) const
{
    const std::span<const double> both = history.last(2 * window());
    const double mean = averageOf(both);
    double squares = 0;
    for (const double value : both) {
        squares += (value - mean) * (value - mean);
    }
    return {.mean = mean,
            .deviation = std::sqrt(squares / static_cast<double>(both.size())),
            .drift = averageOf(both.last(window())) - averageOf(both.first(window()))};
}

bool AnswerWatch::hasSettled(Falling falling) const
{
    if (histories_.empty() || std::ssize(histories_.front()) < 2 * window()) {
        return false;
    }
    const double fall = fallOver(window());
    const bool creeps = falling == Falling::ignored && fall > 0;
    if (std::abs(fall) > std::log(1.2) && !creeps) {
        return false;
    }
    // Larger residuals are no small cycle about a solution.
    constexpr double largestError = 0.05;
    if (averageOf(std::span(logErrors_).last(window())) > std::log(largestError)) {
        return false;
    }
    for (std::size_t n = 0; n < quantities_.size(); ++n) {
        // A side force that should vanish is judged against the drag.
        double largest = 0;
        for (std::size_t other = 0; other < quantities_.size(); ++other) {
            if (quantities_[other].source == quantities_[n].source) {
                largest = std::max(largest, std::abs(statisticsOf(histories_[other]).mean));
            }
        }
        // A steady drift is 1.7 times the deviation that it makes, and an oscillation's is far
        // less.
        const Statistics own = statisticsOf(histories_[n]);
        const double scale = std::max(std::abs(own.mean), (creeps ? 1 : 0.01) * largest);
        const double allowed = std::max((creeps ? 0.005 : 0.002) * scale, 0.5 * own.deviation);
        const bool steady = std::abs(own.drift) <= allowed && own.deviation <= 0.05 * largest;
        if (!steady) {
            return false;
        }
    }
    return true;
}

std::string AnswerWatch::summary() const
{
    std::string text =
        fmt::format("The residuals were not met, but they fall slowly if at all, and the "
                    "answer has settled.\nMeans and standard deviations over the "
                    "last {} iterations:",
                    2 * window());
    for (std::size_t n = 0; n < quantities_.size(); ++n) {
        const Statistics own = statisticsOf(histories_[n]);
        text += fmt::format("\n    {} {}: {:.6g} +- {:.2g}", quantities_[n].source,
                            quantities_[n].name, own.mean, own.deviation);
    }
    return text;
}

} // namespace couplet
