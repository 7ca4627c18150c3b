// Conditions for boundaries that open into a reservoir.
#include "core/dictionary/Choice.hpp"
#include "fields/PatchFunction.hpp"
#include "fields/conditions/FanCurve.hpp"
#include "fields/conditions/VelocityCondition.hpp"
#include "fields/io/PatchEntries.hpp"

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

/// Zero gradient, except that an inflow has a given tangential part: by default none.
class PressureInletOutletVelocity : public BoundaryCondition
{
public:
    PressureInletOutletVelocity(const PatchField& patch, const Dictionary& settings)
        : BoundaryCondition(patch)
    {
        patch.requireComponents(3, settings);
        settings.refuseUnless("phi", "phi");
        const auto type = settings.get<std::string>("type");
        leavesFreely_ = type.find("Outlet") != std::string::npos;
        if (type.starts_with("pressureDirected")) {
            readDirections(settings.at("inletDirection"));
        } else if (type == "pressureInletOutletVelocity" && settings.has("tangentialVelocity")) {
            tangential_.emplace(patch, settings, "tangentialVelocity");
        }
    }

    void update(const FieldSet& flow) override
    {
        if (tangential_) {
            given_ = (*tangential_)(flow.time);
            const auto moves = [](const Vector& velocity) { return velocity != Vector{}; };
            hasTangentialPart_ = hasTangentialPart_
                                 || flow.mesh.cells().anywhere(std::ranges::any_of(given_, moves));
        }
        for (const Index face : patch().faces()) {
            if (leavesFreely_ && flow.phi.boundary[face] >= 0) {
                patch().fixGradient(face, {});
                continue;
            }
            const Vector& normal = flow.mesh.faceNormal(face);
            const Vector inside = patch().inside(face);
            const Vector gap = difference(sum(givenAt(face), directed(flow, face)), inside);
            const Vector change = difference(gap, scaled(normal, dot(gap, normal)));
            for (int c = 0; c < 3; ++c) {
                const double fraction = std::sqrt(std::max(1 - normal[c] * normal[c], 0.0));
                patch().mix(face, c, fraction, fraction == 0 ? 0 : inside[c] + change[c] / fraction,
                            0);
            }
        }
    }

    bool prescribes() const override { return false; }

    bool hasTangentialPart() const { return hasTangentialPart_; }

    Vector givenAt(Index face) const
    {
        return given_.empty() ? Vector{} : given_[face - patch().faces().front()];
    }

private:
    void readDirections(const Entry& entry)
    {
        directions_ = patch().read(entry, dim::velocity);
        for (auto direction = directions_.begin(); const Index face : patch().faces()) {
            const double normal = dot(*direction, patch().mesh().faceNormal(face));
            if (std::abs(normal) <= 1e-6 * magnitude(*direction)) {
                patch().fail(entry.location(), "the inletDirection must cross the patch");
            }
            *direction = scaled(*direction, 1 / normal);
            ++direction;
        }
    }

    /// The velocity along the inletDirection that carries the face's flux.
    Vector directed(const FieldSet& flow, Index face) const
    {
        return directions_.empty()
                   ? Vector{}
                   : scaled(directions_[face - patch().faces().front()],
                            flow.phi.boundary[face]
                                / (flow.rho.boundary.value[face] * patch().geometry(face).area));
    }

    bool leavesFreely_ = true;
    std::vector<Vector> directions_; ///< Each with 1 along the normal.
    std::optional<PatchFunction> tangential_;
    std::span<const Vector> given_; ///< Its present values.
    bool hasTangentialPart_ = false;
};

