// The potential of the irrotational flow that meets U's conditions.
#pragma once

#include "finiteVolume/State.hpp"
#include "linear/PoissonSolver.hpp"

namespace couplet {

/// U = -∇Φ. Where neither U nor a free stream is given, Φ is zero.
class Potential
{
public:
    explicit Potential(State& state);

    /// Sets the state's flux. The correction for skewed faces lags, so it takes several passes.
    void solve(int leastCorrectors);

    const Field& field() const { return field_; }

    /// The faces through which the flow may leave.
    std::span<const Index> openFaces() const { return open_; }

private:
    double givenFlux(Index b) const;
    void balance();
    void addDifferences(const Array& potential);
    void findGradient(Array& gradient);
    void findFlux();

    State& state_;
    const Grid& cells_;
    Field field_;
    PoissonMatrix matrix_;
    std::vector<Index> open_;
    double limit_ = 1; ///< Of the non-orthogonal correction.
};

} // namespace couplet
