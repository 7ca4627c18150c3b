// A processor patch has the faces of its twin in the same order, each reversed about its first
// point. That is all that joins them, so decomposePar's addressing is not needed.
#include "run/decomposed/JoinedMesh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace couplet {

namespace {

PolyMesh readProcessorLists(const Case& files, const std::string& folder)
{
    const auto file = [&](const char* name) {
        return ListFile(files, fmt::format("{}/{}/{}", folder, meshDirectory, name));
    };
    PolyMesh lists{.points = file("points").readVectors(),
                   .faces = file("faces").readFaces(),
                   .owner = file("owner").readLabels(),
                   .neighbour = file("neighbour").readLabels(),
                   .patches = {}};
    const auto within = [](std::span<const Label> labels, Index count) {
        return std::ranges::all_of(labels, [&](Label n) { return n >= 0 && n < count; });
    };
    if (std::ssize(lists.faces.offsets) != lists.faceCount() + 1
        || lists.internalFaces() > lists.faceCount()
        || !within(lists.faces.points, std::ssize(lists.points))
        || !within(lists.owner, lists.faceCount()) || !within(lists.neighbour, lists.faceCount())) {
        throw InputError({fmt::format("{}/{}", folder, meshDirectory)},
                         "its points, faces, owners and neighbours do not belong together");
    }
    for (const std::vector<Label>* cells : {&lists.owner, &lists.neighbour}) {
        lists.cells =
            std::max<Index>(lists.cells, cells->empty() ? 0 : std::ranges::max(*cells) + 1);
    }
    return lists;
}

class Joiner
{
public:
    Joiner(const Case& files, JoinedMesh& result)
        : processors_(result.processors), whole_(result.whole)
    {
        for (int n = 0; files.has(fmt::format("processor{}/{}/faces", n, meshDirectory)); ++n) {
            const std::string folder = fmt::format("processor{}", n);
            const Dictionary boundary =
                ListFile(files, fmt::format("{}/{}/boundary", folder, meshDirectory))
                    .readNamedDictionaries();
            result.boundary = n == 0 ? boundary : result.boundary;
            add(folder, readProcessorLists(files, folder), boundary);
        }
    }

    void join()
    {
        for (int p = 0; p < std::ssize(processors_); ++p) {
            for (Index f = 0; f < lists_[p].internalFaces(); ++f) {
                addFace(p, f);
                whole_.neighbour.push_back(cellOf(p, lists_[p].neighbour[f]));
            }
            for (const ProcessorPatch& patch : processors_[p].patches) {
                if (patch.neighbour >= 0 && patch.whole < 0) {
                    addCut(p, patch);
                }
            }
        }
        for (Index n = 0; n < std::ssize(whole_.patches); ++n) {
            addPatch(n);
        }
        numberPoints();
    }

private:
    void add(const std::string& folder, PolyMesh lists, const Dictionary& boundary)
    {
        ProcessorMesh processor{.folder = folder,
                                .firstCell = whole_.cells,
                                .cells = lists.cells,
                                .internalFaces = lists.internalFaces()};
        whole_.cells += lists.cells;
        Index next = lists.internalFaces();
        for (const Entry& entry : boundary.entries()) {
            const ProcessorPatch& patch = processor.patches.emplace_back(readPatch(entry));
            if (patch.size < 0
                || (patch.size > 0 && patch.start != std::exchange(next, next + patch.size))) {
                entry.fail("the patch does not start where the faces before it end");
            }
        }
        if (next != lists.faceCount()) {
            boundary.fail("the patches do not hold all the boundary's faces");
        }
        processor.points.resize(lists.points.size());
        std::iota(processor.points.begin(), processor.points.end(),
                  static_cast<Label>(same_.size()));
        same_.insert(same_.end(), processor.points.begin(), processor.points.end());
        processor.faces.resize(lists.faceCount());
        processor.isReversed.resize(lists.faceCount());
        processors_.push_back(std::move(processor));
        lists_.push_back(std::move(lists));
    }

    ProcessorPatch readPatch(const Entry& entry)
    {
        const Dictionary& settings = entry.dictionary();
        ProcessorPatch patch{.name = entry.key(),
                             .type = settings.get<std::string>("type"),
                             .start = settings.get<int>("startFace"),
                             .size = settings.get<int>("nFaces")};
        if (patch.type.starts_with("nonConformalProcessor")) {
            return patch; // It has no faces.
        }
        if (patch.type.starts_with("processor")) {
            patch.neighbour = settings.get<int>("neighbProcNo");
        } else if (processors_.empty()) {
            Patch& added = whole_.patches.emplace_back();
            added.name = patch.name;
            added.type = patch.type;
            added.neighbour =
                patch.type == "cyclic" ? settings.get<std::string>("neighbourPatch") : "";
        }
        if (patch.type != "processor") {
            patch.whole = placeOf(settings.get("referPatch", patch.name));
        }
        if (patch.whole == std::ssize(whole_.patches)) {
            entry.fail("processor0 has no such patch");
        }
        return patch;
    }

