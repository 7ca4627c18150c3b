#include "mesh/Gather.hpp"

#include "core/Communicator.hpp"

#include <algorithm>

namespace couplet {

namespace {

std::vector<double> gatherTo(const Communicator& ranks, std::span<const Label> places, Index count,
                             std::span<const double> own, int width)
{
    const std::vector<Label> allPlaces = ranks.gather(places);
    const std::vector<double> values = ranks.gather(own);
    std::vector<double> all(ranks.rank() == 0 ? count * width : 0);
    for (Index n = 0; n < std::ssize(allPlaces); ++n) {
        std::copy_n(values.begin() + n * width, width, all.begin() + Index{allPlaces[n]} * width);
    }
    return all;
}

std::vector<double> pick(std::span<const Label> places, std::span<const double> all, int width)
{
    std::vector<double> own;
    own.reserve(places.size() * width);
    for (const Index place : places) {
        std::copy_n(all.begin() + place * width, width, std::back_inserter(own));
    }
    return own;
}

/// Calls visit(user's face, address) for the internal and cyclic faces of this rank.
void forAddresses(const Mesh& mesh, const auto& visit)
{
    if (const Portion* portion = mesh.portion()) {
        for (const auto [face, slot] : portion->faces) {
            visit(face, FaceAddress{.slot = std::abs(slot) - 1, .sign = slot < 0 ? -1.0 : 1.0});
        }
        return;
    }
    for (Index face = 0; face < mesh.internalFaceCount(); ++face) {
        visit(face, mesh.faceAddress(face));
    }
    for (const Patch& patch : mesh.patches()) {
        for (Index n = 0; patch.kind == PatchKind::cyclic && n < patch.size; ++n) {
            visit(patch.start + n, mesh.faceAddress(patch.start + n));
        }
    }
}

} // namespace

std::vector<double> gatherCells(const Mesh& mesh, std::vector<double> own, int width)
{
    if (const Portion* portion = mesh.portion()) {
        return gatherTo(*mesh.cells().communicator, portion->userCells, portion->userCellCount, own,
                        width);
    }
    return own;
}

std::vector<double> ownCells(const Mesh& mesh, std::vector<double> all, int width)
{
    if (const Portion* portion = mesh.portion()) {
        return pick(portion->userCells, all, width);
    }
    return all;
}

std::vector<double> gatherPatch(const Mesh& mesh, Index patch, std::vector<double> own, int width)
{
    const Portion* portion = mesh.portion();
    const FaceRange faces = mesh.faces(patch);
    if (portion == nullptr || !mesh.cells().anywhere(faces.count > 0)) {
        return own;
    }
    return gatherTo(*mesh.cells().communicator,
                    std::span(portion->patchFaces).subspan(faces.first, faces.count),
                    mesh.patches()[patch].size, own, width);
}

std::vector<double> ownFaces(const Mesh& mesh, FaceRange faces, std::vector<double> all, int width)
{
    if (const Portion* portion = mesh.portion()) {
        return pick(std::span(portion->patchFaces).subspan(faces.first, faces.count), all, width);
    }
    all.resize(faces.count * width);
    return all;
}

std::vector<double> gatherFaces(const Mesh& mesh, const Array& slots)
{
    Index count = mesh.internalFaceCount();
    for (const Patch& patch : mesh.patches()) {
        count += patch.size;
    }
    if (mesh.portion() == nullptr) {
        std::vector<double> all(count);
        forAddresses(mesh, [&](Index face, FaceAddress address) {
            all[face] = address.sign * slots[address.slot];
        });
        return all;
    }
    std::vector<Label> faces;
    std::vector<double> own;
    forAddresses(mesh, [&](Index face, FaceAddress address) {
        faces.push_back(static_cast<Label>(face));
        own.push_back(address.sign * slots[address.slot]);
    });
    return gatherTo(*mesh.cells().communicator, faces, count, own, 1);
}

void scatterFaces(const Mesh& mesh, std::span<const double> all, Array& slots)
{
    forAddresses(mesh, [&](Index face, FaceAddress address) {
        if (face < std::ssize(all)) {
            slots[address.slot] = address.sign * all[face];
        }
    });
}

std::optional<std::string> fromAnyRank(const Grid& grid, std::optional<std::string> own)
{
    const Communicator* ranks = grid.communicator;
    if (ranks == nullptr) {
        return own;
    }
    const double first = grid.lowest(own ? ranks->rank() : ranks->size());
    if (first == ranks->size()) {
        return std::nullopt;
    }
    const std::vector<char> text =
        ranks->gatherToAll<char>(own && first == ranks->rank() ? *own : std::string());
    return std::string(text.begin(), text.end());
}

bool isUniform(const Mesh& mesh, const Array& values)
{
    const std::span<const Label> nodes = mesh.cellNodes();
    const double level = mesh.cells().highest(values[nodes.front()]);
    return !mesh.cells().anywhere(
        std::ranges::any_of(nodes, [&](Label node) { return values[node] != level; }));
}

} // namespace couplet
