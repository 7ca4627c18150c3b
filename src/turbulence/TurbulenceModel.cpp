#include "turbulence/TurbulenceModel.hpp"

#include "core/Log.hpp"
#include "core/dictionary/Accounting.hpp"
#include "core/dictionary/Bounds.hpp"
#include "thermo/viscosity/ShearViscosity.hpp"
#include "turbulence/FilterWidth.hpp"
#include "turbulence/conditions/Inlets.hpp"
#include "turbulence/input/TurbulenceFile.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

Field& readEddyViscosity(State& state)
{
    state.nut = std::make_unique<VolField>(state.mesh, "nut", dim::kinematicViscosity);
    state.read(*state.nut);
    state.variableViscosity = true;
    return (*state.nut)[0];
}

std::unique_ptr<VolField> readPositive(State& state, const std::string& name,
                                       const Dimensions& units, Zero zero)
{
    auto field = std::make_unique<VolField>(state.mesh, name, units);
    state.read(*field);
    const Field& scalar = (*field)[0];
    for (const Label node : state.mesh.cellNodes()) {
        const double value = scalar.values[node];
        if (value < 0 || (value == 0 && zero == Zero::refused)) {
            const Vector place = state.mesh.centre(node);
            throw InputError(field->location(),
                             fmt::format("{} must be {} 0, but is {:g} at ({:.4g} {:.4g} {:.4g}). "
                                         "The inlet's value is a good start",
                                         name, zero == Zero::refused ? "above" : "at least", value,
                                         place[0], place[1], place[2]));
        }
    }
    for (Index n = 0; const auto& condition : field->conditions()) {
        for (const Index face : condition->patch().faces()) {
            if (const double value = scalar.boundary.reference[face]; value < 0) {
                condition->patch().fail(
                    field->location(n),
                    fmt::format("{} must not be negative, but is {:g}", name, value));
            }
        }
        ++n;
    }
    return field;
}

std::vector<std::string>& lesModels()
{
    static std::vector<std::string> names;
    return names;
}

/// Refuses a model of the other simulationType, and eddies where there can be none.
void checkKind(const Entry& entry, const State& state)
{
    const auto name = entry.as<std::string>();
    const bool isLES = std::ranges::count(lesModels(), name) > 0;
    const bool wantsLES = simulatesEddies(state.setup.files);
    if (!TurbulenceModels::has(name)) {
        std::vector<std::string> names = TurbulenceModels::names();
        std::erase_if(names, [&](const std::string& other) {
            return (std::ranges::count(lesModels(), other) > 0) != wantsLES;
        });
        entry.fail(unknownName(TurbulenceModel::family, name, names));
    }
    if (isLES != wantsLES) {
        entry.fail(fmt::format("{} is a model for simulationType {}", name, isLES ? "LES" : "RAS"));
    }
    if (isLES && state.setup.schemes.time().isSteady()) {
        entry.fail(
            fmt::format("{} resolves eddies in time, but ddtSchemes asks for a steady state. "
                        "Set that to backward, or use a RAS model",
                        name));
    }
    if (isLES && state.mesh.axis()) {
        entry.fail(fmt::format("{} resolves eddies, which are not axisymmetric, but the mesh is a "
                               "wedge. Use a 3D mesh, or a RAS model",
                               name));
    }
}

std::unique_ptr<Model> selectLaminarModel(State& state)
{
    const std::optional<Dictionary> settings = readLaminarSettings(state.setup.files);
    if (!settings || settings->get<std::string>("viscosityModel") == "Newtonian") {
        return nullptr;
    }
    const Entry& law = settings->at("viscosityModel");
    if (!state.kinematic || state.variableViscosity) {
        law.fail("this viscosity model needs a fluid whose density and own viscosity are constant");
    }
    return std::make_unique<ShearViscosity>(state, law, *settings,
                                            state.mu.values[state.mesh.cellNodes().front()]);
}

