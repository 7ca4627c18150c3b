#include "mesh/PolyMesh.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace couplet {

namespace {

std::string meshFile(const char* name)
{
    return fmt::format("{}/{}", meshDirectory, name);
}

void addTo(Vector& sum, double factor, const Vector& term)
{
    for (int c = 0; c < 3; ++c) {
        sum[c] += factor * term[c];
    }
}

void checkPoints(const PolyMesh& mesh)
{
    // Beyond this a volume would overflow. The comparison is false for NaN too.
    const auto isSane = [](const Vector& x) { return dot(x, x) < 1e200; };
    const auto bad = std::ranges::find_if_not(mesh.points, isSane);
    if (bad != mesh.points.end()) {
        throw InputError({meshFile("points")}, fmt::format("point {} is not at a finite position",
                                                           bad - mesh.points.begin()));
    }
}

void checkFaces(const PolyMesh& mesh)
{
    const auto& offsets = mesh.faces.offsets;
    const Index faces = std::max<Index>(std::ssize(offsets) - 1, 0);
    if (faces == 0) {
        throw InputError({meshFile("faces")}, "the mesh has no faces");
    }
    if (faces != mesh.faceCount()) {
        throw InputError({meshFile("owner")},
                         fmt::format("{} owners for {} faces", mesh.faceCount(), faces));
    }
    for (Index f = 0; f < faces; ++f) {
        if (offsets[f] < 0 || offsets[f + 1] < Index{offsets[f]} + 3
            || offsets[f + 1] > std::ssize(mesh.faces.points)) {
            throw InputError({meshFile("faces")},
                             fmt::format("face {} does not have three or more points", f));
        }
        for (const Label point : mesh.face(f)) {
            if (point < 0 || point >= std::ssize(mesh.points)) {
                throw InputError({meshFile("faces")},
                                 fmt::format("face {} names point {}, but there are {} points", f,
                                             point, mesh.points.size()));
            }
        }
    }
}

/// One more than the highest label. No mesh has more cells than half its faces.
Index countCells(std::span<const Label> labels, Index faces, const char* file)
{
    Label highest = -1;
    for (Index f = 0; f < std::ssize(labels); ++f) {
        if (labels[f] < 0 || labels[f] > faces / 2) {
            throw InputError(
                {meshFile(file)},
                fmt::format("face {} names cell {}, which is out of range", f, labels[f]));
        }
        highest = std::max(highest, labels[f]);
    }
    return highest + 1;
}

void checkNeighbours(const PolyMesh& mesh)
{
    if (mesh.internalFaces() > mesh.faceCount()) {
        throw InputError(
            {meshFile("neighbour")},
            fmt::format("{} neighbours for {} faces", mesh.internalFaces(), mesh.faceCount()));
    }
    for (Index f = 0; f < mesh.internalFaces(); ++f) {
        if (mesh.owner[f] == mesh.neighbour[f]) {
            throw InputError({meshFile("neighbour")},
                             fmt::format("face {} has cell {} on both sides", f, mesh.owner[f]));
        }
    }
}

} // namespace

PolyMesh PolyMesh::read(const Case& files)
{
    PolyMesh mesh;
    mesh.faces = ListFile(files, meshFile("faces")).readFaces();
    mesh.points = ListFile(files, meshFile("points")).readVectors();
    mesh.owner = ListFile(files, meshFile("owner")).readLabels();
    mesh.neighbour = ListFile(files, meshFile("neighbour")).readLabels();
    // Old meshes list a neighbour of -1 for each boundary face.
    while (!mesh.neighbour.empty() && mesh.neighbour.back() == -1) {
        mesh.neighbour.pop_back();
    }

    checkPoints(mesh);
    checkFaces(mesh);
    checkNeighbours(mesh);
    mesh.cells = std::max(countCells(mesh.owner, mesh.faceCount(), "owner"),
                          countCells(mesh.neighbour, mesh.faceCount(), "neighbour"));
    mesh.patches = readPatches(ListFile(files, meshFile("boundary")).readNamedDictionaries(),
                               mesh.internalFaces(), mesh.faceCount());
    return mesh;
}

Vector PolyMesh::faceArea(Index f) const
{
    const auto corners = face(f);
    const Vector& first = points[corners[0]];
    Vector area{};
    for (std::size_t i = 2; i < corners.size(); ++i) {
        addTo(area, 0.5,
              cross(difference(points[corners[i - 1]], first),
                    difference(points[corners[i]], first)));
    }
    return area;
}

Vector PolyMesh::faceMiddle(Index f) const
{
    const auto corners = face(f);
    Vector middle{};
    for (const Label point : corners) {
        addTo(middle, 1.0 / static_cast<double>(corners.size()), points[point]);
    }
    return middle;
}

std::string PolyMesh::describeFace(Index f) const
{
    const Vector x = faceMiddle(f);
    return fmt::format("face {} at ({:g} {:g} {:g})", f, x[0], x[1], x[2]);
}

void PolyMesh::checkCells() const
{
    struct Sums
    {
        Vector area{};
        double surface = 0;
        double volume = 0;
        Label firstFace = -1;
    };
    std::vector<Sums> sums(cells);
    for (Index f = 0; f < faceCount(); ++f) {
        const Vector area = faceArea(f);
        const Vector middle = faceMiddle(f);
        const auto add = [&](Sums& cell, double sign) {
            if (cell.firstFace < 0) {
                cell.firstFace = static_cast<Label>(f);
            }
            const Vector& apex = points[face(cell.firstFace)[0]];
            addTo(cell.area, sign, area);
            cell.surface += std::sqrt(dot(area, area));
            cell.volume += sign * dot(area, difference(middle, apex)) / 3;
        };
        add(sums[owner[f]], 1);
        if (f < internalFaces()) {
            add(sums[neighbour[f]], -1);
        }
    }

    for (Index c = 0; c < cells; ++c) {
        const Sums& cell = sums[c];
        const auto fail = [&](std::string_view fault) {
            const std::string place =
                cell.firstFace < 0 ? "" : ", next to " + describeFace(cell.firstFace) + ",";
            throw InputError({meshDirectory},
                             fmt::format("the mesh is broken: cell {}{} {}", c, place, fault));
        };
        if (cell.firstFace < 0) {
            fail("has no faces");
        }
        if (std::sqrt(dot(cell.area, cell.area)) > 1e-8 * cell.surface) {
            fail("is open: one of its faces is missing, misplaced or turned the wrong way");
        }
        if (cell.volume < 0) {
            fail("has a negative volume");
        }
        if (cell.volume == 0) {
            fail("has no volume. If it is thin, write the points with more digits");
        }
    }
}

} // namespace couplet
