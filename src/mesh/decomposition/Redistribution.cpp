#include "mesh/decomposition/Redistribution.hpp"

#include "core/parallel/Route.hpp"
#include "mesh/polyMesh/PolyGeometry.hpp"
#include "mesh/structured/MeshLines.hpp"
#include "mesh/unstructured/Renumbering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace couplet {

namespace {

/// Numbers some of the labels below a limit from 0, in rising order.
class Selection
{
public:
    Selection(std::span<const Label> labels, Index limit) : words_(limit / 64 + 1)
    {
        for (const Label label : labels) {
            words_[label / 64] |= bit(label);
        }
        for (Label count = 0; const std::uint64_t word : words_) {
            before_.push_back(count);
            count += std::popcount(word);
        }
    }

    void renumber(std::span<Label> labels) const
    {
        for (Label& label : labels) {
            label = before_[label / 64] + std::popcount(words_[label / 64] & (bit(label) - 1));
        }
    }

    std::vector<Label> members() const
    {
        std::vector<Label> all;
        for (Label n = 0; n < std::ssize(words_); ++n) {
            for (std::uint64_t word = words_[n]; word != 0; word &= word - 1) {
                all.push_back(64 * n + std::countr_zero(word));
            }
        }
        return all;
    }

private:
    static std::uint64_t bit(Label label) { return std::uint64_t{1} << (label % 64); }

