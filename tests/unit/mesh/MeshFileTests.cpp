// Meshes on disk: those that blockMesh makes for us, and broken ones.
#include "mesh/polyMesh/PolyMesh.hpp"
#include "mesh/preparation/BlockMesh.hpp"
#include "mesh/structured/RectilinearLattice.hpp"
#include "support/Refusal.hpp"
#include "support/TemporaryCase.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>

namespace couplet {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

/// An L of three blocks, the second with its local axes turned, in syntax that blockMesh cannot
/// read.
std::string stepDictionary(int cells)
{
    return fmt::format("n {};", cells) + R"(
        twice #calc "2*$n";
        vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1)
                  (3 0 0) (3 1 0) (3 0 1) (3 1 1) (1 2 0) (0 2 0) (1 2 1) (0 2 1));
        blocks (hex (0 1 2 3 4 5 6 7) ($n 2 1) simpleGrading (3 1 1)
                hex (8 9 2 1 10 11 6 5) (2 $twice 1) simpleGrading (1 1 1)
                hex (3 2 12 13 7 6 14 15) ($n 1 1) simpleGrading (3 1 1));
        boundary (walls { type wall; faces ((0 4 7 3) (3 7 15 13) (13 15 14 12) (2 12 14 6)
                                            (2 6 11 9) (8 9 11 10) (1 8 10 5) (0 1 5 4)); });
    )";
}

RectilinearLattice readLattice(const Case& files)
{
    updateBlockMesh(files);
    return recogniseLattice(PolyMesh::read(files));
}

class MeshFiles : public testing::Test
{
protected:
    MeshFiles()
    {
        folder.write("system/controlDict",
                     "solver incompressibleFluid; deltaT 1; endTime $!deltaT;");
        folder.write("system/blockMeshDict", stepDictionary(2));
    }

    RectilinearLattice read() const { return readLattice(Case(folder.path())); }
    bool update() const { return updateBlockMesh(Case(folder.path())); }
    std::string refused() const
    {
        return refusal([&] { read(); });
    }

    TemporaryCase folder;
};

TEST_F(MeshFiles, AreMadeWhenMissingAndAgainWhenTheDictionaryChanges)
{
    const RectilinearLattice lattice = read();
    EXPECT_THAT(lattice.axes[0].lines,
                testing::Pointwise(DoubleNear(1e-11), std::vector{0., .25, 1., 1.5, 2., 2.5, 3.}));
    EXPECT_THAT(lattice.axes[1].lines, ElementsAre(0, 0.5, 1, 2));
    EXPECT_EQ(lattice.cellSites.size(), 14);
    EXPECT_THAT(folder.list("constant"), ElementsAre("polyMesh"));

    folder.write("system/blockMeshDict", "// Only a comment.\n" + stepDictionary(2));
    EXPECT_FALSE(update());

    folder.write("constant/polyMesh/notes", "mine");
    folder.write("system/blockMeshDict", stepDictionary(3));
    EXPECT_EQ(read().axes[0].cells(), 9);
    EXPECT_EQ(folder.read("constant/polyMesh/notes"), "mine");
}

TEST_F(MeshFiles, AreKeptIfSomebodyElseMadeOrChangedThem)
{
    ASSERT_TRUE(update());
    folder.write("system/blockMeshDict", stepDictionary(3));

    folder.write("constant/polyMesh/cellZones", "0()");
    EXPECT_FALSE(update());
    folder.remove("constant/polyMesh/cellZones");

    const std::string boundary = folder.read("constant/polyMesh/boundary");
    folder.write("constant/polyMesh/boundary", boundary + "\n");
    EXPECT_FALSE(update());
    folder.write("system/blockMeshDict", "vertices #codeStream {};");
    EXPECT_FALSE(update());
    folder.write("constant/polyMesh/boundary", boundary);

    EXPECT_THAT(refused(), HasSubstr("#codeStream"));
    folder.remove("constant/polyMesh/coupletStamp");
    EXPECT_EQ(read().axes[0].cells(), 6);
}

TEST_F(MeshFiles, SurviveAFailureOfBlockMeshWhichShowsItsReason)
{
    ASSERT_TRUE(update());
    const std::string points = folder.read("constant/polyMesh/points");
    std::string insideOut = stepDictionary(2);
    insideOut.replace(insideOut.find("0 1 2 3 4 5 6 7"), 15, "4 5 6 7 0 1 2 3");
    folder.write("system/blockMeshDict", insideOut);

    EXPECT_THAT(refused(), testing::AllOf(HasSubstr("system/blockMeshDict: blockMesh failed"),
                                          HasSubstr("inside-out")));
    EXPECT_EQ(folder.read("constant/polyMesh/points"), points);
    EXPECT_THAT(folder.list("constant"), ElementsAre("polyMesh"));
}

