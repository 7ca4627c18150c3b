// A rotor's blades, as their mean force over a turn. It acts in the layer of the
// zone's cells that faces along the axis. As in OpenFOAM, a section's lift is taken along the axis,
// and its drag along its path.
#include "core/dictionary/Bounds.hpp"
#include "core/dictionary/Choice.hpp"
#include "fields/conditions/Spin.hpp"
#include "sources/MomentumSource.hpp"
#include "sources/models/Blade.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace couplet {

namespace {

Vector unitAlong(const Vector& vector)
{
    return scaled(vector, 1 / std::max(magnitude(vector), 1e-300));
}

/// A mean angle and its first harmonic round the disk, from degrees.
double harmonic(const Dictionary& settings, const std::array<const char*, 3>& keys,
                const Vector& weights)
{
    double angle = 0;
    for (int n = 0; n < 3; ++n) {
        angle += weights[n] * settings.get<double>(keys[n]) * std::numbers::pi / 180;
    }
    return angle;
}

class RotorDisk : public MomentumSource
{
public:
    explicit RotorDisk(const SourceSetup& setup)
        : MomentumSource(setup, {.explicitPart = true}),
          blade_(setup.settings),
          spin_(setup.settings),
          blades_(positive(setup.settings, "nBlades"))
    {
        const Dictionary& settings = setup.settings;
        if (state().mesh.dimensions() != 3) {
            settings.fail("a rotor disk needs a 3D mesh");
        }
        settings.refuseUnless("U", "U");
        settings.refuseUnless("trimModel", "fixedTrim");
        settings.ignore({"fields", "fieldNames", "rhoRef", "rhoInf", "targetCoeffTrimCoeffs",
                         "inletVelocity", "inletNormalVelocity", "pointAbove", "origin", "axis"});
        if (chosen<int>(settings.at("geometryMode"), {"auto", "specified"}) == 0) {
            findAxis(settings.get<Vector>("pointAbove"));
        } else {
            origin_ = settings.at("origin").vector(dim::length);
            axis_ = unitAxis(settings);
        }
        const int inflow =
            chosen<int>(settings.at("inletFlowType"), {"local", "fixed", "surfaceNormal"});
        if (inflow > 0) {
            inflow_ =
                inflow == 1
                    ? settings.at("inletVelocity").vector(dim::velocity)
                    : scaled(axis_, -settings.at("inletNormalVelocity").scalar(dim::velocity));
        }
        findElements(settings);
    }

    void describe() const override { announce("a rotor disk"); }

private:
    /// The part of the disk that lies in one cell.
    struct Element
    {
        Index node = 0;
        double radius = 0;
        double weight = 0; ///< Its area over its volume and its circle's length.
        double pitch = 0;
        Vector forwards{}; ///< Round the axis.
        Vector upwards{};  ///< Normal to the cone of the blades.
        bool lifts = true;
        Vector force{};
    };

    /// Calls visit(node, area vector) for the zone's outer faces that look along the axis.
    void forUpperFaces(const auto& visit) const
    {
        const Mesh& mesh = state().mesh;
        const Grid& cells = mesh.cells();
        auto areas = cells.borrowFaces();
        std::ranges::fill(areas, 0.0);
        forFaces(cells, [&](const auto& face) { areas[face.index] = face.area; });
        const auto offer = [&](Index node, const Vector& normal, double area) {
            if (zone_[node] > 0 && area > 0 && dot(normal, axis_) > 0.8) {
                visit(node, scaled(normal, area));
            }
        };
        for (const Label node : mesh.cellNodes()) {
            forSidesOf(cells, node, [&](Side side) {
                Vector normal{};
                if (cells.indexed) {
                    normal = cells.indexed->shape(side.face).normal;
                } else {
                    normal[mesh.component(static_cast<int>(side.face / cells.size))] = 1;
                }
                offer(node, scaled(normal, side.owned ? 1 : -1),
                      (1 - zone_[side.neighbour]) * areas[side.face]);
            });
        }
        for (const BoundaryFace& face : cells.boundary) {
            offer(face.node, mesh.faceNormal(face.meshFace), face.area);
        }
    }

