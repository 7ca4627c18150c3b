#include "core/dictionary/Choice.hpp"

#include <algorithm>

namespace couplet {

int placeAmong(const Entry& entry, const std::vector<std::string>& names)
{
    const auto word = entry.as<std::string>();
    const auto found = std::ranges::find(names, word);
    if (found == names.end()) {
        entry.fail(unknownName(entry.key(), word, names));
    }
    return static_cast<int>(found - names.begin());
}

} // namespace couplet
