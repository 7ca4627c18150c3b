// The reading of sources and of their zones.
#include "thermo/VolumeSource.hpp"

#include "core/Log.hpp"
#include "core/Request.hpp"
#include "finiteVolume/Scalar.hpp"
#include "mesh/Gather.hpp"
#include "thermo/Buoyancy.hpp"
#include "thermo/HeatTransfer.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

/// Stands before the sources, so that each can add its part.
class SourceReset : public Model
{
public:
    using Model::Model;

    void update() override
    {
        for (Scalar* scalar : state().scalars) {
            std::ranges::fill(scalar->addedSource, 0.0);
            std::ranges::fill(scalar->addedSink, 0.0);
        }
    }

    std::unique_ptr<Model> coarsened(State& coarse) const override
    {
        return std::make_unique<SourceReset>(coarse);
    }
};

/// The entry that names the zone, or null for the whole mesh.
const Entry* zoneEntry(const Dictionary& settings)
{
    const Entry* mode = settings.find(settings.has("select") ? "select" : "selectionMode");
    if (mode == nullptr && settings.has("cellZone")) {
        return settings.get<std::string>("cellZone") == "all" ? nullptr : &settings.at("cellZone");
    }
    const auto word = settings.get<std::string>(mode != nullptr ? mode->key() : "selectionMode");
    if (word != "all" && word != "cellZone") {
        mode->fail(fmt::format("the selection \"{}\" is not supported; use all or cellZone", word));
    }
    return word == "all" ? nullptr : &settings.at("cellZone");
}

std::vector<Label> readZone(const State& state, const Entry& name)
{
    const std::string file = "constant/polyMesh/cellZones";
    const Case& files = state.setup.files;
    const auto word = name.as<std::string>();
    if (!files.has(file)) {
        name.fail(fmt::format("the mesh has no cell zones, so none is called \"{}\"", word));
    }
    const Grid& grid = state.mesh.cells();
    const Dictionary zones = readZonesInSlices(files, file, grid.communicator);
    if (!zones.has(word)) {
        std::vector<std::string> known;
        for (const Entry& zone : zones.entries()) {
            known.push_back(zone.key());
        }
        name.fail(unknownName("cell zone", word, known));
    }
    const Entry& labels = zones.subDictionary(word).at("cellLabels");
    std::vector<Label> cells;
    for (const double cell : sliceOf(labels, grid.communicator)) {
        if (cell < 0 || cell >= static_cast<double>(state.mesh.userCellCount())) {
            labels.fail(fmt::format("the mesh has no cell {}", cell));
        }
        cells.push_back(static_cast<Label>(cell));
    }
    if (!grid.anywhere(!cells.empty())) {
        name.fail(fmt::format("the cell zone \"{}\" is empty", word));
    }
    return nodesOfCells(state.mesh, cells);
}

/// A source's coefficients stand in a sub-dictionary or beside its type.
Dictionary coefficientsOf(const Dictionary& source, const std::string& type)
{
    Dictionary settings = source;
    if (const Dictionary* own = source.findDictionary(type + "Coeffs")) {
        for (const Entry& entry : own->entries()) {
            settings.set(entry);
        }
    }
    for (const std::string_view key : {"timeStart", "duration"}) {
        if (const Entry* entry = settings.find(key)) {
            entry->fail(fmt::format("a source that acts for a time ({}) is not supported", key));
        }
    }
    return settings;
}

std::vector<Entry> activeIn(const Dictionary& contents)
{
    std::vector<Entry> active;
    for (const Entry& entry : contents.entries()) {
        if (entry.isDictionary() && entry.key() != "FoamFile"
            && entry.dictionary().get("active", true)) {
            active.push_back(entry);
        }
    }
    return active;
}

} // namespace

VolumeSource::VolumeSource(const SourceSetup& setup)
    : Model(setup.state), name_(setup.name), zone_(setup.state.mesh.cells().size)
{
    const Mesh& mesh = setup.state.mesh;
    const Entry* entry = zoneEntry(setup.settings);
    zoneName_ = entry != nullptr ? "the zone " + entry->as<std::string>() : "all cells";
    const std::vector<Label> members =
        entry != nullptr ? readZone(setup.state, *entry) : std::vector<Label>{};
    for (const Label node : entry != nullptr ? std::span(members) : mesh.cellNodes()) {
        zone_[node] = 1;
    }
    mesh.cells().exchange(zone_);
    zoneVolume_ = integral(mesh.cells(), zone_);
}

