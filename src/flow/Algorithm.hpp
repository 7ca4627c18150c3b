// What a solver application is: a function that takes a Flow through one iteration. Reading, time
// stepping, convergence, acceleration and output come from the library.
#pragma once

#include "flow/Flow.hpp"

namespace couplet {

struct Algorithm
{
    std::string_view name;
    void (*iterate)(Flow&) = nullptr;

    /// Whether one iteration completes a time step, as PISO's does. Other algorithms repeat until
    /// the step has converged, unless the case gives nOuterCorrectors.
    bool splitsOperators = false;

    /// Keywords of fvSolution's SIMPLE dictionary, for a case that does not give them.
    std::string_view defaults{};
};

/// The whole of a solver's main. Returns the exit status: 0 finished, 1 bad input, 2 diverged.
int run(int argc, char** argv, const Algorithm& algorithm);

} // namespace couplet
