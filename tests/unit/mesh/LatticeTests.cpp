// Recognition of meshes that are built in memory, where the place of every cell is known.
#include "mesh/polyMesh/PolyMesh.hpp"
#include "mesh/structured/RectilinearLattice.hpp"
#include "support/Refusal.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <numeric>
#include <random>

namespace couplet {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;

using Site = std::array<int, 3>;

double rounded(double x, int digits)
{
    std::array<char, 40> text{};
    std::snprintf(text.data(), text.size(), "%.*g", digits, x);
    return std::strtod(text.data(), nullptr);
}

/// A box of hexahedra with a patch on each side, and a seventh around the blocked cells.
struct IndexBox
{
    Site counts{4, 3, 2};
    std::function<Vector(const Site&)> position = [](const Site& s) {
        return Vector{1.0 * s[0], 1.0 * s[1], 1.0 * s[2]};
    };
    std::function<bool(const Site&)> isBlocked = [](const Site&) { return false; };
    std::function<bool(const Site&, int side)> isBaffle = [](const Site&, int) { return false; };
    std::array<PatchKind, 7> kinds{};
    std::mt19937* shuffler = nullptr;
    std::vector<Site> cells; ///< Filled by build(), in the mesh's order.

    struct Face
    {
        std::array<Label, 4> points;
        Label owner;
        Label neighbour;
    };

    static std::vector<Site> sitesBelow(const Site& end)
    {
        std::vector<Site> sites(static_cast<std::size_t>(end[0]) * end[1] * end[2]);
        for (int n = 0; n < std::ssize(sites); ++n) {
            sites[n] = {n % end[0], n / end[0] % end[1], n / (end[0] * end[1])};
        }
        return sites;
    }

    template <class T>
    void shuffle(std::vector<T>& items) const
    {
        if (shuffler != nullptr) {
            std::ranges::shuffle(items, *shuffler);
        }
    }

    static Label labelOf(const std::vector<Site>& sites, const Site& site)
    {
        const auto found = std::ranges::find(sites, site);
        return found == sites.end() ? -1 : static_cast<Label>(found - sites.begin());
    }

    std::array<Label, 4> corners(const std::vector<Site>& vertices, Site corner, int side) const
    {
        const int d = side / 2;
        corner[d] += side % 2;
        std::array<Label, 4> points{};
        for (int n = 0; n < 4; ++n) {
            points[n] = labelOf(vertices, corner);
            corner[(d + 1 + n % 2) % 3] += n < 2 ? 1 : -1;
        }
        if (side % 2 == 0) {
            std::ranges::reverse(points);
        }
        if (shuffler != nullptr) {
            std::ranges::rotate(points, points.begin() + (*shuffler)() % 4);
        }
        return points;
    }

    /// The faces of each patch, after the internal ones.
    std::array<std::vector<Face>, 8> groupFaces(const std::vector<Site>& vertices) const
    {
        std::array<std::vector<Face>, 8> groups;
        for (Label cell = 0; cell < std::ssize(cells); ++cell) {
            for (int side = 0; side < 6; ++side) {
                Site next = cells[cell];
                next[side / 2] += 2 * (side % 2) - 1;
                const Face face{corners(vertices, cells[cell], side), cell, labelOf(cells, next)};
                if (next[side / 2] < 0 || next[side / 2] == counts[side / 2]) {
                    groups[1 + side].push_back(face);
                } else if (face.neighbour < 0 || isBaffle(cells[cell], side)) {
                    groups[7].push_back(face);
                } else if (face.neighbour > cell) {
                    groups[0].push_back(face);
                }
            }
        }
        return groups;
    }

    PolyMesh build()
    {
        auto vertices = sitesBelow({counts[0] + 1, counts[1] + 1, counts[2] + 1});
        cells = sitesBelow(counts);
        std::erase_if(cells, isBlocked);
        shuffle(vertices);
        shuffle(cells);

        PolyMesh mesh;
        mesh.cells = std::ssize(cells);
        std::ranges::transform(vertices, std::back_inserter(mesh.points), position);
        mesh.faces.offsets = {0};
        auto groups = groupFaces(vertices);
        for (int g = 0; g < 8; ++g) {
            shuffle(groups[g]);
            if (g > 0) {
                Patch& patch = mesh.patches.emplace_back();
                patch.name = std::to_string(g - 1);
                patch.neighbour = std::to_string((g - 1) ^ 1);
                patch.kind = kinds[g - 1];
                patch.start = mesh.faceCount();
                patch.size = std::ssize(groups[g]);
            }
            for (const Face& face : groups[g]) {
                std::ranges::copy(face.points, std::back_inserter(mesh.faces.points));
                mesh.faces.offsets.push_back(static_cast<Label>(mesh.faces.points.size()));
                mesh.owner.push_back(face.owner);
                if (g == 0) {
                    mesh.neighbour.push_back(face.neighbour);
                }
            }
        }
        return mesh;
    }

