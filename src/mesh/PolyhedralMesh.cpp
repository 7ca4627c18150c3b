#include "mesh/PolyhedralMesh.hpp"

#include "mesh/Cyclics.hpp"
#include "mesh/Loops.hpp"
#include "mesh/Renumbering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace couplet {

namespace {

/// Along the normal, but not so short that a badly skewed face would dominate its equation.
double normalDistance(const Vector& normal, const Vector& delta)
{
    return std::max(dot(normal, delta), 0.05 * magnitude(delta));
}

} // namespace

PolyhedralMesh::PolyhedralMesh(const PolyMesh& mesh, std::string reason)
    : reason_(std::move(reason)), centres_(mesh.cells)
{
    cellNodes_ = renumberCells(mesh);
    const PolyGeometry geometry(mesh);
    components_ = geometry.components;
    axis_ = geometry.axis;
    patches_ = mesh.patches;
    internalFaces_ = mesh.internalFaces();

    cells_.dimensions = geometry.dimensions;
    cells_.activeNodes = mesh.cells;
    cells_.workspace = std::make_shared<Workspace>();
    cells_.indexed = std::make_unique<Indexed>();
    cells_.volumes.resize(mesh.cells);
    for (Index cell = 0; cell < mesh.cells; ++cell) {
        cells_.volumes[cellNodes_[cell]] = geometry.volumes[cell];
        centres_[cellNodes_[cell]] = geometry.cellCentres[cell];
    }
    cutIntoRuns();
    buildFaces(mesh, geometry);
    buildBoundary(mesh, geometry);
    cells_.size = std::ssize(centres_);
}

void PolyhedralMesh::startLike(const PolyhedralMesh& other)
{
    components_ = other.components_;
    axis_ = other.axis_;
    patches_ = other.patches_;
    cells_.dimensions = other.dimensions();
    cells_.communicator = other.cells_.communicator;
    cells_.workspace = std::make_shared<Workspace>();
    cells_.indexed = std::make_unique<Indexed>();
    cells_.indexed->rotations = other.cells_.indexed->rotations;
    cells_.indexed->orthogonal = other.cells_.indexed->orthogonal;
}

void PolyhedralMesh::cutIntoRuns()
{
    constexpr Index runLength = 1024;
    for (Index first = 0; first < cells_.activeNodes; first += runLength) {
        cells_.nodeRuns.push_back(
            {.first = first,
             .count = static_cast<int>(std::min(runLength, cells_.activeNodes - first)),
             .site = {static_cast<int>(first), 0, 0}});
    }
}

Vector PolyhedralMesh::byDirection(const Vector& cartesian) const
{
    return {cartesian[component(0)], cartesian[component(1)],
            dimensions() == 3 ? cartesian[component(2)] : 0};
}

std::vector<PolyhedralMesh::Crossing> PolyhedralMesh::joinCyclics(const PolyMesh& mesh,
                                                                  const PolyGeometry& geometry,
                                                                  std::vector<Joint>& joints)
{
    Indexed& lists = *cells_.indexed;
    const auto arm = [&](Index f) {
        return difference(geometry.faceCentres[f], geometry.cellCentres[mesh.owner[f]]);
    };
    std::vector<Crossing> crossings;
    for (const Patch& patch : mesh.patches) {
        if (patch.kind != PatchKind::cyclic || patch.size == 0) {
            continue;
        }
        const Patch& other = *std::ranges::find(mesh.patches, patch.neighbour, &Patch::name);
        const std::optional<Rotation> rotation = rotationOnto(patch, other, mesh, geometry);
        const auto brought = [&](const Vector& v) { return rotation ? rotated(*rotation, v) : v; };
        if (rotation) {
            lists.rotations.push_back({byDirection((*rotation)[component(0)]),
                                       byDirection((*rotation)[component(1)]),
                                       byDirection((*rotation)[component(2)])});
        }
        for (Index i = 0; i < patch.size; ++i) {
            const Index f = patch.start + i;
            const Index twin = other.start + i;
            // Both copies of the face take the mean of the two shapes, so that they conserve.
            const Vector normal =
                difference(geometry.faceNormals[f], brought(geometry.faceNormals[twin]));
            const Crossing crossing{.area =
                                        0.5 * (geometry.faceAreas[f] + geometry.faceAreas[twin]),
                                    .normal = scaled(normal, 1 / magnitude(normal)),
                                    .delta = difference(arm(f), brought(arm(twin))),
                                    .fromOwner = arm(f)};
            const auto ghost = static_cast<Label>(centres_.size());
            centres_.push_back(sum(geometry.cellCentres[mesh.owner[f]], crossing.delta));
            lists.ghosts.push_back(
                {.node = ghost,
                 .source = cellNodes_[mesh.owner[twin]],
                 .rotation = rotation ? static_cast<int>(lists.rotations.size()) - 1 : -1});
            joints.push_back({.userFace = static_cast<Label>(f),
                              .owner = cellNodes_[mesh.owner[f]],
                              .neighbour = ghost,
                              .flipped = false});
            crossings.push_back(crossing);
        }
    }
    return crossings;
}

