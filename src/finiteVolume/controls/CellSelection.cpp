#include "finiteVolume/controls/CellSelection.hpp"

#include "core/dictionary/Bounds.hpp"
#include "core/dictionary/Choice.hpp"
#include "core/dictionary/Conventions.hpp"
#include "core/io/Joined.hpp"
#include "core/io/ListFile.hpp"
#include "core/parallel/Communicator.hpp"
#include "mesh/decomposition/Gather.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

namespace couplet {

namespace {

using Nodes = std::vector<Label>;
using Shape = std::function<bool(const Vector&)>;

constexpr std::string_view zoneFile = "constant/polyMesh/cellZones";

bool hasZone(const State& state, std::string_view name)
{
    const Case& files = state.setup.files;
    return files.has(zoneFile)
           && readZonesInSlices(files, zoneFile, state.mesh.cells().communicator).has(name);
}

/// Of each zone whose name matches. A quoted name is a pattern.
void addZones(const State& state, const Entry& name, Nodes& nodes)
{
    const Case& files = state.setup.files;
    const auto word = name.as<std::string>();
    if (!files.has(zoneFile)) {
        name.fail(fmt::format("the mesh has no cell zones, so none is called \"{}\"", word));
    }
    const Communicator* ranks = state.mesh.cells().communicator;
    const Entry wanted(word, name.location(), {},
                       name.tokens().front().kind == Token::Kind::string);
    const Dictionary zones = readZonesInSlices(files, zoneFile, ranks);
    std::vector<std::string> others;
    for (const Entry& zone : zones.entries()) {
        if (!wanted.matches(zone.key())) {
            others.push_back(zone.key());
            continue;
        }
        const Entry& labels = zone.dictionary().at("cellLabels");
        std::vector<Label> cells;
        for (const double cell : sliceOf(labels, ranks)) {
            if (cell < 0 || cell >= static_cast<double>(state.mesh.userCellCount())) {
                labels.fail(fmt::format("the mesh has no cell {}", cell));
            }
            cells.push_back(static_cast<Label>(cell));
        }
        std::ranges::copy(nodesOfCells(state.mesh, cells), std::back_inserter(nodes));
    }
    if (others.size() == zones.entries().size()) {
        name.fail(unknownName("cell zone", word, others));
    }
}

Nodes nodesOfSet(const State& state, const Entry& name)
{
    const std::string path = "constant/polyMesh/sets/" + name.as<std::string>();
    if (!state.setup.files.has(path)) {
        name.fail(fmt::format("there is no {}. Run topoSet first", path));
    }
    ListFile file(state.setup.files, path);
    if (const auto kind = file.header().get<std::string>("class", "cellSet"); kind != "cellSet") {
        name.fail(fmt::format("{} is a {}, not a cellSet", path, kind));
    }
    Nodes nodes;
    for (const Label cell : file.readLabels()) {
        if (cell < 0 || cell >= state.mesh.userCellCount()) {
            file.fail(fmt::format("the mesh has no cell {}", cell));
        }
        if (const std::optional<Index> node = state.mesh.nodeOfCell(cell)) {
            nodes.push_back(static_cast<Label>(*node));
        }
    }
    return nodes;
}

Nodes nodesAtPoints(const Mesh& mesh, const Entry& points)
{
    Nodes nodes;
    for (const Entry& point : points.list()) {
        if (const std::optional<Index> node = nodeHolding(mesh, point)) {
            nodes.push_back(static_cast<Label>(*node));
        }
    }
    return nodes;
}

Shape readBox(const Dictionary& settings)
{
    const std::vector<Entry> corners = settings.has("box")
                                           ? settings.at("box").items()
                                           : std::vector{settings.at("min"), settings.at("max")};
    if (corners.size() != 2) {
        settings.at("box").fail("a box is given by two corners, as in (0 0 0) (1 1 1)");
    }
    return [low = corners[0].as<Vector>(), high = corners[1].as<Vector>()](const Vector& point) {
        return std::ranges::min(difference(point, low)) >= 0
               && std::ranges::min(difference(high, point)) >= 0;
    };
}

Shape readShape(const Dictionary& settings, const Entry& type)
{
    enum class Kind : std::uint8_t { box, sphere, cylinder };
    const auto kind =
        static_cast<Kind>(chosen<int>(type, {"box", "boxToCell", "sphere", "sphereToCell",
                                             "cylinder", "cylinderToCell"})
                          / 2);
    if (kind == Kind::box) {
        return readBox(settings);
    }
    const auto either = [&](const char* key, const char* other) {
        return settings.at(settings.has(other) ? other : key).vector(dim::length);
    };
    const auto isInRing = [outer = positive(settings, "radius", dim::length),
                           inner = settings.get("innerRadius", 0.0)](const Vector& arm) {
        return magnitude(arm) >= inner && magnitude(arm) <= outer;
    };
    if (kind == Kind::sphere) {
        return [=, centre = either("centre", "origin")](const Vector& point) {
            return isInRing(difference(point, centre));
        };
    }
    const Vector start = either("point1", "p1");
    return [=, axis = difference(either("point2", "p2"), start)](const Vector& point) {
        const double along = dot(difference(point, start), axis) / dot(axis, axis);
        return along > 0 && along < 1
               && isInRing(difference(difference(point, start), scaled(axis, along)));
    };
}

Nodes nodesWithin(const Mesh& mesh, const Shape& holds)
{
    Nodes nodes;
    std::ranges::copy_if(mesh.cellNodes(), std::back_inserter(nodes),
                         [&](Label node) { return holds(mesh.centre(node)); });
    return nodes;
}

/// openfoam.com's list of shapes, each of which changes what those before it have selected.
Shape combinedShapes(const Dictionary& selection)
{
    enum class Action : std::uint8_t { use, add, subtract, subset };
    Shape whole = [](const Vector& /*point*/) { return false; };
    for (const Entry& entry : selection.entries()) {
        const Dictionary& step = entry.dictionary();
        const auto action = chosen<Action>(step.at("action"), {"use", "add", "subtract", "subset"});
        whole = [action, before = whole,
                 shape = readShape(step, step.at("source"))](const Vector& at) {
            return shape(at)
                       ? action != Action::subtract && (action != Action::subset || before(at))
                       : (action == Action::add || action == Action::subtract) && before(at);
        };
    }
    return whole;
}

CellSelection allCells(const Mesh& mesh)
{
    return {.description = "all cells",
            .nodes = {mesh.cellNodes().begin(), mesh.cellNodes().end()},
            .isAll = true};
}

CellSelection byZones(const State& state, const Dictionary& settings, bool allIsNoName)
{
    const bool areSeveral =
        settings.has("cellZones") && !state.setup.files.dialect().isSince(Fork::org, 13);
    const Entry& entry = settings.at(areSeveral ? "cellZones" : "cellZone");
    if (entry.isDictionary()) { // openfoam.org generates it.
        const Dictionary& zone = entry.dictionary();
        const auto type = zone.get<std::string>("type");
        zone.refuseUnless("select", "inside");
        zone.ignore({"name", "zoneType"});
        return type == "all" ? allCells(state.mesh)
               : type == "containsPoints"
                   ? CellSelection{"the cells at its points",
                                   nodesAtPoints(state.mesh, zone.at("points"))}
                   : CellSelection{fmt::format("a {}", type),
                                   nodesWithin(state.mesh, readShape(zone, zone.at("type")))};
    }
    if (!areSeveral && entry.as<std::string>() == "all" && allIsNoName) {
        return allCells(state.mesh);
    }
    CellSelection found{.description = areSeveral ? "the zones" : "the zone", .nodes = {}};
    for (const Entry& name : entry.isList() ? entry.list() : std::vector{entry}) {
        addZones(state, name, found.nodes);
        found.description += fmt::format(" {}", name.as<std::string>());
    }
    return found;
}

CellSelection selected(const State& state, const Dictionary& settings)
{
    enum class Mode : std::uint8_t { all, cellZone, cellSet, points, geometric };
    const std::vector<std::string> modes{"all", "cellZone", "cellSet", "points", "geometric"};
    const Entry* given = settings.find(settings.has("select") ? "select" : "selectionMode");
    // From that version on, cellZone says it all, and `all` is no name.
    if (state.setup.files.dialect().isSince(Fork::org, 13) && settings.has("cellZone")) {
        CellSelection found = byZones(state, settings, true);
        if (given != nullptr && given->as<std::string>() == "all" && !found.isAll) {
            warnAt(*given,
                   "the selection is ignored: to openfoam.org, the cellZone beside it decides");
        }
        return found;
    }
    const auto implied = std::find_if(modes.begin() + 1, modes.end(), [&](const std::string& key) {
        return given == nullptr && settings.has(key);
    });
    switch (implied == modes.end()
                ? chosen<Mode>(given != nullptr ? *given : settings.at("selectionMode"), modes)
                : static_cast<Mode>(implied - modes.begin())) {
    case Mode::cellZone:
        return byZones(state, settings, given == nullptr && !hasZone(state, "all"));
    case Mode::cellSet:
        return {"the set " + settings.get<std::string>("cellSet"),
                nodesOfSet(state, settings.at("cellSet"))};
    case Mode::points:
        return {"the cells at its points", nodesAtPoints(state.mesh, settings.at("points"))};
    case Mode::geometric:
        return {"its shapes",
                nodesWithin(state.mesh, combinedShapes(settings.subDictionary("selection")))};
    case Mode::all:
        break;
    }
    return allCells(state.mesh);
}

} // namespace

CellSelection selectCells(const State& state, const Dictionary& settings)
{
    settings.ignore({"updateSelection"});
    CellSelection found = selected(state, settings);
    if (!state.mesh.cells().anywhere(!found.nodes.empty())) {
        const Entry* zone = settings.find("cellZone");
        throw InputError(
            zone != nullptr ? zone->location() : settings.location(),
            fmt::format("the selection is empty: no cell lies in {}", found.description));
    }
    if (!found.isAll) {
        std::ranges::sort(found.nodes);
        found.nodes.erase(std::unique(found.nodes.begin(), found.nodes.end()), found.nodes.end());
    }
    return found;
}

std::optional<Index> nodeHolding(const Mesh& mesh, const Entry& entry)
{
    // A point between two ranks goes to the later one.
    const Grid& cells = mesh.cells();
    const std::optional<Index> node = mesh.nodeAt(entry.vector(dim::length));
    const int rank = cells.communicator != nullptr ? cells.communicator->rank() : 0;
    const double holder = cells.highest(node ? rank : -1);
    if (holder < 0) {
        entry.fail(fmt::format("the point ({}) of {} lies outside the mesh",
                               joined(entry.vector(dim::length), " ", "{:g}"), entry.key()));
    }
    return holder == rank ? node : std::nullopt;
}

} // namespace couplet
