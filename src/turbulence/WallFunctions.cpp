#include "turbulence/WallFunctions.hpp"

#include "core/Choice.hpp"
#include "turbulence/TurbulenceModel.hpp"

#include <fmt/core.h>

#include <numbers>

namespace couplet {

namespace {

double positive(const Dictionary& settings, std::string_view key, double standard)
{
    const double value = settings.get(key, standard);
    if (value <= 0) {
        settings.at(key).fail(fmt::format("{} must be above 0, not {:g}", key, value));
    }
    return value;
}

/// Repeats x = step(x) until it no longer changes.
double fixedPoint(double x, const auto& step)
{
    for (int iteration = 0; iteration < 200; ++iteration) {
        const double before = std::exchange(x, step(x));
        if (!(std::abs(x - before) > 1e-14 * x)) {
            break;
        }
    }
    return x;
}

double viscosityAt(const FieldSet& flow, Index face)
{
    return flow.mu.boundary.value[face] / flow.rho.boundary.value[face];
}

/// The speed of the cell behind a face, relative to the wall.
double slipAt(const VolField& velocity, const BoundaryFace& face)
{
    return magnitude(difference(velocity.at(face.node), velocity.onBoundary(face.meshFace)));
}

/// How the values of the sublayer and of the log layer are joined.
enum class Blending : std::uint8_t { stepwise, max, binomial, binomial2, exponential, tanh };

} // namespace

void WallLaw::read(const Dictionary& settings)
{
    cMu = positive(settings, "Cmu", cMu);
    kappa = positive(settings, "kappa", kappa);
    e = positive(settings, "E", e);
    if (e <= std::numbers::e * kappa) {
        settings.fail("with this E and kappa the log law never meets the viscous sublayer");
    }
    cMuQuarter = std::pow(cMu, 0.25);
    sublayerEdge = fixedPoint(std::max(11.0, 1 / kappa),
                              [this](double yPlus) { return std::log(e * yPlus) / kappa; });
}

class WallFunction : public BoundaryCondition
{
public:
    WallFunction(const PatchField& patch, const Dictionary& settings, const Dimensions& units,
                 std::string_view quantity)
        : BoundaryCondition(patch), settings(settings)
    {
        patch.requireComponents(1, settings);
        patch.requireWall(settings);
        if (patch.field().dimensions != units) {
            patch.fail(where(), fmt::format("{} is a condition for {}, not for {}",
                                            settings.get<std::string>("type"), quantity,
                                            patch.field().name));
        }
        law.read(settings);
        if (const Entry* entry = settings.find("blending")) {
            blending = chosen<Blending>(
                *entry, {"stepwise", "max", "binomial", "binomial2", "exponential", "tanh"});
        }
        exponent = positive(settings, "n", exponent);
    }

    Location where() const { return settings.at("type").location(); }

    double blend(double viscous, double logarithmic, double yPlus) const
    {
        const auto norm = [&](double n) {
            return std::pow(std::pow(viscous, n) + std::pow(logarithmic, n), 1 / n);
        };
        switch (blending) {
        case Blending::max:
            return std::max(viscous, logarithmic);
        case Blending::binomial: // Menter and Esch (2001)
            return norm(exponent);
        case Blending::binomial2:
            return std::sqrt(viscous * viscous + logarithmic * logarithmic);
        case Blending::exponential: { // Popovac and Hanjalić (2007)
            const double gamma = 0.01 * std::pow(yPlus, 4) / (1 + 5 * yPlus) + 1e-300;
            return viscous * std::exp(-gamma) + logarithmic * std::exp(-1 / gamma);
        }
        case Blending::tanh: { // Knopp (2006)
            const double weight = std::tanh(std::pow(0.1 * yPlus, 4));
            return weight * (viscous + logarithmic) + (1 - weight) * norm(1.2);
        }
        case Blending::stepwise:
            break;
        }
        return yPlus > law.sublayerEdge ? logarithmic : viscous;
    }

    Dictionary settings;
    WallLaw law;
    Blending blending = Blending::stepwise;
    double exponent = 2;
};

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
          beta1_(positive(given, "beta1", 0.075))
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

/// Sets nut so that (nu + nut) U / y is the shear stress of a law of the wall.
class NutWall : public WallFunction
{
public:
    NutWall(const PatchField& patch, const Dictionary& given)
        : WallFunction(patch, given, dim::kinematicViscosity, "nut")
    {}

protected:
    /// `ratio(face, nu)` is y+ / u+.
    void setFaces(const FieldSet& flow, const auto& ratio) const
    {
        for (const Index face : patch().faces()) {
            const double nu = viscosityAt(flow, face);
            patch().fixValue(face, {nu * std::max(ratio(patch().geometry(face), nu) - 1, 0.0)});
        }
    }

