// The fluid: the model that gives a flow its density, its molecular viscosity and its pressure's
// name, and that reads U and that pressure.
#pragma once

#include "finiteVolume/Model.hpp"

namespace couplet {

class Fluid : public Model
{
public:
    static constexpr std::string_view family = "mixture";

    using Model::Model;

protected:
    /// A kinematic flow has a density of 1, and its pressure is divided by the true one.
    void readFlow(const std::string& pressureName, bool kinematic) const;
};

/// The fluids of thermophysicalProperties, by the `mixture` of its thermoType.
using Fluids = Registry<Fluid, State&, const Dictionary&>;

/// The fluid that the files in constant/ describe. It is the first model of a flow.
std::unique_ptr<Model> selectFluid(State& state);

} // namespace couplet
