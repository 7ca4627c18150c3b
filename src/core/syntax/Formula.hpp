// Rewrites a formula in C++ or OpenFOAM spelling as scalar formulas that muParser reads.
#pragma once

#include "core/Error.hpp"

#include <vector>

namespace couplet {

/// One formula for a scalar and three for a vector. Vectors may be added, scaled, measured with
/// mag and taken apart with .x(); any other use of one is an InputError.
std::vector<std::string> scalarFormulas(std::string_view formula, const Location& where);

[[noreturn]] void failInFormula(std::string_view formula, const Location& where,
                                std::string_view cause);

} // namespace couplet
