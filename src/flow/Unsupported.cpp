// The features of OpenFOAM cases that change the answer and that no model here provides.
#include "flow/Physics.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

struct Refusal
{
    Location where;
    std::string feature;
};

using Refusals = std::vector<Refusal>;

/// Each sub-dictionary of the file is a zone or a source.
void refuseEntries(const Case& files, const std::string& file, std::string_view feature,
                   Refusals& refusals)
{
    const std::optional<Dictionary> contents = files.readIfPresent(file);
    if (!contents) {
        return;
    }
    for (const Entry& entry : contents->entries()) {
        if (entry.isDictionary() && entry.key() != "FoamFile"
            && entry.dictionary().get("active", true)) {
            const auto type = entry.dictionary().get<std::string>("type", std::string(feature));
            refusals.push_back({entry.location(), fmt::format("{} (\"{}\")", type, entry.key())});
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

} // namespace

void refuseUnsupported(const Case& files)
{
    Refusals refusals;
    refuseEntries(files, "constant/MRFProperties", "MRF", refusals);
    refuseEntries(files, "constant/porosityProperties", "porosity", refusals);
    for (const std::string folder : {"constant/", "system/"}) {
        for (const char* name : {"fvOptions", "fvModels", "fvConstraints"}) {
            refuseEntries(files, folder + name, "source", refusals);
        }
    }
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