/// `turbulence off`: the eddy viscosity stays as the initial fields give it.
class Frozen : public Model
{
public:
    Frozen(State& state, std::unique_ptr<Model> model) : Model(state), model_(std::move(model)) {}

    void describe() const override
    {
        model_->describe();
        log::choice("", "turbulence off, so nut is frozen");
    }

    void update() override
    {
        if (started_) {
            state().updateViscosity();
        } else {
            model_->update();
        }
    }

    void start() override { started_ = true; }

private:
    std::unique_ptr<Model> model_;
    bool started_ = false;
};

} // namespace

TurbulenceModel::TurbulenceModel(State& state, const Dictionary& settings)
    : Model(state),
      cells(state.mesh.cells()),
      phi(state.phi),
      rho(state.rho),
      mu(state.mu),
      nut(readEddyViscosity(state)),
      gradient(state, state.setup.schemes.gradient("U")),
      name_(modelEntry(settings).as<std::string>()),
      settings_(settings),
      coefficients_(settings),
      frozen_(!settings.get("turbulence", true))
{
    if (const Dictionary* own = settings.findDictionary(name_ + "Coeffs")) {
        coefficients_ = *own;
        unused_.assign(own->entries().begin(), own->entries().end());
        // The fluid reads this one, if it carries heat.
        std::erase_if(unused_, [](const Entry& entry) { return entry.key() == "Prt"; });
    }
    settings.ignore({"kMin", "epsilonMin", "omegaMin"}); // Those of fields that the model lacks.
    requireNewtonian();
    for (const auto& condition : state.nut->conditions()) {
        if (condition->isCalculated()) {
            for (const Index face : condition->patch().faces()) {
                calculatedFaces_.push_back(static_cast<Label>(face));
            }
        }
    }
}

void TurbulenceModel::followMesh()
{
    for (FilterWidth* width : state().widthsToRenew) {
        width->followMesh();
    }
}

void TurbulenceModel::describe() const
{
    log::choice("Turbulence", name_ + changed_);
}

void TurbulenceModel::warnOfUnusedCoefficients() const
{
    for (const Entry& entry : unused_) {
        accounting::noteRead(entry);
        log::warning(fmt::format("{}: {} has no coefficient {}, so this entry has no effect",
                                 toString(entry.location()), name_, entry.key()));
    }
}

std::optional<double> TurbulenceModel::findCmu()
{
    const Entry* entry = findCoefficient("Cmu");
    return entry != nullptr ? positive(*entry) : cMu_;
}

void TurbulenceModel::requireNewtonian()
{
    const Dialect& dialect = settings_.dialect();
    if (dialect.fork != Fork::unknown && !dialect.isSince(Fork::org, 9)) {
        return;
    }
    const Entry* entry = findCoefficient("viscosityModel");
    if (entry != nullptr && entry->as<std::string>() != "Newtonian") {
        entry->fail(fmt::format(R"(the viscosityModel "{}" is not supported; use "Newtonian")",
                                entry->as<std::string>()));
    }
}

const Entry* TurbulenceModel::findCoefficient(std::string_view name)
{
    if (name == "kMin" || name == "epsilonMin" || name == "omegaMin") {
        return settings_.find(name);
    }
    std::erase_if(unused_, [name](const Entry& entry) { return entry.matches(name); });
    return coefficients_.find(name);
}

double TurbulenceModel::signedCoefficient(std::string_view name, double standard)
{
    const Entry* entry = findCoefficient(name);
    const double value = entry != nullptr ? entry->as<double>() : standard;
    if (name == "Cmu") {
        cMu_ = value;
    }
    if (value != standard) {
        changed_ += fmt::format(", {} = {:g}", name, value);
    }
    return value;
}

