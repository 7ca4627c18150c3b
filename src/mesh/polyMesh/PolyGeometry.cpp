#include "mesh/polyMesh/PolyGeometry.hpp"

#include "mesh/polyMesh/WedgeShape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

struct Polygon
{
    Vector area{};
    Vector centroid{};
};

/// From the triangles between each edge and the mean of the corners.
Polygon measurePolygon(std::span<const Label> corners, const auto& pointOf)
{
    Vector middle{};
    for (const Label corner : corners) {
        middle = sum(middle, pointOf(corner));
    }
    middle = scaled(middle, 1.0 / static_cast<double>(corners.size()));
    Polygon polygon;
    double surface = 0;
    Vector previous = difference(pointOf(corners.back()), middle);
    for (const Label corner : corners) {
        const Vector next = difference(pointOf(corner), middle);
        const Vector area = scaled(cross(previous, next), 0.5);
        polygon.area = sum(polygon.area, area);
        polygon.centroid = sum(polygon.centroid, scaled(sum(previous, next), magnitude(area)));
        surface += magnitude(area);
        previous = next;
    }
    polygon.centroid = sum(middle, scaled(polygon.centroid, surface > 0 ? 1 / (3 * surface) : 0));
    return polygon;
}

Vector unit(const Vector& vector)
{
    const double length = magnitude(vector);
    return scaled(vector, length > 0 ? 1 / length : 0);
}

/// The whole mesh's points of the least and the greatest key.
std::pair<Vector, Vector> extremePoints(const PolyMesh& mesh, const auto& key)
{
    const auto own = std::ranges::minmax(mesh.points, {}, key);
    const auto all = std::ranges::minmax(mesh.fromAllRanks<Vector>({own.min, own.max}), {}, key);
    return {all.min, all.max};
}

Range extentOf(const PolyMesh& mesh, int component)
{
    const auto [low, high] = extremePoints(mesh, [&](const Vector& x) { return x[component]; });
    return {.low = low[component], .high = high[component]};
}

} // namespace

PolyGeometry::PolyGeometry(const PolyMesh& mesh)
{
    measureFaces(mesh);
    findWedge(mesh);
    if (!axis) {
        findPlane(mesh);
    }
    measureCells(mesh);
    if (dimensions == 2) {
        flatten(mesh);
    }
}

void PolyGeometry::measureFace(const PolyMesh& mesh, Index face)
{
    const Polygon polygon =
        measurePolygon(mesh.face(face), [&](Label point) { return mesh.points[point]; });
    faceCentres[face] = polygon.centroid;
    faceNormals[face] = unit(polygon.area);
    faceAreas[face] = magnitude(polygon.area);
}

void PolyGeometry::measureFaces(const PolyMesh& mesh)
{
    faceCentres.resize(mesh.faceCount());
    faceNormals.resize(mesh.faceCount());
    faceAreas.resize(mesh.faceCount());
    for (Index f = 0; f < mesh.faceCount(); ++f) {
        measureFace(mesh, f);
    }
}

/// From the pyramids between each face and the mean of the cell's face centres.
void PolyGeometry::measureCells(const PolyMesh& mesh)
{
    const auto forSides = [&](const auto& visit) {
        for (Index f = 0; f < mesh.faceCount(); ++f) {
            visit(f, mesh.owner[f], 1.0);
            if (f < mesh.internalFaces()) {
                visit(f, mesh.neighbour[f], -1.0);
            }
        }
    };
    std::vector<Vector> apexes(mesh.cells);
    std::vector<int> counts(mesh.cells);
    forSides([&](Index f, Label cell, double /*sign*/) {
        const double part = 1.0 / ++counts[cell];
        apexes[cell] = sum(apexes[cell], scaled(difference(faceCentres[f], apexes[cell]), part));
    });
    cellCentres.assign(mesh.cells, {});
    volumes.assign(mesh.cells, 0);
    forSides([&](Index f, Label cell, double sign) {
        const Vector height = difference(faceCentres[f], apexes[cell]);
        const double volume = sign * faceAreas[f] * dot(faceNormals[f], height) / 3;
        volumes[cell] += volume;
        cellCentres[cell] = sum(cellCentres[cell], scaled(height, 0.75 * volume));
    });
    for (Index cell = 0; cell < mesh.cells; ++cell) {
        cellCentres[cell] = sum(apexes[cell], scaled(cellCentres[cell], 1 / volumes[cell]));
    }
}

