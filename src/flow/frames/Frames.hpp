// Rotating frames: zones in which the absolute velocity is carried by the relative flux (MRF), or
// one frame for the whole mesh, in which the relative velocity is solved for (SRF).
#pragma once

#include "fields/conditions/Frame.hpp"
#include "finiteVolume/Model.hpp"

namespace couplet {

/// Each is null if the case has none.
std::unique_ptr<Model> selectRotatingZones(State& state);
std::unique_ptr<Model> selectSingleFrame(State& state);

} // namespace couplet
