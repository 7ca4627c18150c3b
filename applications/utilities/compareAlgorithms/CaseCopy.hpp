// A steady copy of the user's case that stands on its own, as text in memory.
#pragma once

#include "core/Case.hpp"

#include <map>

namespace couplet {

/// The contents of a case, by file name.
using Files = std::map<std::string, std::string>;

/// All but controlDict and fvSolution, with `factor` times the cells in each direction.
Files copyCase(const Case& files, double factor);

/// The copy's controlDict. `functions` is the text of its function objects.
std::string controlsOf(const Case& files, int iterations, const std::string& functions = {});

std::string asFile(const Dictionary& contents);
void replace(Dictionary& in, const std::string& key, const Dictionary& value);

} // namespace couplet