    /// The direction in which the zone is thinnest, which its upper faces then make exact.
    void findAxis(const Vector& above)
    {
        const Mesh& mesh = state().mesh;
        const auto mean = [&](const auto& of) {
            return forNodes(mesh.cells(),
                            [&](Node node) {
                                return zone_[node.index] > 0
                                           ? node.volume
                                                 * of(difference(mesh.centre(node.index), origin_))
                                           : 0;
                            })
                   / zoneVolume_;
        };
        Vector centroid{};
        for (int c = 0; c < 3; ++c) {
            centroid[c] = mean([c](const Vector& x) { return x[c]; });
        }
        origin_ = centroid;
        std::array<Vector, 3> moments{};
        for (int n = 0; n < 9; ++n) {
            moments[n / 3][n % 3] = mean([n](const Vector& x) { return x[n / 3] * x[n % 3]; });
        }
        axis_ = difference(above, origin_);
        for (int pass = 0; pass < 3; ++pass) { // Inverse iteration, by the adjugate.
            axis_ = unitAlong({dot(cross(moments[1], moments[2]), axis_),
                               dot(cross(moments[2], moments[0]), axis_),
                               dot(cross(moments[0], moments[1]), axis_)});
        }
        Vector top{};
        forUpperFaces([&](Index /*node*/, const Vector& area) { top = sum(top, area); });
        mesh.cells().addUp(top);
        axis_ = unitAlong(top);
    }

    void findElements(const Dictionary& settings)
    {
        const Mesh& mesh = state().mesh;
        const Grid& cells = mesh.cells();
        Array areas(cells.size);
        forUpperFaces([&](Index node, const Vector& area) { areas[node] += magnitude(area); });
        forNodes(cells, [&](Node node) { areas[node.index] /= node.volume; });
        const Vector second = unitAlong(cross(axis_, settings.get<Vector>("refDirection")));
        const Vector first = cross(second, axis_);
        const Dictionary* own = settings.findDictionary("fixedTrimCoeffs");
        const Dictionary& trim = own != nullptr ? *own : settings;
        const Dictionary& flap = settings.subDictionary("flapCoeffs");
        double tip = 0;
        for (const Label node : mesh.cellNodes()) {
            const Vector arm = cross(axis_, cross(difference(mesh.centre(node), origin_), axis_));
            const double radius = magnitude(arm);
            if (areas[node] == 0 || radius == 0) {
                continue;
            }
            const Vector outwards = unitAlong(arm);
            const Vector round{1, dot(outwards, first), dot(outwards, second)};
            const double cone =
                harmonic(flap, {"beta0", "beta1c", "beta2s"}, {1, -round[1], -round[2]});
            elements_.push_back(
                {.node = node,
                 .radius = radius,
                 .weight = areas[node] / (2 * std::numbers::pi * radius),
                 .pitch = harmonic(trim, {"theta0", "theta1c", "theta1s"}, round),
                 .forwards = cross(axis_, outwards),
                 .upwards = sum(scaled(outwards, std::sin(cone)), scaled(axis_, std::cos(cone)))});
            tip = std::max(tip, radius);
        }
        tip = cells.highest(tip);
        if (tip == 0 || magnitude(second) == 0) {
            settings.fail("the zone must have faces that look along the axis, and refDirection "
                          "must cross that");
        }
        flap.ignoreRest(); // A rank may have no part of the disk.
        trim.ignore({"theta0", "theta1c", "theta1s"});
        const double lifting = tip * settings.get<double>("tipEffect");
        for (Element& element : elements_) {
            element.lifts = element.radius < lifting;
        }
    }

    void follow() override
    {
        const double rate = spin_(state().time);
        const double sense = rate < 0 ? -1 : 1;
        for (Element& element : elements_) {
            const Vector wind = inflow_.value_or(state().U.at(element.node));
            const double ahead = sense * (rate * element.radius - dot(wind, element.forwards));
            const double down = -dot(wind, element.upwards);
            const auto [drag, lift] =
                blade_.at(element.radius, element.pitch - std::atan2(down, ahead));
            const double load = 0.5 * state().rho.values[element.node]
                                * (ahead * ahead + down * down) * blades_ * element.weight;
            element.force = difference(scaled(element.forwards, sense * load * drag),
                                       scaled(element.upwards, element.lifts ? load * lift : 0));
        }
    }

    void findExplicitPart(int c, Array& su) const override
    {
        std::ranges::fill(su, 0.0);
        for (const Element& element : elements_) {
            su[element.node] = element.force[c];
        }
    }

    Blade blade_;
    Spin spin_;
    double blades_;
    Vector origin_{};
    Vector axis_{};
    std::optional<Vector> inflow_; ///< Unless each element takes its own cell's.
    std::vector<Element> elements_;
};

const bool addedRotorDisk = VolumeSources::add<RotorDisk>({"rotorDisk"});

} // namespace

} // namespace couplet
