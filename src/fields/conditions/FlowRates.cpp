// Inlets and outlets that carry a given flow.
#include "core/dictionary/Bounds.hpp"
#include "core/parallel/Communicator.hpp"
#include "fields/conditions/PatchMean.hpp"
#include "fields/conditions/Spin.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

/// One of the keywords that can give the flow through a patch.
struct Measure
{
    std::string_view key;
    Dimensions dimensions;
};

constexpr Measure byVolume{"volumetricFlowRate", dim::volume / dim::time};
constexpr Measure byMass{"massFlowRate", dim::mass / dim::time};
constexpr Measure byFlux{"flowRate", dim::none}; ///< Of volume or of mass, as phi is.
constexpr Measure bySpeed{"meanVelocity", dim::velocity};

const Measure& measureOf(const PatchField& patch, const Dictionary& settings)
{
    if (settings.get<std::string>("type").starts_with("swirl")) {
        return byFlux;
    }
    const Measure* found = nullptr;
    for (const Measure* measure : {&byMass, &byVolume, &bySpeed}) {
        const bool isKnown = measure != &bySpeed || settings.dialect().fork != Fork::com;
        if (!isKnown || !settings.has(measure->key)) {
            continue;
        }
        if (found != nullptr) {
            patch.fail(settings.location(),
                       fmt::format("give {} or {}, not both", found->key, measure->key));
        }
        found = measure;
    }
    return found != nullptr ? *found : byVolume;
}

using Edge = std::array<Vector, 2>;

/// Those edges of the walls' faces, on all ranks, that lie within the patch's bounds. In 2D they
/// are points.
std::vector<Edge> wallEdgesAround(const PatchField& patch)
{
    const Mesh& mesh = patch.mesh();
    Vector low{1e300, 1e300, 1e300};
    Vector high = scaled(low, -1);
    for (const Index face : patch.faces()) {
        for (const Vector& vertex : mesh.faceVertices(face)) {
            for (int c = 0; c < 3; ++c) {
                low[c] = std::min(low[c], vertex[c]);
                high[c] = std::max(high[c], vertex[c]);
            }
        }
    }
    for (int c = 0; c < 3; ++c) {
        low[c] = mesh.cells().lowest(low[c]);
        high[c] = mesh.cells().highest(high[c]);
    }
    const auto isWithin = [&,
                           slack = 1e-5 * magnitude(difference(high, low))](const Vector& point) {
        return std::ranges::min(difference(point, low)) > -slack
               && std::ranges::min(difference(high, point)) > -slack;
    };
    std::vector<Edge> edges;
    for (Index n = 0; n < std::ssize(mesh.patches()); ++n) {
        const FaceRange faces =
            mesh.patches()[n].kind == PatchKind::wall ? mesh.faces(n) : FaceRange{};
        for (Index face = faces.first; face < faces.end(); ++face) {
            const std::vector<Vector> vertices = mesh.faceVertices(face);
            for (std::size_t v = 0; v < vertices.size(); ++v) {
                const Vector& next =
                    vertices[(v + (mesh.dimensions() == 3 ? 1 : 0)) % vertices.size()];
                if (isWithin(vertices[v]) && isWithin(next)) {
                    edges.push_back({vertices[v], next});
                }
            }
        }
    }
    const Communicator* ranks = mesh.cells().communicator;
    return ranks != nullptr ? ranks->gatherToAll<Edge>(edges) : edges;
}

/// A function of the distance from the walls, over the greatest such distance.
std::vector<double> readShape(const PatchField& patch, const Dictionary& settings)
{
    const Entry& entry = settings.at("profile");
    const std::string type = typeOfFunction(entry);
    std::function<double(double)> shape;
    if (type == "laminarBL") {
        shape = [](double y) { return y * (2 - y); };
    } else if (type == "turbulentBL") {
        shape = [power = positiveOr(coefficientsOf(settings, "profile"), "exponent", 1.0 / 7)](
                    double y) { return std::pow(y, power); };
    } else {
        shape = [given = TimeFunction(settings, "profile", 1, dim::none)](double y) {
            return given(y)[0];
        };
    }
    const std::vector<Edge> edges = wallEdgesAround(patch);
    if (edges.empty()) {
        patch.fail(entry.location(), "a profile needs a patch of type wall beside this one");
    }
    std::vector<double> values;
    double greatest = 0;
    for (const Index face : patch.faces()) {
        double least = 1e300;
        for (const auto& [from, to] : edges) {
            const Vector along = difference(to, from);
            const Vector arm = difference(patch.mesh().faceCentre(face), from);
            const double part =
                std::clamp(dot(arm, along) / (dot(along, along) + 1e-300), 0.0, 1.0);
            least = std::min(least, magnitude(difference(arm, scaled(along, part))));
        }
        greatest = std::max(greatest, values.emplace_back(least));
    }
    greatest = patch.mesh().cells().highest(greatest);
    for (double& value : values) {
        value = shape(value / greatest);
    }
    return values;
}

