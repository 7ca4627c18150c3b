#include "mesh/decomposition/Gather.hpp"

#include "core/parallel/Route.hpp"

#include <algorithm>

namespace couplet {

namespace {

std::span<const Label> placesInPatch(const Subdomain& subdomain, FaceRange faces)
{
    return std::span(subdomain.patchFaces).subspan(faces.first, faces.count);
}

/// Calls visit(place in the range, address) for those of the user's faces that this rank has in
/// its face arrays.
void forAddresses(const Mesh& mesh, FaceRange range, const auto& visit)
{
    if (const Subdomain* subdomain = mesh.subdomain()) {
        for (const auto [face, slot] : subdomain->faces) {
            if (face >= range.first && face < range.end()) {
                visit(face - range.first,
                      FaceAddress{.slot = std::abs(slot) - 1, .sign = slot < 0 ? -1.0 : 1.0});
            }
        }
        return;
    }
    const bool addressed = range.end() <= mesh.internalFaceCount()
                           || std::ranges::any_of(mesh.patches(), [&](const Patch& patch) {
                                  return patch.kind == PatchKind::cyclic
                                         && patch.start == range.first && patch.size == range.count;
                              });
    for (Index n = 0; addressed && n < range.count; ++n) {
        visit(n, mesh.faceAddress(range.first + n));
    }
}

} // namespace

std::vector<double> toSlice(const Communicator& ranks, std::span<const Label> places, Index count,
                            std::span<const double> own, int width)
{
    const Route route = Route::toSlices(ranks, places, count);
    const std::vector<Label> arrived = route.forward(places);
    const std::vector<double> values = route.forward(own, width);
    const Slices slices{.total = count, .parts = ranks.size()};
    const Index first = slices.first(ranks.rank());
    std::vector<double> slice(slices.count(ranks.rank()) * width);
    for (Index n = 0; n < std::ssize(arrived); ++n) {
        std::copy_n(values.begin() + n * width, width,
                    slice.begin() + (arrived[n] - first) * width);
    }
    return slice;
}

std::vector<double> sliceOfCells(const Mesh& mesh, std::vector<double> own, int width)
{
    if (const Subdomain* subdomain = mesh.subdomain()) {
        return toSlice(*mesh.cells().communicator, subdomain->userCells, subdomain->userCellCount,
                       own, width);
    }
    return own;
}

Wanted ownCells(const Mesh& mesh)
{
    if (const Subdomain* subdomain = mesh.subdomain()) {
        return {.ranks = mesh.cells().communicator, .places = subdomain->userCells};
    }
    return {};
}

std::vector<Label> nodesOfCells(const Mesh& mesh, std::span<const Label> userCells)
{
    const Wanted own = ownCells(mesh);
    std::vector<double> listed;
    if (own.ranks != nullptr) {
        const std::vector<double> ones(userCells.size(), 1);
        listed = own.from(toSlice(*own.ranks, userCells, mesh.userCellCount(), ones, 1),
                          mesh.userCellCount(), 1);
    } else {
        listed.resize(mesh.userCellCount());
        for (const Label cell : userCells) {
            listed[cell] = 1;
        }
        listed = own.places.empty() ? listed : pick(listed, own.places, 1);
    }
    std::vector<Label> nodes;
    for (std::size_t n = 0; n < listed.size(); ++n) {
        if (listed[n] > 0) {
            nodes.push_back(mesh.cellNodes()[n]);
        }
    }
    return nodes;
}

std::vector<double> sliceOfPatch(const Mesh& mesh, Index patch, std::vector<double> own, int width)
{
    const Subdomain* subdomain = mesh.subdomain();
    const FaceRange faces = mesh.faces(patch);
    if (subdomain == nullptr || !mesh.cells().anywhere(faces.count > 0)) {
        return own;
    }
    return toSlice(*mesh.cells().communicator, placesInPatch(*subdomain, faces),
                   mesh.patches()[patch].size, own, width);
}

std::vector<double> ownFaces(const Mesh& mesh, FaceRange faces, std::vector<double> all, int width)
{
    if (const Subdomain* subdomain = mesh.subdomain()) {
        return pick(all, placesInPatch(*subdomain, faces), width);
    }
    all.resize(faces.count * width);
    return all;
}

Index userFaceOf(const Mesh& mesh, Index patch, Index boundaryFace)
{
    const Subdomain* subdomain = mesh.subdomain();
    return mesh.patches()[patch].start
           + (subdomain != nullptr ? subdomain->patchFaces[boundaryFace]
                                   : boundaryFace - mesh.faces(patch).first);
}

std::vector<double> sliceOfFaces(const Mesh& mesh, const Array& slots, FaceRange userFaces)
{
    std::vector<double> own;
    own.reserve(std::min(userFaces.count, std::ssize(slots)));
    forAddresses(mesh, userFaces, [&](Index /*place*/, FaceAddress address) {
        own.push_back(address.sign * slots[address.slot]);
    });
    if (mesh.subdomain() != nullptr) {
        return toSlice(*mesh.cells().communicator, placesAmong(mesh, userFaces), userFaces.count,
                       own, 1);
    }
    own.resize(userFaces.count);
    return own;
}

std::vector<Label> placesAmong(const Mesh& mesh, FaceRange userFaces)
{
    std::vector<Label> places;
    if (mesh.subdomain() != nullptr) {
        forAddresses(mesh, userFaces, [&](Index place, FaceAddress /*address*/) {
            places.push_back(static_cast<Label>(place));
        });
    }
    return places;
}

void scatterFaces(const Mesh& mesh, FaceRange userFaces, std::span<const double> own, Array& slots)
{
    auto next = own.begin();
    forAddresses(mesh, userFaces, [&](Index /*place*/, FaceAddress address) {
        slots[address.slot] = address.sign * *next++;
    });
}

std::vector<CoupledFace> coupledFacesOf(const Mesh& mesh, const Patch& patch)
{
    std::vector<CoupledFace> faces;
    forAddresses(mesh, {patch.start, patch.size},
                 [&](Index place, FaceAddress address) { faces.push_back({place, address}); });
    return faces;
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
