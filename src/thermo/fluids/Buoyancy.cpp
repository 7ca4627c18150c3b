#include "thermo/fluids/Buoyancy.hpp"

#include "core/Log.hpp"
#include "core/dictionary/Conventions.hpp"
#include "fields/Formula.hpp"
#include "finiteVolume/Calculus.hpp"
#include "finiteVolume/operators/Hydrostatics.hpp"
#include "mesh/decomposition/Gather.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

/// The `value` of a file that holds one dimensioned quantity.
const Entry& valueOf(const Dictionary& file, std::string_view name, const Dimensions& units)
{
    if (file.get("dimensions", units) != units) {
        file.at("dimensions")
            .fail(fmt::format("{} must have the dimensions {}", name, toString(units)));
    }
    return file.at("value");
}

/// The height, measured against g, at which p_rgh is p.
double readDatumHeight(const Case& files, const Vector& gravity)
{
    const std::optional<Dictionary> file = files.readIfPresent("constant/hRef");
    if (!file) {
        return 0;
    }
    const Entry& value = valueOf(*file, "hRef", dim::length);
    const double height = value.scalar(dim::length);
    if (height == 0 || magnitude(gravity) == 0) {
        return 0;
    }
    double upwards = 0;
    for (const double part : gravity) {
        upwards -= part * std::abs(part) / dot(gravity, gravity);
    }
    const bool againstGravity =
        std::abs(upwards - 1) < 1e-12
        || takesOrgMeaning(files.dialect(), 6, value.location(),
                           "openfoam.com measures hRef along the axes, and openfoam.org against g",
                           Fork::com);
    return againstGravity ? height : upwards * height;
}

double readPressureDatum(const Case& files, const Dimensions& units)
{
    const std::optional<Dictionary> file = files.readIfPresent("constant/pRef");
    if (!file) {
        return 0;
    }
    const Entry& value = valueOf(*file, "pRef", units);
    const double datum = value.scalar(units);
    if (datum != 0 && files.dialect().fork == Fork::com) {
        warnAt(value, "pRef is ignored, as by openfoam.com's buoyant solvers. To have it added to "
                      "p_rgh, put \"dialect org;\" in system/controlDict");
        return 0;
    }
    return datum;
}

} // namespace

double integral(const Grid& cells, const Array& values)
{
    return forNodes(cells, [&](Node node) { return node.volume * values[node.index]; });
}

double volumeMean(const Grid& cells, const Array& values)
{
    return integral(cells, values) / forNodes(cells, [](Node node) { return node.volume; });
}

Buoyancy::Buoyancy(State& state)
    : state_(state),
      pressureDatum_(readPressureDatum(state.setup.files, state.p.dimensions)),
      normalGravity_(state.mesh),
      staticPressure_(std::make_unique<VolField>(state.mesh, "p", state.p.dimensions))
{
    const Mesh& mesh = state.mesh;
    const std::optional<Dictionary> file = state.setup.files.readIfPresent("constant/g");
    if (!file) {
        throw InputError({.file = "constant/g"},
                         "this file is missing, and a fluid with a temperature needs gravity. Give "
                         "it `value (0 -9.81 0);`, or (0 0 0) for no buoyancy");
    }
    const Entry& value = valueOf(*file, "g", dim::acceleration);
    gravity_ = value.vector(dim::acceleration);
    location_ = value.location();
    height_ = readDatumHeight(state.setup.files, gravity_);
    if (mesh.axis() && std::abs(gravity_[mesh.component(0)]) < (1 - 1e-12) * magnitude(gravity_)) {
        value.fail("an axisymmetric flow needs g along its axis");
    }
    if (mesh.dimensions() == 2
        && std::abs(gravity_[mesh.component(2)]) > (1 - 1e-12) * magnitude(gravity_)) {
        log::warning(fmt::format("{}: g is normal to the plane of the mesh, so it drives no flow",
                                 toString(location_)));
    }
    followMesh();
    state.add(*staticPressure_);
}

void Buoyancy::followMesh()
{
    normalGravity_.interior.resize(state_.mesh.cells().faceSlots);
    findNormalGravity();
    potential_ = std::make_unique<Field>(potential());
}

Buoyancy::Buoyancy(State& coarse, const Buoyancy& fine)
    : state_(coarse),
      gravity_(fine.gravity_),
      height_(fine.height_),
      referenceDensity_(fine.referenceDensity_),
      normalGravity_(coarse.mesh)
{
    findNormalGravity();
}

Field Buoyancy::potential() const
{
    const Mesh& mesh = state_.mesh;
    const double datum = -magnitude(gravity_) * height_;
    Field result(mesh);
    for (const Label node : mesh.cellNodes()) {
        result.values[node] = dot(gravity_, mesh.centre(node)) - datum;
    }
    mesh.cells().exchange(result.values);
    for (Index face = 0; face < mesh.boundarySize(); ++face) {
        result.boundary.value[face] = dot(gravity_, mesh.faceCentre(face)) - datum;
    }
    return result;
}

void Buoyancy::findNormalGravity()
{
    const Mesh& mesh = state_.mesh;
    const Grid& cells = mesh.cells();
    Array vectors(cells.dimensions * cells.size);
    for (int d = 0; d < cells.dimensions; ++d) {
        std::fill_n(vectors.begin() + d * cells.size, cells.size, gravity_[mesh.component(d)]);
    }
    forFaces(cells, [&](const auto& face) {
        normalGravity_.interior[face.index] = face.slopeAlong(vectors);
    });
    // Along the line from the cell's centre, as the pressure's difference is. Along the normal, the
    // flow through a slanting opening would depend on ρ₀, and so on the state that a run starts
    // from.
    for (const BoundaryFace& face : cells.boundary) {
        const Vector offset = difference(mesh.faceCentre(face.meshFace), mesh.centre(face.node));
        normalGravity_.boundary[face.meshFace] = dot(gravity_, offset) / face.distance;
    }
    boundaryPotential_ = potential().boundary.value;
}

