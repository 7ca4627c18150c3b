// The few value types that every library shares.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace couplet {

/// A position in an array. Signed, so that a stride may be subtracted.
using Index = std::ptrdiff_t;

/// A stored cell, face or point number: half the memory of an Index.
using Label = std::int32_t;

/// Cartesian components, x first.
using Vector = std::array<double, 3>;

constexpr double dot(const Vector& a, const Vector& b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

constexpr Vector cross(const Vector& a, const Vector& b)
{
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

constexpr Vector sum(const Vector& a, const Vector& b)
{
    return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

constexpr Vector difference(const Vector& a, const Vector& b)
{
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

constexpr Vector scaled(const Vector& a, double factor)
{
    return {factor * a[0], factor * a[1], factor * a[2]};
}

inline double magnitude(const Vector& a)
{
    return __builtin_sqrt(dot(a, a));
}

} // namespace couplet