void PolyhedralMesh::addFace(const Joint& joint, const Crossing& crossing)
{
    Indexed& lists = *cells_.indexed;
    const double near = std::abs(dot(crossing.normal, crossing.fromOwner));
    const double far =
        std::abs(dot(crossing.normal, difference(crossing.delta, crossing.fromOwner)));
    lists.owner.push_back(joint.owner);
    lists.neighbour.push_back(joint.neighbour);
    lists.area.push_back(crossing.area);
    lists.distance.push_back(normalDistance(crossing.normal, crossing.delta));
    lists.inverseDistance.push_back(1 / lists.distance.back());
    lists.weight.push_back(near + far > 0 ? far / (near + far) : 0.5);
    lists.normal.push_back(byDirection(crossing.normal));
    lists.delta.push_back(shortened(byDirection(crossing.delta)));
    lists.fromOwner.push_back(shortened(byDirection(crossing.fromOwner)));
    faceSlots_[joint.userFace] = static_cast<Label>(lists.owner.size()) * (joint.flipped ? -1 : 1);
    if (crossing.area > 0) {
        smallestCosine_ = std::min(smallestCosine_, dot(crossing.normal, crossing.delta)
                                                        / magnitude(crossing.delta));
    }
}

void PolyhedralMesh::buildFaces(const PolyMesh& mesh, const PolyGeometry& geometry)
{
    Indexed& lists = *cells_.indexed;
    std::vector<Joint> joints;
    joints.reserve(mesh.faceCount());
    for (Label f = 0; f < mesh.internalFaces(); ++f) {
        const Label a = cellNodes_[mesh.owner[f]];
        const Label b = cellNodes_[mesh.neighbour[f]];
        joints.push_back({.userFace = f,
                          .owner = std::min(a, b),
                          .neighbour = std::max(a, b),
                          .flipped = a > b});
    }
    const std::vector<Crossing> crossings = joinCyclics(mesh, geometry, joints);
    cells_.faceSlots = std::ssize(joints);
    const auto reserve = [&](auto&... arrays) { (arrays.reserve(joints.size()), ...); };
    reserve(lists.owner, lists.neighbour, lists.area, lists.distance, lists.inverseDistance,
            lists.weight, lists.normal, lists.delta, lists.fromOwner);

    std::vector<Label> owners(joints.size());
    std::ranges::transform(joints, owners.begin(), &Joint::owner);
    faceSlots_.resize(mesh.faceCount());
    for (const Label n : sortByKey(owners, mesh.cells, lists.firstOwned)) {
        const Joint& joint = joints[n];
        if (n >= mesh.internalFaces()) {
            addFace(joint, crossings[n - mesh.internalFaces()]);
            continue;
        }
        addFace(joint, {.area = geometry.faceAreas[n],
                        .normal = scaled(geometry.faceNormals[n], joint.flipped ? -1 : 1),
                        .delta = difference(centres_[joint.neighbour], centres_[joint.owner]),
                        .fromOwner = difference(geometry.faceCentres[n], centres_[joint.owner])});
    }
    lists.links.reserve(joints.size());
    for (const Label face : sortByKey(lists.neighbour, std::ssize(centres_), lists.firstLink)) {
        lists.links.push_back({.face = face, .node = lists.owner[face]});
    }
}

