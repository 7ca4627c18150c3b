// The fluid: the model that gives a flow its density, its molecular viscosity and its pressure's
// name.
#pragma once

#include "finiteVolume/Model.hpp"

namespace couplet {

/// The fluid that the files in constant/ describe. It is the first model of a flow, and is made
/// before U and p are read.
std::unique_ptr<Model> selectFluid(State& state);

} // namespace couplet