VolumeSource::VolumeSource(State& coarse, const VolumeSource& fine)
    : Model(coarse),
      name_(fine.name_),
      zone_(coarse.mesh.cells().size),
      zoneVolume_(fine.zoneVolume_)
{
    const Mesh& fineMesh = fine.state().mesh;
    Array volumes(fineMesh.cells().size);
    forNodes(fineMesh.cells(),
             [&](Node node) { volumes[node.index] = node.volume * fine.zone_[node.index]; });
    for (const Label node : fineMesh.cellNodes()) {
        if (const auto parent =
                volumes[node] > 0 ? coarse.mesh.nodeAt(fineMesh.centre(node)) : std::nullopt) {
            zone_[*parent] += volumes[node];
        }
    }
    forNodes(coarse.mesh.cells(), [&](Node node) { zone_[node.index] /= node.volume; });
    coarse.mesh.cells().exchange(zone_);
}

Scalar* VolumeSource::claim(std::string_view scalar) const
{
    const auto found = std::ranges::find(state().scalars, scalar, &Scalar::name);
    if (found == state().scalars.end()) {
        return nullptr;
    }
    (*found)->addedSource.resize(zone_.size());
    (*found)->addedSink.resize(zone_.size());
    return *found;
}

void VolumeSource::announce(std::string_view what) const
{
    log::choice("Source", fmt::format("{}: {} in {}", name_, what, zoneName_));
}

std::vector<Entry> activeEntries(const Case& files, const std::string& file)
{
    return activeIn(files.readIfPresent(file).value_or(Dictionary()));
}

std::vector<Entry> sourceEntries(const Case& files)
{
    std::vector<Entry> sources;
    for (const std::string name : {"fvOptions", "fvModels", "fvConstraints"}) {
        const bool inConstant = files.has("constant/" + name);
        if (inConstant && files.has("system/" + name)) {
            log::warning(fmt::format("system/{0} is not read, as there is a constant/{0}", name));
        }
        std::ranges::copy(activeEntries(files, (inConstant ? "constant/" : "system/") + name),
                          std::back_inserter(sources));
    }
    for (const Request& request : readRequests(files)) {
        const Dictionary* own = request.type == "scalarTransport"
                                    ? request.settings.findDictionary("fvOptions")
                                    : nullptr;
        for (const Entry& entry : own != nullptr ? activeIn(*own) : std::vector<Entry>{}) {
            const Entry& type = entry.dictionary().at("type");
            if (!type.as<std::string>().ends_with("ImplicitSource")) {
                type.fail("only a scalarSemiImplicitSource is supported within scalarTransport");
            }
            sources.push_back(entry);
        }
    }
    return sources;
}

void selectSources(State& state, std::vector<std::unique_ptr<Model>>& models)
{
    const Case& files = state.setup.files;
    auto* heat = dynamic_cast<HeatTransfer*>(models.front().get());
    bool first = true;
    const auto add = [&](const Entry& entry, const std::string& type, const Dictionary& settings) {
        if (std::exchange(first, false)) {
            models.push_back(std::make_unique<SourceReset>(state));
        }
        const Location where = entry.dictionary().at("type").location();
        models.push_back(VolumeSources::make(
            type, where,
            {.state = state, .name = entry.key(), .settings = settings, .heat = heat}));
        if (std::ranges::count_if(models, &Model::drive) > 1) {
            throw InputError(where, "only one source can hold a mean velocity");
        }
    };
    for (const Entry& entry : sourceEntries(files)) {
        const auto type = entry.dictionary().get<std::string>("type");
        add(entry, type, coefficientsOf(entry.dictionary(), type));
    }
    for (const Entry& entry : activeEntries(files, "constant/porosityProperties")) {
        add(entry, "explicitPorositySource", entry.dictionary());
    }
}

} // namespace couplet
