// What enters and leaves a flow through each patch.
#pragma once

#include "flow/Flow.hpp"

namespace couplet {

class HeatTransfer;

/// Null if the flow has no energy equation.
const HeatTransfer* heatTransferOf(const Flow& flow);

/// By boundary face, what the energy equation conducts into the fluid per unit area, in the units
/// of HeatTransfer::heatFlux. The flow must have such an equation, and every rank must ask.
Array conductedFlux(const Flow& flow);

/// By node, the force that the fluid puts on porous media, over the density if it is kinematic.
std::vector<Vector> porousForces(const Flow& flow);

/// Positive into the fluid.
struct Inflow
{
    std::string patch;
    double mass = 0;
    double conducted = 0;
    double carried = 0;
};

struct Balance
{
    explicit Balance(const Flow& flow);

    std::vector<Inflow> patches;
    double sourcePower = 0;
    /// The mass that enters, face by face. A patch may let it both in and out.
    double entering = 0;
    std::string massUnit;
    /// Empty if the flow has no energy equation.
    std::string heatUnit;
};

} // namespace couplet
