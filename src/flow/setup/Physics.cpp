#include "flow/setup/Physics.hpp"

#include "fields/conditions/Jumps.hpp"
#include "fields/io/FaceFieldFile.hpp"
#include "finiteVolume/Calculus.hpp"
#include "finiteVolume/Scalar.hpp"
#include "flow/ExtraModel.hpp"
#include "flow/frames/Frames.hpp"
#include "flow/momentum/Swirl.hpp"
#include "scalarTransport/PassiveScalar.hpp"
#include "sources/VolumeSource.hpp"
#include "thermo/Fluid.hpp"
#include "turbulence/TurbulenceModel.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

/// A planar flow has no velocity across its plane, and nothing here would transport one.
void refuseSwirl(const VolField& velocity)
{
    const Mesh& mesh = velocity.mesh();
    const int across = mesh.component(2);
    const auto isAcross = [&](const Vector& value) {
        return std::abs(value[across]) > 1e-9 * magnitude(value);
    };
    const std::string cause = fmt::format(
        "U has a {} component, but the mesh is planar and has no cells in that direction. Swirl "
        "needs a wedge or a 3D mesh",
        "xyz"[across]);
    if (std::ranges::any_of(mesh.cellNodes(),
                            [&](Label node) { return isAcross(velocity.at(node)); })) {
        throw InputError(velocity.location(), cause);
    }
    for (Index n = 0; const auto& condition : velocity.conditions()) {
        for (const Index face : condition->patch().faces()) {
            if (isAcross(velocity.onBoundary(face))) {
                condition->patch().fail(velocity.location(n), cause);
            }
        }
        ++n;
    }
}

void readMeshFlux(State& state)
{
    const char* other = state.frames || state.U.afterConditions ? "a rotating frame"
                        : !state.kinematic  ? "a density that varies, or is given by thermoType"
                        : hasJumps(state.p) ? "a pressure jump"
                                            : nullptr;
    if (other != nullptr) {
        throw InputError({"constant/dynamicMeshDict"},
                         fmt::format("mesh motion is not supported together with {}", other));
    }
    const Mesh& mesh = state.mesh;
    state.frames = std::make_unique<FrameMotion>(mesh);
    if (auto stored = readFaceField(mesh, state.setup.files, state.setup.startName + "/meshPhi",
                                    fluxUnits(state))) {
        state.frames->flux = std::move(*stored);
    }
    state.massGain.resize(mesh.cells().size);
    fvc::outflow(mesh.cells(), state.frames->flux, state.massGain);
}

void selectExtraModels(State& state, Models& models)
{
    const auto file = state.setup.files.readIfPresent("constant/extraModels");
    if (!file) {
        return;
    }
    for (const Entry& entry : file->entries()) {
        if (entry.isDictionary() && entry.key() != "FoamFile") {
            const Entry& type = entry.dictionary().at("type");
            models.push_back(ExtraModels::make(type.as<std::string>(), type.location(), state,
                                               entry.dictionary()));
        }
    }
}

} // namespace

Models readPhysics(State& state)
{
    Models models;
    models.push_back(selectFluid(state));
    requireConditions(state.U);
    requireConditions(state.p);
    for (const auto select : {selectRotatingZones, selectSingleFrame}) {
        if (auto frames = select(state)) {
            models.push_back(std::move(frames));
        }
    }
    if (state.mesh.moves()) {
        readMeshFlux(state);
    }
    if (state.mesh.axis()) {
        models.push_back(std::make_unique<Swirl>(state));
    } else if (state.mesh.dimensions() == 2) {
        state.U.updateBoundary(state);
        refuseSwirl(state.U);
    }
    if (auto turbulence = selectTurbulence(state)) {
        models.push_back(std::move(turbulence));
    }
    for (auto& scalar : selectPassiveScalars(state)) {
        models.push_back(std::move(scalar));
    }
    selectExtraModels(state, models);
    selectSources(state, models);
    return models;
}

Dimensions fluxUnits(const State& state)
{
    return (state.kinematic ? dim::volume : dim::mass) / dim::time;
}

} // namespace couplet
