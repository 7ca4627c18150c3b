#include "turbulence/TurbulenceModel.hpp"

#include "core/Log.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

const Entry& modelEntry(const Dictionary& settings)
{
    return settings.at(settings.has("model") ? "model" : "RASModel");
}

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

void requireNewtonian(const Dictionary& file)
{
    const Dictionary* laminar = file.findDictionary("laminar");
    for (const std::string_view key : {"model", "laminarModel"}) {
        const Entry* entry = laminar != nullptr ? laminar->find(key) : nullptr;
        if (entry != nullptr && entry->as<std::string>() != "Stokes") {
            entry->fail(fmt::format(R"(the laminar model "{}" is not supported; use "Stokes")",
                                    entry->as<std::string>()));
        }
    }
}

} // namespace

TurbulenceModel::TurbulenceModel(State& state, const Dictionary& settings)
    : Model(state),
      cells(state.mesh.cells()),
      phi(state.phi),
      rho(state.rho),
      mu(state.mu),
      nut(readEddyViscosity(state)),
      gradient(state.U, state.setup.schemes.gradient("U")),
      name_(modelEntry(settings).as<std::string>()),
      coefficients_(settings)
{
    if (const Dictionary* own = settings.findDictionary(name_ + "Coeffs")) {
        coefficients_.remove(name_ + "Coeffs");
        for (const Entry& entry : own->entries()) {
            coefficients_.set(entry);
            unused_.push_back(entry);
        }
    }
    for (const auto& condition : state.nut->conditions()) {
        if (condition->isCalculated()) {
            for (const Index face : condition->patch().faces()) {
                calculatedFaces_.push_back(static_cast<Label>(face));
            }
        }
    }
}

void TurbulenceModel::describe() const
{
    log::choice("Turbulence", name_ + changed_);
}

void TurbulenceModel::warnOfUnusedCoefficients() const
{
    for (const Entry& entry : unused_) {
        log::warning(fmt::format("{}: {} has no coefficient {}, so this entry has no effect",
                                 toString(entry.location()), name_, entry.key()));
    }
}

const Entry* TurbulenceModel::findCoefficient(std::string_view name)
{
    std::erase_if(unused_, [name](const Entry& entry) { return entry.matches(name); });
    return coefficients_.find(name);
}

double TurbulenceModel::signedCoefficient(std::string_view name, double standard)
{
    const Entry* entry = findCoefficient(name);
    const double value = entry != nullptr ? entry->as<double>() : standard;
    if (value != standard) {
        changed_ += fmt::format(", {} = {:g}", name, value);
    }
    return value;
}

double TurbulenceModel::coefficient(std::string_view name, double standard)
{
    const double value = signedCoefficient(name, standard);
    if (value <= 0) {
        coefficients_.at(name).fail(fmt::format("{} must be above 0, not {:g}", name, value));
    }
    return value;
}

bool TurbulenceModel::option(std::string_view name)
{
    const Entry* entry = findCoefficient(name);
    const bool on = entry != nullptr && entry->as<bool>();
    if (on) {
        changed_ += fmt::format(", {}", name);
    }
    return on;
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
    auto first = cells.borrowVectors();
    auto second = cells.borrowVectors();
    fvc::grad(a.cells, first, a.discretisation.gradient);
    if (&b != &a) {
        fvc::grad(b.cells, second, b.discretisation.gradient);
    }
    const Array& other = &b != &a ? second : first;
    for (int d = 0; d < cells.dimensions; ++d) {
        forNodes(cells, [&, kept = d == 0 ? 0.0 : 1.0, offset = d * cells.size](Node node) {
            const Index i = node.index;
            product[i] = kept * product[i] + first[offset + i] * other[offset + i];
        });
    }
}

std::unique_ptr<Model> selectTurbulence(State& state)
{
    const Case& files = state.setup.files;
    const std::optional<Dictionary> file = files.readIfPresent(
        files.has("constant/momentumTransport") ? "constant/momentumTransport"
                                                : "constant/turbulenceProperties");
    if (!file) {
        return nullptr;
    }
    const Entry& simulation = file->at("simulationType");
    const auto type = simulation.as<std::string>();
    if (type == "laminar") {
        requireNewtonian(*file);
        return nullptr;
    }
    if (type != "RAS") {
        simulation.fail(fmt::format(
            R"(the simulationType "{}" is not supported; use "laminar" or "RAS")", type));
    }
    const Dictionary& settings = file->subDictionary("RAS");
    const Entry& entry = modelEntry(settings);
    if (entry.as<std::string>() == "laminar") {
        return nullptr;
    }
    const std::size_t scalarsBefore = state.scalars.size();
    auto model = TurbulenceModels::make(entry.as<std::string>(), entry.location(), state, settings);
    model->warnOfUnusedCoefficients();
    if (settings.get("turbulence", true)) {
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