    /// The same from the cell's Reynolds number U y / nu, which is u+ y+.
    void setFromReynolds(const FieldSet& flow, const auto& ratio) const
    {
        const VolField& velocity = flow.require("U", where());
        setFaces(flow, [&](const BoundaryFace& face, double nu) {
            const double reynolds = slipAt(velocity, face) * face.distance / nu;
            return reynolds > 1e-12 ? ratio(reynolds) : 1;
        });
    }

    double logLawRatio(double yPlus) const
    {
        return blend(1, yPlus * law.kappa / std::log(std::max(law.e * yPlus, 1 + 1e-4)), yPlus);
    }
};

class NutLowReWall : public NutWall
{
public:
    NutLowReWall(const PatchField& patch, const Dictionary& given) : NutWall(patch, given)
    {
        for (const Index face : patch.faces()) {
            patch.fixValue(face, {});
        }
    }
};

/// The friction velocity follows from k, so the stress does not vanish where the flow reattaches.
class NutKWall : public NutWall
{
public:
    using NutWall::NutWall;

    void update(const FieldSet& flow) override
    {
        const Array& k = flow.require("k", where())[0].values;
        setFaces(flow, [&](const BoundaryFace& face, double nu) {
            return logLawRatio(law.cMuQuarter * std::sqrt(k[face.node]) * face.distance / nu);
        });
    }
};

class NutUWall : public NutWall
{
public:
    using NutWall::NutWall;

    void update(const FieldSet& flow) override
    {
        setFromReynolds(flow, [this](double reynolds) {
            // Newton's method on y+ ln(E y+) = κ Re.
            return logLawRatio(fixedPoint(law.sublayerEdge, [&](double yPlus) {
                return (law.kappa * reynolds + yPlus) / (1 + std::log(law.e * yPlus));
            }));
        });
    }
};

/// Spalding (1961): y+ = u+ + (exp(κ u+) - 1 - κ u+ - (κ u+)² / 2 - (κ u+)³ / 6) / E.
class NutUSpaldingWall : public NutWall
{
public:
    using NutWall::NutWall;

    void update(const FieldSet& flow) override
    {
        setFromReynolds(flow, [this](double reynolds) {
            // u+ y+ is convex in u+, and this start is above the root, so Newton's method is safe.
            const double start =
                std::min(std::sqrt(reynolds), (4 + std::log1p(law.e * reynolds)) / law.kappa);
            const double uPlus = fixedPoint(start, [&](double u) {
                const double x = law.kappa * u;
                const double tail = std::expm1(x) - x - x * x / 2;
                const double yPlus = u + (tail - x * x * x / 6) / law.e;
                return u - (u * yPlus - reynolds) / (yPlus + u + x * tail / law.e);
            });
            return reynolds / (uPlus * uPlus);
        });
    }
};

/// Menter, Carregal Ferreira, Esch and Konno (2003): the friction velocity is the n-norm of those
/// of the sublayer and of the log layer.
class NutUBlendedWall : public NutWall
{
public:
    NutUBlendedWall(const PatchField& patch, const Dictionary& given) : NutWall(patch, given)
    {
        blending = Blending::binomial;
        exponent = positive(given, "n", 4);
    }

    void update(const FieldSet& flow) override
    {
        setFromReynolds(flow, [this](double reynolds) {
            const double yPlus = fixedPoint(std::sqrt(reynolds), [&](double y) {
                // The log law's pole lies deep in the sublayer, where it has no meaning.
                const double logarithmic = law.kappa / std::max(std::log(law.e * y), 1.0);
                return std::sqrt(y * reynolds * blend(1 / y, logarithmic, y));
            });
            return yPlus * yPlus / reynolds;
        });
    }
};

const bool added = BoundaryConditions::add<KqRWall>({"kqRWallFunction"})
                   && BoundaryConditions::add<EpsilonWall>({"epsilonWallFunction"})
                   && BoundaryConditions::add<OmegaWall>({"omegaWallFunction"})
                   && BoundaryConditions::add<NutLowReWall>({"nutLowReWallFunction"})
                   && BoundaryConditions::add<NutKWall>({"nutkWallFunction"})
                   && BoundaryConditions::add<NutUWall>({"nutUWallFunction"})
                   && BoundaryConditions::add<NutUSpaldingWall>({"nutUSpaldingWallFunction"})
                   && BoundaryConditions::add<NutUBlendedWall>({"nutUBlendedWallFunction"});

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
