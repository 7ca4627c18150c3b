// The boundary conditions of buoyant flow: on T, on the turbulent diffusivity alphat, and on p_rgh.
#include "core/Log.hpp"
#include "core/dictionary/Accounting.hpp"
#include "core/dictionary/Bounds.hpp"
#include "core/dictionary/Conventions.hpp"
#include "fields/TimeFunction.hpp"
#include "thermo/fluids/ThermalFluid.hpp"

#include <fmt/core.h>

#include <cmath>

namespace couplet {

namespace {

/// The pressure on a boundary whose flux is prescribed is whatever momentum makes it.
class FixedFluxPressure : public BoundaryCondition
{
public:
    FixedFluxPressure(const PatchField& patch, const Dictionary& settings)
        : BoundaryCondition(patch)
    {
        patch.requireComponents(1, settings);
        // The gradient is that of the last iteration, and neither fork reads rho.
        settings.ignore({"gradient", "rho"});
    }

    bool prescribes() const override { return false; }
};

double areaOf(const PatchField& patch)
{
    double area = 0;
    for (const Index face : patch.faces()) {
        area += patch.geometry(face).area;
    }
    return patch.mesh().cells().total(area);
}

/// The keywords of all walls that need the conductivity.
void requireFluidsConductivity(const Dictionary& settings)
{
    // openfoam.org no longer offers a choice, and old versions made it with `kappa`.
    if (!settings.dialect().isSince(Fork::org, 11)) {
        const bool isOld = settings.has("kappaName") && !settings.has("kappaMethod");
        settings.refuseUnless(isOld ? "kappa" : "kappaMethod", "fluidThermo",
                              "The wall takes the fluid's own conductivity");
    }
    settings.ignore({"kappaMethod", "kappa", "kappaName", "alpha", "alphaAni"});
    // OpenFOAM writes the state of the last iteration.
    settings.ignore({"refValue", "refGradient", "valueFraction"});
}

/// A setting that differs from face to face, or from time to time.
class FaceSetting
{
public:
    FaceSetting(const PatchField& patch, const Dictionary& settings, std::string_view key,
                const Dimensions& units)
    {
        const Entry& entry = settings.at(key);
        if (!entry.tokens().empty() && entry.tokens().front().text == "nonuniform") {
            values_ = patch.readScalars(entry, units);
        } else {
            function_.emplace(settings, key, 1, units);
        }
    }

    /// `place` counts from the patch's first face.
    double operator()(Index place, double time) const
    {
        return function_ ? (*function_)(time)[0] : values_[place];
    }

private:
    std::vector<double> values_;
    std::optional<TimeFunction> function_;
};

/// A wall that is given a heat flow Q or a flux q, or that exchanges heat with surroundings at Ta
/// through layers and a coefficient h.
class ExternalHeat : public ThermalCondition
{
public:
    ExternalHeat(const PatchField& patch, const Dictionary& settings)
        : ThermalCondition(patch, settings, "T")
    {
        refuseRadiation(settings);
        requireFluidsConductivity(settings);
        settings.ignore({"relaxation"});
        const auto mode = settings.get<std::string>("mode", "");
        const std::vector<std::string> modes{"power", "flux", "coefficient"};
        if (!mode.empty() && std::ranges::find(modes, mode) == modes.end()) {
            patch.fail(settings.at("mode").location(), unknownName("mode", mode, modes));
        }
        const bool takesAll = mode.empty() || overridesMode(settings, mode);
        const auto uses = [&](std::string_view itsMode, std::string_view key) {
            return takesAll ? settings.has(key) : mode == itsMode;
        };
        if (uses("power", "Q")) {
            power_.emplace(patch, settings, "Q", dim::power);
        }
        if (uses("flux", "q")) {
            flux_.emplace(patch, settings, "q", dim::power / dim::area);
        }
        if (uses("coefficient", "h")) {
            coefficient_.emplace(patch, settings, "h", dim::conductivity / dim::length);
            ambient_.emplace(patch, settings, "Ta", dim::temperature);
            readLayers(settings);
        }
        if (!power_ && !flux_ && !coefficient_) {
            patch.fail(location(), "give the heat flow Q, the heat flux q, or h and Ta");
        }
    }

    void update(const FieldSet& flow) override
    {
        const double watts = requireWatts(heat(), location());
        const double spread = power_ ? (*power_)(0, flow.time) / areaOf(patch()) : 0;
        for (Index n = 0; const Index face : patch().faces()) {
            const double kappa = watts * heat().conductivity(face);
            const double flux = spread + (flux_ ? (*flux_)(n, flow.time) : 0);
            const double h = coefficient_ ? (*coefficient_)(n, flow.time) : 0;
            const double ambient = ambient_ ? (*ambient_)(n, flow.time) : 1;
            if (h < 0 || (ambient <= 0 && !flow.kinematic)) {
                patch().fail(location(), "h must not be negative, and Ta must be above 0 K");
            }
            // flux + outer (Ta - T) = κ (T - inside) / distance
            const double outer = h / (1 + h * layerResistance_);
            patch().mix(face, 0, outer / (outer + kappa / patch().geometry(face).distance), ambient,
                        flux / kappa);
            ++n;
        }
    }

