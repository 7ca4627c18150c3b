// What the runs show: effort against the setting, the best settings, and the error of the grid.
#include "Study.hpp"

#include "postProcessing/Table.hpp"
#include "visual/Page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace couplet {

namespace {

/// Converged answers further apart than this part of the largest speed are not the same.
constexpr double sameAnswer = 0.01;

std::string number(double value, int digits = 6)
{
    return std::isnan(value) ? "" : fmt::format("{:.{}g}", value, digits);
}

bool converged(const Trial& trial)
{
    return trial.status == Status::converged;
}

/// The runs of one solver in one form, by ascending setting.
struct Series
{
    std::span<const Trial> trials;

    const Trial* best() const
    {
        const auto found = std::ranges::min_element(trials, {}, [](const Trial& trial) {
            return converged(trial) ? trial.iterations : std::numeric_limits<int>::max();
        });
        return converged(*found) ? &*found : nullptr;
    }

    /// The unbroken range of settings round the best that converge within `times` its iterations.
    std::pair<double, double> range(double times) const
    {
        const Trial* low = best();
        const Trial* high = low;
        const auto fits = [&, limit = times * low->iterations](const Trial& trial) {
            return converged(trial) && trial.iterations <= limit;
        };
        while (low != &trials.front() && fits(low[-1])) {
            --low;
        }
        while (high != &trials.back() && fits(high[1])) {
            ++high;
        }
        return {low->setting, high->setting};
    }
};

std::vector<Series> seriesOf(const GridResult& grid)
{
    std::vector<Series> all;
    for (const Trial& trial : grid.trials) {
        const Trial* first = all.empty() ? nullptr : all.back().trials.data();
        if (first == nullptr || first->solver.name != trial.solver.name
            || first->form != trial.form) {
            first = &trial;
            all.emplace_back();
        }
        all.back().trials = {first, &trial + 1};
    }
    return all;
}

void addPlots(Page& page, const GridResult& grid, Form form)
{
    for (const bool timed : {false, true}) {
        Graph graph{.xLabel =
                        form == Form::iterative ? "Relaxation factor" : "Time step, Δt U / Δx",
                    .yLabel = timed ? "CPU time (s)" : "Iterations",
                    .logX = form == Form::timeMarching,
                    .logY = true,
                    .marked = true};
        for (const Series& series : seriesOf(grid)) {
            if (series.trials[0].form != form) {
                continue;
            }
            Curve& curve = graph.curves.emplace_back(series.trials[0].solver.name);
            for (const Trial& trial : series.trials) {
                const double effort = timed ? trial.seconds : trial.iterations;
                curve.x.push_back(trial.setting);
                curve.y.push_back(converged(trial) ? effort : notKnown);
            }
        }
        page.figure(fmt::format("{}, {} form, {} cells", timed ? "CPU time" : "Iterations",
                                form == Form::iterative ? "iterative" : "time-marching",
                                grid.cells),
                    draw(graph));
    }
}

std::string compareAnswers(const GridResult& grid)
{
    const Trial* furthest = nullptr;
    for (const Trial& trial : grid.trials) {
        if (converged(trial) && (furthest == nullptr || trial.difference > furthest->difference)) {
            furthest = &trial;
        }
    }
    const auto count = std::ranges::count_if(grid.trials, converged);
    if (count < 2) {
        return fmt::format("{} run converged, so there are no answers to compare.",
                           count == 0 ? "No" : "Only one");
    }
    if (furthest->difference <= sameAnswer) {
        return fmt::format("The {} converged answers coincide: their velocities differ by at most "
                           "{:.1e} of the largest.",
                           count, furthest->difference);
    }
    return fmt::format("The converged answers DIFFER: the velocity of {} ({}, {}) is {:.1e} of the "
                       "largest from the "
                       "first. Tighten -tolerance, or look for a second solution.",
                       furthest->solver.name, nameOf(furthest->form), furthest->setting,
                       furthest->difference);
}

/// Of three grids, coarsest first, by the procedure of Celik et al. (2008).
std::string describeGridError(std::span<const GridResult, 3> grids)
{
    const auto ratio = [&](int n) {
        return std::pow(static_cast<double>(grids[n + 1].cells)
                            / static_cast<double>(grids[n].cells),
                        1.0 / grids[n].dimensions);
    };
    const double fine = grids[2].quantity;
    const double lastChange = fine - grids[1].quantity;
    const double changes = (grids[1].quantity - grids[0].quantity) / lastChange;
    if (!std::isfinite(changes) || changes == 0 || ratio(0) <= 1 || ratio(1) <= 1) {
        return "The three finest grids do not give three different values, so there is no order.";
    }
    const double sign = changes > 0 ? 1 : -1;
    const auto excess = [&](double p) {
        return std::pow(ratio(1), p) * (std::pow(ratio(0), p) - sign)
                   / (std::pow(ratio(1), p) - sign)
               - std::abs(changes);
    };
    double low = 1e-3;
    double high = 20;
    if (excess(low) > 0 || excess(high) < 0) {
        return "The changes from grid to grid follow no power of the spacing, so there is no "
               "order. Refine further.";
    }
    while (high - low > 1e-9) {
        (excess(0.5 * (low + high)) < 0 ? low : high) = 0.5 * (low + high);
    }
    const double remaining = lastChange / (std::pow(ratio(1), low) - 1);
    return fmt::format("Observed order {:.3f}, extrapolated value {:.7g}, grid convergence index "
                       "{:.3g}% on the finest grid.{}",
                       low, fine + remaining, 125 * std::abs(remaining / fine),
                       sign < 0 ? " The values oscillate, so these figures are doubtful." : "");
}

void addGridStudy(Page& page, const Plan& plan, std::span<const GridResult> grids,
                  std::vector<std::string>& lines)
{
    const std::string name = plan.quantity.empty() ? "Mean speed (m/s)" : plan.quantity;
    page.heading("Dependence on the grid");
    std::vector<Page::Row> rows;
    for (const GridResult& grid : grids) {
        rows.push_back({number(grid.factor), std::to_string(grid.cells), number(grid.quantity, 8)});
        lines.push_back(fmt::format("{} on {} cells: {}", name, grid.cells,
                                    std::isnan(grid.quantity) ? "none" : rows.back()[2]));
    }
    page.table({"Refinement", "Cells", name}, rows);
    lines.push_back(grids.size() < 3 ? "An observed order needs three grids."
                                     : describeGridError(grids.last<3>()));
    page.paragraph(lines.back());
}

} // namespace

