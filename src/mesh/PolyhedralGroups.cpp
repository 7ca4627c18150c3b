// Makes a coarse polyhedral mesh whose cells are groups of a fine one's. The faces between two
// groups merge. A face towards a ghost stays as it is, so that both sides still agree on it.
#include "mesh/Halo.hpp"
#include "mesh/Loops.hpp"
#include "mesh/PolyhedralMesh.hpp"
#include "mesh/Renumbering.hpp"

#include <algorithm>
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
        grid.activeNodes = grouping_.count;
        grid.remoteNodes = static_cast<Index>(cells.total(static_cast<double>(grid.activeNodes)))
                           - grid.activeNodes;
        grid.size = grid.activeNodes + std::ssize(from_.ghosts);
        grid.volumes.resize(grid.activeNodes);
        coarse_.centres_.resize(grid.size);
        for (Index node = 0; node < cells.activeNodes; ++node) {
            Vector& centre = coarse_.centres_[parents_[node]];
            const double volume = grid.volumes[parents_[node]] += cells.volumes[node];
            centre = sum(centre, scaled(difference(fine_.centres_[node], centre),
                                        cells.volumes[node] / volume));
        }
        coarse_.cutIntoRuns();
        coarse_.cellNodes_.resize(grid.activeNodes);
        std::iota(coarse_.cellNodes_.begin(), coarse_.cellNodes_.end(), 0);

        parents_.resize(cells.size);
        for (Indexed::Ghost ghost : from_.ghosts) {
            ghost.node = parents_[ghost.node] =
                static_cast<Label>(grid.activeNodes + std::ssize(to_.ghosts));
            ghost.source = ghost.source < 0 ? -1 : parents_[ghost.source];
            to_.ghosts.push_back(ghost);
        }
        if (from_.halo) {
            auto halo = std::make_shared<Halo>(*from_.halo);
            for (std::vector<Label>* nodes : {&halo->nodes, &halo->ghosts}) {
                std::ranges::transform(*nodes, nodes->begin(),
                                       [&](Label n) { return parents_[n]; });
            }
            to_.halo = std::move(halo);
        }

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
        for (Label node = 0; node < grouping_.count; ++node) {
            to_.firstOwned.push_back(static_cast<Label>(to_.owner.size()));
            std::vector<Sheet> sheets;
            for (const Label f :
                 std::span(order).subspan(starts[node], starts[node + 1] - starts[node])) {
                addToSheet(node, f, sheets);
            }
            for (const Sheet& sheet : sheets) {
                addFace(node, sheet);
            }
        }
        to_.firstOwned.push_back(static_cast<Label>(to_.owner.size()));
        coarse_.cells_.faceSlots = std::ssize(to_.owner);
        for (const Label face : sortByKey(to_.neighbour, coarse_.cells_.size, to_.firstLink)) {
            to_.links.push_back({.face = face, .node = to_.owner[face]});
        }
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
        coarse_.firstVertex_.resize(faces.size() + 1);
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
        const double area = from_.area[f];
        const Vector centre =
            sum(fine_.centres_[from_.owner[f]], cartesian(widened(from_.fromOwner[f])));
        sheet.area += area;
        sheet.distance += area * from_.distance[f];
        sheet.normal = sum(sheet.normal, scaled(cartesian(from_.normal[f]), sign * area));
        sheet.centre = sum(sheet.centre, scaled(centre, area));
    }

    void addFace(Label node, const Sheet& sheet)
    {
        // A sheet that wraps around a group may have no direction of its own.
        const Vector delta = difference(coarse_.centres_[sheet.neighbour], coarse_.centres_[node]);
        const double area = std::max(magnitude(sheet.normal), 0.1 * sheet.area);
        const Vector normal = scaled(sheet.normal, 1 / area);
        const Vector arm = difference(scaled(sheet.centre, 1 / sheet.area), coarse_.centres_[node]);
        const double near = std::abs(dot(normal, arm));
        const double far = std::abs(dot(normal, difference(delta, arm)));
        to_.owner.push_back(node);
        to_.neighbour.push_back(sheet.neighbour);
        to_.area.push_back(area);
        to_.distance.push_back(std::max(dot(normal, delta), sheet.distance / sheet.area));
        to_.inverseDistance.push_back(1 / to_.distance.back());
        to_.weight.push_back(std::clamp(near + far > 0 ? far / (near + far) : 0.5, 0.2, 0.8));
        to_.normal.push_back(coarse_.byDirection(normal));
        to_.delta.push_back(shortened(coarse_.byDirection(delta)));
        to_.fromOwner.push_back(shortened(coarse_.byDirection(arm)));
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
    startLike(fine);
    cells_.indexed->orthogonal = false;
    Merging merging(fine, *this, grouping);
    merging.mergeCells();
    merging.mergeFaces();
    merging.mergeBoundary();
}

} // namespace couplet
