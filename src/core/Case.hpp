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

    const Dialect& dialect() const { return *dialect_; }
    /// For the dictionaries, which may outlive the case.
    const std::shared_ptr<const Dialect>& sharedDialect() const { return dialect_; }

    /// Whether a file such as "0/U" is there, also as U.gz or U.orig, or under 0.orig.
    bool has(std::string_view file) const;
    Dictionary read(std::string_view file) const;
    std::optional<Dictionary> readIfPresent(std::string_view file) const;

    /// From now on, reading `file` gives `entries`, such as "nu 1e-3;", in place of its own.
    /// Sub-dictionaries are merged. The file does not change, nor do its macros see them.
    Case& set(std::string_view file, std::string_view entries);
    /// For whoever parses a file without `read`.
    Dictionary withOverrides(std::string_view file, Dictionary contents) const;

    /// The name under which `file` is really there, such as "0.orig/U.gz" for "0/U".
    std::optional<std::string> locate(std::string_view file) const;

    /// As locate, but a missing file is an error.
    std::string require(std::string_view file) const;

    /// The absolute path of a file that is named from the case directory.
    std::string path(std::string_view file) const;

    /// From now on, the log and the function objects' files are laid out as in the case's dialect.
    void useOpenFoamLayout();

private:
    void renewDialect();

    std::string directory_;
    std::vector<std::pair<std::string, Dictionary>> overrides_; ///< By file, in order.
    std::shared_ptr<const Dialect> dialect_ = std::make_shared<Dialect>();
};

} // namespace couplet
