// The residuals of an iteration, and the test of whether they are small enough.
#pragma once

#include "flow/Flow.hpp"

namespace couplet {

struct NamedResidual
{
    std::string name;
    double value = 0;
    double tolerance = 0; ///< Infinite if the case does not ask that it converge.
    /// @cond INTERNAL
    SolveRecord solve{};
    /// @endcond
};

struct Residuals
{
    std::vector<NamedResidual> entries;
    /// Asako and Faghri's, if the case converges on them too. Not all are normalised.
    std::vector<NamedResidual> imbalances;

    bool converged() const;
    /// The largest of the entries, whatever their tolerances.
    double largest() const;
    /// The one furthest from its tolerance.
    const NamedResidual& worst() const;
};

class MassImbalance;

class Convergence
{
public:
    /// `fallback` is the tolerance of everything in a case that gives none.
    Convergence(const Flow& flow, double fallback);

    /// Those that the last iteration recorded, ending with continuity.
    Residuals residuals() const;
    std::string description() const;

private:
    enum class Measure : std::uint8_t { openfoam, inletFlux, massImbalance };

    double inletFluxOf(const Variable& variable) const;
    bool hasComeToRest() const;

    const Flow& flow_;
    Measure measure_ = Measure::openfoam;
    std::vector<double> tolerances_; ///< By variable, then the pressure's and continuity's.
    std::string description_;
    std::shared_ptr<MassImbalance> imbalance_;
    mutable double firstSize_ = 0; ///< Of the terms of the momentum equations.
};

/// Throws Divergence, with the field and the place, if a variable has left all reason.
void checkBounded(const Flow& flow);

} // namespace couplet
