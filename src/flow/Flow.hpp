// A flow on one mesh: its fields, its models and its equations. An algorithm is a function that
// takes a Flow through one iteration. Equation numbers are those of Jang, Jetli and Acharya (1986).
#pragma once

#include "flow/Momentum.hpp"
#include "flow/PressureEquation.hpp"

#include <functional>

namespace couplet {

/// Where PISO solves the scalars.
enum class ScalarTreatment : std::uint8_t {
    twoStage,       ///< After the first corrector, as in Jang, Jetli and Acharya (1986).
    afterCorrectors ///< After the last, as in Semião and Carvalho (1997).
};

class Flow
{
public:
    /// Reads the fields of the start time, and selects the models.
    Flow(const Mesh& mesh, const Setup& setup, double time);

    /// @cond INTERNAL
    /// A coarse level of `fine`. `restrictState` must give the new State its boundary conditions.
    Flow(const Mesh& mesh, const Flow& fine, const std::function<void(State&)>& restrictState);
    /// @endcond

    // The steps of an algorithm.

    /// Builds the momentum equations from the present fluxes.
    Momentum& assembleMomentum(Response response = Response::alone);

    /// Solves for p' (eq. 17), corrects the velocity (eq. 14), and adds relaxation × p' to p.
    void correctPressure(double relaxation = 1);

    /// The same, but leaves the pressure as it is, unless the flow takes local time steps.
    void correctVelocity() { correctPressure(0); }

    /// Sets the pressure to the one that balances a pseudo-velocity (eq. 24).
    void solvePressure(const FaceField& pseudoFlux);

    /// One implicit pass over the equations of all models.
    void solveScalars();

    /// PISO's explicit corrector for the equations of turbulence.
    void correctScalars();

    /// The case's factor for SIMPLE, or one that is safe for the assembled equations.
    double pressureRelaxation() const;
    /// nCorrectors, or 1 in a time step that would gain nothing from more.
    int correctors() const;
    ScalarTreatment scalarTreatment() const { return scalarTreatment_; }

    // Its parts.

    State& state() { return state_; }
    const State& state() const { return state_; }
    Momentum& momentum() { return *momentum_; }
    PressureEquation& pressure() { return *pressure_; }
    const PressureEquation& pressure() const { return *pressure_; }
    const Models& models() const { return models_; }

    /// The velocity components that momentum solves, and then the scalars.
    std::span<Variable* const> variables() const { return variables_; }

    /// @cond INTERNAL

    /// Whether the algorithm has asked for `correctors`, and so can make do with fewer.
    bool hasAskedCorrectors() const { return askedCorrectors_; }
    void setPressureRelaxation(std::optional<double> factor) { pressureRelaxation_ = factor; }

    /// Adds the viscous update of the pressure to the algorithms that need it to smooth well.
    void smoothPressure(bool on) { smoothsPressure_ = on; }

    /// Gives any algorithm SIMPLEC's response, which does not overshoot however viscous a step is.
    void respondConsistently(bool on) { respondsConsistently_ = on; }

    /// One implicit pass over the equations of turbulence alone.
    void solveTurbulence();

    /// Where the openings' pressure is a million times ρ speed², takes that level off State::p,
    /// which would otherwise have no digits left for the flow.
    void takeOffPressureLevel(double speed);
    /// Puts it back while `use` runs.
    void withPressureLevel(const std::function<void()>& use);

    /// For one that needs the whole flow to be made. It has no equations.
    void add(std::unique_ptr<Model> model) { models_.push_back(std::move(model)); }

    /// Tells all parts that `move` has moved the mesh. To be called within Momentum::moveVelocity.
    void followMesh(const std::function<void()>& move);

    /// Forgets the residuals, so that the next iteration records its own.
    void startIteration();

    /// Finds the defects of the equations that `coarse` has, which may be this flow itself, and
    /// changes nothing.
    void measure(const Flow& coarse);

    /// Derives all else from the unknowns, after they or the time have been changed from outside.
    void refresh(Boundaries boundaries = Boundaries::asPrescribed);

    /// The same after a blow-up, of which it leaves nothing in the flux or in work arrays.
    void recover();

    /// @endcond

private:
    void buildEquations();
    void updateConditions();
    bool correctsOnce() const;
    bool keepsViscosity(const Model& model, bool hasSolved) const;
    void addToPressure(const Array& change, double factor);
    void passOverModels(Pass pass, const std::function<bool(const Model&)>& takesPart);

    State state_;
    Models models_;
    std::vector<const Model*> originals_; ///< Of a coarse level's models, on the finer one.
    std::unique_ptr<Openings> openings_;
    std::unique_ptr<Momentum> momentum_;
    std::unique_ptr<PressureEquation> pressure_;
    std::vector<Variable*> variables_;
    std::optional<double> pressureRelaxation_;
    double pressureLevel_ = 0;
    bool smoothsPressure_ = false;
    bool respondsConsistently_ = false;
    bool pressureIsSmoothed_ = false; ///< Since momentum was assembled.
    Response response_ = Response::alone;
    mutable bool askedCorrectors_ = false;
    int correctors_ = 2;
    int nonOrthogonalCorrectors_ = 0;
    ScalarTreatment scalarTreatment_ = ScalarTreatment::twoStage;
};

/// @cond INTERNAL
/// Whether any model has a resistance.
bool hasPorousZone(const Flow& flow);
/// @endcond

} // namespace couplet