/// p = p0 - ρ U² / 2 where the flow enters, and p0 where it leaves.
class TotalPressure : public BoundaryCondition
{
public:
    TotalPressure(const PatchField& patch, const Dictionary& settings)
        : BoundaryCondition(patch),
          where_(settings.at("type").location()),
          dialect_(settings.dialect())
    {
        patch.requireComponents(1, settings);
        settings.refuseUnless("U", "U");
        settings.refuseUnless("phi", "phi");
        settings.ignore({"gamma"}); // It goes with psi.
        settings.refuseUnless("psi", "none",
                              "It asks for the total pressure of fast, compressible flow");
        const auto rho = settings.get<std::string>("rho", "rho");
        if (patch.field().dimensions == dim::pressure && rho != "none" && rho != "thermo:rho") {
            settings.refuseUnless("rho", "rho");
        }
        const auto type = settings.get<std::string>("type");
        normalOnly_ = type.ends_with("ntrainmentPressure");
        if (type.ends_with("niformTotalPressure")) {
            const bool isOld = !settings.has("p0") && settings.has("pressure");
            varying_.emplace(settings, isOld ? "pressure" : "p0", 1, patch.field().dimensions);
            total_.resize(patch.faces().size());
        } else {
            total_ = patch.read(settings.at("p0"));
        }
        if (type == "fanPressure") {
            fan_.emplace(settings, "fanCurve", patch.field().dimensions,
                         settings.get("nonDimensional", false));
            outwards_ = chosen<int>(settings.at("direction"), {"in", "out"}) == 1 ? 1 : -1;
        }
    }

    bool isTotalPressure() const override { return true; }

    void update(const FieldSet& flow) override
    {
        const VolField& velocity = flow.require("U", where_);
        if (varying_) {
            std::ranges::fill(total_, (*varying_)(flow.time));
        }
        const PressureInletOutletVelocity* moving = movingReservoir(flow);
        const double byFan = fan_ ? -outwards_ * (*fan_)(outwards_ * outflow(flow), flow.time) : 0;
        for (auto total = total_.begin(); const Index face : patch().faces()) {
            double pressure = (*total++)[0] + byFan;
            if (const double flux = flow.phi.boundary[face]; flux < 0) {
                // The normal part follows from the flux, which belongs to the face itself.
                const double rho = flow.rho.boundary.value[face];
                const double normal = flux / (rho * patch().geometry(face).area);
                const Vector along =
                    normalOnly_ ? Vector{}
                                : cross(velocity.onBoundary(face), flow.mesh.faceNormal(face));
                const Vector outside = moving != nullptr ? moving->givenAt(face) : Vector{};
                pressure -=
                    0.5 * rho * (normal * normal + dot(along, along) - dot(outside, outside));
            }
            patch().fixValue(face, {pressure});
        }
    }

private:
    double outflow(const FieldSet& flow) const
    {
        double volume = 0;
        for (const Index face : patch().faces()) {
            volume += flow.phi.boundary[face] / flow.rho.boundary.value[face];
        }
        return flow.mesh.cells().total(volume);
    }

    /// The velocity's condition, if p0 is the static pressure of a reservoir that moves with that
    /// condition's tangentialVelocity.
    const PressureInletOutletVelocity* movingReservoir(const FieldSet& flow) const
    {
        const auto* inlet = velocityCondition<PressureInletOutletVelocity>(patch(), flow);
        if (varying_ || normalOnly_ || inlet == nullptr || !inlet->hasTangentialPart()) {
            return nullptr;
        }
        const Fork meaning = dialect_.meaning(
            where_,
            "openfoam.org adds the dynamic pressure of the tangentialVelocity to p0, and "
            "openfoam.com does not",
            Fork::com);
        return meaning == Fork::org && dialect_.isSince(Fork::org, 10) ? inlet : nullptr;
    }

    Location where_;
    Dialect dialect_;
    bool normalOnly_ = false; ///< Whether U is only its part along the normal.
    std::optional<TimeFunction> varying_;
    std::vector<Vector> total_;
    std::optional<FanCurve> fan_; ///< Between the patch and the reservoir.
    double outwards_ = 1;         ///< -1 if that blows in.
};

const bool addedReservoir =
    BoundaryConditions::add<TotalPressure>(
        {"totalPressure", "uniformTotalPressure", "entrainmentPressure", "fanPressure"})
    && BoundaryConditions::add<PressureInletOutletVelocity>(
        {"pressureInletOutletVelocity", "pressureNormalInletOutletVelocity",
         "pressureInletVelocity", "pressureDirectedInletOutletVelocity",
         "pressureDirectedInletVelocity"});

} // namespace

} // namespace couplet
