// Conditions that apply to any field: values, gradients, and the constraints of the mesh.
#include "fields/BoundaryCondition.hpp"
#include "fields/PatchFunction.hpp"
#include "fields/VolField.hpp"
#include "fields/io/PatchEntries.hpp"

#include <cmath>

namespace couplet {

namespace {

class FixedValue : public BoundaryCondition
{
public:
    FixedValue(const PatchField& patch, const Dictionary& settings) : BoundaryCondition(patch)
    {
        patch.fixValues(settings.at("value"));
    }

    bool writesValue() const override { return false; }
};

/// For a field that a model computes, on the boundary too.
class Calculated : public BoundaryCondition
{
public:
    Calculated(const PatchField& patch, const Dictionary& settings) : BoundaryCondition(patch)
    {
        patch.fixValues(settings.at("value"));
    }

    bool isCalculated() const override { return true; }
};

/// A value that follows a function of time or an expression.
class FunctionValue : public BoundaryCondition
{
public:
    FunctionValue(const PatchField& patch, const Dictionary& settings)
        : BoundaryCondition(patch),
          value_(settings.get<std::string>("type") == "exprFixedValue"
                     ? PatchFunction(patch, settings, settings.at("valueExpr"))
                     : PatchFunction(patch, settings, "uniformValue"))
    {}

    void update(const FieldSet& flow) override
    {
        for (auto value = value_(flow.time).begin(); const Index face : patch().faces()) {
            patch().fixValue(face, *value++);
        }
    }

private:
    PatchFunction value_;
};

/// Also stands for the patches that have no boundary faces: coupled ones, wedge, and empty in 2D.
class ZeroGradient : public BoundaryCondition
{
public:
    ZeroGradient(const PatchField& patch, const Dictionary& /*settings*/) : BoundaryCondition(patch)
    {}

    bool prescribes() const override { return false; }
    bool writesValue() const override { return false; }
};

class FixedGradient : public BoundaryCondition
{
public:
    FixedGradient(const PatchField& patch, const Dictionary& settings) : BoundaryCondition(patch)
    {
        const std::vector<Vector> gradients = patch.read(settings.at("gradient"), dim::length);
        for (auto gradient = gradients.begin(); const Index face : patch.faces()) {
            patch.fixGradient(face, *gradient++);
        }
    }

    bool prescribes() const override { return false; }
};

/// A mirror: a vector has no normal part, and nothing else varies across it.
class Symmetry : public BoundaryCondition
{
public:
    Symmetry(const PatchField& patch, const Dictionary& /*settings*/) : BoundaryCondition(patch) {}

    void update(const FieldSet& flow) override
    {
        if (patch().components() == 1) {
            return;
        }
        for (const Index face : patch().faces()) {
            if (patch().geometry(face).area == 0) {
                continue; // The axis of a wedge has its own rule.
            }
            // The value is inside - n (n·inside), with each component's own part implicit.
            const Vector& normal = flow.mesh.faceNormal(face);
            const Vector inside = patch().inside(face);
            const double through = dot(normal, flow.meshVelocity.empty()
                                                   ? inside
                                                   : difference(inside, flow.meshVelocity[face]));
            for (int c = 0; c < 3; ++c) {
                const double sign = normal[c] < 0 ? -1 : 1;
                const double fraction = std::abs(normal[c]);
                patch().mix(face, c, fraction, fraction == 0 ? 0 : inside[c] - sign * through, 0);
            }
        }
    }

    bool prescribes() const override { return patch().components() == 3; }
    bool isImpermeable() const override { return true; }
};

/// Zero gradient where the flow leaves, and `inletValue` where it enters.
class InletOutlet : public BoundaryCondition
{
public:
    InletOutlet(const PatchField& patch, const Dictionary& settings) : BoundaryCondition(patch)
    {
        if (settings.get<std::string>("type") == "uniformInletOutlet") {
            varying_.emplace(patch, settings, "uniformInletValue");
        } else {
            inflow_ = patch.read(settings.at("inletValue"));
        }
        settings.refuseUnless("phi", "phi");
        if (isPressure(patch.field().name)) {
            patch.fail(settings.at("type").location(),
                       "inletOutlet is not supported for the pressure; use fixedValue");
        }
    }

    void update(const FieldSet& flow) override
    {
        const std::span<const Vector> values = varying_ ? (*varying_)(flow.time) : inflow_;
        for (auto inflow = values.begin(); const Index face : patch().faces()) {
            if (flow.phi.boundary[face] < 0) {
                patch().fixValue(face, *inflow);
            } else {
                patch().fixGradient(face, {});
            }
            ++inflow;
        }
    }

    bool prescribes() const override { return false; }

private:
    std::vector<Vector> inflow_;
    std::optional<PatchFunction> varying_;
};

const bool addedBasic =
    BoundaryConditions::add<FixedValue>({"fixedValue"})
    && BoundaryConditions::add<Calculated>({"calculated"})
    && BoundaryConditions::add<FunctionValue>({"uniformFixedValue", "exprFixedValue"})
    && BoundaryConditions::add<ZeroGradient>(
        {"zeroGradient", "cyclic", "cyclicAMI", "nonConformalCyclic", "nonConformalError", "wedge",
         "fluxCorrectedVelocity", "pressureInletOutletParSlipVelocity"})
    && BoundaryConditions::add<FixedGradient>({"fixedGradient"})
    && BoundaryConditions::add<Symmetry>(
        {"slip", "symmetry", "symmetryPlane", "empty", "MRFslip", "movingWallSlipVelocity"})
    && BoundaryConditions::add<InletOutlet>({"inletOutlet", "uniformInletOutlet"});

} // namespace

} // namespace couplet
