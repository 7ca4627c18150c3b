// Selective frequency damping (Åkervik and others, 2006). Behind a bluff body an iteration sheds
// eddies of its own, and the drag wanders with them. So each iterate is drawn a little towards a
// running mean of the earlier ones. That leaves a steady state as it is, and cannot hold one that
// the flow leaves without swinging.
#pragma once

#include "flow/Flow.hpp"

namespace couplet {

class FrequencyDamping
{
public:
    /// The means start from the flow as it is.
    explicit FrequencyDamping(Flow& flow);

    /// To be called after each iteration.
    void apply();

    /// Whether the iterates have at any time been slow to close in on their means.
    bool swingsPersist() const { return persist_; }

private:
    struct Part
    {
        Array* values;
        Buffer<float> mean;
    };

    const Grid& cells_;
    std::vector<Part> parts_;    ///< The two of the flux come first.
    std::vector<double> swings_; ///< By iteration, the distance of U from its mean.
    bool persist_ = false;
};

} // namespace couplet