    Index placeOf(const std::string& patch) const
    {
        return std::ranges::find(whole_.patches, patch, &Patch::name) - whole_.patches.begin();
    }

    Label cellOf(int p, Label cell) const
    {
        return static_cast<Label>(processors_[p].firstCell + cell);
    }

    Label rootOf(Label point)
    {
        while (same_[point] != point) {
            point = same_[point] = same_[same_[point]];
        }
        return point;
    }

    void addFace(int p, Index face)
    {
        processors_[p].faces[face] = static_cast<Label>(whole_.faceCount());
        whole_.owner.push_back(cellOf(p, lists_[p].owner[face]));
        whole_.faces.offsets.push_back(static_cast<Label>(whole_.faces.points.size()));
        for (const Label point : lists_[p].face(face)) {
            whole_.faces.points.push_back(processors_[p].points[point]);
        }
    }

    [[noreturn]] void fail(int p, const ProcessorPatch& patch, std::string_view fault) const
    {
        throw InputError(
            {fmt::format("{}/{}/boundary", processors_[p].folder, meshDirectory)},
            fmt::format(R"(patch "{}" {} processor{})", patch.name, fault, patch.neighbour));
    }

    /// `whole` is that of the twin.
    const ProcessorPatch& twinOf(int p, const ProcessorPatch& patch, Index whole) const
    {
        if (patch.neighbour >= std::ssize(processors_)) {
            fail(p, patch, "leads to the missing");
        }
        const std::vector<ProcessorPatch>& others = processors_[patch.neighbour].patches;
        const auto twin = std::ranges::find_if(others, [&](const ProcessorPatch& other) {
            return other.neighbour == p && other.whole == whole && other.size == patch.size;
        });
        if (twin == others.end()) {
            fail(p, patch, "has no twin of its size in");
        }
        return *twin;
    }

    void addCut(int p, const ProcessorPatch& patch)
    {
        const int q = patch.neighbour;
        const ProcessorPatch& twin = twinOf(p, patch, -1);
        for (Index n = 0; p < q && n < patch.size; ++n) {
            const Index here = patch.start + n;
            const Index there = twin.start + n;
            addFace(p, here);
            whole_.neighbour.push_back(cellOf(q, lists_[q].owner[there]));
            processors_[q].faces[there] = processors_[p].faces[here];
            processors_[q].isReversed[there] = true;
            const std::span<const Label> own = lists_[p].face(here);
            const std::span<const Label> other = lists_[q].face(there);
            for (std::size_t k = 0; k < own.size(); ++k) {
                const Vector& place = lists_[p].points[own[k]];
                const Label match = other[(own.size() - k) % own.size() % other.size()];
                const double gap = magnitude(difference(place, lists_[q].points[match]));
                if (own.size() != other.size()
                    || gap > 1e-5 * magnitude(place)
                                 + 0.01 * std::sqrt(magnitude(lists_[p].faceArea(here)))) {
                    fail(p, patch, "does not lie on its twin in");
                }
                const Label root = rootOf(processors_[p].points[own[k]]);
                same_[rootOf(processors_[q].points[match])] = root;
            }
        }
    }

    /// The faces of two cyclic patches must follow each other in the same order.
    void addPatch(Index n)
    {
        Patch& joined = whole_.patches[n];
        joined.start = whole_.faceCount();
        const Index other = placeOf(joined.neighbour);
        const auto addAll = [&](int p, const ProcessorPatch& patch) {
            for (Index face = patch.start; face < patch.start + patch.size; ++face) {
                addFace(p, face);
            }
        };
        for (int p = 0; p < std::ssize(processors_); ++p) {
            for (const ProcessorPatch& patch : processors_[p].patches) {
                if (patch.whole == n && patch.neighbour < 0) {
                    addAll(p, patch);
                }
            }
            for (const ProcessorPatch& patch : processors_[p].patches) {
                if (patch.neighbour >= 0 && patch.whole == std::min(n, other)) {
                    n < other ? addAll(p, patch) : addAll(patch.neighbour, twinOf(p, patch, n));
                }
            }
        }
        joined.size = whole_.faceCount() - joined.start;
    }

    void numberPoints()
    {
        std::vector<Label> numbers(same_.size(), -1);
        for (auto lists = lists_.begin(); ProcessorMesh & processor : processors_) {
            for (auto place = lists++->points.begin(); Label & point : processor.points) {
                Label& number = numbers[rootOf(point)];
                if (number < 0) {
                    number = static_cast<Label>(whole_.points.size());
                    whole_.points.push_back(*place);
                }
                point = number;
                ++place;
            }
        }
        for (Label& point : whole_.faces.points) {
            point = numbers[rootOf(point)];
        }
        whole_.faces.offsets.push_back(static_cast<Label>(whole_.faces.points.size()));
    }

    std::vector<ProcessorMesh>& processors_;
    PolyMesh& whole_;
    std::vector<PolyMesh> lists_;
    std::vector<Label> same_; ///< For each processor's points in turn, one that lies at its place.
};

} // namespace

JoinedMesh::JoinedMesh(const Case& files)
{
    Joiner(files, *this).join();
}

} // namespace couplet
