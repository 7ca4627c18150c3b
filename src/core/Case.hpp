// A case directory, and the reading of the files in it.
#pragma once

#include "core/Dictionary.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace couplet {

class Case
{
public:
    /// Throws InputError unless the directory holds system/controlDict.
    explicit Case(std::string_view directory);

    /// The absolute path.
    const std::string& directory() const;

    /// Whether a file such as "0/U" is there, also as U.gz or U.orig, or under 0.orig.
    bool has(std::string_view file) const;
    Dictionary read(std::string_view file) const;
    std::optional<Dictionary> readIfPresent(std::string_view file) const;
};

} // namespace couplet
