// Spalart and Allmaras (1994), without the trip terms and ft2.
#include "finiteVolume/fvm.hpp"
#include "turbulence/TurbulenceModel.hpp"
#include "turbulence/WallDistance.hpp"

namespace couplet {

namespace {

constexpr double cube(double x)
{
    return x * x * x;
}

class SpalartAllmaras : public TurbulenceModel
{
    auto chi() const { return rho * nuTilda_ / mu; }

    auto fv1() const
    {
        return pointwise([cv1 = cv1_](double x) { return cube(x) / (cube(x) + cube(cv1)); }, chi());
    }

public:
    SpalartAllmaras(State& state, const Dictionary& settings) : TurbulenceModel(state, settings)
    {
        refuseOption("ft2");
    }

    void solve() override
    {
        auto sTilda = cells.borrowNodes();
        gradient.forEach([&](Index i, const GradientTensor& tensor) {
            sTilda[i] = std::sqrt(tensor.vorticitySquared());
        });
        const auto vorticity = inCells(sTilda);
        const auto mixingRate = nuTilda_ / sqr(kappa_ * y_);
        const auto fv2 = 1 - chi() / (1 + chi() * fv1());
        assignCells(cells, sTilda, max(vorticity + fv2 * mixingRate, cs_ * vorticity));

        const auto fw = pointwise(
            [cw2 = cw2_, limit = cube(cw3_ * cw3_)](double r) {
                const double g = r + cw2 * (cube(r * r) - r);
                return g * std::sqrt(std::cbrt((1 + limit) / (cube(g * g) + limit)));
            },
            min(mixingRate / max(inCells(sTilda), 1e-15), 10.0));
        const double cw1 = cb1_ / (kappa_ * kappa_) + (1 + cb2_) / sigma_;
        auto steepness = cells.borrowNodes();
        gradientProduct(nuTilda_, nuTilda_, steepness);

        fvm::solve(fvm::ddt(rho, nuTilda_) + fvm::div(phi, nuTilda_)
                       - fvm::laplacian((mu + rho * nuTilda_) / sigma_, nuTilda_)
                   == rho * (cb1_ * inCells(sTilda) * nuTilda_ + cb2_ / sigma_ * inCells(steepness))
                          - fvm::Sp(cw1 * rho * fw * nuTilda_ / sqr(y_), nuTilda_));
    }

    void update() override
    {
        nuTilda_.applyFloor();
        setEddyViscosity(nuTilda_ * fv1());
    }

private:
    double sigma_ = coefficient("sigmaNut", 2.0 / 3);
    double kappa_ = coefficient("kappa", 0.41);
    double cb1_ = coefficient("Cb1", 0.1355);
    double cb2_ = coefficient("Cb2", 0.622);
    double cw2_ = coefficient("Cw2", 0.3);
    double cw3_ = coefficient("Cw3", 2);
    double cv1_ = coefficient("Cv1", 7.1);
    double cs_ = coefficient("Cs", 0.3);

    TurbulentScalar nuTilda_{state(), "nuTilda", dim::kinematicViscosity, 1e-30, Zero::allowed};
    Field y_ = wallDistance(nut.mesh);
};

const bool added = TurbulenceModels::add<SpalartAllmaras>({"SpalartAllmaras"});

} // namespace

} // namespace couplet