    void setKind(int component, PatchKind kind)
    {
        kinds[2 * component] = kinds[2 * component + 1] = kind;
    }
};

std::string refusalOf(const PolyMesh& mesh)
{
    return refusal([&] { recogniseLattice(mesh); });
}

/// Every cell is at its own site, and every face on the side that its normal points to.
void expectPlaces(const RectilinearLattice& lattice, const IndexBox& box, const PolyMesh& mesh)
{
    const auto& axes = lattice.axes;
    for (Index cell = 0; cell < mesh.cells; ++cell) {
        const auto along = [&](int d) { return box.cells[cell][axes[d].component]; };
        ASSERT_EQ(lattice.cellSites[cell],
                  along(0) + axes[0].cells() * (along(1) + axes[1].cells() * along(2)));
    }
    for (Index f = 0; f < mesh.faceCount(); ++f) {
        ASSERT_EQ(lattice.faceSites[f], lattice.cellSites[mesh.owner[f]]);
        const int side = lattice.faceSides[f];
        const Vector area = mesh.faceArea(f);
        ASSERT_GE(area[axes[side / 2].component] * (2 * (side % 2) - 1),
                  0.99 * std::sqrt(dot(area, area)));
    }
}

TEST(RectilinearLattice, RecognisesAnyRenumberedGradedBlockedMesh)
{
    for (unsigned seed = 0; seed < 60; ++seed) {
        SCOPED_TRACE(seed);
        std::mt19937 random(seed);
        std::uniform_real_distribution<double> uniform(-1, 1);
        const int flat = static_cast<int>(seed % 4);
        const int digits = std::array{6, 10, 17}[seed % 3];

        IndexBox box;
        box.shuffler = &random;
        std::array<std::vector<double>, 3> lines;
        for (int c = 0; c < 3; ++c) {
            box.counts[c] = c == flat ? 1 : 2 + static_cast<int>(random() % 5);
            lines[c] = {50 * uniform(random)};
            for (int i = 0; i < box.counts[c]; ++i) {
                lines[c].push_back(lines[c].back() + std::pow(10, 2 * uniform(random) - 1));
            }
        }
        if (flat < 3) {
            box.setKind(flat, PatchKind::empty);
        }
        box.position = [&](const Site& s) {
            return Vector{rounded(lines[0][s[0]], digits), rounded(lines[1][s[1]], digits),
                          rounded(lines[2][s[2]], digits)};
        };
        // Only cells with no even index are blocked, so the rest hang together and span the box.
        box.isBlocked = [&](const Site& s) {
            return random() % 3 > 0 && s[0] % 2 + s[1] % 2 + s[2] % 2 == (flat < 3 ? 2 : 3);
        };

        const PolyMesh mesh = box.build();
        const RectilinearLattice lattice = recogniseLattice(mesh);
        EXPECT_EQ(lattice.dimensions, flat < 3 ? 2 : 3);
        EXPECT_EQ(lattice.axes[2].component, std::min(flat, 2));
        EXPECT_LT(lattice.axes[0].component, lattice.axes[1].component);
        for (const Axis& axis : lattice.axes) {
            EXPECT_THAT(axis.lines,
                        Pointwise(DoubleNear(std::pow(10, 2 - digits)), lines[axis.component]));
        }
        expectPlaces(lattice, box, mesh);
    }
}

TEST(RectilinearLattice, AllowsForTiesThatWereRoundedBothWays)
{
    IndexBox box;
    box.position = [](const Site& s) {
        const double noise = (s[1] + s[2]) % 2 == 0 ? 1e-12 : -1e-12;
        return Vector{rounded(100.0005 + 0.01 * s[0] + noise, 6), 1.0 * s[1], noise + s[2]};
    };
    PolyMesh mesh = box.build();
    for (Vector& point : mesh.points) {
        point[2] = rounded(point[2], 6);
    }
    const RectilinearLattice lattice = recogniseLattice(mesh);
    EXPECT_NEAR(lattice.axes[0].lines[1], 100.0105, 1e-10);
    expectPlaces(lattice, box, mesh);
}

TEST(RectilinearLattice, TellsThinCellsFarFromTheOriginFromSkewedOnes)
{
    IndexBox box;
    double skew = 0;
    box.position = [&](const Site& s) {
        return Vector{rounded(1000 + 1e-7 * (s[0] + skew * s[1]), 14), 1e3 * s[1], 1.0 * s[2]};
    };
    EXPECT_EQ(recogniseLattice(box.build()).axes[0].cells(), 4);
    skew = 0.01;
    EXPECT_THAT(refusalOf(box.build()), testing::HasSubstr("not rectilinear"));
}

TEST(RectilinearLattice, PutsTheOneSolvedDirectionFirst)
{
    IndexBox box;
    box.counts = {1, 1, 5};
    box.setKind(0, PatchKind::empty);
    box.setKind(1, PatchKind::empty);
    const PolyMesh mesh = box.build();
    const RectilinearLattice lattice = recogniseLattice(mesh);
    EXPECT_EQ(lattice.dimensions, 2);
    EXPECT_EQ(lattice.axes[0].component, 2);
    expectPlaces(lattice, box, mesh);
}

TEST(RectilinearLattice, JoinsCyclicPatchesOnlyIfTheirFacesMatch)
{
    IndexBox box;
    box.setKind(1, PatchKind::cyclic);
    PolyMesh mesh = box.build();
    const RectilinearLattice lattice = recogniseLattice(mesh);
    EXPECT_TRUE(lattice.axes[1].periodic);
    EXPECT_FALSE(lattice.axes[0].periodic || lattice.axes[2].periodic);

    mesh.patches[2].rotational = true;
    EXPECT_THAT(refusalOf(mesh), testing::HasSubstr("translation"));

    std::mt19937 random(1);
    box.shuffler = &random;
    EXPECT_THAT(refusalOf(box.build()), testing::HasSubstr("not opposite its partner"));

    box.counts = {3, 3, 2};
    box.kinds = {PatchKind::cyclic, PatchKind::wall, PatchKind::cyclic};
    mesh = box.build();
    mesh.patches[0].neighbour = "2";
    mesh.patches[2].neighbour = "0";
    EXPECT_THAT(refusalOf(mesh), testing::HasSubstr("opposite ends"));
}

TEST(RectilinearLattice, RefusesWhatItCannotStandFor)
{
    const auto refusalWith = [](const std::function<void(IndexBox&)>& change) {
        IndexBox box;
        change(box);
        return refusalOf(box.build());
    };
    EXPECT_THAT(refusalWith([](IndexBox& box) {
                    box.isBaffle = [](const Site& s, int side) {
                        return s[1] == 0 && ((s[0] == 1 && side == 1) || (s[0] == 2 && side == 0));
                    };
                }),
                testing::HasSubstr("baffle"));
    EXPECT_THAT(
        refusalWith([](IndexBox& box) { box.isBlocked = [](const Site& s) { return s[0] == 1; }; }),
        testing::HasSubstr("no internal face between them"));
    EXPECT_THAT(refusalWith([](IndexBox& box) { box.setKind(2, PatchKind::empty); }),
                testing::HasSubstr("2 cells thick"));
    EXPECT_THAT(refusalWith([](IndexBox& box) {
                    box.counts[2] = 1;
                    box.kinds[4] = PatchKind::empty;
                }),
                testing::HasSubstr("must be empty"));
    EXPECT_THAT(refusalWith([](IndexBox& box) {
                    box.position = [](const Site& s) {
                        return Vector{1.0 * s[0] - s[1], 1.0 * s[0] + s[1], 1.0 * s[2]};
                    };
                }),
                testing::HasSubstr("not rectilinear"));
}

TEST(RectilinearLattice, NamesTheFaultOfABrokenMesh)
{
    IndexBox box;
    PolyMesh mesh = box.build();
    std::swap(mesh.faces.points[1], mesh.faces.points[3]);
    EXPECT_THAT(refusalOf(mesh), testing::HasSubstr("is open"));

    mesh = box.build();
    for (Vector& point : mesh.points) {
        point[0] = -point[0];
    }
    EXPECT_THAT(refusalOf(mesh), testing::HasSubstr("negative volume"));
}

/// Four cells along the axis and three along the radius. Points on the axis are not merged.
struct WedgeBox : IndexBox
{
    static constexpr double halfAngle = 0.04;

