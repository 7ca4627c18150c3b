#include "postProcessing/Sampling.hpp"

#include "core/parallel/Communicator.hpp"
#include "finiteVolume/Calculus.hpp"
#include "mesh/unstructured/PolyhedralMesh.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace couplet {

namespace {

/// A cell on any rank: the rank in the high half, and the node in the low.
using Cell = std::int64_t;
constexpr Cell outside = -1;
constexpr int nodeBits = 32;

Cell ownRank(const Mesh& mesh)
{
    const Communicator* ranks = mesh.cells().communicator;
    return ranks != nullptr ? ranks->rank() : 0;
}

std::optional<Index> ownNode(const Mesh& mesh, Cell cell)
{
    const Cell first = ownRank(mesh) << nodeBits;
    return cell >> nodeBits == ownRank(mesh) ? std::optional<Index>(cell - first) : std::nullopt;
}

/// Each rank looks only for the points n that `tries(n)`.
void search(const Mesh& mesh, std::span<const Vector> points, std::span<Cell> cells,
            const auto& tries)
{
    for (std::size_t n = 0; n < points.size(); ++n) {
        if (const std::optional<Index> node = tries(n) ? mesh.nodeAt(points[n]) : std::nullopt) {
            cells[n] = (ownRank(mesh) << nodeBits) + *node;
        }
    }
    if (const Communicator* ranks = mesh.cells().communicator) {
        ranks->maximise(cells);
    }
}

std::vector<Cell> cellsAt(const Mesh& mesh, std::span<const Vector> points)
{
    std::vector<Cell> cells(points.size(), outside);
    search(mesh, points, cells, [](std::size_t /*n*/) { return true; });
    return cells;
}

/// A part of a line, with the cells at its ends.
struct Stretch
{
    std::size_t line = 0;
    double from = 0;
    double to = 0;
    Cell first = outside;
    Cell last = outside;

    double middle() const { return 0.5 * (from + to); }
};

/// Halves stretches until each lies in one cell. All are halved at once, to save reductions.
std::vector<Stretch> refined(const Mesh& mesh, const Vector& start, std::span<const Vector> ends,
                             std::vector<Stretch> open)
{
    const auto isMixed = [](const Stretch& s) {
        return s.first != s.last && s.to - s.from > 1e-10;
    };
    std::vector<Stretch> done;
    while (!open.empty()) {
        const auto settled = std::ranges::partition(open, isMixed);
        done.insert(done.end(), settled.begin(), settled.end());
        open.erase(settled.begin(), settled.end());

        std::vector<Vector> middles(open.size());
        std::ranges::transform(open, middles.begin(), [&](const Stretch& s) {
            return between(start, ends[s.line], s.middle());
        });
        // A rank is slow to find that it does not have a point, so those at the ends look first.
        std::vector<Cell> cells(open.size(), outside);
        const auto isNear = [&](std::size_t n) {
            return ownNode(mesh, open[n].first) || ownNode(mesh, open[n].last);
        };
        search(mesh, middles, cells, isNear);
        search(mesh, middles, cells,
               [&](std::size_t n) { return cells[n] == outside && !isNear(n); });

        for (std::size_t n = 0; n < cells.size(); ++n) {
            Stretch upper = open[n];
            open[n].to = upper.from = upper.middle();
            open[n].last = upper.first = cells[n];
            open.push_back(upper);
        }
    }
    std::ranges::sort(done, {}, [](const Stretch& s) { return std::tie(s.line, s.from); });
    return done;
}

/// Without what is left where a line only touches a cell, at an edge or with one of its ends.
std::vector<Chord> withoutSlivers(const std::vector<Chord>& found)
{
    std::vector<Chord> kept;
    const auto length = [&](std::size_t n) {
        return n < found.size() ? found[n].to - found[n].from : 0;
    };
    for (std::size_t n = 0; n < found.size(); ++n) {
        if (length(n) > 1e-3 * std::max(length(n - 1), length(n + 1))) {
            kept.push_back(found[n]);
        }
    }
    return kept;
}

using FacesByNode = std::map<Index, std::vector<const BoundaryFace*>>;

double reconstruct(const Field& field, const Array& gradient, Index node, const Vector& position,
                   std::span<const BoundaryFace* const> faces)
{
    const Mesh& mesh = field.mesh;
    Vector slope{};
    for (int d = 0; d < mesh.dimensions(); ++d) {
        slope[mesh.component(d)] = gradient[d * mesh.cells().size + node];
    }
    const Vector centre = mesh.centre(node);
    double value = field.values[node] + dot(slope, difference(position, centre));

    // Between the centre and a boundary face, the slope towards it is the one that reaches it.
    for (const BoundaryFace* face : faces) {
        const Index b = face->meshFace;
        const Vector& normal = mesh.faceNormal(b);
        const double reach = dot(difference(position, centre), normal) / face->distance;
        if (reach <= 0) {
            continue;
        }
        const Vector offset = difference(position, mesh.faceCentre(b));
        const double along = dot(slope, difference(offset, scaled(normal, dot(offset, normal))));
        const double wanted = field.boundary.value[b] + (1 - field.boundary.fraction[b]) * along;
        const double reached = value - dot(offset, normal) * dot(slope, normal);
        value += std::min(reach, 1.0) * (wanted - reached);
    }
    return value;
}

// These two give zero at the points of other ranks.
std::vector<double> cellValues(const Field& field, std::span<const SamplePoint> points)
{
    std::vector<double> values(points.size());
    std::ranges::transform(points, values.begin(), [&](const SamplePoint& point) {
        return point.node ? field.values[*point.node] : 0;
    });
    return values;
}

std::vector<double> reconstructAll(const Field& field, std::span<const SamplePoint> points)
{
    const Mesh& mesh = field.mesh;
    FacesByNode faces;
    for (const SamplePoint& point : points) {
        faces[point.node.value_or(-1)];
    }
    for (const BoundaryFace& face : mesh.cells().boundary) {
        if (const auto found = faces.find(face.node); found != faces.end()) {
            found->second.push_back(&face);
        }
    }
    auto gradient = mesh.cells().borrowVectors();
    fvc::grad(field, gradient);
    // A steep slope must not turn a quantity such as k negative.
    const auto isNegative = [](double value) { return value < 0; };
    const bool hasSign =
        mesh.cells().anywhere(std::ranges::any_of(field.boundary.value, isNegative)
                              || std::ranges::any_of(mesh.cellNodes(), isNegative, [&](Label node) {
                                     return field.values[node];
                                 }));
    std::vector<double> values(points.size());
    for (std::size_t n = 0; n < points.size(); ++n) {
        if (const std::optional<Index> node = points[n].node) {
            const double value =
                reconstruct(field, gradient, *node, points[n].position, faces[*node]);
            values[n] = hasSign ? value : std::max(value, 0.0);
        }
    }
    return values;
}

} // namespace

