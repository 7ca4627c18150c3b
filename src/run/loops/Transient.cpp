// Time-accurate stepping.
#include "core/Log.hpp"
#include "flow/checks/Backflow.hpp"
#include "flow/checks/Courant.hpp"
#include "flow/checks/SpeedLimit.hpp"
#include "motion/MeshMotion.hpp"
#include "run/Output.hpp"
#include "run/loops/Job.hpp"
#include "run/loops/Monitor.hpp"
#include "run/loops/OuterLoop.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace couplet {

namespace {

/// See ConvectionTerms::inertia. A cell's negative coefficients add up to half its throughflow at
/// most, and the diagonal dominates while they stay below half its inertia.
double centralInertia(const State& state, double courantRate)
{
    constexpr double margin = 0.9;
    const TimeStep& step = state.stepping.step;
    if (step.memory == 0) {
        return 0; // Nothing is extrapolated.
    }
    if (courantRate <= margin * step.implicit) {
        return Stepping::ample;
    }
    return state.kinematic ? margin * step.implicit / (2 * state.mesh.dimensions()) : 0;
}

void beginStepOfConditions(Flow& flow)
{
    const State& state = flow.state();
    const TimeStep& step = state.stepping.step;
    for (VolField* field : state.fields()) {
        if (std::ranges::none_of(field->conditions(), &BoundaryCondition::followsSteps)) {
            continue;
        }
        if (field == &state.U) {
            flow.momentum().updateCells();
        }
        for (const auto& condition : field->conditions()) {
            condition->beginStep(state, {.deltaT = step.deltaT, .secondOrder = step.memory != 0});
        }
    }
}

class TransientRun : public Stepper
{
public:
    explicit TransientRun(const Job& job)
        : job_(job),
          flow_(job.flow),
          clock_(job.clock),
          outer_(job),
          remembers_(startHistories(flow_)),
          speedLimit_(flow_),
          backflow_(flow_),
          monitor_(flow_.state().setup.files, clock_, false),
          rate_(courantRate(flow_.state()))
    {}

    void step() override;
    const Residuals& residuals() const override { return residuals_; }

    void report() override
    {
        monitor_.conclude(fmt::format("{} reached time {} in {} steps", job_.algorithm.name,
                                      clock_.name(), steps_));
        if (const std::string saved = outer_.summary(); !saved.empty()) {
            log::line(saved);
        }
    }

private:
    void solveStep();

    const Job& job_;
    Flow& flow_;
    Clock& clock_;
    OuterLoop outer_;
    bool remembers_; ///< Whether the time scheme knows of a step before this one.
    SpeedLimit speedLimit_;
    BackflowWatch backflow_;
    Monitor monitor_;
    double rate_; ///< See courantRate.
    Index steps_ = 0;
    Residuals residuals_;
};

void TransientRun::solveStep()
{
    try {
        residuals_ = outer_.step();
        if (const std::optional<std::string> breach = speedLimit_.breach()) {
            throw Divergence(*breach);
        }
    } catch (const Divergence& error) {
        const std::string advice = outer_.advice().value_or(fmt::format(
            "The Courant number was {:.3g}. Shorten deltaT, or set adjustTimeStep with a maxCo "
            "below 1, or use a bounded scheme such as vanLeer.",
            rate_ * clock_.deltaT()));
        throw Divergence(fmt::format("{} diverged at time {}: {}.\n{}", job_.algorithm.name,
                                     clock_.name(), error.what(), advice));
    }
}

void TransientRun::step()
{
    State& state = flow_.state();
    double wanted = TimeControls::unlimited;
    for (const auto& observer : job_.observers) {
        wanted = std::min(wanted, observer->nextTime(clock_).value_or(wanted));
    }
    clock_.adjustTimeStep(rate_, wanted);
    clock_.advance();
    ++steps_;
    // The first step of all holds the jump to a field that conserves mass, which a scheme
    // with memory would never forget. So the second is Euler's too (Rannacher, 1984).
    const TimeStep step(state.setup.schemes.time(), clock_.deltaT(),
                        remembers_ && clock_.step() > 2 ? clock_.previousDeltaT() : 0);
    remembers_ = true;
    state.stepping.step = step;
    state.time = clock_.time();
    beginStepOfConditions(flow_);
    const double courant = rate_ * clock_.deltaT();
    if (!outer_.isPublished() || !state.filterWidths.empty()) {
        state.stepping.centralInertia = centralInertia(state, rate_);
    }
    MeshMotion* motion = motionOf(flow_);
    if (step.memory == 0 && motion == nullptr) {
        flow_.momentum().keepVelocity();
    } else {
        flow_.momentum().moveVelocity([&] {
            for (Variable* variable : flow_.variables()) {
                variable->extrapolate(step);
            }
            if (motion != nullptr) {
                motion->move();
            }
        });
    }
    outer_.begin(courant);
    flow_.refresh();

    solveStep();
    for (Variable* variable : flow_.variables()) {
        variable->advanceHistory(step);
    }
    for (const auto& model : flow_.models()) {
        model->endStep();
    }

    rate_ = courantRate(state);
    const std::array<NamedResidual, 2> notes{
        {{.name = "Courant", .value = rate_ * clock_.deltaT()},
         {.name = "iterations", .value = static_cast<double>(outer_.iterations())}}};
    constexpr Index backflowInterval = 16;
    if (steps_ % backflowInterval == 0 || clock_.isWriteTime()) {
        backflow_.check();
    }
    monitor_.record(residuals_, notes, clock_.finished());
    job_.finishStep(residuals_);
}

} // namespace

std::unique_ptr<Stepper> makeTransientStepper(const Job& job)
{
    return std::make_unique<TransientRun>(job);
}

} // namespace couplet
