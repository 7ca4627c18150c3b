// Continuity as an equation for the change in pressure that makes a mass flux balance in each cell.
#pragma once

#include "flow/pressure/Openings.hpp"
#include "linear/PoissonSolver.hpp"

namespace couplet {

/// The equation's sources: their sum, the sum of their sizes, and the largest size.
struct MassCreation
{
    double sum = 0;
    double magnitude = 0;
    double largest = 0;
};

enum class Viscous : std::uint8_t { ignored, added };

class PressureEquation
{
public:
    PressureEquation(State& state, const Openings& openings);

    /// For the last solve of an iteration, and for any before it.
    SolverControl finalControl;
    SolverControl control;

    /// Whether each solve starts from the trend of the same solve in earlier iterations.
    bool extrapolates = false;
    /// The fraction of an iteration's first imbalance that any of its solves may leave.
    double sufficient = 0;

    /// Before the first solve of this iteration.
    std::optional<Residual> residual;
    MassCreation creation;
    /// @cond INTERNAL
    std::optional<SolveRecord> firstSolve;
    /// @endcond

    /// For momentum to set the conductances in.
    PoissonMatrix& rebuild();
    const PoissonMatrix& matrix() const { return matrix_; }

    void startIteration();
    void discardWork() { solver_.reset(); }
    void followMesh();

    /// The change in pressure whose differences, times the conductances, balance `flux`.
    /// With `Viscous::added`, the pressure also changes at once by -μ div U. That is the answer to
    /// short waves, which a relaxed or consistent correction all but misses (Cahouet and Chabard,
    /// 1988).
    void solve(const FaceField& flux, Array& change, Viscous viscous = Viscous::ignored);

    /// The mass that each cell loses in unit time beyond what it should.
    void findImbalance(const FaceField& flux, Array& imbalance) const;

    /// Σ |imbalance| of the present flux over Σ |flux|.
    double continuityError() const;

    /// By how much the pressure must rise to have pRefValue in its reference cell. Zero unless the
    /// domain is closed.
    double levelError() const;

    /// Gives each closed region pRefValue: in the reference cell, or else in its own first cell.
    void setLevels(Array& p) const;

private:
    Residual residualOf(const FaceField& flux, const Array& source) const;
    int solveFromTrend(Array& source, Array& change, const SolverControl& used, double target);
    /// Σ |defect| of a solution.
    double defectOf(Array& source, const Array& change) const;
    void addViscousUpdate(const Array& source);
    double referenceValue() const;
    double throughflow(const FaceField& flux) const;

    State& state_;
    const Openings& openings_;
    PoissonMatrix matrix_;
    PoissonSolver solver_;
    Buffer<float> yieldingVolumes_; ///< On an indexed grid, for the viscous update.
    bool hypre_ = false;            ///< As the case asks, whoever sets the controls.
    /// By solve of an iteration: its last solution, and the guess for its next.
    std::vector<std::array<Array, 2>> trends_;
    int solves_ = 0;
    int solvesPerIteration_ = 0;
};

} // namespace couplet
