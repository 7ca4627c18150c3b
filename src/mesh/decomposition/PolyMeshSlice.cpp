#include "mesh/decomposition/PolyMeshSlice.hpp"

#include "core/parallel/Route.hpp"
#include "mesh/polyMesh/Layers.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

std::string meshFile(const char* name)
{
    return fmt::format("{}/{}", meshDirectory, name);
}

void checkPoints(const PolyMeshSlice& slice)
{
    // Beyond this a volume would overflow. The comparison is false for NaN too.
    const auto isSane = [](const Vector& x) { return dot(x, x) < 1e200; };
    const std::vector<Vector>& points = slice.lists.points;
    if (const auto bad = std::ranges::find_if_not(points, isSane); bad != points.end()) {
        throw InputError({meshFile("points")},
                         fmt::format("point {} is not at a finite position",
                                     slice.firstPoint + (bad - points.begin())));
    }
}

void checkFaces(const PolyMeshSlice& slice)
{
    const PolyMesh& lists = slice.lists;
    for (Index f = 0; f < lists.faceCount(); ++f) {
        if (lists.face(f).size() < 3) {
            throw InputError(
                {meshFile("faces")},
                fmt::format("face {} does not have three or more points", slice.firstFace + f));
        }
        for (const Label point : lists.face(f)) {
            if (point < 0 || point >= slice.points) {
                throw InputError({meshFile("faces")},
                                 fmt::format("face {} names point {}, but there are {} points",
                                             slice.firstFace + f, point, slice.points));
            }
        }
    }
    for (Index f = 0; f < lists.internalFaces(); ++f) {
        if (lists.owner[f] == lists.neighbour[f]) {
            throw InputError({meshFile("neighbour")},
                             fmt::format("face {} has cell {} on both sides", slice.firstFace + f,
                                         lists.owner[f]));
        }
    }
}

/// One more than the highest label. No mesh has more cells than half its faces.
Index countCells(const PolyMeshSlice& slice, std::span<const Label> labels, const char* file)
{
    Label highest = -1;
    for (Index f = 0; f < std::ssize(labels); ++f) {
        if (labels[f] < 0 || labels[f] > slice.faces / 2) {
            throw InputError({meshFile(file)},
                             fmt::format("face {} names cell {}, which is out of range",
                                         slice.firstFace + f, labels[f]));
        }
        highest = std::max(highest, labels[f]);
    }
    return highest + 1;
}

Index highest(const Communicator* ranks, std::int64_t own)
{
    if (ranks != nullptr) {
        ranks->maximise({&own, 1});
    }
    return own;
}

Window windowOf(const ListFile& file, ListFile::Elements elements, const Communicator* ranks)
{
    if (ranks == nullptr) {
        return {};
    }
    const Slices slices{.total = file.size(elements), .parts = ranks->size()};
    return {.first = slices.first(ranks->rank()), .end = slices.first(ranks->rank() + 1)};
}

void readCells(const Case& files, const Communicator* ranks, Window window, PolyMeshSlice& slice)
{
    PolyMesh& lists = slice.lists;
    lists.owner = ListFile(files, meshFile("owner")).readLabels(&window);
    if (window.total != slice.faces) {
        throw InputError({meshFile("owner")},
                         fmt::format("{} owners for {} faces", window.total, slice.faces));
    }
    lists.neighbour = ListFile(files, meshFile("neighbour")).readLabels(&window);
    if (window.total > slice.faces) {
        throw InputError({meshFile("neighbour")},
                         fmt::format("{} neighbours for {} faces", window.total, slice.faces));
    }
    // Old meshes list a neighbour of -1 for each boundary face.
    Index internal = lists.internalFaces();
    while (internal > 0 && lists.neighbour[internal - 1] == -1) {
        --internal;
    }
    slice.internalFaces = highest(ranks, internal > 0 ? slice.firstFace + internal : 0);
    lists.neighbour.resize(
        std::clamp<Index>(slice.internalFaces - slice.firstFace, 0, lists.internalFaces()));
    lists.cells = highest(ranks, std::max(countCells(slice, lists.owner, "owner"),
                                          countCells(slice, lists.neighbour, "neighbour")));
}

} // namespace

PolyMeshSlice PolyMeshSlice::read(const Case& files, const Communicator* ranks)
{
    PolyMeshSlice slice;
    Window window;
    {
        ListFile file(files, meshFile("points"));
        window = windowOf(file, ListFile::Elements::vectors, ranks);
        slice.lists.points = file.readVectors(&window);
        slice.firstPoint = window.first;
        slice.points = window.total;
    }
    {
        ListFile file(files, meshFile("faces"));
        window = windowOf(file, ListFile::Elements::faces, ranks);
        slice.lists.faces = file.readFaces(&window);
        slice.firstFace = window.first;
        slice.faces = window.total;
        if (slice.faces == 0) {
            file.fail("the mesh has no faces");
        }
    }
    readCells(files, ranks, window, slice);
    checkPoints(slice);
    checkFaces(slice);
    slice.lists.patches = readPatches(ListFile(files, meshFile("boundary")).readNamedDictionaries(),
                                      slice.internalFaces, slice.faces);
    mirrorEmptyPatches(slice.lists.patches, slice.lists.cells);
    return slice;
}

} // namespace couplet
