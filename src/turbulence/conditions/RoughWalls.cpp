// Walls with a sand-grain roughness Ks, and ground with a roughness length z0.
#include "fields/PatchFunction.hpp"
#include "turbulence/TurbulenceModel.hpp"
#include "turbulence/conditions/DissipationWalls.hpp"
#include "turbulence/conditions/NutWall.hpp"

#include <numbers>

namespace couplet {

namespace {

/// The log law, with E lowered as Cebeci and Bradshaw (1977) fit it to Nikuradse's pipes.
class SandWall : public NutWall
{
public:
    SandWall(const PatchField& patch, const Dictionary& given) : NutWall(patch, given)
    {
        given.ignore({"maxIter", "tolerance"}); // The law is solved to round-off.
        if (given.has("roughnessHeight")) {
            heights_.assign(patch.faces().size(),
                            notNegative(given.at("roughnessHeight"), dim::length)
                                * notNegative(given.at("roughnessFactor")));
            constants_.assign(heights_.size(), notNegative(given.at("roughnessConstant")));
            return;
        }
        const auto read = [&](std::string_view key, const Dimensions& units) {
            std::vector<double> values = patch.readScalars(given.at(key), units);
            if (std::ranges::any_of(values, [](double value) { return value < 0; })) {
                patch.fail(given.at(key).location(), std::string(key) + " must not be negative");
            }
            return values;
        };
        heights_ = read("Ks", dim::length);
        constants_ = read("Cs", dim::none);
    }

protected:
    /// y+ / u+. The log law is not followed below where that is least.
    double ratioAt(const BoundaryFace& face, double yPlus) const
    {
        const Index n = face.meshFace - patch().faces().front();
        const double ksPlus = heights_[n] * yPlus / face.distance;
        const double share = std::clamp((ksPlus - 2.25) / 87.75, 0.0, 1.0);
        const double power = share == 0   ? 0
                             : share == 1 ? 1
                                          : std::sin(0.4258 * (std::log(ksPlus) - 0.811));
        const double e = law.e / std::pow(share + constants_[n] * ksPlus, power);
        yPlus = std::max(yPlus, std::numbers::e / e);
        return law.kappa * yPlus / std::log(e * yPlus);
    }

private:
    std::vector<double> heights_;
    std::vector<double> constants_;
};

class NutKRoughWall : public SandWall
{
public:
    using SandWall::SandWall;

    void update(const FieldSet& flow) override
    {
        const Array& k = flow.require("k", where())[0].values;
        setFaces(flow, [&](const BoundaryFace& face, double nu) {
            return ratioAt(face, law.cMuQuarter * std::sqrt(k[face.node]) * face.distance / nu);
        });
    }
};

class NutURoughWall : public SandWall
{
public:
    using SandWall::SandWall;

    void update(const FieldSet& flow) override
    {
        const VolField& velocity = flow.require(flow.velocityName, where());
        setFaces(flow, [&](const BoundaryFace& face, double nu) {
            const double reynolds = slipAt(velocity, face) * face.distance / nu;
            return ratioAt(face, fixedPoint(std::sqrt(reynolds), [&](double yPlus) {
                               return std::sqrt(reynolds * ratioAt(face, yPlus));
                           }));
        });
    }
};

class RoughnessLength
{
public:
    RoughnessLength(const PatchField& patch, const Dictionary& settings)
        : patch_(patch),
          where_(settings.at("z0").location()),
          function_(patch, settings, "z0", 1, dim::length)
    {
        update(0);
    }

    void update(double time)
    {
        values_ = function_(time);
        if (std::ranges::any_of(values_, [](const Vector& z0) { return !(z0[0] > 0); })) {
            patch_.fail(where_, "z0 must be above 0");
        }
    }

    double operator()(Index face) const { return values_[face - patch_.faces().front()][0]; }

private:
    PatchField patch_;
    Location where_;
    PatchFunction function_;
    std::span<const Vector> values_;
};

/// u+ = ln((y + z0) / z0) / κ (Hargreaves and Wright, 2007).
class NutGround : public NutWall
{
public:
    NutGround(const PatchField& patch, const Dictionary& given)
        : NutWall(patch, given),
          z0_(patch, given),
          fromK_(given.get<std::string>("type") != "atmNutUWallFunction"),
          leastLength_(!fromK_ ? 1e-4
                       : given.get<std::string>("type") == "atmNutWallFunction"
                           ? notNegative(given.at("z0Min"), dim::length)
                           : 0)
    {
        given.ignore({"boundNut"}); // nut is never negative.
    }

    void update(const FieldSet& flow) override
    {
        z0_.update(flow.time);
        const VolField& source = flow.require(fromK_ ? "k" : flow.velocityName, where());
        setFaces(flow, [&](const BoundaryFace& face, double nu) {
            const double z0 = z0_(face.meshFace);
            const double uPlus =
                std::log(std::max((face.distance + z0) / (z0 + leastLength_), 1 + 1e-4))
                / law.kappa;
            const double friction = fromK_ ? law.cMuQuarter * std::sqrt(source[0].values[face.node])
                                           : slipAt(source, face) / uPlus;
            return friction * face.distance / (nu * uPlus);
        });
    }

private:
    RoughnessLength z0_;
    bool fromK_;
    double leastLength_;
};

/// The log layer's epsilon or omega, at the height y + z0.
class DissipationGround : public DissipationWallFunction
{
public:
    DissipationGround(const PatchField& patch, const Dictionary& given)
        : DissipationWallFunction(patch, given, isOmega(given) ? dim::frequency : dim::dissipation,
                                  isOmega(given) ? "omega" : "epsilon"),
          z0_(patch, given),
          isOmega_(isOmega(given))
    {
        given.refuseUnless("lowReCorrection", "false", "Rough ground has no viscous sublayer");
    }

    void update(const FieldSet& flow) override { z0_.update(flow.time); }
    bool forksDiffer(const WallCell& /*cell*/) const override { return false; }

    double value(const WallCell& cell) const override
    {
        return shearOf(cell)
               * (isOmega_ ? 1 / std::sqrt(law.cMu) : friction(cell) * friction(cell));
    }

    double production(const WallCell& cell) const override
    {
        return (cell.nu + cell.nut) * cell.shear * shearOf(cell);
    }

private:
    static bool isOmega(const Dictionary& given)
    {
        return given.get<std::string>("type") == "atmOmegaWallFunction";
    }

    double shearOf(const WallCell& cell) const
    {
        return friction(cell) / (law.kappa * (cell.y + z0_(cell.face)));
    }

    RoughnessLength z0_;
    bool isOmega_;
};

const bool addedRoughWalls =
    BoundaryConditions::add<NutKRoughWall>({"nutkRoughWallFunction"})
    && BoundaryConditions::add<NutURoughWall>({"nutURoughWallFunction"})
    && BoundaryConditions::add<NutGround>({"nutkAtmRoughWallFunction", "atmNutkWallFunction",
                                           "atmNutWallFunction", "atmNutUWallFunction"})
    && BoundaryConditions::add<DissipationGround>(
        {"atmEpsilonWallFunction", "atmOmegaWallFunction"});

} // namespace

} // namespace couplet
