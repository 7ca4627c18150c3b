// A keyword that picks one of a few names.
#pragma once

#include "core/Dictionary.hpp"

#include <algorithm>

namespace couplet {

/// The place that the entry's word has among `names`. Any other word is an error.
int placeAmong(const Entry& entry, const std::vector<std::string>& names);

/// The enumerator in that place.
template <class Enum>
Enum chosen(const Entry& entry, const std::vector<std::string>& names)
{
    return static_cast<Enum>(placeAmong(entry, names));
}

} // namespace couplet
