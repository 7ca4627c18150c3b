#include "postProcessing/functions/ForceTables.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

bool isFoundations(const Dialect* layout)
{
    return layout != nullptr && (layout->fork == Fork::org || layout->fork == Fork::old);
}

bool isComSince(const Dialect* layout, int version)
{
    return layout != nullptr && layout->isSince(Fork::com, version);
}

} // namespace

std::vector<FunctionObject::Row> forceRows(const Dialect* layout, std::vector<std::string> force,
                                           std::vector<std::string> moment)
{
    const std::vector<std::string> parts{"total", "pressure", "viscous", "porous"};
    if (isFoundations(layout)) {
        FunctionObject::Row row{.file = "forces.dat", .columns = {}, .cells = {}};
        const std::size_t count = layout->isSince(Fork::org, 7) ? force.size() : parts.size();
        for (const auto& [name, cells] :
             {std::pair{"forces", &force}, std::pair{"moments", &moment}}) {
            cells->resize(count, "(0 0 0)");
            row.columns.push_back(
                fmt::format("{}({})", name, joined(std::span(parts).subspan(1, count - 1), " ")));
            row.cells.push_back("(" + joined(std::span(*cells).subspan(1), " ") + ")");
        }
        return {row};
    }
    std::vector<std::string> columns;
    for (const std::string& part : std::span(parts).first(force.size())) {
        columns.push_back(fmt::format("({0}_x {0}_y {0}_z)", part));
    }
    if (isComSince(layout, 2206)) {
        for (std::vector<std::string>* words : {&columns, &force, &moment}) {
            for (std::string& word : *words) {
                word = word.substr(1, word.size() - 2);
            }
        }
    }
    return {{.file = "force.dat", .columns = columns, .cells = force},
            {.file = "moment.dat", .columns = columns, .cells = moment}};
}

FunctionObject::Row coefficientRow(const Dialect* layout, const std::vector<std::string>& cells)
{
    const std::vector<std::string> ours{"Cd",    "Cs",    "Cl",    "CmRoll", "CmPitch", "CmYaw",
                                        "Cd(f)", "Cd(r)", "Cs(f)", "Cs(r)",  "Cl(f)",   "Cl(r)"};
    FunctionObject::Row row{.file = isFoundations(layout) ? "forceCoeffs.dat" : "coefficient.dat",
                            .columns = ours,
                            .cells = {}};
    if (isComSince(layout, 2206)) {
        std::ranges::sort(row.columns);
    } else if (layout != nullptr && layout->fork != Fork::unknown && !isComSince(layout, 1906)) {
        row.columns = {"Cm", "Cd", "Cl", "Cl(f)", "Cl(r)"};
    }
    for (const std::string& column : row.columns) {
        row.cells.push_back(
            cells[std::ranges::find(ours, column == "Cm" ? "CmPitch" : column) - ours.begin()]);
    }
    return row;
}

} // namespace couplet
