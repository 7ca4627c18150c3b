// What a fluid with an energy equation tells others about heat: boundary conditions, sources and
// post-processing. Find it among a flow's models with dynamic_cast.
#pragma once

#include "fields/VolField.hpp"

#include <optional>

namespace couplet {

class Scalar;

/// The units are SI, except in a kinematic (Boussinesq) flow. There everything is divided by ρ Cp:
/// a conductivity is in m²/s, a heat flux in K m/s and a heat flow in K m³/s. A face is a place in
/// the mesh's boundary arrays. Energy is conserved when
///     Σ heatFlux area - Σ enthalpyOutflow + sourcePower
/// is the rate at which the fluid stores it.
class HeatTransfer
{
public:
    virtual ~HeatTransfer() = default;

    virtual const VolField& temperature() const = 0;

    /// With the turbulent part, and without it.
    virtual double conductivity(Index face) const = 0;
    virtual double molecularConductivity(Index face) const = 0;

    /// By conduction, into the fluid, per unit area.
    virtual double heatFlux(Index face) const = 0;

    /// What the flow carries out through the whole face. In a flame this includes the fuel's
    /// chemical energy, whether it is carried or diffuses.
    virtual double enthalpyOutflow(Index face) const = 0;

    /// Of all volumetric sources together.
    virtual double sourcePower() const = 0;

    /// Cp, which is 1 in a kinematic flow.
    virtual double specificHeat() const = 0;

    /// The watts in one unit of heat flow: 1, or ρ Cp if a kinematic case gives them.
    virtual std::optional<double> wattsPerUnit() const = 0;

    /// The unknown of the energy equation, and the enthalpy per unit mass in one unit of it.
    virtual Scalar& energy() = 0;
    virtual double enthalpyPerUnit() const = 0;
};

/// wattsPerUnit, for a setting at `where` that is given in watts.
double requireWatts(const HeatTransfer& heat, const Location& where);

namespace dim {
inline constexpr Dimensions specificEnergy = velocity * velocity;
inline constexpr Dimensions specificHeat = specificEnergy / temperature;
inline constexpr Dimensions power = mass * specificEnergy / time;
inline constexpr Dimensions conductivity = power / length / temperature;
} // namespace dim

} // namespace couplet
