// Anderson (1965) mixing: replaces the result of an iteration by the combination of the last few
// results whose changes cancel best.
#pragma once

#include "core/Array.hpp"

#include <span>

namespace couplet {

/// An array of the iteration's state.
struct Unknown
{
    Array* values = nullptr;
    /// Of its changes in the least-squares problem. Zero lets it only follow the others.
    double weight = 0;
    /// Its changes count relative to its value, and mixing keeps it above zero.
    bool positive = false;
};

class Anderson
{
public:
    /// Takes the present values as the start of the first iteration.
    Anderson(std::span<const Unknown> unknowns, int depth);

    /// To be called after each iteration. Leaves the start of the next in the arrays.
    void mix();

private:
    /// Differences between iterations are small, so single precision loses nothing that matters.
    using Floats = Buffer<float>;

    struct Part
    {
        Unknown unknown;
        Array start;
        Floats change;
        std::vector<Floats> resultSteps;
        std::vector<Floats> changeSteps;
    };

    void record(Part& part) const;
    std::vector<double> coefficients();
    /// Returns the product of the whole step with the iteration's own.
    double findShift(Part& part, std::span<const double> gamma, int nextSlot) const;

    int depth_;
    std::vector<Part> parts_;
    int iterations_ = 0;
    int slot_ = 0;
    std::vector<double> gram_;
};

} // namespace couplet
