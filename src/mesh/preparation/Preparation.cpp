#include "mesh/preparation/Preparation.hpp"

#include "core/Log.hpp"
#include "core/dictionary/Accounting.hpp"
#include "core/io/Joined.hpp"
#include "core/io/RunScript.hpp"
#include "core/time/TimeControls.hpp"
#include "mesh/preparation/BlockMesh.hpp"
#include "mesh/preparation/BlockMeshDict.hpp"
#include "mesh/preparation/PreparationSigns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

namespace couplet {

namespace {

using Signs = PreparationSigns;

struct Tool
{
    std::string_view program;
    /// In system/. Empty for a tool that only a script can ask for.
    std::string_view dictionary;
    Need (Signs::*need)(const std::string&) const;
    /// It makes a mesh from nothing.
    bool generates = false;
};

/// In the order in which they are usually run.
constexpr auto tools = std::to_array<Tool>({
    {"blockMesh", "", &Signs::changesMesh, true},
    {"cartesianMesh", "meshDict", &Signs::changesCells, true},
    {"cartesian2DMesh", "meshDict", &Signs::changesCells, true},
    {"tetMesh", "meshDict", &Signs::changesCells, true},
    {"pMesh", "meshDict", &Signs::changesCells, true},
    {"foamyHexMesh", "foamyHexMeshDict", &Signs::changesCells, true},
    {"PDRblockMesh", "", &Signs::changesCells, true},
    {"gmshToFoam", "", &Signs::changesCells, true},
    {"fluentMeshToFoam", "", &Signs::changesCells, true},
    {"fluent3DMeshToFoam", "", &Signs::changesCells, true},
    {"ideasUnvToFoam", "", &Signs::changesCells, true},
    {"plot3dToFoam", "", &Signs::changesCells, true},
    {"star3ToFoam", "", &Signs::changesCells, true},
    {"star4ToFoam", "", &Signs::changesCells, true},
    {"ccmToFoam", "", &Signs::changesCells, true},
    {"cfx4ToFoam", "", &Signs::changesCells, true},
    {"gambitToFoam", "", &Signs::changesCells, true},
    {"netgenNeutralToFoam", "", &Signs::changesCells, true},
    {"tetgenToFoam", "", &Signs::changesCells, true},
    {"ansysToFoam", "", &Signs::changesCells, true},
    {"vtkUnstructuredToFoam", "", &Signs::changesCells, true},
    {"surfaceFeatureExtract", "surfaceFeatureExtractDict", &Signs::extractsFeatures},
    {"surfaceFeatures", "surfaceFeaturesDict", &Signs::extractsFeatures},
    {"snappyHexMesh", "snappyHexMeshDict", &Signs::snappyHexMesh},
    {"extrudeMesh", "extrudeMeshDict", &Signs::extrudeMesh},
    {"extrude2DMesh", "extrude2DMeshDict", &Signs::changesMesh},
    {"mirrorMesh", "mirrorMeshDict", &Signs::changesCells},
    {"topoSet", "topoSetDict", &Signs::topoSet},
    {"createZones", "createZonesDict", &Signs::topoSet},
    {"refineMesh", "refineMeshDict", &Signs::changesCells},
    {"refineHexMesh", "", &Signs::changesCells},
    {"refineWallLayer", "", &Signs::changesCells},
    {"subsetMesh", "", &Signs::changesCells},
    {"mergeMeshes", "", &Signs::changesCells},
    {"polyDualMesh", "", &Signs::changesCells},
    {"stitchMesh", "", &Signs::changesMesh},
    {"transformPoints", "", &Signs::changesMesh},
    {"autoPatch", "", &Signs::changesMesh},
    {"createBaffles", "createBafflesDict", &Signs::createBaffles},
    {"createNonConformalCouples", "", &Signs::changesMesh},
    {"createPatch", "createPatchDict", &Signs::createPatch},
    {"changeDictionary", "changeDictionaryDict", &Signs::changeDictionary},
    {"mapFields", "", &Signs::fillsFields},
    {"mapFieldsPar", "", &Signs::fillsFields},
    {"setFields", "setFieldsDict", &Signs::setFields},
    {"setExprFields", "setExprFieldsDict", &Signs::fillsFields},
    {"funkySetFields", "funkySetFieldsDict", &Signs::fillsFields},
    {"applyBoundaryLayer", "", &Signs::fillsFields},
    {"boxTurb", "", &Signs::fillsFields},
});

struct Step
{
    const Tool* tool;
    std::string dictionary;
    /// As a script has it, if one does.
    std::optional<ScriptCommand> command{};