void PolyhedralMesh::buildBoundary(const PolyMesh& mesh, const PolyGeometry& geometry)
{
    Indexed& lists = *cells_.indexed;
    std::vector<Label> nodes;
    firstVertex_.push_back(0);
    for (const Patch& patch : mesh.patches) {
        const Index first = boundarySize();
        const bool hasFaces = !isFlat(patch) && patch.kind != PatchKind::cyclic;
        for (Index f = patch.start; hasFaces && f < patch.start + patch.size; ++f) {
            const Label node = nodes.emplace_back(cellNodes_[mesh.owner[f]]);
            const Vector& normal = geometry.faceNormals[f];
            const Vector delta = difference(geometry.faceCentres[f], centres_[node]);
            cells_.boundary.push_back({.node = node,
                                       .meshFace = static_cast<Label>(boundarySize()),
                                       .area = geometry.faceAreas[f],
                                       .distance = normalDistance(normal, delta)});
            faceCentres_.push_back(geometry.faceCentres[f]);
            faceNormals_.push_back(normal);
            lists.boundaryNormal.push_back(byDirection(normal));
            lists.boundaryDelta.push_back(shortened(byDirection(delta)));
            lists.isWall.push_back(patch.kind == PatchKind::wall ? 1 : 0);
            std::ranges::copy(geometry.corners(mesh, f), std::back_inserter(vertices_));
            firstVertex_.push_back(static_cast<Label>(vertices_.size()));
        }
        patchFaces_.push_back({.first = first, .count = boundarySize() - first});
    }
    patchFaces_.push_back({.first = boundarySize(), .count = 0});
    lists.boundaryFaces = sortByKey(nodes, mesh.cells, lists.firstBoundary);
    lists.orthogonal = smallestCosine_ > 1 - 1e-9;
}

FaceAddress PolyhedralMesh::faceAddress(Index userFace) const
{
    const Label slot = faceSlots_[userFace];
    return {.slot = std::abs(slot) - 1, .sign = slot < 0 ? -1.0 : 1.0};
}

std::vector<Vector> PolyhedralMesh::faceVertices(Index boundaryFace) const
{
    return {vertices_.begin() + firstVertex_[boundaryFace],
            vertices_.begin() + firstVertex_[boundaryFace + 1]};
}

std::pair<double, Index> PolyhedralMesh::excursion(Index node, const Vector& point) const
{
    const Indexed& lists = *cells_.indexed;
    std::pair<double, Index> worst{-1, -1};
    forSidesOf(cells_, node, [&](Side side) {
        const Vector offset =
            difference(byDirection(difference(point, centres_[lists.owner[side.face]])),
                       widened(lists.fromOwner[side.face]));
        const double beyond =
            dot(offset, lists.normal[side.face]) * lists.inverseDistance[side.face];
        worst = std::max(worst, {side.owned ? beyond : -beyond,
                                 side.neighbour < cells_.activeNodes ? side.neighbour : -1});
    });
    for (Index n = lists.firstBoundary[node]; n < lists.firstBoundary[node + 1]; ++n) {
        const Label face = lists.boundaryFaces[n];
        const double beyond = dot(difference(point, faceCentre(face)), faceNormal(face));
        worst = std::max(worst, {beyond / cells_.boundary[face].distance, -1});
    }
    return worst;
}

std::optional<Index> PolyhedralMesh::nodeAt(const Vector& point) const
{
    constexpr double slack = 1e-4;
    // A cell on a wedge's axis has no face there.
    if (axis_
        && difference(point, *axis_)[component(1)] * difference(centres_[0], *axis_)[component(1)]
               < 0) {
        return std::nullopt;
    }
    // Walk towards the point from the nearest of a sample. Only if a wall is in the way, try all.
    const auto distance = [&](Index node) { return magnitude(difference(centres_[node], point)); };
    const auto spacing = static_cast<Index>(std::sqrt(cells_.activeNodes)) + 1;
    Index node = 0;
    for (Index sample = 0; sample < cells_.activeNodes; sample += spacing) {
        node = distance(sample) < distance(node) ? sample : node;
    }
    for (Index step = 0; node >= 0 && step < 4 * spacing; ++step) {
        const auto [beyond, next] = excursion(node, point);
        if (beyond <= slack) {
            return node;
        }
        node = next;
    }
    for (node = 0; node < cells_.activeNodes; ++node) {
        if (excursion(node, point).first <= slack) {
            return node;
        }
    }
    return std::nullopt;
}

double PolyhedralMesh::smallestSpacing() const
{
    const Array& distances = cells_.indexed->distance;
    return cells_.lowest(distances.empty() ? 2 * cells_.boundary.front().distance
                                           : std::ranges::min(distances));
}

std::string PolyhedralMesh::description() const
{
    std::string shape = fmt::format("{}D", dimensions());
    if (axis_) {
        shape = fmt::format("axisymmetric about {}", "xyz"[component(0)]);
    }
    return fmt::format("{} cells, {}, non-orthogonal by up to {:.0f} degrees; velocities are "
                       "collocated, because {}",
                       cells_.totalNodes(), shape,
                       std::acos(std::clamp(smallestCosine_, -1.0, 1.0)) * 180 / std::numbers::pi,
                       reason_);
}

} // namespace couplet
