// Solves the pressure equation, Σ conductance (x - x_neighbour) = source.
#pragma once

#include "linear/Solve.hpp"

#include <memory>

namespace couplet {

struct PoissonMatrix
{
    explicit PoissonMatrix(const Grid& on)
        : grid(on), interior(on.faceSlots), boundary(on.boundary.size())
    {}

    const Grid& grid;
    Array interior;
    Array boundary; ///< Towards x = 0 where the boundary fixes x, and zero elsewhere.

    /// The product's part that the interior faces make. Written in differences, it loses nothing
    /// to a large mean.
    double outflow(const auto& cell, const Array& x) const
    {
        double sum = 0;
        cell.forSides(
            [&](Side side) { sum += interior[side.face] * (x[cell.index] - x[side.neighbour]); });
        return sum;
    }
};

/// An approximate inverse of a PoissonMatrix, for conjugate gradients.
class Preconditioner
{
public:
    virtual ~Preconditioner() = default;

    /// Takes up new conductances.
    virtual void update(const PoissonMatrix& matrix) = 0;

    /// @cond INTERNAL
    /// Takes up the faces of an interface that has slid, if it can. An update must follow.
    virtual bool reconnect() { return false; }
    /// @endcond

    /// `magnitude` is that of a typical element of `defect`.
    virtual void apply(const Array& defect, double magnitude, Array& result) = 0;
};

class EarlierSolutions;

class PoissonSolver
{
public:
    explicit PoissonSolver(const PoissonMatrix& matrix) : matrix_(matrix) {}

    /// To be called when the conductances have changed.
    void update() { stale_ = true; }
    /// Whether they are those that a time step's inertia gives, which change by a common factor
    /// at most. Then a direct solver repays its set-up, where the grid has one. Otherwise
    /// earlier solutions take the place of a `guess`.
    void expectInertial(bool inertial) { inertial_ = inertial; }

    /// To be called when the mesh has moved. `slides` says that its faces join other cells now.
    void followMesh(bool slides);

    /// Forgets all that earlier solves have left, which after a blow-up may not be finite.
    void reset()
    {
        preconditioner_.reset();
        expanded_.reset();
        earlier_.reset();
        prepared_.clear();
        stale_ = true;
    }

    /// Solves until Σ |defect| is at most `target`, or by the control's fixed sweeps or
    /// cycles, and uses up `source`. If no boundary fixes x, the source's mean is left out. Returns
    /// the number of iterations.
    /// A `guess`, of any size, is the first direction in which the solution is sought.
    int solve(Array& source, Array& x, const SolverControl& control, double target,
              const Array* guess = nullptr);

private:
    struct Goal
    {
        int maxIterations;
        // Σ |defect|.
        double start;
        double target;
    };

    int conjugateGradients(Array& defect, Array& x, const Goal& goal, const Array* guess);
    int solveFromEarlier(Array& source, Array& x, const Goal& goal);
    bool hasDrifted() const;
    void sweep(const Array& source, Array& x, int sweeps);
    /// Takes up new conductances, and the source's mean off it if need be. Returns Σ |source|.
    double prepare(Array& source, Method method);
    void updatePreconditioner();
    bool solvesDirectly() const { return inertial_ && direct_ && !hypre_; }
    void renewDirectSolver();
    void expand();

    const PoissonMatrix& matrix_;
    std::vector<Label> fixedFaces_;
    std::unique_ptr<Preconditioner> preconditioner_;
    std::unique_ptr<Matrix> expanded_; ///< The form that the line solver needs.
    bool hypre_ = false;               ///< Whether the preconditioner is BoomerAMG.
    /// The conductances that the preconditioner was made from: a sample of those inside, and all on
    /// the boundary.
    Array prepared_;
    bool stale_ = true;
    bool inertial_ = false;
    std::unique_ptr<Preconditioner> direct_;
    std::shared_ptr<EarlierSolutions> earlier_; ///< In its place.
    int directSolversLeft_ = 3;                 ///< To be made, for boundaries that keep changing.
    Method method_ = Method::toTolerance;
};

} // namespace couplet
