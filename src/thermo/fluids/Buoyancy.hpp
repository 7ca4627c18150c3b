// The weight of the fluid. The files hold p_rgh = p - ρ g·h, but during a run State::p is
// p - ρ₀ g·h with a constant ρ₀, and the force is (ρ - ρ₀) g. The two have the same discrete
// solution, but this pressure need not follow each change of density, and has no origin.
#pragma once

#include "finiteVolume/State.hpp"

namespace couplet {

class Buoyancy
{
public:
    /// Reads g, hRef and pRef from constant/, and has the static pressure p written.
    explicit Buoyancy(State& state);
    Buoyancy(State& coarse, const Buoyancy& fine);

    const Vector& gravity() const { return gravity_; }

    /// g·h on a boundary face of the finest mesh.
    double potentialOn(Index face) const { return potential_->boundary.value[face]; }

    /// Whether a boundary face is one on which the pressure is fixed.
    bool isFree(Index face) const
    {
        return state_.p.prescribed[face] != 0 && state_.U.prescribed[face] == 0;
    }

    /// The absolute pressure that the case starts from: that of its openings, or else its mean.
    double ambientPressure() const;

    /// Turns the p_rgh that was read into the pressure of the run.
    void start(const Field& density);

    void followMesh();

    void addForce(const Field& density, FaceField& force) const;

    /// Turns State::p into p_rgh, and sets p. In a closed domain p has the given mean, or else
    /// pRefValue in the reference cell.
    void prepareOutput(const Field& density, std::optional<double> meanPressure);

private:
    void findNormalGravity();
    Field potential() const;
    bool isClosed() const;
    bool repeatsAlongGravity(const Field& potential) const;
    void balanceWeight(const Field& density);

    State& state_;
    Vector gravity_{};
    Location location_;
    double height_ = 0;        ///< hRef, measured against g
    double pressureDatum_ = 0; ///< pRef
    double referenceDensity_ = 1;
    FaceField normalGravity_;
    std::unique_ptr<VolField> staticPressure_; ///< Null on a coarse level.
    std::unique_ptr<Field> potential_;         ///< g·h. Likewise.
    Array boundaryPotential_;
};

/// Σ V value over the cells.
double integral(const Grid& cells, const Array& values);
double volumeMean(const Grid& cells, const Array& values);

} // namespace couplet
