// Cuts one rank's share out of a polyhedral mesh. A face that is cut becomes what a cyclic face is:
// a face of its own on each side, towards a ghost.
#include "mesh/Halo.hpp"
#include "mesh/Loops.hpp"
#include "mesh/PolyhedralMesh.hpp"
#include "mesh/Renumbering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

namespace couplet {

namespace {

/// The cell that a node is, or is the ghost of.
Label cellOf(const Grid& grid, Index node)
{
    return node < grid.activeNodes ? static_cast<Label>(node)
                                   : grid.indexed->ghosts[node - grid.activeNodes].source;
}

std::vector<Label> ranksOfCells(const Grid& grid, const Communicator& ranks)
{
    std::vector<Label> result;
    if (ranks.rank() == 0) {
        std::vector<Label> first{0};
        std::vector<Label> neighbours;
        neighbours.reserve(2 * grid.faceSlots);
        for (Index node = 0; node < grid.activeNodes; ++node) {
            forSidesOf(grid, node, [&](Side side) {
                // Scotch allows neither loops nor parallel edges.
                const Label cell = cellOf(grid, side.neighbour);
                if (cell != node
                    && std::find(neighbours.begin() + first.back(), neighbours.end(), cell)
                           == neighbours.end()) {
                    neighbours.push_back(cell);
                }
            });
            first.push_back(static_cast<Label>(neighbours.size()));
        }
        result = ranks.partition(first, neighbours);
    }
    ranks.broadcast(result);
    return result;
}

ShortVector minus(const ShortVector& a, const ShortVector& b)
{
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

} // namespace

class PolyhedralMesh::Sharing
{
public:
    Sharing(const PolyhedralMesh& whole, PolyhedralMesh& share, const Communicator& ranks)
        : whole_(whole),
          from_(*whole.cells_.indexed),
          share_(share),
          to_(*share.cells_.indexed),
          ranks_(ranks),
          rankOf_(ranksOfCells(whole.cells_, ranks)),
          nodeOf_(rankOf_.size(), -1),
          slotOf_(whole.cells_.faceSlots)
    {}

    void takeCells(Portion& portion)
    {
        Grid& grid = share_.cells_;
        for (Index node = 0; node < std::ssize(rankOf_); ++node) {
            if (rankOf_[node] == ranks_.rank()) {
                nodeOf_[node] = static_cast<Label>(grid.activeNodes++);
                grid.volumes.push_back(whole_.cells_.volumes[node]);
                share_.centres_.push_back(whole_.centres_[node]);
            }
        }
        if (grid.anywhere(grid.activeNodes == 0)) {
            throw InputError({"-parallel"}, fmt::format("{} cells are too few for {} ranks",
                                                        rankOf_.size(), ranks_.size()));
        }
        grid.remoteNodes = whole_.cells_.activeNodes - grid.activeNodes;
        share_.cutIntoRuns();
        portion.userCellCount = whole_.cells_.activeNodes;
        for (Label cell = 0; cell < portion.userCellCount; ++cell) {
            if (const Label node = nodeOf_[whole_.cellNodes_[cell]]; node >= 0) {
                portion.userCells.push_back(cell);
                share_.cellNodes_.push_back(node);
            }
        }
    }

    void takeFaces(Portion& portion)
    {
        findTwins();
        for (Index node = 0; node < std::ssize(nodeOf_); ++node) {
            if (nodeOf_[node] < 0) {
                continue;
            }
            to_.firstOwned.push_back(static_cast<Label>(to_.owner.size()));
            forSidesOf(whole_.cells_, node, [&](Side side) {
                if (side.owned || nodeOf_[side.neighbour] < 0) {
                    takeFace(nodeOf_[node], side);
                }
            });
        }
        to_.firstOwned.push_back(static_cast<Label>(to_.owner.size()));
        share_.cells_.faceSlots = std::ssize(to_.owner);
        share_.cells_.size = std::ssize(share_.centres_);
        for (const Label face : sortByKey(to_.neighbour, share_.cells_.size, to_.firstLink)) {
            to_.links.push_back({.face = face, .node = to_.owner[face]});
        }
        for (Label face = 0; face < std::ssize(whole_.faceSlots_); ++face) {
            const Label slot = whole_.faceSlots_[face];
            if (const Label own = slot != 0 ? slotOf_[std::abs(slot) - 1] : 0; own != 0) {
                portion.faces.push_back({.userFace = face, .slot = slot < 0 ? -own : own});
            }
        }
        makeHalo();
    }

