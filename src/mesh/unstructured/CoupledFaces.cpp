#include "mesh/unstructured/CoupledFaces.hpp"
#include "mesh/interfaces/Interface.hpp"

#include <algorithm>

namespace couplet {

namespace {

/// A coupled face whose ghost comes from another rank.
struct Cut
{
    Label rank;
    std::array<Label, 2> key; ///< The same on both sides.
    Label seam;
};

void joinCyclic(int number, const PolyMesh& mesh, const PolyGeometry& geometry,
                std::span<const Label> nodes, CoupledFaces& seams, std::vector<Cut>& cuts)
{
    const Patch& patch = mesh.patches[number];
    const Patch& other = *std::ranges::find(mesh.patches, patch.neighbour, &Patch::name);
    const std::vector<CyclicFace> here = cyclicFacesOf(patch, mesh, geometry, nodes);
    const std::vector<CyclicFace> there = cyclicFacesOf(other, mesh, geometry, nodes);
    if (here.empty()) {
        return;
    }
    const std::optional<Rotation> rotation =
        rotationOnto(patch, here, there, geometry.axis.has_value());
    const auto brought = [&](const Vector& v) { return rotation ? rotated(*rotation, v) : v; };
    if (rotation) {
        seams.rotations.push_back(*rotation);
    }
    for (auto next = there.begin(); const CyclicFace& own : here) {
        const CyclicFace& twin = *next++;
        if (own.rank != mesh.rank()) {
            continue;
        }
        if (twin.rank != own.rank) {
            cuts.push_back({.rank = twin.rank,
                            .key = {std::min(own.userFace, twin.userFace), -1},
                            .seam = static_cast<Label>(seams.all.size())});
        }
        // Both copies of the face take the mean of the two shapes, so that they conserve.
        const Vector normal = difference(own.normal, brought(twin.normal));
        seams.all.push_back(
            {.face = own.face,
             .ghost = {.source = twin.rank == own.rank ? twin.node : -1,
                       .rotation = rotation ? static_cast<int>(seams.rotations.size()) - 1 : -1,
                       .patch = number},
             .crossing = {.area = 0.5 * (own.area + twin.area),
                          .normal = scaled(normal, 1 / magnitude(normal)),
                          .fromOwner = own.arm,
                          .fromNeighbour = brought(twin.arm)}});
    }
}

/// An overlap as the first of two faces sees it. Both are given where the interface lies.
CoupledFaces::Seam seamOf(const Overlap& overlap, const CyclicFace& own, const CyclicFace& twin,
                          double sign, const Rotation& turn)
{
    const auto fromCell = [&](const CyclicFace& face) {
        return rotated(turn, sum(face.arm, difference(overlap.centre, face.centre)));
    };
    // On a curved interface, a thin cell's centre may lie before the tangent at the overlap.
    const auto depth = [](const CyclicFace& face) {
        return std::max(dot(face.normal, face.arm), 0.01 * magnitude(face.arm));
    };
    const double area = magnitude(overlap.area);
    return {.face = own.face,
            .crossing = {.area = area,
                         .normal = rotated(turn, scaled(overlap.area, sign / area)),
                         .fromOwner = fromCell(own),
                         .fromNeighbour = fromCell(twin)},
            .distance = depth(own) + depth(twin),
            .weight = depth(twin) / (depth(own) + depth(twin))};
}

void joinNonConformal(std::array<Label, 2> numbers, const PolyMesh& mesh,
                      const PolyGeometry& geometry, std::span<const Label> nodes,
                      CoupledFaces& seams, std::vector<Cut>& cuts)
{
    const Patch& patch = mesh.patches[numbers[0]];
    const Interface interface(patch, mesh.patches[numbers[1]], mesh, geometry, nodes);
    const std::array turns{Placement{}.turn, inverseOf(interface.onto).turn};
    const auto rotation = static_cast<int>(seams.rotations.size());
    if (patch.rotational) {
        seams.rotations.insert(seams.rotations.end(), {interface.onto.turn, turns[1]});
    }
    if (geometry.faceSweeps.empty() && (mesh.piece || patch.transform)) {
        seams.spareGhosts += interface.mostOverlaps(mesh.rank(), geometry.dimensions);
    }
    for (const Overlap& overlap : interface.overlaps) {
        const std::array places{overlap.first, overlap.second};
        const std::array faces{&interface.first.faces[overlap.first],
                               &interface.second.faces[overlap.second]};
        const bool isDirect = faces[0]->rank == faces[1]->rank && faces[0]->node != faces[1]->node
                              && !patch.transform;
        const auto firstPart = static_cast<Label>(seams.parts.size());
        for (const int side : {0, 1}) {
            const CyclicFace& own = *faces[side];
            const CyclicFace& twin = *faces[1 - side];
            if (own.rank != mesh.rank()) {
                continue;
            }
            CoupledFaces::Seam seam = seamOf(overlap, own, twin, 1 - 2 * side, turns[side]);
            seam.part = static_cast<Label>(seams.parts.size());
            seams.parts.push_back({.patch = numbers[side],
                                   .place = places[side],
                                   .placeBeyond = places[1 - side],
                                   .area = seam.crossing.area,
                                   .sweep = 0.5 * seam.crossing.area
                                            * (own.sweep / own.area - twin.sweep / twin.area)});
            if (isDirect && own.node > twin.node) {
                continue;
            }
            if (twin.rank != own.rank) {
                cuts.push_back({.rank = twin.rank,
                                .key = {faces[0]->userFace, faces[1]->userFace},
                                .seam = static_cast<Label>(seams.all.size())});
            }
            seam.twinPart = isDirect ? firstPart + 1 - side : -1;
            seam.ghost = {.node = twin.node,
                          .source = twin.rank == own.rank ? twin.node : -1,
                          .rotation = patch.rotational ? rotation + side : -1,
                          .patch = patch.transform ? numbers[side] : -1};
            seams.all.push_back(seam);
        }
    }
}

} // namespace

CoupledFaces::CoupledFaces(const PolyMesh& mesh, const PolyGeometry& geometry,
                           std::span<const Label> nodes)
{
    std::vector<Cut> cuts;
    for (int number = 0; number < std::ssize(mesh.patches); ++number) {
        const Patch& patch = mesh.patches[number];
        if (patch.kind == PatchKind::cyclic) {
            joinCyclic(number, mesh, geometry, nodes, *this, cuts);
        } else if (!patch.neighbour.empty()) {
            const auto other =
                static_cast<Label>(std::ranges::find(mesh.patches, patch.neighbour, &Patch::name)
                                   - mesh.patches.begin());
            if (number < other) {
                joinNonConformal({number, other}, mesh, geometry, nodes, *this, cuts);
            }
        }
    }
    for (Index f = mesh.firstCut(); f < mesh.faceCount(); ++f) {
        cuts.push_back({.rank = mesh.piece->cuts[f - mesh.firstCut()].rank,
                        .key = {mesh.userFace(f), -1},
                        .seam = static_cast<Label>(all.size())});
        all.push_back({.face = static_cast<Label>(f),
                       .crossing = {.area = geometry.faceAreas[f],
                                    .normal = geometry.faceNormals[f],
                                    .fromOwner = geometry.armOf(mesh, f)}});
    }
    for (auto node = static_cast<Label>(mesh.cells); Seam & seam : all) {
        seam.ghost.node = seam.hasGhost() ? node++ : seam.ghost.node;
    }
    if (!mesh.piece) {
        return;
    }

    std::ranges::sort(cuts, {}, [](const Cut& cut) { return std::pair(cut.rank, cut.key); });
    halo = std::make_shared<HaloExchange>();
    halo->communicator = mesh.piece->ranks;
    std::vector<Vector> arms;
    for (const Cut& cut : cuts) {
        const Seam& seam = all[cut.seam];
        halo->add(cut.rank, nodes[mesh.owner[seam.face]], seam.ghost.node);
        arms.push_back(seam.crossing.fromOwner);
    }
    for (auto cut = cuts.begin(); const Vector& arm : halo->swap(std::move(arms))) {
        if (Seam& seam = all[cut++->seam]; seam.ghost.patch < 0 && seam.part < 0) {
            seam.crossing.fromNeighbour = arm;
        }
    }
}

} // namespace couplet
