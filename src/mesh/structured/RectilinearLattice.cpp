// Cells get their places by walking from face to face, which needs no tolerance. Only then are the
// points measured against the lines that they should lie on.
#include "mesh/structured/RectilinearLattice.hpp"

#include "mesh/polyMesh/PolyMesh.hpp"
#include "mesh/polyMesh/WedgeShape.hpp"
#include "mesh/structured/LatticeBoundary.hpp"
#include "mesh/structured/MeshLines.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace couplet {

namespace {

[[noreturn]] void refuse(std::string_view cause)
{
    throw NotRectilinear({meshDirectory}, cause);
}

class Recogniser
{
public:
    explicit Recogniser(const PolyMesh& mesh) : mesh_(mesh), wedge_(findWedgeFrame(mesh)) {}

    RectilinearLattice recognise()
    {
        lattice_.patches = mesh_.patches;
        lattice_.internalFaces = mesh_.internalFaces();
        chooseDirections();
        findSides();
        placeCells();
        const MeshLines lines = gatherLines();
        const int digits = writtenDigits(lines);
        for (int d = 0; d < flatDirections(); ++d) {
            lattice_.axes[d].lines = straightLines(lines[d], components_[d], digits);
        }
        numberSites();
        checkClosed(wedge_ ? innerSide() : -1);
        const bool onAxis = wedge_ && shapeWedge(lattice_, mesh_, *wedge_, digits);
        if (wedge_ && !onAxis) {
            checkClosed(-1);
        }
        joinBoundary(lattice_, mesh_, onAxis ? innerSide() : -1);
        return std::move(lattice_);
    }

private:
    using Place = std::array<Label, 3>;
    static constexpr Label noFace = -2;
    static constexpr Label boundary = -1;

    /// Those whose faces are normal to a coordinate axis.
    int flatDirections() const { return wedge_ ? 2 : 3; }
    int innerSide() const { return wedge_ && wedge_->outward < 0 ? 3 : 2; }

    /// A face's extent in each direction.
    std::array<Range, 3> extents(Index f) const
    {
        std::array<Range, 3> box;
        for (const Label point : mesh_.face(f)) {
            for (int d = 0; d < 3; ++d) {
                box[d].add(mesh_.points[point][components_[d]]);
            }
        }
        return box;
    }

    int thinnest(const std::array<Range, 3>& box) const
    {
        const int d = box[1].width() < box[0].width() ? 1 : 0;
        return !wedge_ && box[2].width() < box[d].width() ? 2 : d;
    }

    void chooseDirections()
    {
        if (wedge_) {
            components_ = {wedge_->axial, wedge_->radial, wedge_->across};
            lattice_.dimensions = 2;
        } else {
            std::array<bool, 3> isEmpty{};
            for (const Patch& patch : mesh_.patches) {
                for (Index i = 0; patch.kind == PatchKind::empty && i < patch.size; ++i) {
                    isEmpty[thinnest(extents(patch.start + i))] = true;
                }
            }
            std::ranges::stable_partition(components_, [&](int c) { return !isEmpty[c]; });
            lattice_.dimensions = isEmpty[components_[2]] ? 2 : 3;
        }
        for (int d = 0; d < 3; ++d) {
            lattice_.axes[d].component = components_[d];
        }
    }

    /// Twice a component of a triangle's or quadrilateral's area, from its diagonals.
    double normalComponent(std::span<const Label> corners, int component) const
    {
        const int u = (component + 1) % 3;
        const int v = (component + 2) % 3;
        const Vector& a = mesh_.points[corners[0]];
        const Vector& b = mesh_.points[corners[1]];
        const Vector& c = mesh_.points[corners[2]];
        const Vector& d = mesh_.points[corners.back()];
        return (c[u] - a[u]) * (d[v] - b[v]) - (c[v] - a[v]) * (d[u] - b[u]);
    }

    void link(Label cell, int side, Label other, Index f)
    {
        Label& slot = neighbours_[cell][side];
        if (slot != noFace) {
            refuse(fmt::format("cell {}, with {}, is not a box along the coordinate axes", cell,
                               mesh_.describeFace(f)));
        }
        slot = other;
    }

    void findSide(Index f, bool isWedgeFace, double axisReach)
    {
        const auto corners = mesh_.face(f);
        if (corners.size() > 4 || (corners.size() < 4 && !wedge_)) {
            refuse(fmt::format("{} has {} corners", mesh_.describeFace(f), corners.size()));
        }
        const auto box = extents(f);
        const int d = isWedgeFace ? 2 : thinnest(box);
        int side = 2 * d + (normalComponent(corners, components_[d]) > 0 ? 1 : 0);
        if (wedge_ && d == 1
            && (box[2].width() == 0 || wedge_->outward * box[1].middle() < axisReach)) {
            side = innerSide();
        }
        lattice_.faceSides[f] = static_cast<std::uint8_t>(side);

        const bool isInternal = f < mesh_.internalFaces();
        link(mesh_.owner[f], side, isInternal ? mesh_.neighbour[f] : boundary, f);
        if (isInternal) {
            link(mesh_.neighbour[f], side ^ 1, mesh_.owner[f], f);
        }
    }

    void findSides()
    {
        // A face on a wedge's axis has no area to tell its side by, but lies innermost.
        Range radii;
        if (wedge_) {
            for (const Vector& point : mesh_.points) {
                radii.add(wedge_->outward * point[wedge_->radial]);
            }
        }
        const double axisReach = wedge_ ? radii.low + 1e-12 * radii.width() : 0;

        neighbours_.assign(mesh_.cells, {noFace, noFace, noFace, noFace, noFace, noFace});
        lattice_.faceSides.resize(mesh_.faceCount());
        for (Index f = 0; f < mesh_.internalFaces(); ++f) {
            findSide(f, false, axisReach);
        }
        for (const Patch& patch : mesh_.patches) {
            for (Index f = patch.start; f < patch.start + patch.size; ++f) {
                findSide(f, patch.kind == PatchKind::wedge, axisReach);
            }
        }
    }