    bool prescribes() const override { return false; }

private:
    /// Whether Q, q and h act beside the one that `mode` names.
    static bool overridesMode(const Dictionary& settings, std::string_view mode)
    {
        const std::string_view named = mode == "power" ? "Q" : mode == "flux" ? "q" : "h";
        const auto isOther = [&](std::string_view key) {
            return key != named && settings.findExact(key) != nullptr;
        };
        return (isOther("Q") || isOther("q") || isOther("h"))
               && takesOrgMeaning(settings.dialect(), 10, settings.at("mode").location(),
                                  "openfoam.com takes the one of Q, q and h that mode names, and "
                                  "openfoam.org adds up all that are given",
                                  Fork::com);
    }

    void refuseRadiation(const Dictionary& settings) const
    {
        settings.ignore({"qrRelaxation", "qrPrevious"});
        settings.refuseUnless("Qr", "none", "There is no radiation");
        if (settings.get("emissivity", 0.0) != 0
            || settings.get<std::string>("qr", "none") != "none") {
            patch().fail(location(), "radiation (emissivity, qr) is not supported");
        }
    }

    void readLayers(const Dictionary& settings)
    {
        const auto thicknesses = settings.get<std::vector<double>>("thicknessLayers", {});
        const auto conductivities = settings.get<std::vector<double>>("kappaLayers", {});
        for (std::size_t n = 0; n < std::max(thicknesses.size(), conductivities.size()); ++n) {
            if (thicknesses.size() != conductivities.size() || thicknesses[n] < 0
                || conductivities[n] <= 0) {
                patch().fail(location(), "each of thicknessLayers needs one of kappaLayers, and "
                                         "both must be above 0");
            }
            layerResistance_ += thicknesses[n] / conductivities[n];
        }
    }

    std::optional<FaceSetting> power_;
    std::optional<FaceSetting> flux_;
    std::optional<FaceSetting> coefficient_;
    std::optional<FaceSetting> ambient_;
    double layerResistance_ = 0;
};

/// A wall that warms as one body by the heat that the fluid gives it.
class LumpedMass : public ThermalCondition
{
public:
    LumpedMass(const PatchField& patch, const Dictionary& settings)
        : ThermalCondition(patch, settings, "T"),
          capacity_(positive(settings, "mass", dim::mass)
                    * positive(settings, "Cp", dim::specificHeat))
    {
        requireFluidsConductivity(settings);
        patch.fixValues(settings.at("value"));
    }

    void update(const FieldSet& flow) override
    {
        requireWatts(heat(), location());
        if (static_cast<const State&>(flow).setup.schemes.time().isSteady()) {
            patch().fail(location(), "a wall that stores heat needs a time-accurate run");
        }
    }

    /// Explicit, so that the wall loses just the heat that the fluid has gained.
    void endStep(double deltaT) override
    {
        double lost = 0;
        double conductance = 0;
        for (const Index face : patch().faces()) {
            const BoundaryFace& geometry = patch().geometry(face);
            lost += heat().heatFlux(face) * geometry.area;
            conductance += heat().conductivity(face) * geometry.area / geometry.distance;
        }
        lost = patch().mesh().cells().total(lost);
        conductance = patch().mesh().cells().total(conductance);
        const double capacity = capacity_ / requireWatts(heat(), location());
        if (conductance * deltaT > 2 * capacity) {
            log::warning(
                fmt::format("{}: this wall is so light that its temperature may oscillate. "
                            "If it does, shorten deltaT",
                            toString(location())));
        }
        const double fall = lost * deltaT / capacity;
        for (const Index face : patch().faces()) {
            patch().fixValue(face, {patch().field()[0].boundary.reference[face] - fall, 0, 0});
        }
    }

private:
    double capacity_;
};

class AlphatWall : public ThermalCondition
{
public:
    AlphatWall(const PatchField& patch, const Dictionary& settings)
        : ThermalCondition(patch, settings, "alphat"),
          turbulentPrandtl_(positiveOr(settings, "Prt", 0.85))
    {
        patch.requireWall(settings);
    }

