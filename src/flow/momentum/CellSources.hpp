// What the models give per unit volume in the cells, added to the momentum equations of either grid
// arrangement: implicit sources, the force that holds a mean velocity, and damping.
#pragma once

#include "flow/Momentum.hpp"

namespace couplet {

/// All that a grid arrangement must tell of itself.
struct MomentumEquations
{
    std::span<const std::unique_ptr<Variable>> components;
    std::span<Matrix> matrices;
    /// Integrates cell values over the control volumes of the component along a direction.
    std::function<void(int direction, const Array& perVolume, Array& integrals)> integrate;
    /// Whether the components share one diagonal. Each then takes the largest of the implicit
    /// sources, and gets back explicitly what exceeds its own.
    bool shareDiagonal = false;
};

/// -Sp U, before the equation is relaxed.
void addImplicitSources(const State& state, const Models& models,
                        const MomentumEquations& equations, int direction);

/// -ρ w × U of State::frames, which are for collocated components.
void addCoriolisForce(const State& state, const MomentumEquations& equations, int direction);

/// To the relaxed equations, once they are otherwise complete.
void addMeanVelocityForce(const State& state, const Models& models,
                          const MomentumEquations& equations);

/// State::damping, and what an explicit Coriolis force needs, after the residual has been measured.
void addDamping(const State& state, const MomentumEquations& equations, int direction);

} // namespace couplet
