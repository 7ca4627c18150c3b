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

    /// The name under which `file` is really there, such as "0.orig/U.gz" for "0/U".
    std::optional<std::string> locate(std::string_view file) const;

    /// As locate, but a missing file is an error.
    std::string require(std::string_view file) const;

    /// The absolute path of a file that is named from the case directory.
    std::string path(std::string_view file) const;

private:
    std::string directory_;
};

} // namespace couplet
