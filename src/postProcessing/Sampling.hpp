// Values between the cell centres, and the cells that a line passes through. All ranks make
// the same calls. They get the same points and chords, but a node only where the cell is theirs.
#pragma once

#include "fields/VolField.hpp"

namespace couplet {

/// A point within a cell.
struct SamplePoint
{
    Vector position{};
    std::optional<Index> node;
    /// If it is the end of a chord, the direction of the line.
    std::optional<Vector> crossing{};
};

/// The part of a line within one cell, as fractions of the whole.
struct Chord
{
    std::optional<Index> node;
    double from = 0;
    double to = 0;
};

inline Vector between(const Vector& start, const Vector& end, double fraction)
{
    return sum(start, scaled(difference(end, start), fraction));
}

/// The value of nPoints.
int pointCount(const Entry& entry);

/// For each position, nothing if it is outside the mesh. One between two ranks goes to the later.
std::vector<std::optional<SamplePoint>> locate(const Mesh& mesh, std::span<const Vector> positions);
/// The same, and far sooner, for positions that each lie a cell or two from a known point.
std::vector<std::optional<SamplePoint>>
locateNear(const Mesh& mesh, std::span<const Vector> positions,
           std::span<const std::optional<SamplePoint>> near);

/// For the line to each end, in order from the start. Parts outside the mesh have none. A line is
/// first cut into `pieces`, and a part of the mesh that lies within one of them, between two gaps,
/// is missed.
std::vector<std::vector<Chord>> chords(const Mesh& mesh, const Vector& start,
                                       std::span<const Vector> ends, int pieces = 256);

/// For each point, the components of the cell's value or, if `linear`, of a reconstruction that
/// is exact for linear fields and takes the boundary's value on the boundary.
std::vector<std::vector<double>> sample(const VolField& field, std::span<const SamplePoint> points,
                                        bool linear);

/// The components on boundary faces, each of which one rank has.
std::vector<std::vector<double>> sampleFaces(const VolField& field,
                                             std::span<const std::optional<Index>> faces);

/// From each rank's part of a field's components, point after point, to the values by point.
std::vector<std::vector<double>> sumOverRanks(const VolField& field, std::vector<double> all);

} // namespace couplet