int pointCount(const Entry& entry)
{
    const auto count = entry.as<int>();
    if (count < 2 || count > 1000000) {
        entry.fail("nPoints must be from 2 to 1000000");
    }
    return count;
}

std::vector<std::optional<SamplePoint>> locate(const Mesh& mesh, std::span<const Vector> positions)
{
    return locateNear(mesh, positions, {});
}

std::vector<std::optional<SamplePoint>> locateNear(const Mesh& mesh,
                                                   std::span<const Vector> positions,
                                                   std::span<const std::optional<SamplePoint>> near)
{
    std::vector<Cell> cells(positions.size(), outside);
    if (const auto* polyhedral = dynamic_cast<const PolyhedralMesh*>(&mesh);
        polyhedral != nullptr && !near.empty()) {
        for (std::size_t n = 0; n < near.size(); ++n) {
            const std::optional<Index> start = near[n].value_or(SamplePoint{}).node;
            const std::optional<Index> node =
                start ? polyhedral->walkTo(positions[n], *start) : std::nullopt;
            cells[n] = node ? (ownRank(mesh) << nodeBits) + *node : outside;
        }
        search(mesh, positions, cells, [](std::size_t /*n*/) { return false; }); // Tells all ranks.
    }
    search(mesh, positions, cells, [&](std::size_t n) { return cells[n] == outside; });
    std::vector<std::optional<SamplePoint>> points(positions.size());
    for (std::size_t n = 0; n < points.size(); ++n) {
        if (cells[n] != outside) {
            points[n] = {.position = positions[n], .node = ownNode(mesh, cells[n])};
        }
    }
    return points;
}

std::vector<std::vector<Chord>> chords(const Mesh& mesh, const Vector& start,
                                       std::span<const Vector> ends, int pieces)
{
    const auto fraction = [&](int n) { return static_cast<double>(n) / pieces; };
    std::vector<Vector> marks;
    for (const Vector& end : ends) {
        for (int n = 0; n <= pieces; ++n) {
            marks.push_back(between(start, end, fraction(n)));
        }
    }
    const std::vector<Cell> cells = cellsAt(mesh, marks);
    std::vector<Stretch> stretches;
    for (std::size_t line = 0; line < ends.size(); ++line) {
        const Cell* cell = &cells[line * (pieces + 1)];
        for (int n = 0; n < pieces; ++n) {
            stretches.push_back({line, fraction(n), fraction(n + 1), cell[n], cell[n + 1]});
        }
    }

    std::vector<std::vector<Chord>> lines(ends.size());
    Cell previous = outside;
    for (const Stretch& stretch : refined(mesh, start, ends, std::move(stretches))) {
        std::vector<Chord>& found = lines[stretch.line];
        if (stretch.first == outside) {
            continue;
        }
        if (found.empty() || stretch.first != previous) {
            found.push_back({.node = ownNode(mesh, stretch.first), .from = stretch.from});
        }
        found.back().to = stretch.to;
        previous = stretch.first;
    }
    std::ranges::transform(lines, lines.begin(), withoutSlivers);
    return lines;
}

std::vector<std::vector<double>> sample(const VolField& field, std::span<const SamplePoint> points,
                                        bool linear)
{
    const int width = field.components();
    std::vector<double> all(points.size() * width);
    for (int c = 0; c < width; ++c) {
        const std::vector<double> own =
            linear ? reconstructAll(field[c], points) : cellValues(field[c], points);
        for (std::size_t n = 0; n < points.size(); ++n) {
            all[n * width + c] = own[n];
        }
    }
    return sumOverRanks(field, std::move(all));
}

std::vector<std::vector<double>> sampleFaces(const VolField& field,
                                             std::span<const std::optional<Index>> faces)
{
    std::vector<double> all;
    for (const std::optional<Index>& face : faces) {
        for (int c = 0; c < field.components(); ++c) {
            all.push_back(face ? field[c].boundary.value[*face] : 0);
        }
    }
    return sumOverRanks(field, std::move(all));
}

std::vector<std::vector<double>> sumOverRanks(const VolField& field, std::vector<double> all)
{
    const int width = field.components();
    field.mesh().cells().addUp(all);
    std::vector<std::vector<double>> values;
    for (auto next = all.begin(); next != all.end(); next += width) {
        values.emplace_back(next, next + width);
    }
    return values;
}

} // namespace couplet