/// The speed along the normal is uniform, has a given shape, or has that of the cells behind.
class FlowRate : public BoundaryCondition
{
public:
    FlowRate(const PatchField& patch, const Dictionary& settings)
        : BoundaryCondition(patch),
          measure_(&measureOf(patch, settings)),
          rate_(settings, measure_->key, 1, measure_->dimensions),
          densityName_(settings.get<std::string>("rho", "rho")),
          settings_(settings),
          leaves_(settings.get<std::string>("type") == "flowRateOutletVelocity"),
          extrapolates_(leaves_ || settings.get("extrapolateProfile", false)),
          shape_(patch.faces().size(), 1)
    {
        patch.requireComponents(3, settings);
        if (settings.dialect().fork != Fork::com) {
            settings.refuse({"alpha"}, "There is one phase");
            if (!extrapolates_ && settings.has("profile")) {
                shape_ = readShape(patch, settings);
            }
        }
        settings.ignore({densityKey()}); // Unless the density is wanted and has no field.
    }

    bool readsCells() const override { return extrapolates_; }

    void update(const FieldSet& flow) override
    {
        const double sense = leaves_ ? 1 : -1;
        const auto speedAt = [&](Index face) {
            return extrapolates_
                       ? std::max(sense * dot(patch().inside(face), flow.mesh.faceNormal(face)),
                                  0.0)
                       : shape_[face - patch().faces().front()];
        };
        const auto [carried, capacity] = flowsOf(flow, speedAt);
        const double wanted = rate_(flow.time)[0] * (measure_ == &bySpeed ? capacity : 1);
        // Cells that carry little of the flow yet have no profile to go by.
        const bool scales = !extrapolates_ || (wanted > 0 && carried > 0.5 * wanted);
        for (const Index face : patch().faces()) {
            const Vector& normal = flow.mesh.faceNormal(face);
            const double speed = scales ? speedAt(face) * wanted / carried
                                        : speedAt(face) + (wanted - carried) / capacity;
            const Vector inside = extrapolates_ ? patch().inside(face) : Vector{};
            patch().fixValue(face, sum(sum(inside, swirlAt(flow, face)),
                                       scaled(normal, sense * speed - dot(inside, normal))));
        }
    }

protected:
    virtual Vector swirlAt(const FieldSet& /*flow*/, Index /*face*/) const { return {}; }

private:
    std::string_view densityKey() const { return leaves_ ? "rhoOutlet" : "rhoInlet"; }

    /// The flows at those speeds, and at unit speed. With `rho none`, a mass flow is one of volume.
    std::array<double, 2> flowsOf(const FieldSet& flow, const auto& speedAt) const
    {
        const bool needsDensity = (measure_ == &byMass && densityName_ != "none")
                                  || (measure_ == &byFlux && !flow.kinematic);
        const bool hasField = needsDensity && !flow.kinematic
                              && (densityName_ == "rho" || densityName_ == "thermo:rho");
        const double uniform =
            needsDensity && !hasField ? positive(settings_, densityKey(), dim::density) : 1;
        std::array<double, 2> flows{};
        for (const Index face : patch().faces()) {
            const double part =
                patch().geometry(face).area * (hasField ? flow.rho.boundary.value[face] : uniform);
            flows = {flows[0] + part * speedAt(face), flows[1] + part};
        }
        flow.mesh.cells().addUp(flows);
        return flows;
    }

    const Measure* measure_;
    TimeFunction rate_;
    std::string densityName_;
    Dictionary settings_;
    bool leaves_;
    bool extrapolates_;
    std::vector<double> shape_;
};

/// It turns as a solid body: by default about the patch's middle, and the direction of the inflow.
class SwirlingFlowRate : public FlowRate
{
public:
    SwirlingFlowRate(const PatchField& patch, const Dictionary& settings)
        : FlowRate(patch, settings), spin_(settings)
    {
        const Mesh& mesh = patch.mesh();
        const Vector middle = meanOnPatch(patch, [&](Index face) { return mesh.faceCentre(face); });
        const Vector normal = meanOnPatch(patch, [&](Index face) { return mesh.faceNormal(face); });
        origin_ = settings.has("origin") ? settings.at("origin").vector(dim::length)
                                         : mesh.axis().value_or(middle);
        axis_ = settings.has("axis") ? unitAxis(settings)
                                     : scaled(normal, -1 / (magnitude(normal) + 1e-300));
    }

private:
    Vector swirlAt(const FieldSet& flow, Index face) const override
    {
        return scaled(cross(axis_, difference(flow.mesh.faceCentre(face), origin_)),
                      spin_(flow.time));
    }

    Spin spin_;
    Vector origin_{};
    Vector axis_{};
};

const bool addedFlowRates =
    BoundaryConditions::add<FlowRate>({"flowRateInletVelocity", "flowRateOutletVelocity"})
    && BoundaryConditions::add<SwirlingFlowRate>({"swirlFlowRateInletVelocity"});

} // namespace

} // namespace couplet
