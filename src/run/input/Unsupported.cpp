// The features of OpenFOAM cases that change the answer and that no model here provides.
#include "run/input/Unsupported.hpp"

#include "core/Log.hpp"
#include "core/dictionary/Accounting.hpp"
#include "core/time/DecomposedTime.hpp"
#include "fields/conditions/Frame.hpp"
#include "finiteVolume/controls/ControlSection.hpp"
#include "motion/MeshMotion.hpp"
#include "run/input/Application.hpp"
#include "run/input/MeshAtTime.hpp"
#include "sources/VolumeSource.hpp"

#include <fmt/core.h>

#include <algorithm>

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
    for (const Entry& source : sourceEntries(files)) {
        if (const auto type = source.dictionary().get<std::string>("type");
            !VolumeSources::has(type)) {
            refuse(source, type);
        }
    }
}

/// A keyword of the file selects a model, and `off` is the name for none.
struct ModelSwitch
{
    const char* file;
    std::string_view key;
    std::string_view off;
    std::string_view description;
    Application::Feature feature;
};

void refuseModels(const Case& files, const Application& application, Refusals& refusals)
{
    using enum Application::Feature;
    const char* motion = "constant/dynamicMeshDict";
    for (const ModelSwitch& model : std::initializer_list<ModelSwitch>{
             {motion, "dynamicFvMesh", "staticFvMesh", "mesh motion", meshMotion},
             {motion, "mover", "none", "mesh motion", meshMotion},
             {motion, "topoChanger", "none", "mesh change", meshMotion},
             {"constant/radiationProperties", "radiationModel", "none", "radiation", radiation},
             {"constant/SRFProperties", "SRFModel", "none",
              "a rotating frame without the field Urel", rotatingFrame},
             {"constant/combustionProperties", "combustionModel", "none", "combustion",
              combustion}}) {
        // The rest of such a file belongs to the model, which is either off or refused.
        const accounting::Pause glance;
        const std::optional<Dictionary> contents = files.readIfPresent(model.file);
        const Entry* entry = contents ? contents->find(model.key) : nullptr;
        if (entry == nullptr || !contents->get("radiation", true)) {
            continue;
        }
        const auto name = entry->isDictionary() ? entry->dictionary().get<std::string>("type")
                                                : entry->as<std::string>();
        if (name == model.off
            || (model.key != "topoChanger" && model.feature == meshMotion && movesMesh(files))
            || (model.feature == rotatingFrame
                && hasSingleFrame(files,
                                  findStart(files, files.read("system/controlDict")).name))) {
            continue;
        }
        const std::string what = fmt::format("{} ({})", model.description, name);
        if (application.ignores(model.feature)) {
            log::warning(fmt::format("{}: {} is left out, since {} does not read this file",
                                     toString(entry->location()), what, application.name()));
        } else {
            refusals.push_back({entry->location(), what});
        }
    }
}

bool hasThermoType(const Case& files)
{
    const accounting::Pause glance;
    return std::ranges::any_of(
        std::array{"constant/physicalProperties", "constant/thermophysicalProperties"},
        [&](const char* file) {
            return files.readIfPresent(file).value_or(Dictionary()).has("thermoType");
        });
}

/// The switches of SIMPLE and PIMPLE that leave out an equation, or put another in its place.
void refuseSwitches(const Case& files, Refusals& refusals)
{
    const Solution solution(solutionInForce(files, looksSteady(files)));
    const auto refuseIf = [&](const char* key, bool value, const char* feature,
                              const auto& matters) {
        if (const Entry* entry = solution.find(key);
            entry != nullptr && entry->as<bool>() == value && matters()) {
            refusals.push_back({entry->location(), fmt::format("{} ({})", feature, key)});
        }
    };
    const auto always = [] { return true; };
    const auto isThermal = [&] { return hasThermoType(files); };
    refuseIf("frozenFlow", true, "a frozen flow", always);
    refuseIf("solveFlow", false, "a frozen flow", always);
    refuseIf("flow", false, "a frozen flow", always);
    refuseIf("thermophysics", false, "a frozen temperature", isThermal);
    refuseIf("transonic", true, "transonic flow", isThermal);
    refuseIf("models", false, "freezing the sources",
             [&] { return !sourceEntries(files).empty(); });
}

void refuseControlDict(const Case& files, const Application& application, Refusals& refusals)
{
    if (const std::optional<std::string> physics = application.otherPhysics()) {
        refusals.push_back({application.location(), *physics});
    }
    const Dictionary controlDict = files.read("system/controlDict");
    if (const Entry* entry = controlDict.find("regionSolvers")) {
        refusals.push_back({entry->location(), "a case of several regions"});
    }
    if (const Dictionary* time = controlDict.findDictionary("userTime");
        time != nullptr && time->get<std::string>("type") != "real") {
        refusals.push_back({time->location(), "a time other than seconds (userTime)"});
    }
    if (const Entry* entry = controlDict.find("DimensionedConstants");
        entry != nullptr && hasThermoType(files)) {
        refusals.push_back({entry->location(), "changing the physical constants"});
    }
}

/// Only reconstructed times are read, so the run would start again from an earlier one.
void refuseDecomposedStart(const Case& files)
{
    const Dictionary controlDict = files.read("system/controlDict");
    const TimeDirectory start = findStart(files, controlDict);
    const std::optional<TimeDirectory> latest = latestDecomposedTime(files);
    if (!latest || latest->time <= start.time) {
        return;
    }
    const Entry* from = controlDict.find("startFrom");
    if ((from != nullptr && from->as<std::string>() != "latestTime")
        || controlDict.get("solveAsIs", false)) {
        log::choice("Start", fmt::format("{}, though the processor directories go on to {}",
                                         start.name, latest->name));
        return;
    }
    throw InputError(
        from != nullptr ? from->location() : controlDict.location(),
        fmt::format("the latest time, {}, is only in the processor directories, which "
                    "are not read. To continue from it, give -decomposed, or run reconstructPar "
                    "-latestTime. To start from {}, put \"solveAsIs yes;\" in "
                    "system/controlDict",
                    latest->name, start.name));
}

/// OpenFOAM's mesh tools leave their result in a time directory, whose fields then belong to it.
void refuseLaterMesh(const Case& files)
{
    const double start = findStart(files, files.read("system/controlDict")).time;
    const bool moves = movesMesh(files);
    for (const TimeDirectory& directory : listTimes(files)) {
        const std::string mesh = directory.name + "/polyMesh";
        if (directory.time <= start && files.has(mesh + (moves ? "/faces" : "/points"))) {
            throw InputError({mesh}, "only the mesh in constant/polyMesh is read. Move this one "
                                     "there, or run the tool that made it with -overwrite");
        }
    }
}

} // namespace

bool looksSteady(const Case& files)
{
    const Dictionary schemes = files.read("system/fvSchemes");
    return std::ranges::any_of(schemes.subDictionary("ddtSchemes").entries(),
                               [](const Entry& entry) {
                                   const std::vector<std::string> words = entry.words();
                                   return std::ranges::count(words, "steadyState")
                                              + std::ranges::count(words, "localEuler")
                                          > 0;
                               });
}

void refuseUnsupported(const Case& files)
{
    refuseLaterMesh(files);
    Refusals refusals;
    const Application application(files);
    refuseControlDict(files, application, refusals);
    refuseSwitches(files, refusals);
    refuseSources(files, refusals);
    refuseModels(files, application, refusals);
    if (movesMesh(files) && looksSteady(files)) {
        refusals.push_back({{motionFile}, "mesh motion in a steady run"});
    }
    if (refusals.empty()) {
        refuseDecomposedStart(files);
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
