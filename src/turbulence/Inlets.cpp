// Inlets for turbulence, given by an intensity and a mixing length. Where the flow leaves, they
// turn into a zero gradient.
#include "core/Bounds.hpp"
#include "turbulence/TurbulenceModel.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

class TurbulentInlet : public BoundaryCondition
{
public:
    TurbulentInlet(const PatchField& patch, const Dictionary& settings, const Dimensions& units,
                   std::string_view quantity)
        : BoundaryCondition(patch), where_(settings.at("type").location())
    {
        patch.requireField(patch.components() == 1 && patch.field().dimensions == units, quantity,
                           settings);
    }

    bool prescribes() const override { return false; }

protected:
    /// `value` takes the named field's value on the face.
    void setInflow(const FieldSet& flow, std::string_view from, const auto& value) const
    {
        const VolField& source = flow.require(from, where_);
        for (const Index face : patch().faces()) {
            if (flow.phi.boundary[face] < 0) {
                patch().fixValue(face, {value(source.onBoundary(face))});
            } else {
                patch().fixGradient(face, {});
            }
        }
    }

private:
    Location where_;
};

/// k = 3/2 (intensity |U|)²
class IntensityInlet : public TurbulentInlet
{
public:
    IntensityInlet(const PatchField& patch, const Dictionary& settings)
        : TurbulentInlet(patch, settings, dim::kineticEnergy, "k"),
          intensity_(settings.at("intensity").scalar(dim::none))
    {
        if (intensity_ <= 0 || intensity_ > 1) {
            patch.fail(settings.at("intensity").location(),
                       fmt::format("the intensity is a fraction above 0 and at most 1, such as "
                                   "0.05 for 5%, not {:g}",
                                   intensity_));
        }
    }

    void update(const FieldSet& flow) override
    {
        setInflow(flow, "U", [this](const Vector& velocity) {
            return 1.5 * intensity_ * intensity_ * dot(velocity, velocity);
        });
    }

private:
    double intensity_;
};

class MixingLengthInlet : public TurbulentInlet
{
public:
    MixingLengthInlet(const PatchField& patch, const Dictionary& settings, const Dimensions& units,
                      std::string_view quantity)
        : TurbulentInlet(patch, settings, units, quantity),
          length(positive(settings, "mixingLength", dim::length)),
          cMu(positiveOr(settings, "Cmu", 0.09))
    {}

protected:
    double length;
    double cMu;
};

/// epsilon = Cmu^(3/4) k^(3/2) / length
class DissipationInlet : public MixingLengthInlet
{
public:
    DissipationInlet(const PatchField& patch, const Dictionary& settings)
        : MixingLengthInlet(patch, settings, dim::dissipation, "epsilon")
    {}

    void update(const FieldSet& flow) override
    {
        setInflow(flow, "k", [factor = std::pow(cMu, 0.75) / length](const Vector& k) {
            return factor * k[0] * std::sqrt(k[0]);
        });
    }
};

/// omega = √k / (Cmu^(1/4) length)
class FrequencyInlet : public MixingLengthInlet
{
public:
    FrequencyInlet(const PatchField& patch, const Dictionary& settings)
        : MixingLengthInlet(patch, settings, dim::frequency, "omega")
    {}

    void update(const FieldSet& flow) override
    {
        setInflow(flow, "k", [factor = std::pow(cMu, -0.25) / length](const Vector& k) {
            return factor * std::sqrt(k[0]);
        });
    }
};

const bool added =
    BoundaryConditions::add<IntensityInlet>({"turbulentIntensityKineticEnergyInlet"})
    && BoundaryConditions::add<DissipationInlet>({"turbulentMixingLengthDissipationRateInlet"})
    && BoundaryConditions::add<FrequencyInlet>({"turbulentMixingLengthFrequencyInlet"});

} // namespace

} // namespace couplet
