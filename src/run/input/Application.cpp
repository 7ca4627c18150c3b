#include "run/input/Application.hpp"

#include "core/Log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace couplet {

namespace {

/// A solver of single-phase flow.
struct Solver
{
    std::string_view name;
    bool steady = false;
    bool thermal = false;
    /// The first versions of openfoam.com and openfoam.org in which it moves the mesh. Zero: none.
    int comMoves = 0;
    int orgMoves = 0;
};

constexpr int always = 1;

constexpr auto solvers = std::to_array<Solver>({
    {.name = "icoFoam"},
    {.name = "nonNewtonianIcoFoam"},
    {.name = "pisoFoam"},
    {.name = "pimpleFoam", .comMoves = always, .orgMoves = always},
    {.name = "pimpleDyMFoam", .comMoves = always, .orgMoves = always},
    {.name = "simpleFoam", .steady = true, .comMoves = 2006},
    {.name = "porousSimpleFoam", .steady = true},
    {.name = "SRFSimpleFoam", .steady = true},
    {.name = "SRFPimpleFoam"},
    {.name = "incompressibleFluid", .comMoves = always, .orgMoves = always},
    {.name = "buoyantSimpleFoam", .steady = true, .thermal = true},
    {.name = "buoyantBoussinesqSimpleFoam", .steady = true, .thermal = true},
    {.name = "rhoSimpleFoam", .steady = true, .thermal = true, .comMoves = 2006},
    {.name = "rhoPorousSimpleFoam", .steady = true, .thermal = true},
    {.name = "buoyantPimpleFoam", .thermal = true, .comMoves = always, .orgMoves = always},
    {.name = "buoyantBoussinesqPimpleFoam", .thermal = true, .comMoves = always},
    {.name = "rhoPimpleFoam", .thermal = true, .comMoves = always, .orgMoves = always},
    {.name = "buoyantFoam", .thermal = true, .comMoves = always, .orgMoves = always},
    {.name = "fluid", .thermal = true, .comMoves = always, .orgMoves = always},
});

const Solver* findSolver(std::string_view name)
{
    const auto* found = std::ranges::find(solvers, name, &Solver::name);
    return found != solvers.end() ? found : nullptr;
}

constexpr auto otherModules = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"functions", "a frozen flow"},
    {"movingMesh", "mesh motion without a flow"},
    {"isothermalFluid", "compressible flow without an energy equation"},
    {"shockFluid", "flow with shocks"},
    {"multicomponentFluid", "a mixture of species"},
    {"XiFluid", "premixed combustion"},
    {"incompressibleVoF", "multiphase flow"},
    {"compressibleVoF", "multiphase flow"},
    {"incompressibleMultiphaseVoF", "multiphase flow"},
    {"compressibleMultiphaseVoF", "multiphase flow"},
    {"incompressibleDriftFlux", "multiphase flow"},
    {"incompressibleDenseParticleFluid", "multiphase flow"},
    {"multiphaseEuler", "multiphase flow"},
    {"film", "a liquid film"},
    {"isothermalFilm", "a liquid film"},
    {"solid", "a solid"},
    {"solidDisplacement", "a solid"},
});

} // namespace

Application::Application(const Case& files) : dialect_(files.dialect())
{
    const Dictionary controlDict = files.read("system/controlDict");
    for (const std::string_view key : {"application", "solver"}) {
        if (const Entry* entry = controlDict.findExact(key);
            entry != nullptr && entry->tokens().size() == 1 && entry->tokens()[0].isText()) {
            name_ = entry->as<std::string>();
            location_ = entry->location();
            isModule_ = key == "solver";
        }
    }
}

std::optional<std::string> Application::otherPhysics() const
{
    for (const auto& [module, physics] : otherModules) {
        if (isModule_ && module == name_) {
            return fmt::format("{} (solver {})", physics, name_);
        }
    }
    return std::nullopt;
}

bool Application::isSteady() const
{
    const Solver* solver = findSolver(name_);
    return solver != nullptr && solver->steady;
}

bool Application::ignores(Feature feature) const
{
    const Solver* solver = findSolver(name_);
    if (solver == nullptr) {
        return false;
    }
    if (feature == Feature::rotatingFrame) {
        return !name_.starts_with("SRF");
    }
    if (feature != Feature::meshMotion) {
        return feature != Feature::radiation || !solver->thermal;
    }
    const auto movesSince = [&](Fork fork, int first) {
        return first == always || (first > 0 && dialect_.isSince(fork, first));
    };
    return !movesSince(Fork::com, solver->comMoves) && !movesSince(Fork::org, solver->orgMoves);
}

void Application::warnOfConflicts(bool steady, bool turbulent, bool hasSources) const
{
    const auto warn = [&](std::string_view text) {
        log::warning(fmt::format("{}: {} {}", toString(location_), name_, text));
    };
    const Solver* solver = findSolver(name_);
    if (solver == nullptr && (isModule_ || name_.ends_with("Foam"))) {
        warn("is not one of OpenFOAM's plain flow solvers. Only the flow that the case's files "
             "describe is solved, without whatever that solver adds or leaves out");
    }
    if (solver != nullptr && solver->steady && !steady) {
        warn("has no time derivative, but the case is solved in time, as ddtSchemes says. For the "
             "steady state, set ddtSchemes to steadyState");
    }
    if (name_ == "icoFoam" && turbulent) {
        warn("is laminar, but the case's turbulence model is used");
    }
    if (name_ == "icoFoam" && hasSources) {
        warn("has no sources, but those of the case are applied");
    }
}

} // namespace couplet
