#include "mesh/interfaces/Interface.hpp"

#include "core/Dictionary.hpp"
#include "core/Log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace couplet {

namespace {

InterfaceSide gatherSide(const Patch& patch, const PolyMesh& mesh, const PolyGeometry& geometry,
                         std::span<const Label> nodes)
{
    struct Corner
    {
        Label userFace;
        Label userPoint;
        Vector place;
    };
    std::vector<Corner> corners;
    for (Index f = patch.start; f < patch.start + patch.size; ++f) {
        const auto edge =
            geometry.dimensions == 2 ? geometry.edgeOf(mesh, f) : std::array<Label, 2>{};
        for (const Label point :
             geometry.dimensions == 2 ? std::span<const Label>(edge) : mesh.face(f)) {
            corners.push_back(
                {mesh.userFace(f), mesh.userPoint(point), geometry.project(mesh.points[point])});
        }
    }
    corners = mesh.fromAllRanks(std::move(corners));
    std::ranges::stable_sort(corners, {}, &Corner::userFace);
    std::vector<Label> points(corners.size());
    std::ranges::transform(corners, points.begin(), &Corner::userPoint);
    std::ranges::sort(points);
    points.erase(std::unique(points.begin(), points.end()), points.end());

    InterfaceSide side{.faces = cyclicFacesOf(patch, mesh, geometry, nodes),
                       .corners = {},
                       .points = std::vector<Vector>(points.size())};
    for (Label face = -1; const Corner& corner : corners) {
        if (std::exchange(face, corner.userFace) != corner.userFace) {
            side.corners.offsets.push_back(static_cast<Label>(side.corners.points.size()));
        }
        const Index point = std::ranges::lower_bound(points, corner.userPoint) - points.begin();
        side.corners.points.push_back(static_cast<Label>(point));
        side.points[point] = corner.place;
    }
    side.corners.offsets.push_back(static_cast<Label>(side.corners.points.size()));
    return side;
}

Vector centroidOf(const InterfaceSide& side)
{
    Vector moment{};
    double area = 0;
    for (const CyclicFace& face : side.faces) {
        moment = sum(moment, scaled(face.centre, face.area));
        area += face.area;
    }
    return scaled(moment, 1 / area);
}

/// The forks and their versions differ in the sign of a given angle or separation, so the sides'
/// own positions choose it.
Placement placementOf(const Patch& patch, const Vector& here, const Vector& there)
{
    const Dictionary& settings = *patch.transform;
    if (!patch.rotational) {
        const Vector found = difference(here, there);
        const Vector given = settings.get("separationVector", settings.get("separation", found));
        return {.shift = scaled(given, dot(given, found) < 0 ? -1 : 1)};
    }
    const auto centre = settings.get<Vector>("rotationCentre");
    auto axis = settings.get<Vector>("rotationAxis");
    if (magnitude(axis) == 0) {
        settings.at("rotationAxis").fail("the axis has no direction");
    }
    axis = scaled(axis, 1 / magnitude(axis));
    const Vector from = cross(axis, difference(there, centre));
    const Vector to = cross(axis, difference(here, centre));
    double angle = std::atan2(dot(axis, cross(from, to)), dot(from, to));
    if (const double given = settings.get("rotationAngle", 0.0) * std::numbers::pi / 180;
        given != 0) {
        angle = std::cos(angle - given) > std::cos(angle + given) ? given : -given;
    }
    return turnAbout(centre, scaled(axis, angle));
}

/// Two polygons of one rim leave a little of each other bare, which acts as a wall without
/// friction.
void checkCover(const Patch& patch, const InterfaceSide& side, Label Overlap::* place,
                const Interface& interface, const PolyMesh& mesh, const PolyGeometry& geometry)
{
    std::vector<double> covered(side.faces.size());
    for (const Overlap& overlap : interface.overlaps) {
        if (const CyclicFace& face = side.faces[overlap.*place]; face.rank == mesh.rank()) {
            covered[overlap.*place] += std::abs(dot(overlap.area, face.normal));
        }
    }
    mesh.addUp(covered);
    double area = 0;
    double amiss = 0;
    for (std::size_t n = 0; n < covered.size(); ++n) {
        area += side.faces[n].area;
        amiss += covered[n] = std::abs(covered[n] - side.faces[n].area);
    }
    constexpr double noticed = 0.005;
    constexpr double tolerated = 0.05;
    if (amiss <= noticed * area) {
        return;
    }
    Vector worst = side.faces[std::ranges::max_element(covered) - covered.begin()].centre;
    worst = &side == &interface.second ? inverseOf(interface.onto)(worst) : worst;
    const std::string fault = fmt::format(
        R"({:.1f}% of patch "{}" is not covered by "{}", most of all near ({:g} {:g} {:g}))",
        100 * amiss / area, patch.name, patch.neighbour, worst[0], worst[1], worst[2]);
    if (!(amiss <= tolerated * area)) {
        throw InputError(patch.location,
                         fault + ". The sides of an interface must cover each other");
    }
    if (geometry.faceSweeps.empty()) {
        log::warning(fmt::format("{}: {}. Nothing passes there", toString(patch.location), fault));
    }
}

} // namespace

Interface::Interface(const Patch& firstPatch, const Patch& secondPatch, const PolyMesh& mesh,
                     const PolyGeometry& geometry, std::span<const Label> nodes)
    : first(gatherSide(firstPatch, mesh, geometry, nodes)),
      second(gatherSide(secondPatch, mesh, geometry, nodes))
{
    if (!first.faces.empty() && !second.faces.empty()) {
        if (firstPatch.transform) {
            onto = placementOf(firstPatch, centroidOf(first), centroidOf(second));
            std::ranges::transform(second.points, second.points.begin(), onto);
            for (CyclicFace& face : second.faces) {
                face.centre = onto(face.centre);
                face.normal = rotated(onto.turn, face.normal);
                face.arm = rotated(onto.turn, face.arm);
            }
        }
        overlaps = findOverlaps(first, second, geometry, mesh.rank());
    }
    checkCover(firstPatch, first, &Overlap::first, *this, mesh, geometry);
    checkCover(secondPatch, second, &Overlap::second, *this, mesh, geometry);
}

Index Interface::mostOverlaps(int rank, int dimensions) const
{
    double most = 0;
    for (const auto& [side, other] : {std::pair{&first, &second}, std::pair{&second, &first}}) {
        std::vector<double> areas(other->faces.size());
        std::ranges::transform(other->faces, areas.begin(), &CyclicFace::area);
        std::ranges::sort(areas);
        for (const CyclicFace& face : side->faces) {
            const double ratio = face.area / areas[areas.size() / 10];
            const double count = dimensions == 2 ? ratio + 2 : std::pow(std::sqrt(ratio) + 2, 2);
            most += face.rank == rank ? count : 0;
        }
    }
    return static_cast<Index>(most);
}

} // namespace couplet