    Location where() const { return command ? command->where : Location{dictionary}; }
    bool isScripted() const { return command && !command->conditional; }
};

std::string dictionaryOf(const Tool& tool)
{
    return tool.dictionary.empty() ? "" : fmt::format("system/{}", tool.dictionary);
}

/// Most branches leave no choice: they mesh unless there is a mesh, or run a tool either in serial
/// or in parallel.
std::vector<ScriptCommand> withoutRoutineBranches(std::vector<ScriptCommand> commands)
{
    const auto blocks = std::ranges::find(commands, "blockMesh", &ScriptCommand::program);
    const bool meshesInBranch = blocks != commands.end() && blocks->conditional;
    for (ScriptCommand& command : commands) {
        command.conditional &=
            !meshesInBranch && command.program != "snappyHexMesh"
            && std::ranges::count(commands, command.program, &ScriptCommand::program) == 1;
    }
    return commands;
}

/// Those of the scripts, and then those for which there is only a dictionary.
std::vector<Step> stepsOf(const Case& files)
{
    std::vector<std::string_view> programs(tools.size());
    std::ranges::transform(tools, programs.begin(), &Tool::program);
    std::vector<Step> steps;
    for (const ScriptCommand& command :
         withoutRoutineBranches(commandsBeforeSolver(files, programs))) {
        const Tool& tool = *std::ranges::find(tools, command.program, &Tool::program);
        const std::string given = command.valueOf("-dict");
        std::string dictionary = dictionaryOf(tool);
        for (const std::string& name : {"system/" + given, given}) {
            dictionary = !given.empty() && files.locate(name) ? name : dictionary;
        }
        // A script that was copied from another case names tools whose dictionaries were not.
        if (dictionary.empty() || files.locate(dictionary) || !given.empty()
            || tool.program == "refineMesh") {
            steps.push_back({&tool, dictionary, command});
        }
    }
    for (const Tool& tool : tools) {
        const std::string dictionary = dictionaryOf(tool);
        const auto isSame = [&](const Step& step) {
            return step.tool->dictionary == tool.dictionary;
        };
        if (!dictionary.empty() && files.locate(dictionary)
            && std::ranges::none_of(steps, isSame)) {
            steps.push_back({&tool, dictionary});
        }
    }
    return steps;
}

/// Whether the step is the one that we take ourselves.
bool isOurBlockMesh(const Step& step)
{
    return step.tool->program == "blockMesh"
           && (step.dictionary.empty() || step.dictionary.ends_with("/blockMeshDict"));
}

Need needOf(const Step& step, const Signs& signs)
{
    try {
        return (signs.*step.tool->need)(step.dictionary);
    } catch (const InputError&) {
        return signs.changesMesh(step.dictionary); // The dictionary is not ours to find fault with.
    }
}

std::string describe(const Step& step)
{
    if (!step.command) {
        return fmt::format("{} (for {})", step.tool->program, step.dictionary);
    }
    return fmt::format("{}{}{} ({})", step.tool->program,
                       step.command->arguments.empty() ? "" : " ",
                       joined(step.command->arguments, " "), toString(step.where()));
}

/// Where a tool may have left the mesh that constant/polyMesh should hold.
std::string meshElsewhere(const Case& files)
{
    for (const TimeDirectory& time : listTimes(files)) {
        if (files.has(time.name + "/polyMesh/faces")) {
            return fmt::format(" There is a mesh in {}/polyMesh, but only constant/polyMesh is "
                               "read: give the tools -overwrite.",
                               time.name);
        }
    }
    if (files.has(hasMesh(files) ? "processor0/constant/polyMesh/cellLevel"
                                 : "processor0/constant/polyMesh/faces")) {
        return " There is a mesh in processor0, but only constant/polyMesh is read: join it with "
               "reconstructParMesh -constant, or reconstructPar -constant in openfoam.org.";
    }
    return {};
}

/// Files in the case directory from which a converter makes a mesh.
std::string foreignMeshes(const Case& files)
{
    std::string text;
    std::error_code error;
    for (const auto& item : std::filesystem::directory_iterator(files.directory(), error)) {
        const std::string name = item.path().filename();
        if (name.ends_with(".msh") || name.ends_with(".unv")) {
            text += fmt::format(" To convert {}, run {}.", name,
                                name.ends_with(".unv") ? "ideasUnvToFoam"
                                                       : "gmshToFoam or fluentMeshToFoam");
        }
    }
    return text;
}

/// blockMesh would fail, or make a mesh that the script throws away.
void refuseWithoutMesh(const Case& files, const std::vector<Step>& steps, bool asIs)
{
    const bool hasBlocks = files.has(blockMeshDictOf(files));
    const auto generates = [](const Step& step) {
        return step.tool->generates && step.isScripted();
    };
    if (hasBlocks
        && (asIs || std::ranges::any_of(steps, isOurBlockMesh)
            || std::ranges::none_of(steps, generates))) {
        return;
    }
    std::vector<std::string> names(steps.size());
    std::ranges::transform(steps, names.begin(), describe);
    std::string advice;
    if (std::ranges::any_of(steps, [](const Step& step) { return step.tool->generates; })) {
        advice = fmt::format(" The case needs {}.", joined(names, ", "));
    } else {
        advice = foreignMeshes(files);
        if (!names.empty()) {
            advice += fmt::format(" Once it has one, it may need {}.", joined(names, ", "));
        }
    }
    throw InputError(
        {"constant/polyMesh"},
        fmt::format("there is no mesh, and {}.{}{}",
                    hasBlocks ? "the case's script does not make it from system/blockMeshDict"
                              : "no system/blockMeshDict to make one from",
                    advice, meshElsewhere(files)));
}

void refusePendingSteps(const Case& files, const std::vector<Step>& steps, const Signs& signs)
{
    // A script that makes the mesh would also run whatever else the case needs.
    const bool scriptIsWhole = std::ranges::any_of(
        steps, [](const Step& step) { return step.tool->generates && step.command; });
    const bool usesOurBlockMesh = std::ranges::any_of(steps, isOurBlockMesh);
    std::vector<std::string> pending;
    std::vector<const Step*> doubtful;
    std::optional<Location> cause;
    for (const Step& step : steps) {
        const Need need = usesOurBlockMesh && step.tool->program == "blockMesh"
                              ? Need::none
                              : needOf(step, signs);
        const bool isLeftOut = scriptIsWhole && !step.command;
        if (need == Need::none || (isLeftOut && need <= Need::possible)) {
            continue;
        }
        pending.push_back(describe(step));
        if (need == Need::certain || (need == Need::likely && !isLeftOut)
            || (need == Need::possible && step.isScripted())) {
            cause = cause.value_or(step.where());
        } else if (need != Need::supporting) {
            doubtful.push_back(&step);
        }
    }
    if (cause) {
        throw InputError(*cause, fmt::format("the case is not ready. It still needs {}.{} To solve "
                                             "it as it is, put \"solveAsIs yes;\" in "
                                             "system/controlDict",
                                             joined(pending, ", "), meshElsewhere(files)));
    }
    for (const Step* step : doubtful) {
        log::warning(fmt::format("{}: {} has not been run, and the case is solved without it. If "
                                 "that is right, put \"solveAsIs yes;\" in system/controlDict",
                                 toString(step->where()), step->tool->program));
    }
}

} // namespace

void prepareCase(const Case& files, const std::string& startName, bool steady)
{
    const bool asIs = files.read("system/controlDict").get("solveAsIs", false);
    const accounting::Pause glance;
    const std::vector<Step> steps = stepsOf(files);
    if (!hasMesh(files)) {
        refuseWithoutMesh(files, steps, asIs);
    }
    updateBlockMesh(files);
    if (!asIs && !std::ranges::all_of(steps, isOurBlockMesh)) {
        refusePendingSteps(files, steps, Signs(files, startName, steady));
    }
}

} // namespace couplet