    void placeCells()
    {
        constexpr Label unplaced = std::numeric_limits<Label>::min();
        places_.assign(mesh_.cells, {unplaced, 0, 0});
        places_[0] = {};
        std::vector<Label> pending{0};
        Index placed = 1;
        while (!pending.empty()) {
            const Label cell = pending.back();
            pending.pop_back();
            // Backwards, so that the walk runs along direction 0, as the cells' numbers usually do.
            for (int side = 5; side >= 0; --side) {
                const Label other = neighbours_[cell][side];
                if (other < 0) {
                    continue;
                }
                Place place = places_[cell];
                place[side / 2] += 2 * (side % 2) - 1;
                if (places_[other][0] == unplaced) {
                    places_[other] = place;
                    pending.push_back(other);
                    ++placed;
                } else if (places_[other] != place) {
                    refuse(fmt::format("its rows of cells do not line up around cell {}", other));
                }
            }
        }
        if (placed != mesh_.cells) {
            refuse("its parts have no internal face between them");
        }
        for (int d = 0; d < 3; ++d) {
            const Label lowest = std::ranges::min(places_, {}, [d](auto& p) { return p[d]; })[d];
            for (Place& place : places_) {
                place[d] -= lowest;
                counts_[d] = std::max<Index>(counts_[d], place[d] + 1);
            }
        }
    }

    MeshLines gatherLines() const
    {
        MeshLines lines;
        for (int d = 0; d < flatDirections(); ++d) {
            lines[d].resize(counts_[d] + 1);
        }
        for (Index f = 0; f < mesh_.faceCount(); ++f) {
            const Place& place = places_[mesh_.owner[f]];
            const int side = lattice_.faceSides[f];
            const auto corners = mesh_.face(f);
            for (int d = 0; d < flatDirections(); ++d) {
                // A triangle's last corner counts twice.
                const int c = components_[d];
                const std::array x{mesh_.points[corners[0]][c], mesh_.points[corners[1]][c],
                                   mesh_.points[corners[2]][c], mesh_.points[corners.back()][c]};
                const auto [low02, high02] = std::minmax(x[0], x[2]);
                const auto [low13, high13] = std::minmax(x[1], x[3]);
                // Each diagonal runs from the cell's low line to its high one, or lies in the face.
                const bool isNormal = d == side / 2;
                Range& low = lines[d][place[d] + (isNormal ? side % 2 : 0)];
                Range& high = lines[d][place[d] + (isNormal ? side % 2 : 1)];
                if (wedge_ && side / 2 == 0 && d == 1) {
                    // At the axis such a face is a triangle, and only its extent is telling.
                    low.add(std::min(low02, low13));
                    high.add(std::max(high02, high13));
                } else {
                    low.add(low02);
                    low.add(low13);
                    high.add(high02);
                    high.add(high13);
                }
            }
        }
        return lines;
    }

    void numberSites()
    {
        const double sites = static_cast<double>(counts_[0]) * static_cast<double>(counts_[1])
                             * static_cast<double>(counts_[2]);
        if (sites > std::min(1e7 + 100 * static_cast<double>(mesh_.cells), 2e9)) {
            throw NotRectilinear({meshDirectory},
                                 fmt::format("its {} cells fill too little of the box of {} x {} "
                                             "x {} cells around them",
                                             mesh_.cells, counts_[0], counts_[1], counts_[2]));
        }
        lattice_.cellSites.resize(mesh_.cells);
        std::ranges::transform(places_, lattice_.cellSites.begin(), [&](const Place& place) {
            return static_cast<Label>(place[0] + counts_[0] * (place[1] + counts_[1] * place[2]));
        });
        lattice_.faceSites.resize(mesh_.faceCount());
        std::ranges::transform(mesh_.owner, lattice_.faceSites.begin(),
                               [&](Label cell) { return lattice_.cellSites[cell]; });
    }

    /// Cells on a wedge's axis may lack the face on `axisSide`.
    void checkClosed(int axisSide) const
    {
        const Index axisRow = axisSide == 2 ? 0 : counts_[1] - 1;
        for (Index cell = 0; cell < mesh_.cells; ++cell) {
            for (int side = 0; side < 6; ++side) {
                if (neighbours_[cell][side] == noFace
                    && (side != axisSide || places_[cell][1] != axisRow)) {
                    refuse(fmt::format("cell {} does not have six faces", cell));
                }
            }
        }
    }

    const PolyMesh& mesh_;
    std::optional<WedgeFrame> wedge_;
    std::array<int, 3> components_{0, 1, 2};
    RectilinearLattice lattice_;
    std::vector<std::array<Label, 6>> neighbours_; ///< Of each cell, by side.
    std::vector<Place> places_;
    std::array<Index, 3> counts_{};
};

} // namespace

RectilinearLattice recogniseLattice(const PolyMesh& mesh)
{
    // A Cartesian lattice's cells are sound by construction, so it is spared the check on cells.
    // For a refused mesh, that check gives the better diagnosis.
    RectilinearLattice lattice;
    try {
        lattice = Recogniser(mesh).recognise();
    } catch (const InputError&) {
        mesh.checkCells();
        throw;
    }
    if (lattice.wedge) {
        mesh.checkCells();
    }
    return lattice;
}

} // namespace couplet
