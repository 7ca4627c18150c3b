// The sections on the patches: their conditions, and what crosses them.
#include "Sections.hpp"

#include "postProcessing/quantities/Balance.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

std::string describeCondition(const PatchRecord& record, int components)
{
    auto type = record.settings.get<std::string>("type");
    if (type != "fixedValue" || !record.value || record.value->empty()) {
        return type;
    }
    const std::vector<double>& values = *record.value;
    const bool uniform = std::equal(values.begin() + components, values.end(), values.begin());
    return type + " " + (uniform ? formatValue(std::span(values).first(components), 5) : "profile");
}

/// Of terms that are positive inwards.
std::string describeImbalance(std::string_view what, const std::vector<double>& terms)
{
    double in = 0;
    double out = 0;
    for (const double term : terms) {
        (term > 0 ? in : out) += std::abs(term);
    }
    return in + out == 0 ? fmt::format("No {} crosses the boundary.", what)
                         : fmt::format("The net inflow of {} is {:.1e} of what passes through.",
                                       what, (in - out) / std::max(in, out));
}

} // namespace

std::vector<PatchGroup> foldPatches(std::span<const Patch> patches,
                                    const std::function<std::string(Index)>& kindOf)
{
    const auto groupOf = [&](Index n) {
        const Patch& patch = patches[n];
        const auto own = std::ranges::find_if(patch.groups, [&](const std::string& group) {
            return group != patch.type && group != "wall";
        });
        constexpr std::size_t many = 16;
        return own != patch.groups.end()                                ? *own
               : patches.size() > many && patch.kind == PatchKind::wall ? "wall"
                                                                        : "";
    };
    std::vector<PatchGroup> groups;
    for (Index n = 0; n < std::ssize(patches); ++n) {
        std::vector<Index> alike;
        for (Index other = 0; other < std::ssize(patches) && !groupOf(n).empty(); ++other) {
            if (groupOf(other) == groupOf(n) && patches[other].kind == patches[n].kind
                && (!kindOf || kindOf(other) == kindOf(n))) {
                alike.push_back(other);
            }
        }
        if (alike.size() < 3) {
            groups.push_back({.name = patches[n].name, .members = {n}});
        } else if (alike.front() == n) {
            groups.push_back({.name = fmt::format("{} ({} patches)", groupOf(n), alike.size()),
                              .members = alike});
        }
    }
    return groups;
}

void addSetup(Page& page, const Case& files, const StoredCase& stored,
              std::span<const FieldFile> fields)
{
    const PolyMesh& mesh = stored.mesh();
    const Box box = boxOf(mesh);
    const Vector low{box[0].low, box[1].low, box[2].low};
    const Vector high{box[0].high, box[1].high, box[2].high};
    const std::string_view flat = stored.wedge() ? "axisymmetric" : "planar";
    page.paragraph(fmt::format("The mesh is {}, with {} cells between {} and {}.",
                               stored.flatAxis() ? flat : "three-dimensional", mesh.cells,
                               formatValue(low, 4), formatValue(high, 4)));

    Page::Row columns{"Patch", "Type", "Faces"};
    std::vector<Page::Row> rows;
    rows.reserve(mesh.patches.size());
    for (const Patch& patch : mesh.patches) {
        rows.push_back({patch.name, patch.type, std::to_string(patch.size)});
    }
    for (const FieldFile& field : fields) {
        std::vector<std::string> conditions;
        bool solved = false;
        for (std::size_t n = 0; n < rows.size(); ++n) {
            const bool implied = isConstraint(mesh.patches[n].kind);
            conditions.push_back(implied ? ""
                                         : describeCondition(field.patches[n], field.components()));
            solved = solved || (!implied && conditions.back() != "calculated");
        }
        for (std::size_t n = 0; solved && n < rows.size(); ++n) {
            rows[n].push_back(conditions[n]);
        }
        columns.insert(columns.end(), solved ? 1 : 0, field.name);
    }
    std::vector<Page::Row> folded;
    const auto conditionsOf = [&](Index n) { return joined(std::span(rows[n]).subspan(3), "|"); };
    for (const auto& [name, members] : foldPatches(mesh.patches, conditionsOf)) {
        Index faces = 0;
        for (const Index n : members) {
            faces += mesh.patches[n].size;
        }
        Page::Row& row = folded.emplace_back(rows[members.front()]);
        row[0] = name;
        row[2] = std::to_string(faces);
    }
    page.table(columns, folded);

    std::vector<std::string> names{"system/controlDict", "system/fvSchemes", "system/fvSolution"};
    for (const std::string& name : namesIn(files.path("constant"))) {
        if (name.ends_with("Properties") || name == "momentumTransport" || name == "g"
            || name.starts_with("fv")) {
            names.push_back("constant/" + name);
        }
    }
    for (const std::string& name : names) {
        if (files.has(name)) {
            page.listing(name, toString(files.read(name)));
        }
    }
}

void addBalances(Page& page, const Flow& flow)
{
    const Mesh& mesh = flow.state().mesh;
    const Balance balance(flow);

    const bool heated = !balance.heatUnit.empty();
    Page::Row columns{"Into the fluid through", "Flow (" + balance.massUnit + ")",
                      "Heat conducted (" + balance.heatUnit + ")",
                      "Enthalpy carried (" + balance.heatUnit + ")"};
    columns.resize(heated ? 4 : 2);
    std::vector<Page::Row> rows;
    const auto addRow = [&](const Inflow& inflow) {
        Page::Row& row = rows.emplace_back(1, inflow.patch);
        for (const double value : {inflow.mass, inflow.conducted, inflow.carried}) {
            row.push_back(formatValue({&value, 1}, 6));
        }
        row.resize(columns.size());
    };
    std::vector<Inflow> inflows;
    for (const auto& [name, members] : foldPatches(mesh.patches())) {
        Inflow all{.patch = name};
        for (const Inflow& own : balance.patches) {
            if (std::ranges::any_of(members,
                                    [&](Index n) { return mesh.patches()[n].name == own.patch; })) {
                all = {.patch = name,
                       .mass = all.mass + own.mass,
                       .conducted = all.conducted + own.conducted,
                       .carried = all.carried + own.carried};
            }
        }
        if (!isConstraint(mesh.patches()[members.front()].kind)) {
            inflows.push_back(all);
        }
    }
    if (balance.sourcePower != 0) {
        inflows.push_back({.patch = "Sources", .conducted = balance.sourcePower});
    }
    Inflow total{.patch = "Total"};
    std::vector<double> energies;
    for (const Inflow& inflow : inflows) {
        addRow(inflow);
        total.mass += inflow.mass;
        total.conducted += inflow.conducted;
        total.carried += inflow.carried;
        energies.push_back(inflow.conducted + inflow.carried);
    }
    addRow(total);
    page.table(columns, rows);
    page.paragraph(
        describeImbalance("mass", {balance.entering, total.mass - balance.entering})
        + (heated ? " " + describeImbalance("energy", energies) : "")
        + (flow.state().steady ? "" : " In a time-accurate run, the fluid stores a net inflow.")
        + (mesh.axis() ? " The figures are those of the wedge, not of the full circle." : ""));
}

} // namespace couplet
