// The names and columns of the tables of forces, in our own layout and in each OpenFOAM's.
#pragma once

#include "postProcessing/FunctionObject.hpp"

namespace couplet {

// `layout` is null for our own.

/// Each has the total, and then the pressure's, the viscous and perhaps the porous part, in
/// brackets.
std::vector<FunctionObject::Row> forceRows(const Dialect* layout, std::vector<std::string> force,
                                           std::vector<std::string> moment);

/// `cells` are Cd, Cs, Cl, the moments about those axes, and the front and rear shares of the
/// three.
FunctionObject::Row coefficientRow(const Dialect* layout, const std::vector<std::string>& cells);

} // namespace couplet
