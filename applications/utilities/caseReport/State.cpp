// The sections on one stored time: the set-up, the balances and the contours.
#include "Sections.hpp"

#include "mesh/MeshReader.hpp"
#include "postProcessing/Snapshot.hpp"
#include "postProcessing/Table.hpp"
#include "postProcessing/quantities/Balance.hpp"
#include "run/input/Libraries.hpp"
#include "run/input/MeshAtTime.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

std::string unitsOf(const Dimensions& dimensions)
{
    if (dimensions == dim::pressure) {
        return " (Pa)";
    }
    constexpr std::array<std::string_view, 7> names{"kg", "m", "s", "K", "kmol", "A", "cd"};
    constexpr std::array<std::string_view, 3> powers{"", "²", "³"};
    std::array<std::vector<std::string>, 2> sides;
    for (std::size_t n = 0; n < names.size(); ++n) {
        const double power = std::abs(dimensions.exponents[n]);
        if (power != 0) {
            const bool usual = power == 1 || power == 2 || power == 3;
            sides[dimensions.exponents[n] < 0 ? 1 : 0].push_back(
                usual ? fmt::format("{}{}", names[n], powers[static_cast<int>(power) - 1])
                      : fmt::format("{}^{}", names[n], power));
        }
    }
    if (dimensions == dim::none) {
        return "";
    }
    return fmt::format(" ({}{}{})", sides[0].empty() ? "1" : joined(sides[0], " "),
                       sides[1].empty() ? "" : "/", joined(sides[1], "/"));
}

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

std::pair<Vector, Vector> boundsOf(const PolyMesh& mesh)
{
    Vector low = mesh.points.front();
    Vector high = low;
    for (const Vector& point : mesh.points) {
        for (int c = 0; c < 3; ++c) {
            low[c] = std::min(low[c], point[c]);
            high[c] = std::max(high[c], point[c]);
        }
    }
    return {low, high};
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

Raster midPlane(const StoredCase& stored, std::optional<int> chosen)
{
    const auto [low, high] = boundsOf(stored.mesh());
    const Vector extent = difference(high, low);
    int normal = 2;
    for (const int axis : {1, 0}) {
        normal = extent[axis] < 0.999 * extent[normal] ? axis : normal;
    }
    normal = stored.flatAxis().value_or(chosen.value_or(normal));

    Raster raster;
    raster.axes = {normal == 0 ? 1 : 0, normal == 2 ? 1 : 2};
    if (extent[raster.axes[1]] > 2.5 * extent[raster.axes[0]]) { // A page is wider than it is high.
        std::swap(raster.axes[0], raster.axes[1]);
    }
    const double width = extent[raster.axes[0]];
    const double height = extent[raster.axes[1]];
    raster.spacing = std::max(width / 1000, height / (height > 1.2 * width ? 640 : 440));
    raster.corner[normal] = 0.5 * (low[normal] + high[normal]);
    for (const int n : {0, 1}) {
        const int axis = raster.axes[n];
        raster.size[n] = std::max(2, static_cast<int>(std::lround(extent[axis] / raster.spacing)));
        raster.corner[axis] =
            0.5 * (low[axis] + high[axis] - (raster.size[n] - 1) * raster.spacing);
    }
    return raster;
}

/// One component at each pixel, or the magnitude.
std::vector<double> partOf(const Values& values, std::optional<int> component)
{
    std::vector<double> result;
    for (std::size_t i = 0; i < values.numbers.size(); i += values.components) {
        const auto value = std::span(values.numbers).subspan(i, values.components);
        result.push_back(component ? value[*component] : magnitudeOf(value));
    }
    return result;
}

double largestOf(const FieldFile& field, int component)
{
    double largest = 0;
    for (std::size_t i = component; i < field.internal.size(); i += field.components()) {
        largest = std::max(largest, std::abs(field.internal[i]));
    }
    return largest;
}

} // namespace

void addSetup(Page& page, const Case& files, const StoredCase& stored,
              std::span<const FieldFile> fields)
{
    const PolyMesh& mesh = stored.mesh();
    const auto [low, high] = boundsOf(mesh);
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
    page.table(columns, rows);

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

void addBalances(Page& page, const Case& files, const TimeDirectory& time)
{
    loadLibraries(files, files.read("system/controlDict"));
    const std::unique_ptr<Mesh> mesh = readMeshAt(files, time.name, nullptr);
    const Setup setup(files, time.name);
    const Balance balance(Flow(*mesh, setup, time.time));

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
    std::vector<Inflow> inflows = balance.patches;
    if (balance.sourcePower != 0) {
        inflows.push_back({.patch = "Sources", .conducted = balance.sourcePower});
    }
    Inflow total{.patch = "Total"};
    std::vector<double> masses;
    std::vector<double> energies;
    for (const Inflow& inflow : inflows) {
        addRow(inflow);
        total.mass += masses.emplace_back(inflow.mass);
        total.conducted += inflow.conducted;
        total.carried += inflow.carried;
        energies.push_back(inflow.conducted + inflow.carried);
    }
    addRow(total);
    page.table(columns, rows);
    page.paragraph(
        describeImbalance("mass", masses)
        + (heated ? " " + describeImbalance("energy", energies) : "")
        + (setup.schemes.time().isSteady()
               ? ""
               : " In a time-accurate run, the fluid stores a net inflow.")
        + (mesh->axis() ? " The figures are those of the wedge, not of the full circle." : ""));
}

void addContours(Page& page, const StoredCase& stored, std::span<const FieldFile> fields,
                 std::optional<int> normal)
{
    std::vector<FieldFile> shown;
    for (const FieldFile& field : fields) {
        // A field that lives on walls alone has nothing to show in a plane.
        const bool zero = std::ranges::all_of(field.internal, [](double x) { return x == 0; });
        if (field.name == "U" || !zero) {
            shown.insert(field.name == "U" ? shown.begin() : shown.end(), field);
        }
    }
    const Raster raster = midPlane(stored, normal);
    const int across = 3 - raster.axes[0] - raster.axes[1];
    page.paragraph(
        (stored.flatAxis()
             ? ""
             : fmt::format("In the plane {} = {:.4g}, with streamlines of the velocity within it. ",
                           "xyz"[across], raster.corner[across]))
        + "Grey is outside the mesh. Isolated extremes take the colour at the end of the scale.");
    const std::vector<Values> probed = raster.probe(stored.interior(shown));
    for (std::size_t n = 0; n < shown.size(); ++n) {
        const FieldFile& field = shown[n];
        const auto show = [&](const std::string& name, std::optional<int> component,
                              const std::vector<Raster::Line>& lines) {
            page.figure(name + (lines.empty() ? "" : " and streamlines"),
                        draw(raster, partOf(probed[n], component), name + unitsOf(field.dimensions),
                             lines));
        };
        if (field.components() == 1) {
            show(field.name, 0, {});
            continue;
        }
        const double within =
            std::max(largestOf(field, raster.axes[0]), largestOf(field, raster.axes[1]));
        const bool crosses = field.components() == 3 && largestOf(field, across) > 1e-6 * within;
        if (!crosses || within > 0) {
            show("mag(" + field.name + ")", std::nullopt,
                 field.name == "U" && field.components() == 3 ? raster.streamlines(probed[n])
                                                              : std::vector<Raster::Line>{});
        }
        if (crosses) {
            show(componentNames(field.name, 3)[across], across, {});
        }
    }
}

} // namespace couplet
