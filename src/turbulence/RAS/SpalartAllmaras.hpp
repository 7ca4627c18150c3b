// Spalart and Allmaras (1994), without the trip terms and ft2.
#pragma once

#include "turbulence/TurbulenceModel.hpp"
#include "turbulence/WallDistance.hpp"

namespace couplet {

class SpalartAllmaras : public TurbulenceModel
{
public:
    SpalartAllmaras(State& state, const Dictionary& settings);

    void solve() override;
    void update() override;
    void followMesh() override
    {
        renewWallDistance(y_);
        TurbulenceModel::followMesh();
    }

protected:
    /// The length d of the destruction term, which detached-eddy simulation shortens.
    virtual const Field& length() { return y_; }

    static constexpr double cube(double x) { return x * x * x; }
    auto chi() const { return rho * nuTilda_ / mu; }
    auto fv1() const
    {
        return pointwise([cv1 = cv1_](double x) { return cube(x) / (cube(x) + cube(cv1)); }, chi());
    }
    auto fv2() const { return 1 - chi() / (1 + chi() * fv1()); }
    double cw1() const { return cb1_ / (kappa_ * kappa_) + (1 + cb2_) / sigma_; }

    double sigma_ = coefficient("sigmaNut", 2.0 / 3);
    double kappa_ = coefficient("kappa", 0.41);
    double cb1_ = coefficient("Cb1", 0.1355);
    double cb2_ = coefficient("Cb2", 0.622);
    double cw2_ = coefficient("Cw2", 0.3);
    double cw3_ = coefficient("Cw3", 2);
    double cv1_ = coefficient("Cv1", 7.1);
    double cs_ = coefficient("Cs", 0.3);
    std::optional<double> cv2_; ///< Only in the old versions' form of the model, which has fv3.

    TurbulentScalar nuTilda_{state(), "nuTilda", dim::kinematicViscosity, 1e-30, Zero::allowed};
    Field y_ = wallDistance(nut.mesh, state().setup.files);
};

} // namespace couplet