    /// Reynolds's analogy.
    void update(const FieldSet& flow) override
    {
        const Boundary& nut = flow.require("nut", location())[0].boundary;
        for (const Index face : patch().faces()) {
            const double mut = flow.rho.boundary.value[face] * nut.value[face];
            patch().fixValue(face, {mut / turbulentPrandtl_, 0, 0});
        }
    }

protected:
    double turbulentPrandtl_;
};

/// T⁺ = Prt (ln(E y⁺) / κ + P) beyond the conductive layer, with the resistance P of Jayatilleke
/// (1969).
class Jayatilleke : public AlphatWall
{
public:
    Jayatilleke(const PatchField& patch, const Dictionary& settings)
        : AlphatWall(patch, settings),
          settings_(settings),
          Cmu_(positiveOr(settings, "Cmu", 0.09)),
          kappa_(positiveOr(settings, "kappa", 0.41)),
          E_(positiveOr(settings, "E", 9.8))
    {}

    /// Today's OpenFOAM takes y⁺ from the wall function of nut, and openfoam.org its constants too.
    void followShear(const Dictionary& nutCondition) override
    {
        const accounting::Pause glance;
        const Dialect& dialect = settings_.dialect();
        const bool isCurrent = dialect.fork == Fork::unknown || dialect.isSince(Fork::com, 1806)
                               || dialect.isSince(Fork::org, 11);
        fromK_ =
            !isCurrent || nutCondition.get<std::string>("type").find("utk") != std::string::npos;

        const auto adopt = [&](double& own, std::string_view key, double theirs) {
            if (const Entry* given = settings_.find(key); given != nullptr && own != theirs) {
                warnAt(*given, fmt::format(R"("{}" is ignored: this case's dialect takes that of )"
                                           "nut's condition, {:g}",
                                           key, theirs));
            }
            own = theirs;
        };
        if (dialect.isSince(Fork::com, 1806) || dialect.isSince(Fork::org, 7)
            || (isCurrent && !settings_.has("Cmu"))) {
            adopt(Cmu_, "Cmu", positiveOr(nutCondition, "Cmu", 0.09));
        }
        const double kappa = positiveOr(nutCondition, "kappa", 0.41);
        const double E = positiveOr(nutCondition, "E", 9.8);
        if ((kappa != kappa_ || E != E_)
            && takesOrgMeaning(dialect, 7, location(),
                               "openfoam.com takes kappa and E from this condition, and "
                               "openfoam.org from that of nut",
                               Fork::com)) {
            adopt(kappa_, "kappa", kappa);
            adopt(E_, "E", E);
        }
    }

    void update(const FieldSet& flow) override
    {
        const VolField& source = flow.require(fromK_ ? "k" : "nut", location());
        const VolField& velocity = flow.require(flow.velocityName, location());
        const double rootCmu = std::sqrt(Cmu_);
        const auto frictionVelocity = [&](const BoundaryFace& face, double nu) {
            if (fromK_) {
                return std::sqrt(rootCmu * std::max(source[0].values[face.node], 0.0));
            }
            const Vector slip =
                difference(velocity.at(face.node), velocity.onBoundary(face.meshFace));
            const double nut = std::max(source[0].boundary.value[face.meshFace], 0.0);
            return std::sqrt((nu + nut) * magnitude(slip) / face.distance);
        };
        double lastPrandtl = 0;
        double resistance = 0;
        for (const Index face : patch().faces()) {
            const BoundaryFace& geometry = patch().geometry(face);
            const double mu = flow.mu.boundary.value[face];
            const double molecular = heat().molecularConductivity(face) / heat().specificHeat();
            const double ratio = mu / molecular / turbulentPrandtl_;
            if (ratio != lastPrandtl) {
                lastPrandtl = ratio;
                resistance =
                    9.24 * (std::pow(ratio, 0.75) - 1) * (1 + 0.28 * std::exp(-0.007 * ratio));
            }
            const double nu = mu / flow.rho.boundary.value[face];
            const double yPlus = frictionVelocity(geometry, nu) * geometry.distance / nu;
            // The two laws cross twice, on either side of the y⁺ at which their slopes agree.
            const double logLaw = std::log(E_ * yPlus) / kappa_ + resistance;
            const bool turbulent = yPlus * kappa_ * ratio > 1 && logLaw > 0;
            const double total = turbulent ? mu * yPlus / (turbulentPrandtl_ * logLaw) : 0;
            patch().fixValue(face, {std::max(total - molecular, 0.0), 0, 0});
        }
    }

private:
    Dictionary settings_;
    bool fromK_ = true; ///< Whether the friction velocity follows from k, or from the shear stress.
    double Cmu_;
    double kappa_;
    double E_;
};

const bool addedThermal =
    BoundaryConditions::add<FixedFluxPressure>({"fixedFluxPressure"})
    && BoundaryConditions::add<ExternalHeat>(
        {"externalWallHeatFluxTemperature", "externalTemperature"})
    && BoundaryConditions::add<LumpedMass>({"lumpedMassWallTemperature"})
    && BoundaryConditions::add<AlphatWall>({"compressible::alphatWallFunction"})
    && BoundaryConditions::add<Jayatilleke>(
        {"alphatJayatillekeWallFunction", "compressible::alphatJayatillekeWallFunction"});

} // namespace

} // namespace couplet
