#include "acceleration/FrequencyDamping.hpp"

#include <cmath>

namespace couplet {

/// A mean of fluxes that conserve mass does so too, so they are damped alike, and not found anew.
FrequencyDamping::FrequencyDamping(Flow& flow) : cells_(flow.state().mesh.cells())
{
    const auto add = [&](Array& values) {
        parts_.push_back({.values = &values, .mean = {values.begin(), values.end()}});
    };
    add(flow.state().phi.interior);
    add(flow.state().phi.boundary);
    for (const auto& component : flow.momentum().components()) {
        add(component->values);
    }
}

void FrequencyDamping::apply()
{
    // The swings take about twelve iterations, and the mean must be too slow to follow them. Slow
    // changes are held back by the factor 1 + gain × (width - 1).
    constexpr float width = 4;
    constexpr float gain = 0.15F;
    double swing = 0;
    for (int n = 0; Part & part : parts_) {
        const double squares = forSlots(
            std::ssize(part.mean), [x = part.values->data(), mean = part.mean.data()](Index i) {
                const auto now = static_cast<float>(x[i]);
                const float moved = mean[i] + (now - mean[i]) / width;
                // Rounding would stop the mean just short of a converged value, and so shift
                // that.
                mean[i] = moved == mean[i] ? now : moved;
                const double gap = now - mean[i];
                x[i] -= gain * gap;
                return gap * gap;
            });
        swing += n++ < 2 ? 0 : squares;
    }
    // The gap first opens while the means fall behind. In a flow that settles, it then closes by a
    // quarter or more in ten iterations.
    constexpr std::size_t opening = 5;
    constexpr std::size_t span = 10;
    swings_.push_back(std::sqrt(cells_.total(swing)));
    persist_ = persist_
               || (swings_.size() > opening + span
                   && swings_.back() > 0.85 * swings_[swings_.size() - 1 - span]);
}

} // namespace couplet
