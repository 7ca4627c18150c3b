#include "flow/Convergence.hpp"

#include "core/dictionary/Choice.hpp"
#include "finiteVolume/Scalar.hpp"
#include "flow/checks/Places.hpp"
#include "flow/pressure/MassImbalance.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace couplet {

namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

bool isVelocity(const Variable& variable)
{
    return variable.field == "U";
}

/// Σ |flux| × amount(face) over the faces where the flow enters by a prescribed velocity.
double inflow(const State& state, const auto& amount)
{
    double total = 0;
    for (Index face = 0; face < state.mesh.boundarySize(); ++face) {
        if (state.U.prescribed[face] != 0 && state.phi.boundary[face] < 0) {
            total -= state.phi.boundary[face] * amount(face);
        }
    }
    return state.mesh.cells().total(total);
}

double massInflow(const State& state)
{
    return inflow(state, [](Index /*face*/) { return 1.0; });
}

} // namespace

bool Residuals::converged() const
{
    const auto isMet = [](const NamedResidual& entry) { return entry.value <= entry.tolerance; };
    return std::ranges::all_of(entries, isMet) && std::ranges::all_of(imbalances, isMet);
}

double Residuals::largest() const
{
    return std::ranges::max(entries, {}, &NamedResidual::value).value;
}

const NamedResidual& Residuals::worst() const
{
    const auto excess = [](const NamedResidual& entry) {
        return entry.value / std::max(entry.tolerance, 1e-300);
    };
    const auto usual = std::ranges::max_element(entries, {}, excess);
    const auto other = std::ranges::max_element(imbalances, {}, excess);
    return other != imbalances.end() && excess(*other) > excess(*usual) ? *other : *usual;
}

Convergence::Convergence(const Flow& flow, double fallback) : flow_(flow)
{
    const State& state = flow.state();
    const Solution& solution = state.setup.solution;
    if (const Entry* entry = solution.find("convergenceMeasure")) {
        measure_ = chosen<Measure>(*entry, {"OpenFOAM", "inletFlux", "massImbalance"});
        if (measure_ == Measure::massImbalance) {
            imbalance_ = std::make_shared<MassImbalance>(flow);
            fallback =
                1e-4; // Mass balances in a fluid at rest, however far T is from its solution.
        }
        if (measure_ == Measure::inletFlux) {
            fallback = 5e-4; // Semião and Carvalho (1997)
            if (massInflow(state) == 0) {
                entry->fail("inletFlux needs an inlet with a prescribed velocity");
            }
        }
    }

    std::vector<std::string> fields;
    for (const Variable* variable : flow.variables()) {
        fields.push_back(variable->field);
    }
    fields.push_back(state.p.name);
    double loosest = -1;
    for (const std::string& field : fields) {
        const std::optional<double> tolerance = solution.tolerance(field);
        if (tolerance && !description_.starts_with(field + " ")) {
            description_ += fmt::format("{} {:g}, ", field, *tolerance);
        }
        loosest = std::max(loosest, tolerance.value_or(-1));
        tolerances_.push_back(tolerance.value_or(unlimited));
    }
    if (loosest < 0) {
        loosest = fallback;
        std::ranges::fill(tolerances_, fallback);
        description_ = fmt::format("no residualControl, so all residuals {:g}, ", fallback);
    }
    tolerances_.push_back(std::min(tolerances_.back(), loosest));
    description_ += fmt::format("continuity {:g}", tolerances_.back());
}

std::string Convergence::description() const
{
    return (imbalance_ ? imbalance_->description() : "") + description_
           + (measure_ == Measure::inletFlux ? "; relative to the inlet's fluxes" : "");
}

double Convergence::inletFluxOf(const Variable& variable) const
{
    const State& state = flow_.state();
    const double flux = inflow(state, [&](Index face) {
        return std::abs(isVelocity(variable)
                            ? dot(state.U.onBoundary(face), state.mesh.faceNormal(face))
                            : variable.boundary.value[face]);
    });
    return flux * variable.residualWeight;
}

/// A velocity that dies away keeps its normalised residuals for ever, since their norms go with it.
bool Convergence::hasComeToRest() const
{
    double size = 0;
    for (const Variable* variable : flow_.variables()) {
        if (isVelocity(*variable) && variable->residual) {
            size +=
                (variable->residual->sum + variable->residual->scale) / variable->residualWeight;
        }
    }
    firstSize_ = firstSize_ > 0 ? firstSize_ : size;
    constexpr double roundOff = 1e-14;
    return flow_.state().steady && size < roundOff * firstSize_;
}

Residuals Convergence::residuals() const
{
    // A component that symmetry keeps near zero has a norm as small as its residual. It is judged
    // against the main component instead.
    double leastVelocityNorm = 0;
    double velocityScale = 0;
    for (const Variable* variable : flow_.variables()) {
        if (isVelocity(*variable) && variable->residual) {
            const double weight = variable->residualWeight;
            leastVelocityNorm =
                std::max(leastVelocityNorm, 0.01 * variable->residual->norm / weight);
            velocityScale = std::max(velocityScale, variable->residual->scale / weight);
        }
    }

    const bool atRest = hasComeToRest();
    Residuals result;
    const auto add = [&](const std::string& name, double value) {
        result.entries.push_back(
            {.name = name, .value = value, .tolerance = tolerances_[result.entries.size()]});
    };
    for (const Variable* variable : flow_.variables()) {
        Residual residual = variable->residual.value_or(Residual{});
        if (isVelocity(*variable)) {
            residual.norm = std::max(residual.norm, leastVelocityNorm * variable->residualWeight);
            residual.scale = velocityScale * variable->residualWeight;
        }
        if (measure_ == Measure::inletFlux) {
            residual.norm = inletFluxOf(*variable);
        }
        add(variable->name, atRest && isVelocity(*variable) ? 0 : residual.normalised());
        result.entries.back().solve = variable->firstSolve.value_or(SolveRecord{});
    }
    Residual mass = flow_.pressure().residual.value_or(Residual{});
    if (measure_ == Measure::inletFlux) {
        mass.norm = massInflow(flow_.state());
    }
    add(flow_.state().p.name, atRest ? 0 : mass.normalised());
    result.entries.back().solve = flow_.pressure().firstSolve.value_or(SolveRecord{});
    add("continuity", atRest ? 0 : flow_.pressure().continuityError());
    if (imbalance_) {
        result.imbalances = imbalance_->record();
    }
    return result;
}

void checkBounded(const Flow& flow)
{
    const auto check = [&](const std::string& name, const Grid& grid, const Array& values,
                           double limit) {
        if (const double largest = peakOf(grid, values); !(largest < limit)) {
            throw Divergence(fmt::format("{} reached {:.3g} near {}", name, largest,
                                         placeOfPeak(flow.state().mesh, grid, values)));
        }
    };
    // Low enough to stop before an overflow spreads over the whole field and hides the place.
    constexpr double fastest = 1e10;
    constexpr double largestScalar = 1e40;
    for (const Variable* variable : flow.variables()) {
        check(variable->name, variable->grid, variable->values,
              isVelocity(*variable) ? fastest : largestScalar);
    }
    const State& state = flow.state();
    check(state.p.name, state.mesh.cells(), state.p[0].values, largestScalar);
}

} // namespace couplet