TEST_F(MeshFiles, AreMadeInTheOldLayoutUnderAnAwkwardPath)
{
    const std::string name = "a \"café\" $case/";
    folder.write(name + "system/controlDict", "writeFormat binary;");
    folder.write(name + "constant/polyMesh/blockMeshDict", stepDictionary(2));
    EXPECT_EQ(readLattice(Case(folder.path() + "/" + name)).cellSites.size(), 14);
    EXPECT_EQ(folder.read(name + "constant/polyMesh/blockMeshDict"), stepDictionary(2));
}

TEST_F(MeshFiles, MayBeAWedgeWithPrismsOnTheAxis)
{
    folder.write("system/blockMeshDict", R"(
        vertices ((0 0 0) (0.999048 -0.0436194 0) (0.999048 0.0436194 0)
                  (0 0 2) (0.999048 -0.0436194 2) (0.999048 0.0436194 2));
        blocks (hex (0 1 2 0 3 4 5 3) (4 1 2) simpleGrading (1 1 1));
        boundary (front { type wedge; faces ((0 3 5 2)); } back { type wedge; faces ((0 1 4 3)); }
                  axis { type empty; faces ((0 3 3 0)); }
                  walls { type wall; faces ((1 2 5 4) (0 2 1 0) (3 4 5 3)); });
    )");
    const RectilinearLattice lattice = read();
    ASSERT_TRUE(lattice.wedge);
    EXPECT_EQ(lattice.axes[0].component, 2);
    EXPECT_THAT(lattice.axes[1].lines,
                testing::Pointwise(DoubleNear(1e-6), std::vector{0., .25, .5, .75, 1.}));
    EXPECT_NEAR(lattice.axes[2].lines[1], 2.5 * std::acos(-1) / 180, 1e-7);
}

TEST_F(MeshFiles, MustExistOrHaveADictionary)
{
    folder.remove("system/blockMeshDict");
    EXPECT_THAT(refused(), HasSubstr("there is no mesh"));
}

TEST_F(MeshFiles, ThatAreBrokenGetAClearError)
{
    const auto boundary = [](const std::string& settings) {
        return "1 (\nall { " + settings + " })";
    };
    const std::vector<std::array<std::string, 2>> cube{
        {"points", "8((0 0 0)(1 0 0)(1 1 0)(0 1 0)(0 0 1)(1 0 1)(1 1 1)(0 1 1))"},
        {"faces", "6(4(0 4 7 3) 4(1 2 6 5) 4(0 1 5 4) 4(3 7 6 2) 4(0 3 2 1) 4(4 5 6 7))"},
        {"owner", "6(0 0 0 0 0 0)"},
        {"neighbour", "0()"},
        {"boundary", boundary("type wall; startFace 0; nFaces 6;")}};
    const auto writeCube = [&] {
        for (const auto& [file, text] : cube) {
            folder.write("constant/polyMesh/" + file, text);
        }
    };
    writeCube();
    EXPECT_THAT(read().patches.at(0).groups, ElementsAre("wall"));

    const std::vector<std::array<std::string, 3>> faults{
        {"points", "2((0 0 0)(1 0 0))", "faces: face 0 names point 4"},
        {"points", "8((0 0 0)(1 0 0)", "points"},
        {"faces", "0()", "no faces"},
        {"faces", "6(2(0 4) 2(1 2) 2(0 1) 2(3 7) 2(0 3) 2(4 5))", "three or more points"},
        {"owner", "5(0 0 0 0 0)", "5 owners for 6 faces"},
        {"owner", "6(0 0 0 0 0 -1)", "out of range"},
        {"owner", "6(0 0 0 0 0 2000000000)", "out of range"},
        {"owner", "6(0 0 0 0 0 1)", "is open"},
        {"neighbour", "1(0)", "on both sides"},
        {"neighbour", "7{1}", "7 neighbours for 6 faces"},
        {"boundary", boundary("type wall; startFace 1; nFaces 5;"), "starts at face 1"},
        {"boundary", boundary("type wall; startFace 0; nFaces 7;"), "hold 7 faces"},
        {"boundary", boundary("type cyclicACMI;"),
         R"(boundary:2: patch "all": the patch type "cyclicACMI" is not supported)"},
        {"boundary", boundary("type symetry;"), R"(Did you mean "symmetry")"},
        {"boundary", boundary("type cyclic; neighbourPatch other; startFace 0; nFaces 6;"),
         "neighbourPatch \"other\""}};
    for (const auto& [file, text, message] : faults) {
        writeCube();
        folder.write("constant/polyMesh/" + file, text);
        EXPECT_THAT(refused(), HasSubstr(message));
    }
}

} // namespace
} // namespace couplet