bool Buoyancy::isClosed() const
{
    const Grid& cells = state_.mesh.cells();
    return !cells.anywhere(std::ranges::any_of(
        cells.boundary, [&](const BoundaryFace& face) { return isFree(face.meshFace); }));
}

double Buoyancy::ambientPressure() const
{
    const Grid& cells = state_.mesh.cells();
    double area = 0;
    double force = 0;
    for (const BoundaryFace& face : cells.boundary) {
        if (isFree(face.meshFace)) {
            area += face.area;
            force += face.area * state_.p[0].boundary.value[face.meshFace];
        }
    }
    if (area = cells.total(area); area > 0) {
        return cells.total(force) / area + pressureDatum_;
    }
    const Setup& setup = state_.setup;
    if (!setup.files.has(setup.startName + "/p")) {
        return volumeMean(cells, state_.p[0].values) + pressureDatum_;
    }
    VolField given(state_.mesh, "p", state_.p.dimensions);
    given.read(setup.files, setup.startName);
    return volumeMean(cells, given[0].values);
}

/// Across such a cyclic face the potential jumps by the length of the domain.
bool Buoyancy::repeatsAlongGravity(const Field& potential) const
{
    const Grid& cells = state_.mesh.cells();
    Array against(cells.faceSlots);
    forFaces(cells, [&](const auto& face) {
        const double expected = normalGravity_.interior[face.index] * face.distance;
        against[face.index] = std::abs(face.jump(potential.values) - expected) / face.distance;
    });
    return std::ranges::any_of(state_.mesh.patches(), isPeriodic)
           && overRanks(cells,
                        forSlots(cells.faceSlots, [&](Index i) { return Largest(against[i]); }))
                      .value()
                  > 0.99 * magnitude(gravity_);
}

void Buoyancy::start(const Field& density)
{
    const Grid& cells = state_.mesh.cells();
    Field& p = state_.p[0];
    const bool guessed = isUniform(p.mesh, p.values);
    // Where the flow repeats along g, no pressure can carry a mean weight, and ρ₀ is physical.
    const bool repeats = repeatsAlongGravity(*potential_);
    if (repeats && !state_.kinematic) {
        throw InputError(location_, "g must be parallel to the cyclic patches, unless the fluid is "
                                    "that of Boussinesq's approximation");
    }
    referenceDensity_ = repeats ? 1 : volumeMean(cells, density.values);

    // A level of 1e5 Pa would only cost digits.
    const double level = isClosed() ? state_.atReference(p.values) : 0;
    assignCells(cells, p.values, p - level + (density - referenceDensity_) * *potential_);
    if (guessed && isClosed() && !isUniform(p.mesh, density.values)) {
        balanceWeight(density);
    }
    p.evaluateBoundary();
}

/// Sets the pressure that carries as much of the weight as a pressure can. Without it, the first
/// time step would stir a stratified fluid.
void Buoyancy::balanceWeight(const Field& density)
{
    FaceField force(state_.mesh);
    addForce(density, force);
    findHydrostaticPressure(state_.mesh, force, state_.p[0].values);
}

void Buoyancy::addForce(const Field& density, FaceField& force) const
{
    const Grid& cells = state_.mesh.cells();
    const Array& rho = density.values;
    // Each cell weighs by its share of the way between the centres, unlike in interpolation.
    forFaces(cells, [&, reference = referenceDensity_](const auto& face) {
        force.interior[face.index] +=
            normalGravity_.interior[face.index]
            * (rho[face.owner] - reference + face.weight * face.jump(rho));
    });
    for (const BoundaryFace& face : cells.boundary) {
        const Index b = face.meshFace;
        force.boundary[b] += normalGravity_.boundary[b] * (rho[face.node] - referenceDensity_);
        if (isFree(b)) { // The condition gives p_rgh. This is the rest of the pressure there.
            force.boundary[b] -= (density.boundary.value[b] - referenceDensity_)
                                 * boundaryPotential_[b] / face.distance;
        }
    }
}

void Buoyancy::prepareOutput(const Field& density, std::optional<double> meanPressure)
{
    const Grid& cells = state_.mesh.cells();
    Field& reduced = state_.p[0];
    Field& p = (*staticPressure_)[0];
    const Field& gh = *potential_;
    assignCells(cells, p.values, reduced + referenceDensity_ * gh);
    double level = pressureDatum_;
    if (isClosed()) {
        level = meanPressure ? *meanPressure - volumeMean(cells, p.values)
                             : -referenceDensity_ * state_.atReference(gh.values);
    }
    forSlots(cells.size, [&, level](Index i) {
        p.values[i] += level;
        reduced.values[i] = p.values[i] - pressureDatum_ - density.values[i] * gh.values[i];
    });
    for (const BoundaryFace& face : cells.boundary) {
        const Index b = face.meshFace;
        const double rest = density.boundary.value[b] * gh.boundary.value[b] + pressureDatum_;
        p.boundary.value[b] = isFree(b) ? reduced.boundary.value[b] + rest
                                        : p.values[face.node]
                                              + density.values[face.node]
                                                    * (gh.boundary.value[b] - gh.values[face.node]);
        reduced.boundary.value[b] = p.boundary.value[b] - rest;
    }
}

} // namespace couplet