    void takeBoundary(Portion& portion)
    {
        std::vector<Label> nodes;
        share_.firstVertex_.push_back(0);
        for (const FaceRange range : whole_.patchFaces_) {
            const Index first = share_.boundarySize();
            for (Index b = range.first; b < range.end(); ++b) {
                BoundaryFace face = whole_.cells_.boundary[b];
                face.node = nodeOf_[face.node];
                if (face.node < 0) {
                    continue;
                }
                face.meshFace = static_cast<Label>(nodes.size());
                nodes.push_back(face.node);
                share_.cells_.boundary.push_back(face);
                share_.faceCentres_.push_back(whole_.faceCentres_[b]);
                share_.faceNormals_.push_back(whole_.faceNormals_[b]);
                to_.boundaryNormal.push_back(from_.boundaryNormal[b]);
                to_.boundaryDelta.push_back(from_.boundaryDelta[b]);
                to_.isWall.push_back(from_.isWall[b]);
                std::ranges::copy(whole_.faceVertices(b), std::back_inserter(share_.vertices_));
                share_.firstVertex_.push_back(static_cast<Label>(share_.vertices_.size()));
                portion.patchFaces.push_back(static_cast<Label>(b - range.first));
            }
            share_.patchFaces_.push_back({.first = first, .count = share_.boundarySize() - first});
        }
        to_.boundaryFaces = sortByKey(nodes, share_.cells_.activeNodes, to_.firstBoundary);
    }

private:
    struct Cut
    {
        Label rank;
        Label key; ///< The same on both sides.
        Label node;
        Label ghost;
    };

    void findTwins()
    {
        twinOf_.resize(from_.ghosts.size());
        const std::span<const Patch> patches = whole_.patches();
        for (const Patch& patch : patches) {
            if (patch.kind != PatchKind::cyclic) {
                continue;
            }
            const Patch& other = *std::ranges::find(patches, patch.neighbour, &Patch::name);
            for (Index i = 0; i < patch.size; ++i) {
                const Label ghost = from_.neighbour[whole_.faceAddress(patch.start + i).slot];
                twinOf_[ghost - whole_.cells_.activeNodes] =
                    static_cast<Label>(whole_.faceAddress(other.start + i).slot);
            }
        }
    }

    /// The node beyond a side, which is a new ghost unless it is simply one of this rank's cells.
    Label reach(Label node, Side side)
    {
        const Index cyclic = side.neighbour - whole_.cells_.activeNodes;
        const Label cell = cellOf(whole_.cells_, side.neighbour);
        if (cyclic < 0 && nodeOf_[cell] >= 0) {
            return nodeOf_[cell];
        }
        const auto ghost = static_cast<Label>(share_.centres_.size());
        share_.centres_.push_back(whole_.centres_[side.neighbour]);
        to_.ghosts.push_back({.node = ghost,
                              .source = nodeOf_[cell],
                              .rotation = cyclic < 0 ? -1 : from_.ghosts[cyclic].rotation});
        if (nodeOf_[cell] < 0) {
            const auto face = static_cast<Label>(side.face);
            cuts_.push_back({.rank = rankOf_[cell],
                             .key = cyclic < 0 ? face : std::min(face, twinOf_[cyclic]),
                             .node = node,
                             .ghost = ghost});
        }
        return ghost;
    }

    void takeFace(Label node, Side side)
    {
        const Index f = side.face;
        to_.owner.push_back(node);
        to_.neighbour.push_back(reach(node, side));
        to_.area.push_back(from_.area[f]);
        to_.distance.push_back(from_.distance[f]);
        to_.inverseDistance.push_back(from_.inverseDistance[f]);
        to_.weight.push_back(side.owned ? from_.weight[f] : 1 - from_.weight[f]);
        to_.normal.push_back(scaled(from_.normal[f], side.owned ? 1 : -1));
        to_.delta.push_back(side.owned ? from_.delta[f] : minus({}, from_.delta[f]));
        to_.fromOwner.push_back(side.owned ? from_.fromOwner[f]
                                           : minus(from_.fromOwner[f], from_.delta[f]));
        slotOf_[f] = static_cast<Label>(to_.owner.size()) * (side.owned ? 1 : -1);
    }

    void makeHalo()
    {
        std::ranges::sort(cuts_, {}, [](const Cut& cut) { return std::pair(cut.rank, cut.key); });
        auto halo = std::make_shared<Halo>();
        halo->communicator = &ranks_;
        for (const Cut& cut : cuts_) {
            if (halo->neighbours.empty() || halo->neighbours.back().rank != cut.rank) {
                halo->neighbours.push_back({.rank = cut.rank, .first = std::ssize(halo->nodes)});
            }
            ++halo->neighbours.back().count;
            halo->nodes.push_back(cut.node);
            halo->ghosts.push_back(cut.ghost);
        }
        to_.halo = std::move(halo);
    }

    const PolyhedralMesh& whole_;
    const Indexed& from_;
    PolyhedralMesh& share_;
    Indexed& to_;
    const Communicator& ranks_;
    // By the whole mesh's cells, faces and ghosts.
    std::vector<Label> rankOf_;
    std::vector<Label> nodeOf_; ///< -1 on another rank.
    std::vector<Label> slotOf_; ///< As in Portion::Face, and 0 on another rank.
    std::vector<Label> twinOf_; ///< The face that leads back.
    std::vector<Cut> cuts_;
};

PolyhedralMesh::PolyhedralMesh(const PolyhedralMesh& whole, const Communicator& ranks)
    : reason_(whole.reason_), smallestCosine_(whole.smallestCosine_)
{
    startLike(whole);
    internalFaces_ = whole.internalFaces_;
    cells_.communicator = &ranks;

    auto portion = std::make_unique<Portion>();
    portion->description = "parts by Scotch";
    Sharing sharing(whole, *this, ranks);
    sharing.takeCells(*portion);
    sharing.takeFaces(*portion);
    sharing.takeBoundary(*portion);
    portion_ = std::move(portion);
}

} // namespace couplet
