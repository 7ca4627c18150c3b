// Makes a coarse polyhedral mesh whose cells are groups of a fine one's. The faces between two
// groups merge, also where one is a ghost. No group spans two ranks.
#include "mesh/Loops.hpp"
#include "mesh/decomposition/HaloExchange.hpp"
#include "mesh/unstructured/PolyhedralMesh.hpp"
#include "mesh/unstructured/Regions.hpp"
#include "mesh/unstructured/Renumbering.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace couplet {

class PolyhedralMesh::Merging
{
public:
    Merging(const PolyhedralMesh& fine, PolyhedralMesh& coarse, Grouping& grouping)
        : fine_(fine),
          from_(*fine.cells_.indexed),
          coarse_(coarse),
          to_(*coarse.cells_.indexed),
          grouping_(grouping),
          parents_(grouping.parents)
    {}

    void mergeCells()
    {
        const Grid& cells = fine_.cells_;
        Grid& grid = coarse_.cells_;
        coarse_.centres_.resize(grid.activeNodes);
        for (Index node = 0; node < cells.activeNodes; ++node) {
            Vector& centre = coarse_.centres_[parents_[node]];
            const double volume = grid.volumes[parents_[node]] += cells.volumes[node];
            centre = sum(centre, scaled(difference(fine_.centres_[node], centre),
                                        cells.volumes[node] / volume));
        }
        coarse_.cellNodes_.resize(grid.activeNodes);
        std::iota(coarse_.cellNodes_.begin(), coarse_.cellNodes_.end(), 0);

        mergeGhosts();
        grid.size = grid.activeNodes + std::ssize(to_.ghosts);
        coarse_.centres_.resize(grid.size);

        // A ghost's centre moves as its source's does.
        shifts_.resize(cells.dimensions * cells.size);
        for (Index node = 0; node < cells.activeNodes; ++node) {
            const Vector shift = fine_.byDirection(
                difference(coarse_.centres_[parents_[node]], fine_.centres_[node]));
            for (int d = 0; d < cells.dimensions; ++d) {
                shifts_[d * cells.size + node] = shift[d];
            }
        }
        cells.exchangeVectors(shifts_);
        for (const Indexed::Ghost& ghost : from_.ghosts) {
            coarse_.centres_[parents_[ghost.node]] =
                sum(fine_.centres_[ghost.node], shiftOf(ghost.node));
        }
    }

    void mergeFaces()
    {
        const Index faces = fine_.cells_.faceSlots;
        std::vector<Label> lows(faces);
        for (Index f = 0; f < faces; ++f) {
            lows[f] = std::min(parents_[from_.owner[f]], parents_[from_.neighbour[f]]);
        }
        std::vector<Label> starts;
        const std::vector<Label> order = sortByKey(lows, grouping_.count, starts);
        grouping_.faces.assign(faces, 0);
        FaceTable table(coarse_.cells_, faces);
        std::vector<Sheet> sheets;
        for (Label node = 0; node < grouping_.count; ++node) {
            sheets.clear();
            for (const Label f :
                 std::span(order).subspan(starts[node], starts[node + 1] - starts[node])) {
                addToSheet(node, f, sheets);
            }
            for (const Sheet& sheet : sheets) {
                addFace(table, node, sheet);
            }
        }
        table.finish();
    }

    /// The faces of a group on one patch merge if they face much the same way.
    void mergeBoundary()
    {
        std::vector<BoundaryFace>& faces = coarse_.cells_.boundary;
        std::vector<Label> lastOfNode(grouping_.count, -1);
        std::vector<Label> earlier;
        for (const FaceRange range : fine_.patchFaces_) {
            const Index first = coarse_.boundarySize();
            for (Index b = range.first; b < range.end(); ++b) {
                const BoundaryFace& face = fine_.cells_.boundary[b];
                const Label node = parents_[face.node];
                Label place = lastOfNode[node];
                while (place >= first
                       && dot(coarse_.faceNormals_[place], fine_.faceNormals_[b]) < 0.8) {
                    place = earlier[place];
                }
                if (place < first) {
                    place = static_cast<Label>(faces.size());
                    earlier.push_back(std::exchange(lastOfNode[node], place));
                    faces.push_back({.node = node, .meshFace = place});
                    coarse_.faceCentres_.push_back(fine_.faceCentres_[b]);
                    coarse_.faceNormals_.push_back(fine_.faceNormals_[b]);
                    to_.isWall.push_back(from_.isWall[b]);
                }
                addToBoundaryFace(b, place);
                grouping_.boundaryFaces.push_back(place);
            }
            coarse_.patchFaces_.push_back(
                {.first = first, .count = coarse_.boundarySize() - first});
        }
        std::vector<Label> nodes;
        for (BoundaryFace& face : faces) {
            const Vector& normal = coarse_.faceNormals_[face.meshFace];
            const Vector delta =
                difference(coarse_.faceCentres_[face.meshFace], coarse_.centres_[face.node]);
            face.distance = std::max(face.distance, dot(normal, delta));
            to_.boundaryNormal.push_back(coarse_.byDirection(normal));
            to_.boundaryDelta.push_back(shortened(coarse_.byDirection(delta)));
            nodes.push_back(face.node);
        }
        coarse_.corners_.offsets.resize(faces.size() + 1);
        to_.boundaryFaces = sortByKey(nodes, grouping_.count, to_.firstBoundary);
    }

private:
    /// The fine faces between two groups. Vectors are Cartesian sums, weighted by area.
    struct Sheet
    {
        Label neighbour = 0;
        double area = 0;
        double distance = 0;
        Vector normal{};
        Vector centre{};
    };