double TurbulenceModel::coefficient(std::string_view name, double standard)
{
    const double value = signedCoefficient(name, standard);
    if (value <= 0) {
        findCoefficient(name)->fail(fmt::format("{} must be above 0, not {:g}", name, value));
    }
    return value;
}

bool TurbulenceModel::option(std::string_view name)
{
    return option(name, false);
}

bool TurbulenceModel::option(std::string_view name, bool standard)
{
    const Entry* entry = findCoefficient(name);
    const bool on = entry != nullptr ? entry->as<bool>() : standard;
    if (on) {
        changed_ += fmt::format(", {}", name);
    }
    return on;
}

void TurbulenceModel::ignoreCoefficients(std::initializer_list<std::string_view> names)
{
    for (const std::string_view name : names) {
        findCoefficient(name);
    }
}

void TurbulenceModel::refuseOption(std::string_view name)
{
    if (option(name)) {
        coefficients_.at(name).fail(fmt::format("{} is not supported in {}", name, name_));
    }
}

void TurbulenceModel::findShear(Array& shear, Array& expansion) const
{
    gradient.forEach([&, varies = state().kinematic ? 0.0 : 1.0](Index i, const auto& tensor) {
        shear[i] = tensor.shearSquared();
        expansion[i] = varies * tensor.divergence();
    });
}

void TurbulenceModel::gradientProduct(const Scalar& a, const Scalar& b, Array& product) const
{
    const auto gradientOf = [&](const Scalar& scalar, Array& room) -> const Array& {
        if (!scalar.heldGradient.empty()) {
            return scalar.heldGradient;
        }
        cells.workspace->lend(room, cells.dimensions * cells.size);
        fvc::grad(scalar.cells, room, scalar.discretisation.gradient);
        return room;
    };
    auto firstRoom = cells.workspace->borrow(0);
    auto secondRoom = cells.workspace->borrow(0);
    const Array& first = gradientOf(a, firstRoom);
    const Array& second = &b != &a ? gradientOf(b, secondRoom) : first;
    forNodes(cells, [&, hasThird = cells.dimensions - 2.0](Node node) {
        const Vector x = vectorAt(cells, first, node.index);
        const Vector y = vectorAt(cells, second, node.index);
        product[node.index] = x[0] * y[0] + x[1] * y[1] + hasThird * x[2] * y[2];
    });
}

bool markAsLES(std::string_view name)
{
    lesModels().emplace_back(name);
    return true;
}

std::unique_ptr<Model> selectTurbulence(State& state)
{
    const Case& files = state.setup.files;
    const std::optional<Dictionary> settings = readRASSettings(files);
    if (!settings) {
        return selectLaminarModel(state);
    }
    const Entry& entry = modelEntry(*settings);
    checkKind(entry, state);
    const std::size_t scalarsBefore = state.scalars.size();
    auto model =
        TurbulenceModels::make(entry.as<std::string>(), entry.location(), state, *settings);
    for (const Scalar* scalar : std::span(state.scalars).subspan(scalarsBefore)) {
        offerCmuToInlets(scalar->volField, [&] { return model->findCmu(); });
    }
    model->warnOfUnusedCoefficients();
    if (settings->get("turbulence", true)) {
        return model;
    }
    state.scalars.resize(scalarsBefore);
    return std::make_unique<Frozen>(state, std::move(model));
}

TurbulentScalar::TurbulentScalar(State& flow, const std::string& fieldName, const Dimensions& units,
                                 double floor, Zero zero)
    : TurbulentScalar(flow, readPositive(flow, fieldName, units, zero), floor)
{}

TurbulentScalar::TurbulentScalar(State& flow, std::unique_ptr<VolField> read, double floor)
    : Scalar(flow, *read), field_(std::move(read)), floor_(floor)
{
    positive = true;
    applyFloor();
}

void TurbulentScalar::applyFloor()
{
    // In this order a NaN stays, for the divergence check to find.
    assignCells(grid, values, max(floor_, cells));
}

} // namespace couplet
