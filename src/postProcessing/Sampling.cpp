#include "postProcessing/Sampling.hpp"

#include "finiteVolume/Calculus.hpp"
#include "postProcessing/Snapshot.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace couplet {

namespace {

class LineWalk
{
public:
    LineWalk(const Mesh& mesh, const Vector& start, const Vector& end, int pieces)
        : mesh_(mesh), start_(start), end_(end)
    {
        std::optional<Index> node = nodeAt(0);
        for (int n = 0; n < pieces; ++n) {
            const double from = static_cast<double>(n) / pieces;
            const double to = static_cast<double>(n + 1) / pieces;
            const std::optional<Index> before = std::exchange(node, nodeAt(to));
            split(from, before, to, node);
        }
        // What is left where the line only touches a cell, at an edge or with one of its ends.
        std::vector<Chord> kept;
        const auto length = [&](std::size_t n) {
            return n < found.size() ? found[n].to - found[n].from : 0;
        };
        for (std::size_t n = 0; n < found.size(); ++n) {
            if (length(n) > 1e-3 * std::max(length(n - 1), length(n + 1))) {
                kept.push_back(found[n]);
            }
        }
        found = kept;
    }

    std::vector<Chord> found;

private:
    std::optional<Index> nodeAt(double fraction) const
    {
        return mesh_.nodeAt(between(start_, end_, fraction));
    }

    void split(double from, std::optional<Index> first, double to, std::optional<Index> last)
    {
        if (first != last && to - from > 1e-10) {
            const double middle = 0.5 * (from + to);
            const std::optional<Index> node = nodeAt(middle);
            split(from, first, middle, node);
            split(middle, node, to, last);
        } else if (first && !found.empty() && found.back().node == *first) {
            found.back().to = to;
        } else if (first) {
            found.push_back({.node = *first, .from = from, .to = to});
        }
    }

    const Mesh& mesh_;
    Vector start_;
    Vector end_;
};

using FacesByNode = std::map<Index, std::vector<const BoundaryFace*>>;

double reconstruct(const Field& field, const Array& gradient, const SamplePoint& point,
                   std::span<const BoundaryFace* const> faces)
{
    const Mesh& mesh = field.mesh;
    Vector slope{};
    for (int d = 0; d < mesh.dimensions(); ++d) {
        slope[mesh.component(d)] = gradient[d * mesh.cells().size + point.node];
    }
    const Vector centre = mesh.centre(point.node);
    double value = field.values[point.node] + dot(slope, difference(point.position, centre));

    // Between the centre and a boundary face, the slope towards it is the one that reaches it.
    for (const BoundaryFace* face : faces) {
        const Index b = face->meshFace;
        const Vector& normal = mesh.faceNormal(b);
        const double reach = dot(difference(point.position, centre), normal) / face->distance;
        if (reach <= 0) {
            continue;
        }
        const Vector offset = difference(point.position, mesh.faceCentre(b));
        const double along = dot(slope, difference(offset, scaled(normal, dot(offset, normal))));
        const double wanted = field.boundary.value[b] + (1 - field.boundary.fraction[b]) * along;
        const double reached = value - dot(offset, normal) * dot(slope, normal);
        value += std::min(reach, 1.0) * (wanted - reached);
    }
    return value;
}

} // namespace

std::vector<Chord> chords(const Mesh& mesh, const Vector& start, const Vector& end, int pieces)
{
    return LineWalk(mesh, start, end, pieces).found;
}

std::vector<std::vector<double>> sample(const VolField& field, std::span<const SamplePoint> points,
                                        bool linear)
{
    std::vector<std::vector<double>> values;
    FacesByNode faces;
    for (const SamplePoint& point : points) {
        values.push_back(valueAt(field, point.node));
        faces[point.node];
    }
    if (!linear) {
        return values;
    }
    const Mesh& mesh = field.mesh();
    for (const BoundaryFace& face : mesh.cells().boundary) {
        if (const auto found = faces.find(face.node); found != faces.end()) {
            found->second.push_back(&face);
        }
    }
    auto gradient = mesh.cells().borrowVectors();
    for (int c = 0; c < field.components(); ++c) {
        const Field& part = field[c];
        fvc::grad(part, gradient);
        // A steep slope must not turn a quantity such as k negative.
        const auto isNegative = [](double value) { return value < 0; };
        const bool signless =
            std::ranges::none_of(part.boundary.value, isNegative)
            && std::ranges::none_of(mesh.cellNodes(), isNegative,
                                    [&](Label node) { return part.values[node]; });
        for (std::size_t n = 0; n < points.size(); ++n) {
            const double value = reconstruct(part, gradient, points[n], faces[points[n].node]);
            values[n][c] = signless ? std::max(value, 0.0) : value;
        }
    }
    return values;
}

} // namespace couplet
