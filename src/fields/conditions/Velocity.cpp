// Walls and inlets for the velocity.
#include "fields/BoundaryCondition.hpp"
#include "fields/TimeFunction.hpp"

namespace couplet {

namespace {

class NoSlip : public BoundaryCondition
{
public:
    NoSlip(const PatchField& patch, const Dictionary& settings) : BoundaryCondition(patch)
    {
        patch.requireComponents(3, settings);
        for (const Index face : patch.faces()) {
            patch.fixValue(face, {});
        }
    }
};

/// A wall that slides in its own plane: any normal part of its velocity is left out.
class SlidingWall : public BoundaryCondition
{
public:
    SlidingWall(const PatchField& patch, const Dictionary& settings) : BoundaryCondition(patch)
    {
        patch.requireComponents(3, settings);
    }

protected:
    void slide(Index face, const Vector& velocity) const
    {
        const Vector& normal = patch().mesh().faceNormal(face);
        patch().fixValue(face, difference(velocity, scaled(normal, dot(velocity, normal))));
    }
};

class MovingWall : public SlidingWall
{
public:
    MovingWall(const PatchField& patch, const Dictionary& settings) : SlidingWall(patch, settings)
    {
        const std::vector<Vector> values = patch.read(settings.at("value"));
        for (auto value = values.begin(); const Index face : patch.faces()) {
            slide(face, *value++);
        }
    }

    bool writesValue() const override { return false; }
};

class TranslatingWall : public SlidingWall
{
public:
    TranslatingWall(const PatchField& patch, const Dictionary& settings)
        : SlidingWall(patch, settings), velocity_(settings, "U", 3, dim::velocity)
    {}

    void update(const FieldSet& flow) override
    {
        const Vector velocity = velocity_(flow.time);
        for (const Index face : patch().faces()) {
            slide(face, velocity);
        }
    }

private:
    TimeFunction velocity_;
};

class RotatingWall : public SlidingWall
{
public:
    RotatingWall(const PatchField& patch, const Dictionary& settings)
        : SlidingWall(patch, settings),
          origin_(settings.at("origin").vector(dim::length)),
          axis_(settings.get<Vector>("axis")),
          omega_(settings, "omega", 1, dim::none / dim::time)
    {
        if (dot(axis_, axis_) == 0) {
            patch.fail(settings.at("axis").location(), "the axis has no direction");
        }
    }

    void update(const FieldSet& flow) override
    {
        const double rate = omega_(flow.time)[0] / magnitude(axis_);
        for (const Index face : patch().faces()) {
            slide(face,
                  scaled(cross(axis_, difference(flow.mesh.faceCentre(face), origin_)), rate));
        }
    }

private:
    Vector origin_;
    Vector axis_;
    TimeFunction omega_;
};

/// A uniform speed along the normal that carries a given flow through the patch.
class FlowRateInlet : public BoundaryCondition
{
public:
    FlowRateInlet(const PatchField& patch, const Dictionary& settings)
        : BoundaryCondition(patch),
          byMass_(settings.has("massFlowRate")),
          rate_(settings, byMass_ ? "massFlowRate" : "volumetricFlowRate", 1,
                (byMass_ ? dim::mass : dim::volume) / dim::time),
          settings_(settings)
    {
        patch.requireComponents(3, settings);
        if (byMass_ && settings.has("volumetricFlowRate")) {
            patch.fail(settings.location(), "give massFlowRate or volumetricFlowRate, not both");
        }
        if (settings.get("extrapolateProfile", false)) {
            patch.fail(settings.at("extrapolateProfile").location(),
                       "extrapolateProfile is not supported; give a profile with exprFixedValue");
        }
        if (const Entry* profile = settings.find("profile")) {
            patch.fail(profile->location(),
                       "profile is not supported; give a profile with exprFixedValue");
        }
    }

    void update(const FieldSet& flow) override
    {
        double capacity = 0;
        for (const Index face : patch().faces()) {
            capacity += patch().geometry(face).area * (byMass_ ? flow.rho.boundary.value[face] : 1);
        }
        capacity = flow.mesh.cells().total(capacity);
        if (byMass_ && flow.kinematic) {
            capacity *= settings_.at("rhoInlet").scalar(dim::density);
        }
        const double speed = rate_(flow.time)[0] / capacity;
        for (const Index face : patch().faces()) {
            patch().fixValue(face, scaled(flow.mesh.faceNormal(face), -speed));
        }
    }

private:
    bool byMass_;
    TimeFunction rate_;
    Dictionary settings_;
};

const bool added = BoundaryConditions::add<NoSlip>({"noSlip"})
                   && BoundaryConditions::add<MovingWall>({"movingWallVelocity"})
                   && BoundaryConditions::add<TranslatingWall>({"translatingWallVelocity"})
                   && BoundaryConditions::add<RotatingWall>({"rotatingWallVelocity"})
                   && BoundaryConditions::add<FlowRateInlet>({"flowRateInletVelocity"});

} // namespace

} // namespace couplet