    WedgeBox(Site frame, double outward, double hole, Vector origin)
    {
        const auto [axial, radial, across] = frame;
        counts[axial] = 4;
        counts[radial] = 3;
        counts[across] = 1;
        setKind(across, PatchKind::wedge);
        position = [=](const Site& s) {
            const double radius = hole + 0.1 * (outward > 0 ? s[frame[1]] : 3 - s[frame[1]]);
            Vector x = origin;
            x[frame[0]] += 0.25 * s[frame[0]];
            x[frame[1]] += outward * radius * std::cos(halfAngle);
            x[frame[2]] += (2 * s[frame[2]] - 1) * radius * std::sin(halfAngle);
            return Vector{rounded(x[0], 6), rounded(x[1], 6), rounded(x[2], 6)};
        };
    }
};

void expectWedge(const Site& frame, double outward, double hole, const Vector& origin)
{
    WedgeBox box(frame, outward, hole, origin);
    const PolyMesh mesh = box.build();
    const RectilinearLattice lattice = recogniseLattice(mesh);
    ASSERT_TRUE(lattice.wedge);
    EXPECT_EQ(lattice.dimensions, 2);
    for (int d = 0; d < 3; ++d) {
        EXPECT_EQ(lattice.axes[d].component, frame[d]);
    }
    // Off the origin, the sixth digit of the width is magnified by the inverse of the angle.
    const double tolerance = origin[0] == 0 ? 1e-6 : 1e-4;
    const double axis = origin[frame[1]];
    EXPECT_NEAR(lattice.wedge->origin[frame[1]], axis, origin[0] == 0 ? 0 : tolerance);
    EXPECT_NEAR(lattice.wedge->origin[frame[2]], origin[frame[2]], tolerance);
    for (int j = 0; j <= 3; ++j) {
        EXPECT_NEAR(lattice.axes[1].lines[outward > 0 ? j : 3 - j],
                    axis + outward * (hole + 0.1 * j), tolerance);
    }
    EXPECT_THAT(lattice.axes[2].lines, ElementsAre(DoubleNear(-WedgeBox::halfAngle, tolerance),
                                                   DoubleNear(WedgeBox::halfAngle, tolerance)));
    expectPlaces(lattice, box, mesh);
    const Patch& inner = mesh.patches[2 * frame[1] + (outward > 0 ? 0 : 1)];
    EXPECT_EQ(lattice.faceSides[inner.start], outward > 0 ? 2 : 3);
}

TEST(RectilinearLattice, RecognisesAWedgeAboutAnyAxis)
{
    Site frame{0, 1, 2};
    do {
        for (int variant = 0; variant < 8; ++variant) {
            SCOPED_TRACE(testing::PrintToString(frame) + std::to_string(variant));
            expectWedge(frame, variant % 2 == 0 ? 1 : -1, variant % 4 < 2 ? 0 : 0.2,
                        variant < 4 ? Vector{} : Vector{0.3, -0.2, 0.1});
        }
    } while (std::ranges::next_permutation(frame).found);
}

TEST(RectilinearLattice, SaysWhyAWedgeIsNoWedge)
{
    const auto refusalAfter = [](const std::function<void(Vector&)>& move) {
        PolyMesh mesh = WedgeBox({0, 1, 2}, 1, 0.2, {}).build();
        std::ranges::for_each(mesh.points, move);
        return refusalOf(mesh);
    };
    EXPECT_THAT(refusalAfter([](Vector& x) { x[2] = std::copysign(0.1, x[2]); }),
                testing::HasSubstr("parallel"));
    EXPECT_THAT(refusalAfter([](Vector& x) { x[2] = std::max(x[2], 0.0); }),
                testing::HasSubstr("equal angles"));
    EXPECT_THAT(refusalAfter([](Vector& x) { x[2] *= x[1]; }), testing::HasSubstr("not flat"));
    EXPECT_THAT(refusalAfter([](Vector& x) { x[2] *= 1 + x[0]; }),
                testing::HasSubstr("line along x, y or z"));

    IndexBox thick;
    thick.setKind(2, PatchKind::wedge);
    EXPECT_THAT(refusalOf(thick.build()), testing::HasSubstr("one cell thick"));

    WedgeBox hollow({0, 1, 2}, 1, 0.2, {});
    hollow.kinds[2] = PatchKind::empty;
    EXPECT_THAT(refusalOf(hollow.build()), testing::HasSubstr("only faces on the axis"));
}

TEST(RectilinearLattice, RefusesEveryMeshWithOneWrongLabel)
{
    std::mt19937 random(7);
    const std::array sound{IndexBox().build(), WedgeBox({0, 1, 2}, 1, 0.2, {}).build()};
    for (int trial = 0; trial < 3000; ++trial) {
        PolyMesh mesh = sound[trial % 2];
        auto& labels = *std::array{&mesh.faces.points, &mesh.owner, &mesh.neighbour}[trial % 3];
        const Index range = trial % 3 == 0 ? std::ssize(mesh.points) : mesh.cells;
        Label& label = labels[random() % labels.size()];
        label = static_cast<Label>((label + 1 + random() % (range - 1)) % range);
        ASSERT_NE(refusalOf(mesh), "accepted") << trial;
    }
}

} // namespace
} // namespace couplet