void PolyGeometry::findPlane(const PolyMesh& mesh)
{
    std::array<double, 4> tally{}; // Of the empty faces: those that face each way most, and all.
    for (const Patch& patch : mesh.patches) {
        for (Index f = patch.start; isFlat(patch) && f < patch.start + patch.size; ++f) {
            const Vector& normal = faceNormals[f];
            ++tally[std::ranges::max_element(normal, {}, [](double x) { return std::abs(x); })
                    - normal.begin()];
            ++tally[3];
        }
    }
    mesh.addUp(tally);
    if (tally[3] == 0) {
        return;
    }
    const auto across =
        static_cast<int>(std::max_element(tally.begin(), tally.begin() + 3) - tally.begin());
    for (const Patch& patch : mesh.patches) {
        for (Index f = patch.start; isFlat(patch) && f < patch.start + patch.size; ++f) {
            if (std::abs(faceNormals[f][across]) < 1 - 1e-4) {
                throw InputError(
                    patch.location,
                    fmt::format("patch \"{}\": all empty faces must be normal to one coordinate "
                                "axis, and its {} is not normal to {}. Faces that blockMeshDict "
                                "puts in no patch become empty",
                                patch.name, mesh.describeFace(f), componentName(across)));
            }
        }
    }
    if (tally[3] != 2 * static_cast<double>(mesh.userCellCount())) {
        const Patch& patch = *std::ranges::find_if(
            mesh.userPatches(), [](const Patch& one) { return isFlat(one) && one.size > 0; });
        throw InputError(patch.location,
                         fmt::format("patch \"{}\" is empty, so the mesh must be one cell thick, "
                                     "but it has {} empty faces for {} cells",
                                     patch.name, tally[3], mesh.userCellCount()));
    }
    dimensions = 2;
    std::ranges::stable_partition(components, [&](int c) { return c != across; });
    const Range extent = extentOf(mesh, across);
    middle_ = extent.middle();
    depth_ = extent.width();
}

void PolyGeometry::findWedge(const PolyMesh& mesh)
{
    const std::optional<WedgeFrame> frame = findWedgeFrame(mesh);
    if (!frame) {
        return;
    }
    dimensions = 2;
    components = {frame->axial, frame->radial, frame->across};
    middle_ = extentOf(mesh, frame->across).middle();
    const auto reach = [&](const Vector& point) { return frame->outward * point[frame->radial]; };
    const auto halfWidth = [&](const Vector& point) {
        return std::abs(point[frame->across] - middle_);
    };
    const auto [inner, outer] = extremePoints(mesh, reach);
    const double slope = (halfWidth(outer) - halfWidth(inner)) / (reach(outer) - reach(inner));
    double origin = reach(inner) - halfWidth(inner) / slope;
    origin = std::abs(origin) < 1e-4 * std::abs(reach(outer)) ? 0 : origin;
    for (const Vector& point : mesh.points) {
        const double expected = slope * (reach(point) - origin);
        if (!(std::abs(halfWidth(point) - expected) <= 0.01 * expected + 1e-4 * halfWidth(outer))) {
            throw InputError(frame->location,
                             fmt::format("the mesh has wedge patches but is no wedge: its point "
                                         "({:g} {:g} {:g}) lies on neither of their planes",
                                         point[0], point[1], point[2]));
        }
    }
    axis.emplace();
    (*axis)[frame->radial] = frame->outward * origin;
    (*axis)[frame->across] = middle_;
    depth_ = 2 * std::atan(slope);
}

