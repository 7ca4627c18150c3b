#include "run/input/Audit.hpp"

#include "core/Log.hpp"
#include "core/dictionary/Accounting.hpp"
#include "finiteVolume/controls/ControlSection.hpp"
#include "finiteVolume/schemes/LaplacianScheme.hpp"
#include "run/input/Application.hpp"
#include "sources/VolumeSource.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

void warn(const Entry& entry, std::string_view text)
{
    log::warning(fmt::format("{}: {}", toString(entry.location()), text));
}

bool isSteady(const State& state)
{
    return state.setup.schemes.time().isSteady();
}

bool solves(const Flow& flow, std::string_view field)
{
    return std::ranges::any_of(flow.variables(),
                               [&](const Variable* variable) { return variable->field == field; });
}

void auditControlDict(const State& state)
{
    const Dictionary file = state.setup.files.read("system/controlDict");
    // Read before the accounting starts, or only with some settings of other entries.
    file.ignore({"dialect", "libs", "functionObjectLibs", "application", "solver", "startTime",
                 "maxCo", "maxDeltaT", "writeInterval", "writeFrequency", "solveAsIs"});
    // OpenFOAM's own housekeeping.
    file.ignore({"graphFormat", "writeVersion", "fileHandler", "profiling", "DebugSwitches",
                 "InfoSwitches", "OptimisationSwitches", "cacheTemporaryObjects"});
    Application(state.setup.files)
        .warnOfConflicts(isSteady(state), state.nut != nullptr,
                         !sourceEntries(state.setup.files).empty());
    if (!isSteady(state) && file.get("adjustTimeStep", false) && !file.has("maxCo")) {
        file.dialect().meaning(file.at("adjustTimeStep").location(),
                               "without maxCo, openfoam.com holds the Courant number to 1 and "
                               "openfoam.org does not limit it",
                               Fork::com);
    }
}

void auditSection(const Dictionary& controls, const State& state)
{
    // These order and count the steps of an iteration, which the solver's algorithm does here.
    controls.ignore({"consistent", "momentumPredictor", "nOuterCorrectors", "nUCorrectors",
                     "nEnergyCorrectors", "turbOnFinalIterOnly", "transportCorrectionFinal",
                     "transportPredictionFirst", "finalOnLastPimpleIterOnly", "SIMPLErho",
                     "simpleRho", "hydrostaticInitialization", "hydrostaticInitialisation",
                     "nHydrostaticCorrectors"});
    // These serve OpenFOAM's handling of a moving mesh, and its way to a steady state by local
    // time steps.
    controls.ignore({"correctPhi", "correctMeshPhi", "checkMeshCourantNo",
                     "moveMeshOuterCorrectors", "oversetAdjustPhi", "maxCo", "maxDeltaT",
                     "minDeltaT", "rDeltaTSmoothingCoeff", "rDeltaTDampingCoeff"});
    // These are read only by the runs that need them.
    controls.ignore({"pRefCell", "pRefPoint", "pRefValue", "p_rghRefCell", "p_rghRefPoint",
                     "p_rghRefValue", "formulation", "pseudoCourant", "referenceSpeed",
                     "residualRelaxation", "densityModification"});
    for (const char* key : {"residualControl", "outerCorrectorResidualControl"}) {
        if (const Dictionary* tolerances = controls.findDictionary(key)) {
            accounting::excuse(*tolerances);
        }
    }
    for (const char* key : {"pMin", "pMax", "pMinFactor", "pMaxFactor", "rhoMin", "rhoMax"}) {
        if (const Entry* entry = controls.findExact(key); entry != nullptr && !state.kinematic) {
            warn(*entry, fmt::format("{} is not applied: neither the pressure nor the density is "
                                     "ever clipped",
                                     key));
        }
    }
    if (const Entry* entry = controls.findExact("ddtCorr");
        entry != nullptr && !entry->as<bool>() && !isSteady(state) && state.mesh.cells().indexed) {
        warn(*entry, "ddtCorr cannot be switched off: the Rhie-Chow correction keeps its time "
                     "derivative");
    }
}

void auditSolution(const State& state)
{
    const Dictionary& file = state.setup.solution.file();
    file.ignore({"cache", "potentialFlow"});
    for (const char* key : {"solvers", "relaxationFactors"}) {
        if (const Dictionary* settings = file.findDictionary(key)) {
            accounting::excuse(*settings);
        }
    }
    const std::string inForce = sectionInForce(state.setup.files, isSteady(state));
    if (inForce.empty()) {
        return;
    }
    auditSection(file.subDictionary(inForce), state);
    for (const char* other : {"SIMPLE", "PISO", "PIMPLE"}) {
        if (other != inForce && file.has(other)) {
            log::choice("Controls", fmt::format("those of {}, not {}", inForce, other));
        }
    }
}

void auditWallDistance(const Dictionary& schemes, const Flow& flow)
{
    const Dictionary* settings = schemes.findDictionary("wallDist");
    const Entry* method = settings != nullptr ? settings->findExact("method") : nullptr;
    schemes.ignore({"wallDist", "patchDist"});
    if (method == nullptr || !(solves(flow, "omega") || solves(flow, "nuTilda"))) {
        return;
    }
    if (const auto name = method->as<std::string>();
        name == "Poisson" || name == "advectionDiffusion") {
        warn(*method, fmt::format("the distance to the nearest wall is used, and not the {} "
                                  "method's estimate of it",
                                  name));
    }
}

/// The pressure equation takes the non-orthogonal correction of momentum's.
void auditPressureLaplacian(const Dictionary& schemes, const State& state)
{
    const Entry* entry = laplacianEntry(schemes, state.p.name);
    const bool differs =
        nonOrthogonalLimit(schemes, state.p.name) != nonOrthogonalLimit(schemes, "U");
    const Indexed* lists = state.mesh.cells().indexed.get();
    if (entry != nullptr && differs && lists != nullptr && !lists->orthogonal) {
        warn(*entry, fmt::format("the Laplacian of {} takes the non-orthogonal correction that is "
                                 "given for U's, and not this one",
                                 state.p.name));
    }
}

void auditSchemes(const Flow& flow)
{
    const Dictionary file = flow.state().setup.files.read("system/fvSchemes");
    auditWallDistance(file, flow);
    auditPressureLaplacian(file, flow.state());
    // Schemes checks each entry of the first three. The rest are for terms that no model here has.
    file.ignore({"ddtSchemes", "interpolationSchemes", "snGradSchemes", "d2dt2Schemes",
                 "fluxRequired", "oversetInterpolation", "oversetInterpolationRequired",
                 "oversetInterpolationSuppressed"});
    // The name of the diffusivity in a key is free, so none is misspelt.
    file.ignore({"laplacianSchemes"});
    for (const char* key : {"gradSchemes", "divSchemes"}) {
        if (const Dictionary* section = file.findDictionary(key)) {
            accounting::excuse(*section);
        }
    }
    if (const Entry* geometry = file.find("geometry");
        geometry != nullptr && geometry->isDictionary()) {
        for (const char* key : {"type", "method"}) {
            geometry->dictionary().refuseUnless(key, "basic",
                                                "Cell and face centres are always the centroids");
        }
    }
}

} // namespace

void auditControls(const Flow& flow)
{
    auditControlDict(flow.state());
    auditSolution(flow.state());
    auditSchemes(flow);
}

} // namespace couplet
