// The lines of OpenFOAM's log that its tools and front ends parse, once for each step or cycle.
#include "core/Log.hpp"
#include "finiteVolume/Calculus.hpp"
#include "flow/Observer.hpp"
#include "flow/checks/Courant.hpp"
#include "run/loops/Monitor.hpp"

#include <fmt/core.h>

#include <cmath>
#include <ctime>

namespace couplet {

namespace {

class FoamLog : public Observer
{
public:
    FoamLog(const Flow& flow, const CommandLine& /*command*/)
        : dialect_(flow.state().setup.files.dialect())
    {}

    void afterStep(Flow& flow, const Clock& clock, const Residuals& residuals) override
    {
        if (!dialect_.shapesOutput) {
            return;
        }
        const State& state = flow.state();
        std::string text = fmt::format("\nTime = {}{}\n\n", clock.name(),
                                       dialect_.isSince(Fork::org, 10) ? "s" : "");
        for (const NamedResidual& residual :
             std::span(residuals.entries).first(residuals.entries.size() - 1)) {
            const bool isRelative = state.setup.inSingleFrame && residual.name.starts_with('U');
            text += fmt::format("Couplet:  Solving for {}, Initial residual = {:g}, Final residual "
                                "= {:g}, No Iterations {}\n",
                                isRelative ? "Urel" + residual.name.substr(1) : residual.name,
                                residual.value, residual.value * residual.solve.remainder,
                                residual.solve.iterations);
        }
        text += continuityErrors(flow, clock.deltaT());
        if (!state.steady) {
            text += courantNumbers(state, clock.deltaT());
        }
        if (clock.adjustsTimeStep() && !state.steady) {
            text += fmt::format("deltaT = {:g}\n", clock.deltaT());
        }
        log::line(text
                  + fmt::format("ExecutionTime = {:.3f} s  ClockTime = {:.0f} s",
                                static_cast<double>(std::clock()) / CLOCKS_PER_SEC,
                                secondsElapsed()));
    }

    bool readsTimeDirectories() const override { return false; }
    void atStoredTime(Flow& /*flow*/) override {}

private:
    /// As shares of the whole mass.
    std::string continuityErrors(Flow& flow, double deltaT)
    {
        const State& state = flow.state();
        const Grid& cells = state.mesh.cells();
        auto lost = cells.borrowNodes();
        flow.pressure().findImbalance(state.phi, lost);
        const auto [local, global, mass] =
            forNodes(cells, [&](Node node) {
                return sums(std::abs(lost[node.index]), lost[node.index],
                            state.rho.values[node.index] * node.volume);
            }).terms;
        cumulative_ += deltaT * global / mass;
        return fmt::format(
            "time step continuity errors : sum local = {:g}, global = {:g}, cumulative = {:g}\n",
            deltaT * local / mass, deltaT * global / mass, cumulative_);
    }

    static std::string courantNumbers(const State& state, double deltaT)
    {
        const Grid& cells = state.mesh.cells();
        auto rates = cells.borrowNodes();
        const double largest = findCourantRates(state, rates);
        const auto [passing, volume] =
            forNodes(cells, [&](Node node) {
                return sums(rates[node.index] * node.volume, node.volume);
            }).terms;
        return fmt::format("Courant Number mean: {:g} max: {:g}\n", deltaT * passing / volume,
                           deltaT * largest);
    }

    Dialect dialect_;
    double cumulative_ = 0;
};

const bool addedFoamLog = Observers::add<FoamLog>({"foamLog"});

} // namespace

} // namespace couplet
