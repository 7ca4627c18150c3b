#include "thermo/PassiveScalar.hpp"

#include "core/Choice.hpp"
#include "core/Log.hpp"
#include "finiteVolume/fvm.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

/// constant + molecular μ + turbulent ρ nut
struct Diffusivity
{
    double constant = 0;
    double molecular = 0;
    double turbulent = 0;
};

Diffusivity readDiffusivity(const Dictionary& settings, bool kinematic)
{
    const auto notNegative = [&](std::string_view key, std::string_view alias) {
        const Entry* entry = settings.find(settings.has(key) ? key : alias);
        const double value = entry != nullptr ? entry->as<double>() : 1;
        if (value < 0) {
            entry->fail(fmt::format("{} must not be negative", entry->key()));
        }
        return value;
    };
    enum class Kind : std::uint8_t { none, constant, viscosity };
    const Entry* named = settings.find(settings.has("diffusion") ? "diffusion" : "diffusivity");
    const Kind guess = settings.has("D") ? Kind::constant : Kind::viscosity;
    switch (named != nullptr ? chosen<Kind>(*named, {"none", "constant", "viscosity"}) : guess) {
    case Kind::none:
        return {};
    case Kind::constant:
        if (const double D = settings.at("D").scalar(kinematic ? dim::kinematicViscosity
                                                               : dim::dynamicViscosity);
            D >= 0) {
            return {.constant = D};
        }
        settings.at("D").fail("D must not be negative");
    case Kind::viscosity:
        break;
    }
    return {.molecular = notNegative("alphaD", "alphal"),
            .turbulent = notNegative("alphaDt", "alphat")};
}

void refuseExtras(const Dictionary& settings)
{
    for (const std::string_view key : {"phase", "nut", "timeStart", "timeEnd", "region"}) {
        if (const Entry* entry = settings.find(key)) {
            entry->fail(fmt::format("scalarTransport does not support {}", key));
        }
    }
    if (settings.get<std::string>("phi", "phi") != "phi") {
        settings.at("phi").fail("a scalar can only be carried by the flux phi");
    }
    if (const Dictionary* own = settings.findDictionary("fvOptions");
        own != nullptr && !own->entries().empty()) {
        own->fail("give the scalar's sources in constant/fvOptions");
    }
}

class PassiveScalar : public Model
{
public:
    PassiveScalar(State& state, const Dictionary& settings)
        : Model(state),
          diffusivity_(readDiffusivity(settings, state.kinematic)),
          field_(state.mesh, settings.get<std::string>("field", "s"), dim::none),
          scalar_(state, read(settings), 0, settings.get("schemesField", field_.name))
    {
        if (settings.get("resetOnStartUp", false)) {
            std::ranges::fill(scalar_.values, 0.0);
        }
    }

    PassiveScalar(State& coarse, const PassiveScalar& fine)
        : Model(coarse),
          diffusivity_(fine.diffusivity_),
          field_(coarse.mesh, fine.field_.name, fine.field_.dimensions),
          scalar_(coarse, field_, 0, fine.scalar_.field)
    {
        coarse.add(field_);
    }

    void describe() const override
    {
        const auto [constant, molecular, turbulent] = diffusivity_;
        log::choice("Scalar", molecular + turbulent > 0
                                  ? fmt::format("{}, D = {:g} nu + {:g} nut", field_.name,
                                                molecular, turbulent)
                                  : fmt::format("{}, D = {:g}", field_.name, constant));
    }

    void solve() override
    {
        const State& flow = state();
        // A trace of diffusion gives an equation even to a cell that nothing flows through.
        const auto D = diffusivity_.constant + (diffusivity_.molecular + 1e-20) * flow.mu
                       + diffusivity_.turbulent * (flow.muEff() - flow.mu);
        fvm::solve(fvm::ddt(flow.rho, scalar_) + fvm::div(flow.phi, scalar_)
                   - fvm::laplacian(D, scalar_));
    }

    std::unique_ptr<Model> coarsened(State& coarse) const override
    {
        return std::make_unique<PassiveScalar>(coarse, *this);
    }

private:
    VolField& read(const Dictionary& settings)
    {
        refuseExtras(settings);
        State& flow = state();
        if (flow.find(field_.name) != nullptr) {
            settings.fail(fmt::format("{} is already a field of this case's models", field_.name));
        }
        const Dictionary file = flow.setup.files.read(flow.setup.startName + "/" + field_.name);
        field_.dimensions = file.get<Dimensions>("dimensions");
        flow.read(field_);
        return field_;
    }

    Diffusivity diffusivity_;
    VolField field_;
    Scalar scalar_;
};

/// The settings of a function object, if it is a scalarTransport.
std::optional<Dictionary> settingsOf(const Case& files, const Entry& function)
{
    constexpr std::string_view type = "scalarTransport";
    const std::optional<FunctionCall> call = function.functionCall();
    if (!call) {
        const bool matches =
            function.isDictionary() && function.dictionary().get<std::string>("type", "") == type;
        return matches ? std::optional(function.dictionary()) : std::nullopt;
    }
    Dictionary settings = files.readIfPresent("system/" + call->name)
                              .value_or(Dictionary(call->name, function.location()));
    settings.remove("FoamFile");
    if (settings.entries().size() == 1 && settings.entries()[0].isDictionary()) {
        settings = Dictionary(settings.entries()[0].dictionary());
    }
    if (settings.get("type", call->name) != type) {
        return std::nullopt;
    }
    for (const std::string& field : call->arguments) {
        settings.set(Dictionary::parseAt("field " + field + ";", function.location()).at("field"));
    }
    for (const Entry& entry : call->settings.entries()) {
        settings.merge(entry);
    }
    return settings;
}

} // namespace

std::vector<std::unique_ptr<Model>> selectPassiveScalars(State& state)
{
    const Case& files = state.setup.files;
    const Dictionary separate = files.readIfPresent("system/functions").value_or(Dictionary());
    std::vector<Entry> functions(separate.entries().begin(), separate.entries().end());
    for (const Dictionary& file : {separate, files.read("system/controlDict")}) {
        if (const Entry* entry = file.find("functions")) {
            const std::vector<Entry> listed =
                entry->isDictionary() ? std::vector<Entry>{} : entry->list();
            std::ranges::copy(entry->isDictionary() ? entry->dictionary().entries() : listed,
                              std::back_inserter(functions));
        }
    }
    std::vector<std::unique_ptr<Model>> scalars;
    for (const Entry& function : functions) {
        const std::optional<Dictionary> settings = settingsOf(files, function);
        if (settings && settings->get("enabled", true)) {
            scalars.push_back(std::make_unique<PassiveScalar>(state, *settings));
        }
    }
    return scalars;
}

} // namespace couplet
