#include "flow/pressure/MassImbalance.hpp"

#include "core/io/TextTable.hpp"
#include "core/parallel/Ranks.hpp"
#include "thermo/fluids/Buoyancy.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>

namespace couplet {

namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

std::string nameOf(const Variable& variable)
{
    return "R"
           + (variable.field == "U" ? std::string(1, "UVW"[variable.name.back() - 'x'])
                                    : variable.name);
}

} // namespace

MassImbalance::MassImbalance(const Flow& flow) : flow_(flow)
{
    const Solution& solution = flow.state().setup.solution;
    const auto add = [&](const std::string& name, double fallback) {
        limits_.push_back({.name = name, .tolerance = solution.tolerance(name).value_or(fallback)});
    };
    for (const Variable* variable : flow.variables()) {
        add(nameOf(*variable), unbounded);
    }
    add("RC", solution.tolerance("Smax") ? unbounded : 1e-9);
    add("Smax", unbounded);
    limits_.push_back({.name = "Ssum", .tolerance = unbounded});
}

std::string MassImbalance::description() const
{
    std::string text;
    for (const NamedResidual& limit : limits_) {
        if (limit.tolerance < unbounded) {
            text += fmt::format("{} {:g}, ", limit.name, limit.tolerance);
        }
    }
    return text;
}

std::vector<NamedResidual> MassImbalance::record()
{
    const State& state = flow_.state();
    const TimeStep& step = state.stepping.step;
    if (!step.scheme.isSteady() && state.time != time_) {
        time_ = state.time;
        iterations_ = 0;
        normaliser_ = 0;
    }
    const MassCreation& created = flow_.pressure().creation;
    if (++iterations_ <= 5) {
        normaliser_ = std::max(normaliser_, created.magnitude);
    }

    std::vector<NamedResidual> residuals = limits_;
    auto next = residuals.begin();
    const auto ratio = [](double a, double b) { return a == 0 ? 0 : a / (b > 0 ? b : a); };
    for (const Variable* variable : flow_.variables()) {
        next++->value = ratio(variable->residual.value_or(Residual{}).sum, variable->diagonalSum);
    }
    next[0].value = ratio(created.magnitude, normaliser_);
    next[1].value = created.largest;
    next[2].value = created.sum;

    // A step that starts near its solution cannot reduce the imbalance by many orders.
    const double terms = flow_.pressure().residual.value_or(Residual{}).scale
                         + step.implicit * integral(state.mesh.cells(), state.rho.values);
    if (created.magnitude <= 64 * std::numeric_limits<double>::epsilon() * terms) {
        next[0].tolerance = unbounded;
        next[1].tolerance = unbounded;
    }
    if (!step.scheme.isSteady() && isFirstRank()) {
        write(residuals);
    }
    return residuals;
}

void MassImbalance::write(std::span<const NamedResidual> residuals)
{
    if (!file_) {
        const Setup& setup = flow_.state().setup;
        file_.reset(createTable(setup.files.path("postProcessing/residuals/" + setup.startName),
                                "iterations.dat"));
        std::string heading = "# Time\tIteration";
        for (const NamedResidual& residual : residuals) {
            heading += "\t" + residual.name;
        }
        std::fputs((heading + "\n").c_str(), file_.get());
    }
    std::string row = fmt::format("{:.10g}\t{}", time_, iterations_);
    for (const NamedResidual& residual : residuals) {
        row += fmt::format("\t{:.6e}", residual.value);
    }
    std::fputs((row + "\n").c_str(), file_.get());
}

} // namespace couplet
