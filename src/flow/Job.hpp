// One run of an algorithm on a case, steady or time-accurate.
#pragma once

#include "core/Clock.hpp"
#include "flow/Algorithm.hpp"
#include "flow/Observer.hpp"
#include "mesh/MeshReader.hpp"

namespace couplet {

struct Job
{
    const Algorithm& algorithm;
    Flow& flow;
    Clock& clock;
    /// Whether the path is ours to choose: `acceleration` in fvSolution.
    bool accelerated = true;
    /// Only set everything up, as `-check` asks.
    bool checkOnly = false;
    std::span<const std::unique_ptr<Observer>> observers{};

    /// Runs what follows each iteration or step: the output, if it is due, and the observers.
    void finishStep(const Residuals& residuals) const;
};

void solveSteady(const Job& job);
void solveTransient(const Job& job);

} // namespace couplet