    std::vector<std::uint64_t> words_;
    std::vector<Label> before_;
};

std::span<const Label> ownersOn(const Patch& patch, const PolyMeshSlice& slice)
{
    const auto place = [&](Index face) {
        return slice.lists.owner.begin()
               + std::clamp<Index>(face - slice.firstFace, 0, slice.lists.faceCount());
    };
    return {place(patch.start), place(patch.start + patch.size)};
}

/// What each cell of this rank's slice costs, in halves of a cell inside the mesh. Conditions and
/// wall functions visit a boundary face many times in an iteration, and out of order.
std::vector<Label> workOfCells(const PolyMeshSlice& slice, const Communicator& ranks)
{
    const PolyMesh& lists = slice.lists;
    std::vector<Label> owners;
    for (const Patch& patch : lists.patches) {
        if (!isFlat(patch) && patch.kind != PatchKind::cyclic) {
            std::ranges::copy(ownersOn(patch, slice), std::back_inserter(owners));
        }
    }
    const Slices cells{.total = lists.cells, .parts = ranks.size()};
    std::vector<Label> work(cells.count(ranks.rank()), 2);
    for (const Label cell : Route::toSlices(ranks, owners, lists.cells).forward<Label>(owners)) {
        work[cell - cells.first(ranks.rank())] += 2;
    }
    return work;
}

/// For each cell of this rank's slice of them.
std::vector<Label> chooseRanks(const PolyMeshSlice& slice, const Communicator& ranks)
{
    const PolyMesh& lists = slice.lists;
    std::vector<Label> from(lists.owner.begin(), lists.owner.begin() + lists.internalFaces());
    std::vector<Label> to = lists.neighbour;
    to.insert(to.end(), from.begin(), from.end());
    from.insert(from.end(), lists.neighbour.begin(), lists.neighbour.end());
    for (const Patch& patch : lists.patches) {
        if (patch.kind == PatchKind::cyclic) {
            const Patch& other = *std::ranges::find(lists.patches, patch.neighbour, &Patch::name);
            const std::vector<Label> twins = ranks.gatherToAll(ownersOn(other, slice));
            Index twin = std::max<Index>(slice.firstFace - patch.start, 0);
            for (const Label cell : ownersOn(patch, slice)) {
                from.push_back(cell);
                to.push_back(twins[twin++]);
            }
        }
    }
    {
        const Route route = Route::toSlices(ranks, from, lists.cells);
        from = route.forward<Label>(from);
        to = route.forward<Label>(to);
    }

    const Slices cells{.total = lists.cells, .parts = ranks.size()};
    const auto firstCell = static_cast<Label>(cells.first(ranks.rank()));
    for (Label& cell : from) {
        cell -= firstCell;
    }
    std::vector<Label> starts;
    std::vector<Label> edges = sortByKey(from, cells.count(ranks.rank()), starts);
    // Scotch allows neither loops nor parallel edges.
    std::vector<Label> first{0};
    auto end = edges.begin();
    for (Label cell = 0; cell + 1 < std::ssize(starts); ++cell) {
        for (Label n = starts[cell]; n < starts[cell + 1]; ++n) {
            const Label other = to[edges[n]];
            if (other != firstCell + cell
                && std::find(edges.begin() + first.back(), end, other) == end) {
                *end++ = other;
            }
        }
        first.push_back(static_cast<Label>(end - edges.begin()));
    }
    from = std::vector<Label>();
    to = std::vector<Label>();
    return ranks.partitionByWork(first, {edges.begin(), end}, workOfCells(slice, ranks));
}

/// A face on its way to a rank that has one of its cells, which becomes its owner.
struct Parcel
{
    Label userFace;
    Label owner;
    Label neighbour;
    Label corners;
    MeshPiece::Cut cut; ///< With a rank of -1 unless the face is cut.
};

struct Delivery
{
    std::vector<Parcel> faces; ///< In the user's order.
    std::vector<Label> corners;
};

Delivery sendFaces(const PolyMeshSlice& slice, const std::vector<Label>& rankOfCell,
                   const Communicator& ranks)
{
    const PolyMesh& lists = slice.lists;
    const std::vector<Label> near = lookUp<Label>(ranks, lists.owner, rankOfCell, lists.cells);
    const std::vector<Label> far = lookUp<Label>(ranks, lists.neighbour, rankOfCell, lists.cells);
    Delivery load;
    std::vector<Label> destinations;
    std::vector<Label> cornerDestinations;
    load.faces.reserve(2 * near.size());
    destinations.reserve(2 * near.size());
    load.corners.reserve(2 * lists.faces.points.size());
    cornerDestinations.reserve(2 * lists.faces.points.size());
    for (Index f = 0; f < lists.faceCount(); ++f) {
        const std::span<const Label> corners = lists.face(f);
        const auto pack = [&](Label rank, Label owner, Label neighbour, MeshPiece::Cut cut) {
            load.faces.push_back({.userFace = static_cast<Label>(slice.firstFace + f),
                                  .owner = owner,
                                  .neighbour = neighbour,
                                  .corners = static_cast<Label>(corners.size()),
                                  .cut = cut});
            destinations.push_back(rank);
            for (const Label corner : corners) {
                load.corners.push_back(corner);
                cornerDestinations.push_back(rank);
            }
        };
        if (f >= lists.internalFaces()) {
            pack(near[f], lists.owner[f], -1, {});
        } else if (near[f] == far[f]) {
            pack(near[f], lists.owner[f], lists.neighbour[f], {});
        } else {
            pack(near[f], lists.owner[f], -1, {.rank = far[f]});
            pack(far[f], lists.neighbour[f], -1, {.rank = near[f], .reversed = true});
            std::reverse(load.corners.end() - std::ssize(corners) + 1, load.corners.end());
        }
    }
    load.faces = Route(ranks, destinations).forward<Parcel>(load.faces);
    load.corners = Route(ranks, cornerDestinations).forward<Label>(load.corners);
    return load;
}

/// Takes the faces as they come, but for the cut ones, which go last.
void unpack(const Delivery& delivery, PolyMesh& mesh, MeshPiece& piece)
{
    mesh.faces.offsets.reserve(delivery.faces.size() + 1);
    mesh.faces.points.reserve(delivery.corners.size());
    for (std::vector<Label>* list : {&mesh.owner, &mesh.neighbour, &piece.userFaces}) {
        list->reserve(delivery.faces.size());
    }
    mesh.faces.offsets.push_back(0);
    for (const bool isCut : {false, true}) {
        auto corner = delivery.corners.begin();
        for (const Parcel& face : delivery.faces) {
            corner += face.corners;
            if ((face.cut.rank >= 0) != isCut) {
                continue;
            }
            mesh.faces.points.insert(mesh.faces.points.end(), corner - face.corners, corner);
            mesh.faces.offsets.push_back(static_cast<Label>(mesh.faces.points.size()));
            mesh.owner.push_back(face.owner);
            piece.userFaces.push_back(face.userFace);
            if (isCut) {
                piece.cuts.push_back(face.cut);
            } else if (face.neighbour >= 0) {
                mesh.neighbour.push_back(face.neighbour);
            }
        }
    }
    const auto uncut = std::span(piece.userFaces).first(mesh.owner.size() - piece.cuts.size());
    const auto placeOf = [&](Index userFace) {
        return std::ranges::lower_bound(uncut, userFace) - uncut.begin();
    };
    mesh.patches = piece.patches;
    for (Patch& patch : mesh.patches) {
        patch.size = placeOf(patch.start + patch.size) - placeOf(patch.start);
        patch.start = placeOf(patch.start);
    }
}

/// Well beyond what the rounding of its points could do.
bool isAslant(std::span<const Vector> corners)
{
    Vector widths{};
    double rounding = 0;
    for (int c = 0; c < 3; ++c) {
        Range range;
        for (const Vector& corner : corners) {
            range.add(corner[c]);
            rounding = std::max(rounding, 2e-5 * std::abs(corner[c]));
        }
        widths[c] = range.width();
    }
    std::ranges::sort(widths);
    return widths[0] > 0.02 * widths[1] + rounding;
}

} // namespace

