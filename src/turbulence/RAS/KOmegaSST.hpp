// The shear stress transport model, as revised by Menter, Kuntz and Langtry (2003).
#pragma once

#include "turbulence/RAS/ViscosityLimit.hpp"
#include "turbulence/TurbulenceModel.hpp"
#include "turbulence/WallDistance.hpp"
#include "turbulence/conditions/WallFunctions.hpp"

#include <cmath>

namespace couplet {

class KOmegaSST : public TurbulenceModel
{
public:
    KOmegaSST(State& state, const Dictionary& settings);

    void solve() override;
    void update() override;
    void followMesh() override
    {
        renewWallDistance(y_);
        TurbulenceModel::followMesh();
    }
    void prepareOutput() override;

protected:
    /// A constant's value near the wall, and far from it.
    using Pair = std::array<double, 2>;

    /// Sets the rate at which k is destroyed: β* ω, which detached-eddy simulation raises.
    virtual void findDestruction(Array& rate);
    /// For a model of transition: these may lower the production of k, and raise f1_.
    virtual void weighProduction(Array& /*production*/) {}
    virtual void widenInnerLayer() {}

    /// tanh x for x ≥ 0, which most cells need only where it is 1.
    static double saturated(double x) { return x > 19 ? 1 : 1 - 2 / (std::exp(2 * x) + 1); }
    /// The argument of F1 and F2: large in the log layer and below it, and small far from walls.
    auto nearness(double factor) const
    {
        return max(factor / betaStar_ * sqrt(k_), 500 * mu / (rho * y_)) / (omega_ * y_);
    }
    auto f2() const
    {
        return pointwise([](double x) { return saturated(x * x); }, nearness(2));
    }
    auto blend(const Pair& pair) const { return pair[1] + f1_ * (pair[0] - pair[1]); }

    bool limitsGainOfOmega_ = true;
    Pair alphaK_{coefficient("alphaK1", 0.85), coefficient("alphaK2", 1)};
    Pair alphaOmega_{coefficient("alphaOmega1", 0.5), coefficient("alphaOmega2", 0.856)};
    Pair gamma_{coefficient("gamma1", 5.0 / 9), coefficient("gamma2", 0.44)};
    Pair beta_{coefficient("beta1", 0.075), coefficient("beta2", 0.0828)};
    double betaStar_ = coefficient("betaStar", 0.09);
    double a1_ = coefficient("a1", 0.31);
    double b1_ = coefficient("b1", 1);
    double c1_ = coefficient("c1", 10);
    bool roughWalls_ = option("F3");

    TurbulentScalar k_{state(), "k", dim::kineticEnergy, coefficient("kMin", smallestTurbulence)};
    TurbulentScalar omega_{state(), "omega", dim::frequency,
                           coefficient("omegaMin", smallestTurbulence)};
    ViscosityLimit viscosityLimit_;
    WallCells walls_{omega_, k_};
    Field y_ = wallDistance(nut.mesh, state().setup.files);
    Field f1_{nut.mesh};
    Field limit_{nut.mesh}; ///< b1 F2 S / a1, which stands for omega in nut where it is larger.

private:
    void findBlending(Array& crossDiffusion);
};

} // namespace couplet
