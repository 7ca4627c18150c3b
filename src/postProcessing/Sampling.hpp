// Values between the cell centres, and the cells that a line passes through.
#pragma once

#include "fields/VolField.hpp"

namespace couplet {

/// A point within a cell.
struct SamplePoint
{
    Vector position{};
    Index node = 0;
};

/// The part of a line within one cell, as fractions of the whole.
struct Chord
{
    Index node = 0;
    double from = 0;
    double to = 0;
};

inline Vector between(const Vector& start, const Vector& end, double fraction)
{
    return sum(start, scaled(difference(end, start), fraction));
}

/// In order from start to end. Parts outside the mesh have none. The line is first cut into
/// `pieces`, and a part of the mesh that lies within one of them, between two gaps, is missed.
std::vector<Chord> chords(const Mesh& mesh, const Vector& start, const Vector& end,
                          int pieces = 256);

/// For each point, the components of the cell's value or, if `linear`, of a reconstruction that
/// is exact for linear fields and takes the boundary's value on the boundary.
std::vector<std::vector<double>> sample(const VolField& field, std::span<const SamplePoint> points,
                                        bool linear);

} // namespace couplet
