// Bounds on what a file may ask of the reader, far above real use. docs/files.md states them.
#pragma once

#include "core/Types.hpp"

#include <limits>

namespace couplet::limits {

/// Dictionaries, brackets or macros inside one another.
inline constexpr int nesting = 100;
inline constexpr int includeDepth = 32;
inline constexpr int includes = 10'000;
/// Tokens that macros and includes may add to one file.
inline constexpr Index growth = 1'000'000;
inline constexpr Index listSize = std::numeric_limits<Label>::max();
/// Elements of an `N{value}` that has to be spelt out before its size can be checked.
inline constexpr Index repeatedElements = 100'000'000;
inline constexpr Index formulaLength = 10'000;
inline constexpr Index patternLength = 10'000;

} // namespace couplet::limits