std::optional<std::string> plainlyNoLattice(const PolyMeshSlice& slice, const Communicator& ranks)
{
    const PolyMesh& lists = slice.lists;
    if (std::ranges::count(lists.patches, PatchKind::wedge, &Patch::kind) > 0) {
        return std::nullopt;
    }
    std::string reasons;
    std::vector<Label> sample;
    const Index spacing = lists.faceCount() / 20000 * 2 + 1;
    for (Index f = 0; f < lists.faceCount() && reasons.empty(); ++f) {
        if (lists.face(f).size() != 4) {
            reasons =
                fmt::format("face {} has {} corners\n", slice.firstFace + f, lists.face(f).size());
        } else if (f % spacing == 0) {
            std::ranges::copy(lists.face(f), std::back_inserter(sample));
        }
    }
    const std::vector<Vector> corners = lookUp<Vector>(ranks, sample, lists.points, slice.points);
    for (Index n = 0; 4 * n < std::ssize(corners) && reasons.empty(); ++n) {
        if (isAslant(std::span(corners).subspan(4 * n, 4))) {
            reasons = fmt::format("face {} is not normal to a coordinate axis\n",
                                  slice.firstFace + n * spacing);
        }
    }
    const std::vector<char> all = ranks.gatherToAll<char>(reasons);
    if (all.empty()) {
        return std::nullopt;
    }
    return std::string(all.begin(), std::ranges::find(all, '\n'));
}

PolyMesh gatherWhole(const PolyMeshSlice& slice, const Communicator& ranks)
{
    const PolyMesh& lists = slice.lists;
    std::vector<Label> ends(lists.faces.offsets.begin() + (ranks.rank() == 0 ? 0 : 1),
                            lists.faces.offsets.end());
    const auto before = static_cast<Label>(ranks.countBefore(std::ssize(lists.faces.points)));
    for (Label& end : ends) {
        end += before;
    }
    return {.points = ranks.gather<Vector>(lists.points),
            .faces = {.offsets = ranks.gather<Label>(ends),
                      .points = ranks.gather<Label>(lists.faces.points)},
            .owner = ranks.gather<Label>(lists.owner),
            .neighbour = ranks.gather<Label>(lists.neighbour),
            .patches = lists.patches,
            .cells = lists.cells};
}

PolyMesh distribute(const PolyMeshSlice& slice, const Communicator& ranks)
{
    const Index cellCount = slice.lists.cells;
    const auto requireCells = [&](bool enough) {
        if (!enough) {
            throw InputError({"-parallel"}, fmt::format("{} cells are too few for {} ranks",
                                                        cellCount, ranks.size()));
        }
    };
    requireCells(cellCount >= ranks.size());
    const std::vector<Label> rankOfCell = chooseRanks(slice, ranks);

    auto piece = std::make_shared<MeshPiece>();
    piece->ranks = &ranks;
    piece->cells = cellCount;
    piece->internalFaces = slice.internalFaces;
    piece->faces = slice.faces;
    piece->points = slice.points;
    piece->patches = slice.lists.patches;
    std::vector<Label> cells(rankOfCell.size());
    std::iota(cells.begin(), cells.end(), static_cast<Label>(ranks.countBefore(std::ssize(cells))));
    piece->userCells = Route(ranks, rankOfCell).forward<Label>(cells);
    requireCells(!piece->userCells.empty());

    PolyMesh mesh;
    unpack(sendFaces(slice, rankOfCell, ranks), mesh, *piece);
    mesh.cells = std::ssize(piece->userCells);
    const Selection ownCells(piece->userCells, cellCount);
    ownCells.renumber(mesh.owner);
    ownCells.renumber(mesh.neighbour);
    const Selection ownPoints(mesh.faces.points, slice.points);
    ownPoints.renumber(mesh.faces.points);
    piece->userPoints = ownPoints.members();
    mesh.points = lookUp<Vector>(ranks, piece->userPoints, slice.lists.points, slice.points);
    mesh.piece = std::move(piece);
    return mesh;
}

} // namespace couplet
