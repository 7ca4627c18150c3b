#include "turbulence/WallFunctions.hpp"

#include "core/Bounds.hpp"
#include "turbulence/TurbulenceModel.hpp"
#include "turbulence/WallLaw.hpp"

namespace couplet {

/// The wall's own value is that of the cell, so nothing diffuses through it.
class DissipationWallFunction : public WallFunction
{
public:
    DissipationWallFunction(const PatchField& patch, const Dictionary& given,
                            const Dimensions& units, std::string_view quantity)
        : WallFunction(patch, given, units, quantity),
          lowReynolds(given.get("lowReCorrection", false))
    {}

    bool prescribes() const override { return false; }

    /// In a cell at the distance y from the wall.
    virtual double value(double k, double nu, double y) const = 0;

    double yPlus(double k, double nu, double y) const
    {
        return law.cMuQuarter * std::sqrt(k) * y / nu;
    }

    /// Whether a cell in the viscous sublayer produces no k.
    bool lowReynolds;
};

namespace {

class KqRWall : public WallFunction
{
public:
    KqRWall(const PatchField& patch, const Dictionary& given)
        : WallFunction(patch, given, dim::kineticEnergy, "k")
    {}

    bool prescribes() const override { return false; }
};

class EpsilonWall : public DissipationWallFunction
{
public:
    EpsilonWall(const PatchField& patch, const Dictionary& given)
        : DissipationWallFunction(patch, given, dim::dissipation, "epsilon")
    {}

    double value(double k, double nu, double y) const override
    {
        const double friction = law.cMuQuarter * std::sqrt(k);
        const double logarithmic = friction * friction * friction / (law.kappa * y);
        if (blending == Blending::stepwise && !lowReynolds) {
            return logarithmic;
        }
        return blend(2 * k * nu / (y * y), logarithmic, yPlus(k, nu, y));
    }
};

class OmegaWall : public DissipationWallFunction
{
public:
    OmegaWall(const PatchField& patch, const Dictionary& given)
        : DissipationWallFunction(patch, given, dim::frequency, "omega"),
          beta1_(positiveOr(given, "beta1", 0.075))
    {
        if (given.has("blending")) {
            return;
        }
        if (given.get("blended", true)) {
            blending = Blending::binomial2;
        } else {
            lowReynolds = true;
        }
    }

    double value(double k, double nu, double y) const override
    {
        return blend(6 * nu / (beta1_ * y * y), std::sqrt(k) / (law.cMuQuarter * law.kappa * y),
                     yPlus(k, nu, y));
    }

private:
    double beta1_;
};

const bool added = BoundaryConditions::add<KqRWall>({"kqRWallFunction"})
                   && BoundaryConditions::add<EpsilonWall>({"epsilonWallFunction"})
                   && BoundaryConditions::add<OmegaWall>({"omegaWallFunction"});

} // namespace

WallCells::WallCells(Scalar& dissipation, const Scalar& k) : dissipation_(dissipation), k_(k)
{
    std::vector<std::uint8_t> walls(dissipation.grid.size);
    const auto viscosities = dissipation.state.nut->conditions();
    for (auto nut = viscosities.begin();
         const auto& condition : dissipation.volField.conditions()) {
        const auto* stress = dynamic_cast<const WallFunction*>((nut++)->get());
        auto* function = dynamic_cast<DissipationWallFunction*>(condition.get());
        if (function == nullptr) {
            continue;
        }
        if (stress != nullptr) { // Constants that are given on nut alone hold for the whole wall.
            function->law = stress->law;
            function->law.read(function->settings);
        }
        for (const Index face : condition->patch().faces()) {
            const BoundaryFace& geometry = condition->patch().geometry(face);
            faces_.push_back({.geometry = geometry, .weight = 1, .function = function});
            if (walls[geometry.node]++ == 0) {
                dissipation.fixedCells.push_back(geometry.node);
            }
        }
    }
    for (Face& face : faces_) {
        face.weight /= walls[face.geometry.node];
    }
}

void WallCells::setDissipation() const
{
    Array& values = dissipation_.values;
    for (const Label node : dissipation_.fixedCells) {
        values[node] = 0;
    }
    for (const auto& [face, weight, function] : faces_) {
        values[face.node] += weight
                             * function->value(k_.values[face.node],
                                               viscosityAt(k_.state, face.meshFace), face.distance);
    }
    dissipation_.cells.evaluateBoundary();
}

void WallCells::setProduction(Array& production) const
{
    const State& state = k_.state;
    const Array& nut = (*state.nut)[0].boundary.value;
    for (const Label node : dissipation_.fixedCells) {
        production[node] = 0;
    }
    for (const auto& [face, weight, function] : faces_) {
        const WallLaw& law = function->law;
        const double nu = viscosityAt(state, face.meshFace);
        const double yPlus = function->yPlus(k_.values[face.node], nu, face.distance);
        if (yPlus > law.sublayerEdge || !function->lowReynolds) {
            const double stress = (nu + nut[face.meshFace]) * slipAt(state.U, face) / face.distance;
            const double shear = yPlus * nu / (law.kappa * face.distance * face.distance);
            production[face.node] += weight * stress * shear;
        }
    }
}

} // namespace couplet