void writeTrials(const Plan& plan, std::span<const GridResult> grids)
{
    std::string text = "cells,solver,formulation,setting,status,iterations,seconds,difference\n";
    for (const GridResult& grid : grids) {
        for (const Trial& trial : grid.trials) {
            text += fmt::format("{},{},{},{},{},{},{},{}\n", grid.cells,
                                asCsvText(trial.solver.name), nameOf(trial.form), trial.setting,
                                statusNames()[static_cast<int>(trial.status)], trial.iterations,
                                number(trial.seconds, 4), number(trial.difference, 3));
        }
    }
    writeFile(plan.output + "/results.csv", text);
}

std::vector<std::string> writeFindings(const Case& files, const Plan& plan,
                                       std::span<const GridResult> grids)
{
    Page page("Algorithms compared on "
              + std::filesystem::path(files.directory()).filename().string());
    page.paragraph(fmt::format(
        "Each run goes from the first stored time to the steady state, {} acceleration, until it "
        "meets {}. "
        "A run that diverges or needs more than {} iterations has no point in the plots. "
        "CPU time is that of one thread, and includes reading the case.",
        plan.accelerated ? "with" : "without",
        plan.tolerance ? fmt::format("residuals of {:g}", *plan.tolerance)
                       : "the case's residualControl",
        plan.maxIterations));
    std::vector<std::string> lines;
    std::string summary =
        "cells,solver,formulation,best,iterations,seconds,stableFrom,stableTo,goodFrom,goodTo\n";
    for (const GridResult& grid : grids) {
        page.heading(fmt::format("{} cells", grid.cells));
        const Page::Row columns{"Solver",  "Form",          "Best setting",         "Iterations",
                                "CPU (s)", "Converges for", "Within twice the best"};
        std::vector<Page::Row> rows;
        for (const Series& series : seriesOf(grid)) {
            const Trial& first = series.trials[0];
            Page::Row& row = rows.emplace_back(Page::Row{first.solver.name, nameOf(first.form)});
            summary += fmt::format("{},{},{},", grid.cells, asCsvText(row[0]), row[1]);
            if (const Trial* best = series.best()) {
                const auto [from, to] = series.range(std::numeric_limits<double>::max());
                const auto [goodFrom, goodTo] = series.range(2);
                row.insert(row.end(), {number(best->setting), std::to_string(best->iterations),
                                       number(best->seconds, 3), fmt::format("{} to {}", from, to),
                                       fmt::format("{} to {}", goodFrom, goodTo)});
                summary += fmt::format("{},{},{},{},{},{},{}\n", row[2], row[3], row[4], from, to,
                                       goodFrom, goodTo);
            } else {
                row.emplace_back("none");
                row.resize(columns.size());
                summary += ",,,,,,\n";
            }
        }
        page.table(columns, rows);
        lines.push_back(fmt::format("\nOn {} cells:", grid.cells));
        rows.insert(rows.begin(), columns);
        for (const Page::Row& row : rows) {
            lines.push_back(fmt::format("{:<10} {:<13} {:>12} {:>10} {:>8}  {:<14} {}", row[0],
                                        row[1], row[2], row[3], row[4], row[5], row[6]));
        }
        page.paragraph(lines.emplace_back(compareAnswers(grid)));
        std::string problems;
        for (const Trial& trial : grid.trials) {
            problems += converged(trial)
                            ? ""
                            : fmt::format("{}, {}, {}: {} after {} iterations {}\n",
                                          trial.solver.name, nameOf(trial.form), trial.setting,
                                          statusNames()[static_cast<int>(trial.status)],
                                          trial.iterations, trial.message);
        }
        if (!problems.empty()) {
            page.listing("Runs that did not converge", problems);
        }
        for (const Form form : plan.forms) {
            addPlots(page, grid, form);
        }
    }
    if (grids.size() > 1 || !plan.quantity.empty()) {
        lines.emplace_back();
        addGridStudy(page, plan, grids, lines);
    }
    writeFile(plan.output + "/summary.csv", summary);
    page.write(plan.output + "/report.html");
    return lines;
}

} // namespace couplet
