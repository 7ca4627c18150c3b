// Walls and inlets for the velocity.
#include "fields/PatchFunction.hpp"
#include "fields/conditions/BoundaryData.hpp"
#include "fields/conditions/Spin.hpp"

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

/// On a mesh at rest it keeps its value, and any normal part of that passes through the wall.
class MovingWall : public BoundaryCondition
{
public:
    MovingWall(const PatchField& patch, const Dictionary& settings) : BoundaryCondition(patch)
    {
        patch.requireComponents(3, settings);
        patch.fixValues(settings.at("value"));
    }

    void update(const FieldSet& flow) override
    {
        for (const Index face : patch().faces()) {
            if (!flow.meshVelocity.empty()) {
                patch().fixValue(face, flow.meshVelocity[face]);
            }
        }
    }

    bool writesValue() const override { return patch().mesh().moves(); }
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
          axis_(unitAxis(settings)),
          spin_(settings, settings.dialect().fork != Fork::com)
    {}

    void update(const FieldSet& flow) override
    {
        const double rate = spin_(flow.time);
        for (const Index face : patch().faces()) {
            slide(face,
                  scaled(cross(axis_, difference(flow.mesh.faceCentre(face), origin_)), rate));
        }
    }

private:
    Vector origin_;
    Vector axis_;
    Spin spin_;
};

/// A speed along the outward normal, so that an inlet's is negative.
class SurfaceNormalValue : public BoundaryCondition
{
public:
    SurfaceNormalValue(const PatchField& patch, const Dictionary& settings)
        : BoundaryCondition(patch)
    {
        patch.requireComponents(3, settings);
        if (settings.get<std::string>("type") == "surfaceNormalFixedValue") {
            speeds_ = asVectors(patch.readScalars(settings.at("refValue"), dim::velocity), 1);
        } else {
            varying_.emplace(patch, settings, "uniformValue", 1, dim::velocity);
        }
        if (settings.dialect().fork != Fork::org && settings.has("ramp")) {
            ramp_.emplace(settings, "ramp", 1, dim::none);
        }
    }

    void update(const FieldSet& flow) override
    {
        const double factor = ramp_ ? (*ramp_)(flow.time)[0] : 1;
        const std::span<const Vector> speeds = varying_ ? (*varying_)(flow.time) : speeds_;
        for (auto speed = speeds.begin(); const Index face : patch().faces()) {
            patch().fixValue(face, scaled(flow.mesh.faceNormal(face), factor * (*speed++)[0]));
        }
    }

private:
    std::vector<Vector> speeds_;
    std::optional<PatchFunction> varying_;
    std::optional<TimeFunction> ramp_;
};

/// Axial, radial and tangential parts about an axis.
class CylindricalInlet : public BoundaryCondition
{
public:
    CylindricalInlet(const PatchField& patch, const Dictionary& settings)
        : BoundaryCondition(patch),
          origin_(settings.at(settings.has("centre") ? "centre" : "origin").vector(dim::length)),
          axis_(unitAxis(settings)),
          axial_(settings, "axialVelocity", 1, dim::velocity),
          radial_(settings, "radialVelocity", 1, dim::velocity),
          spin_(settings)
    {
        patch.requireComponents(3, settings);
    }

    void update(const FieldSet& flow) override
    {
        const Vector along = scaled(axis_, axial_(flow.time)[0]);
        const Vector spin = scaled(axis_, spin_(flow.time));
        const double outwards = radial_(flow.time)[0];
        for (const Index face : patch().faces()) {
            const Vector arm =
                cross(axis_, cross(difference(flow.mesh.faceCentre(face), origin_), axis_));
            patch().fixValue(face, sum(sum(along, cross(spin, arm)),
                                       scaled(arm, outwards / (magnitude(arm) + 1e-300))));
        }
    }

private:
    Vector origin_;
    Vector axis_;
    TimeFunction axial_;
    TimeFunction radial_;
    Spin spin_;
};

const bool addedVelocity =
    BoundaryConditions::add<NoSlip>({"noSlip", "MRFnoSlip"})
    && BoundaryConditions::add<MovingWall>({"movingWallVelocity"})
    && BoundaryConditions::add<TranslatingWall>({"translatingWallVelocity"})
    && BoundaryConditions::add<RotatingWall>({"rotatingWallVelocity"})
    && BoundaryConditions::add<SurfaceNormalValue>(
        {"surfaceNormalFixedValue", "uniformNormalFixedValue", "surfaceNormalUniformFixedValue"})
    && BoundaryConditions::add<CylindricalInlet>({"cylindricalInletVelocity"});

} // namespace

} // namespace couplet
