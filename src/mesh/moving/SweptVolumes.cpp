// The geometry of a mesh whose points move. The volumes that a cell's faces sweep add up to the
// change of its own to round-off, which is the geometric conservation law.
#include "mesh/polyMesh/PolyGeometry.hpp"

#include <algorithm>

namespace couplet {

namespace {

Vector meanPlace(std::span<const Label> corners, std::span<const Vector> points)
{
    Vector total{};
    for (const Label corner : corners) {
        total = sum(total, points[corner]);
    }
    return scaled(total, 1.0 / static_cast<double>(corners.size()));
}

/// By the triangles between each edge and the mean of the corners. Their areas are quadratic in
/// time.
double sweptByFan(std::span<const Label> corners, std::span<const Vector> before,
                  std::span<const Vector> after)
{
    const Vector hub = meanPlace(corners, before);
    const Vector drift = difference(meanPlace(corners, after), hub);
    const auto spoke = [&](Label corner) {
        return std::pair{difference(before[corner], hub),
                         difference(difference(after[corner], before[corner]), drift)};
    };
    double swept = 0;
    auto [a, da] = spoke(corners.back());
    for (const Label corner : corners) {
        const auto [b, db] = spoke(corner);
        const Vector meanArea = sum(cross(sum(a, scaled(da, 0.5)), sum(b, scaled(db, 0.5))),
                                    scaled(cross(da, db), 1.0 / 12));
        swept += 0.5 * dot(meanArea, sum(drift, scaled(sum(da, db), 1.0 / 3)));
        a = b;
        da = db;
    }
    return swept;
}

} // namespace

void PolyGeometry::follow(const PolyMesh& mesh, std::span<const Vector> before)
{
    faceSweeps.assign(mesh.faceCount(), 0);
    if (dimensions == 2) {
        followEdges(mesh, before);
    } else {
        followFaces(mesh, before);
        measureCells(mesh);
    }
}

void PolyGeometry::followFaces(const PolyMesh& mesh, std::span<const Vector> before)
{
    for (Index f = 0; f < mesh.faceCount(); ++f) {
        const std::span<const Label> corners = mesh.face(f);
        if (std::ranges::all_of(corners, [&](Label n) { return before[n] == mesh.points[n]; })) {
            continue;
        }
        // A cell's volume takes a warped face through its centroid, which the fan misses.
        const auto bulge = [&](std::span<const Vector> points) {
            return faceAreas[f] / 3
                   * dot(faceNormals[f], difference(faceCentres[f], meanPlace(corners, points)));
        };
        faceSweeps[f] = sweptByFan(corners, before, mesh.points) - bulge(before);
        measureFace(mesh, f);
        faceSweeps[f] += bulge(mesh.points);
    }
}

void PolyGeometry::followEdges(const PolyMesh& mesh, std::span<const Vector> before)
{
    if (edges_.empty()) {
        std::vector<bool> isLeftOut(mesh.faceCount());
        for (const Patch& patch : mesh.patches) {
            std::fill_n(isLeftOut.begin() + patch.start, patch.size, isFlat(patch));
        }
        for (Label f = 0; f < mesh.faceCount(); ++f) {
            if (!isLeftOut[f] && faceAreas[f] > 0) {
                edges_.push_back({.face = f, .ends = edgeOf(mesh, f)});
            }
        }
    }
    std::vector<Vector> points(mesh.points.size());
    std::ranges::transform(mesh.points, points.begin(),
                           [&](const Vector& x) { return project(x); });
    const Vector side = across();
    for (const auto& [f, ends] : edges_) {
        const auto [first, last] = ends;
        if (before[first] == mesh.points[first] && before[last] == mesh.points[last]) {
            continue;
        }
        const std::array from{project(before[first]), project(before[last])};
        const std::array paths{difference(points[first], from[0]),
                               difference(points[last], from[1])};
        const auto rate = [&](double part) {
            const Vector p = sum(from[0], scaled(paths[0], part));
            const Vector q = sum(from[1], scaled(paths[1], part));
            const double near = depthAt(p);
            const double far = depthAt(q);
            return dot(cross(difference(q, p), side),
                       sum(scaled(paths[0], 2 * near + far), scaled(paths[1], near + 2 * far)))
                   / 6;
        };
        faceSweeps[f] = axis ? (rate(0) + 4 * rate(0.5) + rate(1)) / 6 : rate(0.5);
        const Vector normal = cross(difference(points[last], points[first]), side);
        const double length = magnitude(normal);
        faceCentres[f] = scaled(sum(points[first], points[last]), 0.5);
        faceNormals[f] = scaled(normal, 1 / length);
        faceAreas[f] = length * depthAt(faceCentres[f]);
    }
    measureOutlines(mesh, points);
}

/// By Green's theorem, in a form to which a wedge's axis adds nothing.
void PolyGeometry::measureOutlines(const PolyMesh& mesh, std::span<const Vector> points)
{
    const int x = components[0];
    const int y = components[1];
    if (axis) {
        for (Vector& origin : cellCentres) {
            origin[y] = (*axis)[y];
        }
    }
    const double handedness = (x + 1) % 3 == y ? 1 : -1;
    std::vector<Vector> moments(mesh.cells); // Of 1, x and y.
    for (const auto& [f, ends] : edges_) {
        const auto add = [&, &first = points[ends[0]], &last = points[ends[1]]](Label cell,
                                                                                double sign) {
            const Vector p = difference(first, cellCentres[cell]);
            const Vector q = difference(last, cellCentres[cell]);
            const Vector terms{3 * (p[y] + q[y]),
                               p[x] * (2 * p[y] + q[y]) + q[x] * (p[y] + 2 * q[y]),
                               p[y] * p[y] + p[y] * q[y] + q[y] * q[y]};
            moments[cell] = sum(moments[cell], scaled(terms, sign * (p[x] - q[x]) / 6));
        };
        add(mesh.owner[f], handedness);
        if (f < mesh.internalFaces()) {
            add(mesh.neighbour[f], -handedness);
        }
    }
    for (Index cell = 0; cell < mesh.cells; ++cell) {
        const auto [area, ofX, ofY] = moments[cell];
        cellCentres[cell][x] += ofX / area;
        cellCentres[cell][y] += ofY / area;
        volumes[cell] = area * depthAt(cellCentres[cell]);
    }
}

} // namespace couplet