Vector PolyGeometry::project(Vector point) const
{
    if (axis) {
        const int radial = components[1];
        const double offset = point[radial] - (*axis)[radial];
        const double aside = point[components[2]] - middle_;
        point[radial] =
            (*axis)[radial] + std::copysign(std::sqrt(offset * offset + aside * aside), offset);
    }
    if (dimensions == 2) {
        point[components[2]] = middle_;
    }
    return point;
}

std::array<Label, 2> PolyGeometry::endsOf(const PolyMesh& mesh, Index face) const
{
    const std::span<const Label> points = mesh.face(face);
    const Vector first = project(mesh.points[points.front()]);
    return {points.front(), std::ranges::max(points, {}, [&](Label point) {
                return magnitude(difference(project(mesh.points[point]), first));
            })};
}

std::vector<Label> PolyGeometry::corners(const PolyMesh& mesh, Index face) const
{
    if (dimensions == 3) {
        return {mesh.face(face).begin(), mesh.face(face).end()};
    }
    const auto [first, last] = endsOf(mesh, face);
    return {first, last};
}

Vector PolyGeometry::across() const
{
    Vector direction{};
    direction[components[2]] = 1;
    return direction;
}

std::array<Label, 2> PolyGeometry::edgeOf(const PolyMesh& mesh, Index face) const
{
    const auto height = [&](Label point) { return mesh.points[point][components[2]]; };
    const Label first = std::ranges::min(mesh.face(face), {}, height);
    const auto towards = [&](Label point) {
        return difference(project(mesh.points[point]), project(mesh.points[first]));
    };
    // A wedge's axis lies in the middle plane.
    const double highest = middle_ + 1e-3 * (middle_ - height(first));
    const Label last = std::ranges::max(mesh.face(face), {}, [&](Label point) {
        return height(point) <= highest ? magnitude(towards(point)) : 0;
    });
    return dot(cross(towards(last), across()), faceNormals[face]) < 0 ? std::array{last, first}
                                                                      : std::array{first, last};
}

double PolyGeometry::depthAt(const Vector& point) const
{
    return axis ? depth_ * std::abs(point[components[1]] - (*axis)[components[1]]) : depth_;
}

/// Measures each cell by its outline, and each face by its edge.
void PolyGeometry::flatten(const PolyMesh& mesh)
{
    std::vector<bool> isOutline(mesh.faceCount());
    for (const Patch& patch : mesh.patches) {
        const bool outlines = patch.kind == (axis ? PatchKind::wedge : PatchKind::empty);
        for (Index f = patch.start; outlines && f < patch.start + patch.size; ++f) {
            const Polygon outline = measurePolygon(
                mesh.face(f), [&](Label point) { return project(mesh.points[point]); });
            cellCentres[mesh.owner[f]] = outline.centroid;
            volumes[mesh.owner[f]] = magnitude(outline.area) * depthAt(outline.centroid);
            isOutline[f] = true;
        }
    }
    for (Index f = 0; f < mesh.faceCount(); ++f) {
        if (isOutline[f]) {
            continue;
        }
        const auto [first, last] = endsOf(mesh, f);
        const std::array ends{project(mesh.points[first]), project(mesh.points[last])};
        const Vector edge = difference(ends[1], ends[0]);
        const Vector normal = unit(cross(edge, across()));
        faceCentres[f] = sum(ends[0], scaled(edge, 0.5));
        const Vector outward = faceAreas[f] > 0
                                   ? faceNormals[f]
                                   : difference(faceCentres[f], cellCentres[mesh.owner[f]]);
        faceNormals[f] = scaled(normal, dot(normal, outward) < 0 ? -1 : 1);
        faceAreas[f] = faceAreas[f] > 0 ? magnitude(edge) * depthAt(faceCentres[f]) : 0;
    }
}

} // namespace couplet
