#include "thermo/Fluid.hpp"

#include "core/Log.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

/// Constant density and viscosity.
class Isothermal : public Model
{
public:
    Isothermal(State& state, const Dictionary& properties) : Model(state)
    {
        for (const std::string_view key : {"transportModel", "viscosityModel"}) {
            const auto model = properties.get<std::string>(key, "Newtonian");
            if (model != "Newtonian" && model != "constant") {
                properties.at(key).fail(fmt::format(
                    "the viscosity model \"{}\" is not supported: fluids are Newtonian", model));
            }
        }
        nu_ = properties.at("nu").scalar(dim::kinematicViscosity);
        if (nu_ <= 0) {
            properties.at("nu").fail(fmt::format("the viscosity nu must be above 0, not {}", nu_));
        }
        state.mu.fill(nu_);
    }

    void describe() const override
    {
        log::choice("Fluid", fmt::format("constant density, nu = {:g}", nu_));
    }

private:
    double nu_ = 0;
};

} // namespace

std::unique_ptr<Model> selectFluid(State& state)
{
    const Case& files = state.setup.files;
    const bool newer = files.has("constant/physicalProperties");
    return std::make_unique<Isothermal>(
        state, files.read(newer ? "constant/physicalProperties" : "constant/transportProperties"));
}

} // namespace couplet
