// The features of OpenFOAM cases that change the answer and that no model here provides.
#include "flow/Physics.hpp"

#include "core/TimeControls.hpp"
#include "thermo/VolumeSource.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

struct Refusal
{
    Location where;
    std::string feature;
};

using Refusals = std::vector<Refusal>;

void refuseSources(const Case& files, Refusals& refusals)
{
    const auto refuse = [&](const Entry& entry, std::string_view type) {
        refusals.push_back({entry.location(), fmt::format("{} (\"{}\")", type, entry.key())});
    };
    for (const Entry& zone : activeEntries(files, "constant/MRFProperties")) {
        refuse(zone, "MRF");
    }
    for (const Entry& source : sourceEntries(files)) {
        if (const auto type = source.dictionary().get<std::string>("type");
            !VolumeSources::has(type)) {
            refuse(source, type);
        }
    }
}

/// A keyword of the file selects a model, and `off` is the name for none.
void refuseModel(const Case& files, const std::string& file, std::string_view key,
                 std::string_view off, std::string_view feature, Refusals& refusals)
{
    const std::optional<Dictionary> contents = files.readIfPresent(file);
    const Entry* entry = contents ? contents->find(key) : nullptr;
    if (entry == nullptr || !contents->get("radiation", true)) {
        return;
    }
    const auto name = entry->isDictionary() ? entry->dictionary().get<std::string>("type")
                                            : entry->as<std::string>();
    if (name != off) {
        refusals.push_back({entry->location(), fmt::format("{} ({})", feature, name)});
    }
}

void refuseFrozenFlow(const Case& files, Refusals& refusals)
{
    const Solution solution(files.read("system/fvSolution"));
    for (const auto& [key, freezing] :
         {std::pair{"frozenFlow", true}, {"solveFlow", false}, {"flow", false}}) {
        if (const Entry* entry = solution.find(key);
            entry != nullptr && entry->as<bool>() == freezing) {
            refusals.push_back({entry->location(), fmt::format("a frozen flow ({})", key)});
        }
    }
}

/// OpenFOAM's mesh tools leave their result in a time directory, whose fields then belong to it.
void refuseLaterMesh(const Case& files)
{
    const double start = findStart(files, files.read("system/controlDict")).time;
    for (const TimeDirectory& directory : listTimes(files)) {
        const std::string mesh = directory.name + "/polyMesh";
        if (directory.time <= start && files.has(mesh + "/points")) {
            throw InputError({mesh}, "only the mesh in constant/polyMesh is read. Move this one "
                                     "there, or run the tool that made it with -overwrite");
        }
    }
}

} // namespace

void refuseUnsupported(const Case& files)
{
    refuseLaterMesh(files);
    Refusals refusals;
    refuseFrozenFlow(files, refusals);
    refuseSources(files, refusals);
    const std::string motion = "constant/dynamicMeshDict";
    refuseModel(files, motion, "dynamicFvMesh", "staticFvMesh", "mesh motion", refusals);
    refuseModel(files, motion, "mover", "none", "mesh motion", refusals);
    refuseModel(files, motion, "topoChanger", "none", "mesh change", refusals);
    refuseModel(files, "constant/radiationProperties", "radiationModel", "none", "radiation",
                refusals);
    refuseModel(files, "constant/SRFProperties", "SRFModel", "none", "a rotating frame", refusals);
    refuseModel(files, "constant/combustionProperties", "combustionModel", "none", "combustion",
                refusals);
    if (refusals.empty()) {
        return;
    }
    std::string message = refusals.front().feature + " is not supported";
    for (const Refusal& refusal : std::span(refusals).subspan(1)) {
        message += "\n";
        message += InputError(refusal.where, refusal.feature + " is not supported").what();
    }
    throw InputError(refusals.front().where, message);
}

} // namespace couplet
