// Rotating frames: zones in which the absolute velocity is carried by the relative flux (MRF), or
// one frame for the whole mesh, in which the relative velocity is solved for (SRF).
#pragma once

#include "finiteVolume/Model.hpp"

namespace couplet {

inline constexpr const char* rotatingZonesFile = "constant/MRFProperties";

/// Each is null if the case has none.
std::unique_ptr<Model> selectRotatingZones(State& state);
std::unique_ptr<Model> selectSingleFrame(State& state);

} // namespace couplet