    /// Both sides of a cut meet the pairs of groups in the same order.
    void mergeGhosts()
    {
        const Grid& cells = fine_.cells_;
        Array far(parents_.begin(), parents_.end());
        far.resize(cells.size);
        cells.exchange(far);
        parents_.resize(cells.size);
        std::map<std::array<Label, 4>, Label> made;
        const auto merge = [&](Label fineGhost, int rank, Label node) {
            Indexed::Ghost ghost = from_.ghosts[fineGhost - cells.activeNodes];
            const auto source = static_cast<Label>(far[fineGhost]);
            ghost.node = static_cast<Label>(grouping_.count + std::ssize(to_.ghosts));
            ghost.source = rank < 0 ? source : -1;
            const auto [place, isNew] =
                made.try_emplace({rank, ghost.patch, parents_[node], source}, ghost.node);
            parents_[fineGhost] = place->second;
            if (isNew) {
                to_.ghosts.push_back(ghost);
            }
            return isNew;
        };
        for (const Indexed::Ghost& ghost : from_.ghosts) {
            if (ghost.source >= 0) {
                merge(ghost.node, -1, from_.links[from_.firstLink[ghost.node]].node);
            }
        }
        if (!from_.halo) {
            return;
        }
        const HaloExchange& fine = *from_.halo;
        auto halo = std::make_shared<HaloExchange>();
        halo->communicator = fine.communicator;
        for (const HaloExchange::Neighbour& other : fine.neighbours) {
            for (Index edge = other.first; edge < other.first + other.count; ++edge) {
                if (merge(fine.ghosts[edge], other.rank, fine.nodes[edge])) {
                    halo->add(other.rank, parents_[fine.nodes[edge]], parents_[fine.ghosts[edge]]);
                }
            }
        }
        to_.halo = std::move(halo);
    }

    Vector cartesian(const Vector& byDirection) const
    {
        Vector vector{};
        for (int d = 0; d < fine_.dimensions(); ++d) {
            vector[fine_.component(d)] = byDirection[d];
        }
        return vector;
    }

    Vector shiftOf(Index node) const { return cartesian(vectorAt(fine_.cells_, shifts_, node)); }

    void addToSheet(Label node, Label f, std::vector<Sheet>& sheets)
    {
        const Label other = std::max(parents_[from_.owner[f]], parents_[from_.neighbour[f]]);
        if (other == node) {
            return;
        }
        const Index place = std::ranges::find(sheets, other, &Sheet::neighbour) - sheets.begin();
        if (place == std::ssize(sheets)) {
            sheets.push_back({.neighbour = other});
        }
        const int sign = parents_[from_.owner[f]] == node ? 1 : -1;
        grouping_.faces[f] = sign * static_cast<Label>(std::ssize(to_.owner) + place + 1);
        Sheet& sheet = sheets[place];
        const FaceShape shape = from_.shape(f);
        const double area = shape.area;
        const Vector centre = sum(fine_.centres_[from_.owner[f]], cartesian(shape.arm(true)));
        sheet.area += area;
        sheet.distance += area / shape.inverseDistance;
        sheet.normal = sum(sheet.normal, scaled(cartesian(shape.normal), sign * area));
        sheet.centre = sum(sheet.centre, scaled(centre, area));
    }

    void addFace(FaceTable& table, Label node, const Sheet& sheet)
    {
        // A sheet that wraps around a group may have no direction of its own.
        const double area = std::max(magnitude(sheet.normal), 0.1 * sheet.area);
        const Vector centre = scaled(sheet.centre, 1 / sheet.area);
        const Crossing crossing = coarse_.byDirection(
            Crossing{.area = area,
                     .normal = scaled(sheet.normal, 1 / area),
                     .fromOwner = difference(centre, coarse_.centres_[node]),
                     .fromNeighbour = difference(centre, coarse_.centres_[sheet.neighbour])});
        table.add(node, sheet.neighbour, crossing,
                  std::max(dot(crossing.normal, crossing.delta()), sheet.distance / sheet.area),
                  std::clamp(crossing.weight(), 0.2, 0.8));
    }

    void addToBoundaryFace(Index b, Label place)
    {
        const BoundaryFace& part = fine_.cells_.boundary[b];
        BoundaryFace& face = coarse_.cells_.boundary[place];
        face.area += part.area;
        face.distance = std::max(face.distance, part.distance);
        const auto blend = [share = face.area > 0 ? part.area / face.area : 0](Vector& mean,
                                                                               const Vector& more) {
            mean = sum(mean, scaled(difference(more, mean), share));
        };
        Vector& normal = coarse_.faceNormals_[place];
        blend(coarse_.faceCentres_[place], fine_.faceCentres_[b]);
        blend(normal, fine_.faceNormals_[b]);
        normal = scaled(normal, 1 / magnitude(normal));
    }

    const PolyhedralMesh& fine_;
    const Indexed& from_;
    PolyhedralMesh& coarse_;
    Indexed& to_;
    Grouping& grouping_;
    std::vector<Label>& parents_;
    Array shifts_; ///< From each fine centre to its group's.
};

PolyhedralMesh::PolyhedralMesh(const PolyhedralMesh& fine, Grouping& grouping)
    : reason_("it is a level of multigrid")
{
    components_ = fine.components_;
    axis_ = fine.axis_;
    extents_ = fine.extents_;
    thickness_ = fine.thickness_;
    patches_ = fine.patches_;
    startCells(fine.dimensions(), grouping.count, fine.cells_.communicator);
    cells_.indexed->rotations = fine.cells_.indexed->rotations;
    Merging merging(fine, *this, grouping);
    merging.mergeCells();
    merging.mergeFaces();
    merging.mergeBoundary();
    if (regionCount(fine.cells_) > 1) {
        findRegions(cells_);
    }
}

} // namespace couplet
