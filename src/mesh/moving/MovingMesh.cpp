#include "mesh/moving/MovingMesh.hpp"

#include "core/io/Background.hpp"
#include "core/parallel/Route.hpp"
#include "core/time/TimeControls.hpp"
#include "mesh/decomposition/Gather.hpp"
#include "mesh/polyMesh/PointsFile.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace couplet {

MovingMesh::MovingMesh(PolyMesh read)
    : MeshShape(std::move(read)), PolyhedralMesh(lists, geometry, "the mesh moves", true)
{
    std::vector<bool> isLeftOut(lists.faceCount());
    for (Index n = 0; const Patch& patch : lists.patches) {
        for (Index place = 0; place < faces(n).count; ++place) {
            polyFaces_.push_back(static_cast<Label>(patch.start + place));
        }
        std::fill_n(isLeftOut.begin() + patch.start, patch.size, isFlat(patch));
        ++n;
    }
    for (Label face = 0; face < lists.faceCount(); ++face) {
        if (!isLeftOut[face] && !isInsideOut(face)) {
            soundFaces_.push_back(face);
        }
    }
}

bool MovingMesh::isInsideOut(Index face) const
{
    const auto height = [&](Label cell) {
        return dot(geometry.faceNormals[face],
                   difference(geometry.faceCentres[face], geometry.cellCentres[cell]));
    };
    return !(height(lists.owner[face]) > 0)
           || (face < lists.internalFaces() && height(lists.neighbour[face]) > 0);
}

void MovingMesh::checkFolds() const
{
    std::optional<std::string> fault;
    const auto face = std::ranges::find_if(soundFaces_, [&](Label f) {
        return isInsideOut(f) || !(geometry.volumes[lists.owner[f]] > 0);
    });
    if (face != soundFaces_.end()) {
        fault = "the motion folds the cell at " + lists.describeFace(*face);
    }
    if (const std::optional<std::string> shared = fromAnyRank(cells_, fault)) {
        throw InputError({"constant/dynamicMeshDict"}, *shared);
    }
}

void MovingMesh::keepInPlanes(std::span<Vector> points) const
{
    const int radial = component(1);
    const int across = component(2);
    for (auto rest = restingPoints.begin(); Vector & point : points) {
        point[across] = (*rest)[across];
        if (const std::optional<Vector>& origin = axis();
            origin && point[radial] != (*rest)[radial]) {
            const Vector arm = difference(*rest, *origin);
            const bool isOnAxis = std::abs(arm[radial]) < 1e-9 * magnitude(arm) + 1e-300;
            point[radial] = isOnAxis ? (*rest)[radial] : point[radial];
            point[across] +=
                isOnAxis ? 0 : arm[across] * (point[radial] - (*rest)[radial]) / arm[radial];
        }
        ++rest;
    }
}

void MovingMesh::move(std::vector<Vector> points,
                      const std::function<void(std::span<double>)>& toRates)
{
    if (dimensions() == 2) {
        keepInPlanes(points);
    }
    lists.points.swap(points);
    geometry.follow(lists, points);
    if (toRates) {
        toRates(geometry.faceSweeps);
    } else {
        std::ranges::fill(geometry.faceSweeps, 0.0);
    }
    checkFolds();
    ++moveCount_;
    if (cells_.indexed->overlaps) {
        formerSlots_ = faceSlots_;
        formerParts_ = parts_;
    }
    measure(lists, geometry);
}

void MovingMesh::assume(std::vector<Vector> points)
{
    if (dimensions() == 2) {
        keepInPlanes(points);
    }
    lists.points.swap(points);
    geometry.follow(lists, points);
}

void MovingMesh::findSweeps(Array& interior, Array& boundary) const
{
    interior.resize(cells_.faceSlots);
    for (auto sweep = geometry.faceSweeps.begin(); const Label slot : faceSlots_) {
        if (slot != 0) {
            interior[std::abs(slot) - 1] = slot > 0 ? *sweep : -*sweep;
        }
        ++sweep;
    }
    for (const InterfacePart& part : parts_) {
        interior[part.address.slot] = part.address.sign * part.sweep;
    }
    std::ranges::transform(polyFaces_, boundary.begin(),
                           [&](Label face) { return geometry.faceSweeps[face]; });
}

void MovingMesh::carry(Array& flux) const
{
    if (!cells_.indexed->overlaps) {
        return;
    }
    auto former = cells_.workspace->borrow(std::ssize(flux));
    std::ranges::copy(flux, former.begin());
    flux.resize(cells_.faceSlots);
    for (auto before = formerSlots_.begin(); const Label slot : faceSlots_) {
        if (slot != 0) {
            flux[std::abs(slot) - 1] = former[std::abs(*before) - 1];
        }
        ++before;
    }
    for (auto before = formerParts_.begin(); const InterfacePart& part : parts_) {
        while (before != formerParts_.end() && before->key() < part.key()) {
            ++before;
        }
        const bool stays = before != formerParts_.end() && before->key() == part.key();
        flux[part.address.slot] =
            stays ? former[before->address.slot] * part.area / before->area : 0;
    }
}

std::string pointsFileAt(const Case& files, const std::string& timeName)
{
    std::string folder = meshDirectory;
    for (const TimeDirectory& time : listTimes(files)) {
        if (time.time <= std::stod(timeName) && files.has(time.name + "/polyMesh/points")) {
            folder = time.name + "/polyMesh";
        }
    }
    return folder + "/points";
}

void MovingMesh::readPoints(const Case& files, const std::string& timeName)
{
    ListFile file(files, pointsFileAt(files, timeName));
    const Index count = lists.piece ? lists.piece->points : std::ssize(lists.points);
    const Slices slices{.total = count, .parts = lists.piece ? lists.piece->ranks->size() : 1};
    Window window{.first = slices.first(lists.rank()), .end = slices.first(lists.rank() + 1)};
    std::vector<Vector> points = file.readVectors(&window);
    if (window.total != count) {
        file.fail(
            fmt::format("it has {} points, and {} has {}", window.total, meshDirectory, count));
    }
    if (lists.piece) {
        points = lookUp<Vector>(*lists.piece->ranks, lists.piece->userPoints, points, count);
    }
    if (cells_.anywhere(points != lists.points)) {
        move(std::move(points));
    }
}

std::vector<double> sliceOfPoints(const PolyMesh& mesh, std::span<const double> own, int width)
{
    return mesh.piece
               ? toSlice(*mesh.piece->ranks, mesh.piece->userPoints, mesh.piece->points, own, width)
               : std::vector(own.begin(), own.end());
}

void MovingMesh::writePoints(const std::string& directory, WriteFormat format) const
{
    std::filesystem::create_directories(directory + "/polyMesh");
    background::post([=, ranks = cells_.communicator,
                      points = sliceOfPoints(lists, numbersOf(lists.points), 3)] {
        writePointsFile(directory + "/polyMesh/points", points, format, ranks);
    });
}

} // namespace couplet
