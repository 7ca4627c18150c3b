// What stands between square brackets: exponents, units or the name of a quantity.
#pragma once

#include "core/Dimensions.hpp"
#include "core/Error.hpp"

namespace couplet {

struct Units
{
    Dimensions dimensions;
    /// Multiplies a value to give it in SI units.
    double factor = 1;
};

/// Reads "0 2 -1 0 0", "m^2 s^-1", "m^2/s", "cSt" or "kinematicViscosity".
Units parseUnits(std::string_view text, const Location& where);

} // namespace couplet
