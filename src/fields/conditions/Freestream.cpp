// Conditions for boundaries that lie in a free stream.
#include "core/Case.hpp"
#include "core/time/Integral.hpp"
#include "fields/conditions/Frame.hpp"
#include "fields/conditions/VelocityCondition.hpp"
#include "fields/io/PatchEntries.hpp"
#include "mesh/polyMesh/Placement.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

/// The free stream's value where the flow enters, and zero gradient where it leaves. On the
/// velocity it prescribes the flow through the faces that the free stream points into.
class Freestream : public BoundaryCondition
{
public:
    Freestream(const PatchField& patch, const Dictionary& settings) : BoundaryCondition(patch)
    {
        if (!settings.has("freestreamValue")) {
            settings.refuse({"freestreamBC"}, "Give freestreamValue");
        }
        stream_ = patch.read(settings.at("freestreamValue"));
        if (settings.get<std::string>("type") == "freestream") {
            settings.refuseUnless("phi", "phi");
        }
    }

    void update(const FieldSet& flow) override
    {
        for (const Index face : patch().faces()) {
            if (prescribesFace(face) || flow.phi.boundary[face] < 0) {
                patch().fixValue(face, streamAt(face));
            } else {
                patch().fixGradient(face, {});
            }
        }
    }

    bool prescribes() const override { return false; }

    bool prescribesFace(Index face) const override
    {
        const Vector& stream = streamAt(face);
        return patch().components() == 3
               && dot(stream, patch().mesh().faceNormal(face)) < -1e-6 * magnitude(stream);
    }

protected:
    const Vector& streamAt(Index face) const { return stream_[face - patch().faces().front()]; }
    void setStream(const Vector& value) { std::ranges::fill(stream_, value); }

private:
    std::vector<Vector> stream_;
};

/// Where the velocities are collocated, the free stream has a share in the value that goes from
/// all, for a flow straight in, to none, for a flow straight out. A staggered velocity on the
/// boundary is either fixed or free, so there it switches.
class FreestreamVelocity : public Freestream
{
public:
    FreestreamVelocity(const PatchField& patch, const Dictionary& settings)
        : Freestream(patch, settings), blends_(patch.mesh().cells().indexed != nullptr)
    {
        patch.requireComponents(3, settings);
    }

    void update(const FieldSet& flow) override
    {
        if (!blends_) {
            Freestream::update(flow);
            return;
        }
        for (const Index face : patch().faces()) {
            const Vector inside = patch().inside(face);
            const Vector& along = magnitude(inside) > 0 ? inside : streamAt(face);
            const double cosine =
                dot(along, flow.mesh.faceNormal(face)) / (magnitude(along) + 1e-300);
            for (int c = 0; c < 3; ++c) {
                patch().mix(face, c, std::clamp(0.5 * (1 - cosine), 0.0, 1 - 1e-12),
                            streamAt(face)[c], 0);
            }
        }
    }

    bool prescribesFace(Index face) const override
    {
        return !blends_ && Freestream::prescribesFace(face);
    }

private:
    bool blends_;
};

/// A stream that is steady in the laboratory, seen from a mesh that turns with a rotating zone.
class TurningFreestream : public FreestreamVelocity
{
public:
    TurningFreestream(const PatchField& patch, const Dictionary& settings)
        : FreestreamVelocity(patch, settings),
          frame_(frameOf(patch, settings)),
          atStart_(settings.at("freestreamValue0").vector(dim::velocity))
    {}

    void update(const FieldSet& flow) override
    {
        const double angle = flow.steady ? 0 : integralOver(frame_.spin, 0, flow.time);
        setStream(turnAbout({}, scaled(frame_.axis, -angle))(atStart_));
        FreestreamVelocity::update(flow);
    }

private:
    static Frame frameOf(const PatchField& patch, const Dictionary& settings)
    {
        const auto name = settings.get<std::string>("MRFZoneName", "");
        const auto file =
            patch.field().files().readIfPresent(rotatingZonesFile).value_or(Dictionary());
        std::vector<const Dictionary*> zones;
        for (const Entry& entry : file.entries()) {
            if (entry.isDictionary() && entry.key() != "FoamFile"
                && (name.empty() || entry.key() == name)
                && entry.dictionary().get("active", true)) {
                zones.push_back(&entry.dictionary());
            }
        }
        if (zones.size() != 1) {
            patch.fail(settings.at(name.empty() ? "type" : "MRFZoneName").location(),
                       fmt::format("it turns with a frame, but {} has {}", rotatingZonesFile,
                                   !zones.empty() ? "several. Give MRFZoneName"
                                   : name.empty() ? "none"
                                                  : "none of that name"));
        }
        return {patch.mesh(), *zones.front(), *zones.front()};
    }

