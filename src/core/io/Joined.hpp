// A list as text. fmt::join would do, but its header costs each library two seconds to compile.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

namespace couplet {

/// Each item is formatted by `form`.
std::string joined(const auto& items, std::string_view separator, std::string_view form = "{}")
{
    std::string text;
    for (std::string_view gap; const auto& item : items) {
        text += gap;
        text += fmt::format(fmt::runtime(form), item);
        gap = separator;
    }
    return text;
}

} // namespace couplet
