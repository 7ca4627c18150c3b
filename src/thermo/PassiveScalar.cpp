#include "thermo/PassiveScalar.hpp"

#include "core/Bounds.hpp"
#include "core/Choice.hpp"
#include "core/Log.hpp"
#include "core/Request.hpp"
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
    const auto factor = [&](std::string_view key, std::string_view alias) {
        const Entry* entry = settings.find(settings.has(key) ? key : alias);
        return entry != nullptr ? notNegative(*entry) : 1;
    };
    enum class Kind : std::uint8_t { none, constant, viscosity };
    const Entry* named = settings.find(settings.has("diffusion") ? "diffusion" : "diffusivity");
    const Kind guess = settings.has("D") ? Kind::constant : Kind::viscosity;
    switch (named != nullptr ? chosen<Kind>(*named, {"none", "constant", "viscosity"}) : guess) {
    case Kind::none:
        return {};
    case Kind::constant:
        return {.constant = notNegative(settings.at("D"), kinematic ? dim::kinematicViscosity
                                                                    : dim::dynamicViscosity)};
    case Kind::viscosity:
        break;
    }
    return {.molecular = factor("alphaD", "alphal"), .turbulent = factor("alphaDt", "alphat")};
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

} // namespace

std::vector<std::unique_ptr<Model>> selectPassiveScalars(State& state)
{
    std::vector<std::unique_ptr<Model>> scalars;
    for (const Request& request : readRequests(state.setup.files)) {
        if (request.type == "scalarTransport") {
            scalars.push_back(std::make_unique<PassiveScalar>(state, request.settings));
        }
    }
    return scalars;
}

} // namespace couplet