    Frame frame_;
    Vector atStart_;
};

/// Fixes the pressure as far as the velocity's condition leaves the flow free.
void holdPressure(const PatchField& patch, Index face, const VolField& velocity, double pressure)
{
    // A backflow's fixed value leaves the flow free; a share of the stream does not.
    const double share = velocity[0].boundary.fraction[face];
    const double free = share < 1 ? 1 - share : 1;
    patch.mix(face, 0, velocity.prescribed[face] != 0 ? 0 : free, pressure, 0);
}

/// Before openfoam.org 6 and openfoam.com v1806 it had no value, and was a zero gradient beside
/// `freestream` on the velocity.
class FreestreamPressure : public BoundaryCondition
{
public:
    FreestreamPressure(const PatchField& patch, const Dictionary& settings)
        : BoundaryCondition(patch),
          where_(settings.at("type").location()),
          hasValue_(settings.has("freestreamValue"))
    {
        patch.requireComponents(1, settings);
        settings.refuseUnless("U", "U");
        if (settings.dialect().fork != Fork::com) {
            settings.refuseUnless("supersonic", "false");
        }
        if (hasValue_) {
            stream_ = patch.read(settings.at("freestreamValue"));
        }
    }

    void update(const FieldSet& flow) override
    {
        const VolField& velocity = flow.require(flow.velocityName, where_);
        if (hasValue_) {
            for (auto stream = stream_.begin(); const Index face : patch().faces()) {
                holdPressure(patch(), face, velocity, (*stream++)[0]);
            }
        } else if (velocityCondition<Freestream>(patch(), flow) == nullptr
                   || velocityCondition<FreestreamVelocity>(patch(), flow) != nullptr) {
            patch().fail(where_, "freestreamPressure needs a freestreamValue, unless U is "
                                 "freestream as in older versions of OpenFOAM");
        }
    }

    bool prescribes() const override { return false; }
    bool prescribesFace(Index /*face*/) const override { return hasValue_; }

private:
    Location where_;
    bool hasValue_;
    std::vector<Vector> stream_;
};

/// `outletValue` where the flow leaves, and zero gradient where it enters. A pressure cannot let go
/// of a face during a run, so it holds those that the free stream leaves open.
class OutletInlet : public BoundaryCondition
{
public:
    OutletInlet(const PatchField& patch, const Dictionary& settings)
        : BoundaryCondition(patch),
          where_(settings.at("type").location()),
          isPressure_(isPressure(patch.field().name)),
          outflow_(patch.read(settings.at("outletValue")))
    {
        settings.refuseUnless("phi", "phi");
    }

    void update(const FieldSet& flow) override
    {
        const VolField* velocity = isPressure_ ? &requireStream(flow) : nullptr;
        for (auto next = outflow_.begin(); const Index face : patch().faces()) {
            const Vector& value = *next++;
            if (velocity != nullptr) {
                holdPressure(patch(), face, *velocity, value[0]);
            } else if (flow.phi.boundary[face] < 0) {
                patch().fixGradient(face, {});
            } else {
                patch().fixValue(face, value);
            }
        }
    }

    bool prescribes() const override { return false; }
    bool prescribesFace(Index /*face*/) const override { return isPressure_; }

private:
    const VolField& requireStream(const FieldSet& flow) const
    {
        const VolField& velocity = flow.require(flow.velocityName, where_);
        if (velocityCondition<Freestream>(patch(), flow) == nullptr) {
            patch().fail(where_, "outletInlet is supported for the pressure only where U is "
                                 "freestream or freestreamVelocity; use fixedValue");
        }
        return velocity;
    }

    Location where_;
    bool isPressure_;
    std::vector<Vector> outflow_;
};

const bool addedFreestream =
    BoundaryConditions::add<Freestream>({"freestream"})
    && BoundaryConditions::add<FreestreamVelocity>({"freestreamVelocity"})
    && BoundaryConditions::add<TurningFreestream>({"MRFFreestreamVelocity"})
    && BoundaryConditions::add<FreestreamPressure>({"freestreamPressure"})
    && BoundaryConditions::add<OutletInlet>({"outletInlet"});

} // namespace

} // namespace couplet
