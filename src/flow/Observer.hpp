// What watches a run without changing it, as function objects do. A solver has one of each kind
// that a linked or loaded library has registered. In a parallel run every rank has its own, which
// sees that rank's share of the flow.
#pragma once

#include "core/Clock.hpp"
#include "core/CommandLine.hpp"
#include "flow/Convergence.hpp"

namespace couplet {

class Observer
{
public:
    static constexpr std::string_view family = "observer";

    virtual ~Observer() = default;

    /// Called after each iteration or time step, once its time directory is written if one is due.
    /// State::U and State::p are current only within withOutputFields.
    virtual void afterStep(Flow& flow, const Clock& clock, const Residuals& residuals) = 0;

    /// With -postProcess, called instead for each stored time, with a flow that was read from it.
    virtual void atStoredTime(Flow& flow) = 0;
};

/// Made from the first flow. Of that, only the mesh and the Case outlive a stored time.
using Observers = Registry<Observer, const Flow&, const CommandLine&>;

} // namespace couplet
