#include "fields/conditions/Jumps.hpp"

#include "core/dictionary/Bounds.hpp"
#include "core/dictionary/Choice.hpp"
#include "fields/VolField.hpp"
#include "fields/conditions/FanCurve.hpp"
#include "fields/io/PatchEntries.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace couplet {

namespace {

using Passage = PressureJump::Passage;

/// What a fan's curve is a function of.
enum class FanMode : std::uint8_t { velocity, uniformVelocity, volumeFlowRate, nonDimensional };

FanMode fanModeOf(const Dictionary& settings)
{
    if (settings.has("fanCurve")) {
        return FanMode::volumeFlowRate;
    }
    const Entry* entry = settings.find("mode");
    const FanMode mode = entry != nullptr
                             ? chosen<FanMode>(*entry, {"velocity", "uniformVelocity",
                                                        "volumeFlowRate", "nonDimensional"})
                             : FanMode::velocity;
    const bool uniform = settings.get("uniformJump", false);
    const bool scaled = settings.get("nonDimensional", false);
    return mode != FanMode::velocity ? mode
           : scaled                  ? FanMode::nonDimensional
           : uniform                 ? FanMode::uniformVelocity
                                     : mode;
}

PressureJump::Law fanLaw(const Dictionary& settings, const Dimensions& units)
{
    const FanMode mode = fanModeOf(settings);
    const FanCurve curve(settings, settings.has("fanCurve") ? "fanCurve" : "jumpTable", units,
                         mode == FanMode::nonDimensional);
    const double sign = settings.get("reverse", false) ? -1 : 1;
    const double least =
        settings.dialect().isSince(Fork::com, 2006) ? std::numeric_limits<double>::lowest() : 0;
    return [=](const Passage& at, double time) {
        const double flow = mode == FanMode::velocity          ? at.speed
                            : mode == FanMode::uniformVelocity ? at.meanSpeed
                                                               : at.flowRate;
        return sign * std::max(curve(sign * flow, time), least);
    };
}

/// Darcy and Forchheimer's law over the baffle's `length`.
PressureJump::Law baffleLaw(const Dictionary& settings)
{
    return [viscous = TimeFunction(settings, "D", 1, dim::none / dim::area),
            inertial = TimeFunction(settings, "I", 1, dim::none / dim::length),
            length = notNegative(settings.at("length"), dim::length),
            uniform = settings.get("uniformJump", false)](const Passage& at, double time) {
        const double u = uniform ? at.meanSpeed : at.speed;
        return -length * u
               * (viscous(time)[0] * at.mu + 0.5 * inertial(time)[0] * at.rho * std::abs(u));
    };
}

PressureJump::Law lawOf(const PatchField& patch, const Dictionary& settings)
{
    const auto type = settings.get<std::string>("type");
    const Dimensions& units = patch.field().dimensions;
    if (type == "fixedJump") {
        return [jumps = settings.at("jump").fieldValues(patch.patch().size, 1, units)](
                   const Passage& at, double /*time*/) { return jumps[at.place]; };
    }
    if (type == "uniformJump") {
        return [jump = TimeFunction(settings, "jumpTable", 1, units)](
                   const Passage& /*at*/, double time) { return jump(time)[0]; };
    }
    return type == "porousBafflePressure" ? baffleLaw(settings) : fanLaw(settings, units);
}

constexpr std::array<std::string_view, 5> jumpTypes{"fixedJump", "uniformJump", "fan",
                                                    "fanPressureJump", "porousBafflePressure"};

const bool addedJumps = std::ranges::all_of(
    jumpTypes, [](std::string_view type) { return BoundaryConditions::add<PressureJump>({type}); });

} // namespace

PressureJump::PressureJump(const PatchField& patch, const Dictionary& settings)
    : BoundaryCondition(patch)
{
    patch.requireField(isPressure(patch.field().name), "the pressure", settings);
    if (patch.patch().kind != PatchKind::cyclic) {
        patch.fail(settings.at("type").location(),
                   "a jump needs a pair of cyclic patches, which createBaffles makes");
    }
    const std::span<const Patch> patches = patch.mesh().patches();
    if (&*std::ranges::find(patches, patch.patch().neighbour, &Patch::name) < &patch.patch()) {
        settings.ignoreRest();
        return;
    }
    // The jump is implicit, so it needs neither a first guess nor relaxation.
    settings.ignore({"jump", "jump0", "relax", "relaxation"});
    law_ = lawOf(patch, settings);
    if (const Entry* entry = settings.find("minJump")) {
        law_ = [law = law_, least = entry->scalar(patch.field().dimensions)](
                   const Passage& at, double time) { return std::max(law(at, time), least); };
    }
}

bool isJumpType(std::string_view type)
{
    return std::ranges::count(jumpTypes, type) > 0;
}

bool hasJumps(const VolField& pressure)
{
    return std::ranges::any_of(pressure.conditions(), [](const auto& condition) {
        return dynamic_cast<const PressureJump*>(condition.get()) != nullptr;
    });
}

} // namespace couplet
