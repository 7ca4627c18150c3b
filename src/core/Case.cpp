#include "core/Case.hpp"

#include "core/Spelling.hpp"
#include "core/syntax/Parser.hpp"
#include "core/syntax/Source.hpp"

#include <fmt/core.h>

#include <filesystem>

namespace couplet {

namespace fs = std::filesystem;

namespace {

std::optional<std::string> nearestSibling(const fs::path& wanted)
{
    std::vector<std::string> siblings;
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(wanted.parent_path(), error)) {
        if (entry.path().filename() != wanted.filename()) {
            siblings.push_back(entry.path().filename().string());
        }
    }
    return nearestName(wanted.filename().string(), siblings);
}

} // namespace

Case::Case(std::string_view directory)
{
    std::error_code error;
    const fs::path absolute = fs::canonical(directory.empty() ? "." : directory, error);
    if (error) {
        throw InputError({std::string(directory)},
                         "cannot open the case directory: " + error.message());
    }
    directory_ = absolute.string();
    if (!has("system/controlDict")) {
        throw InputError({"system/controlDict"},
                         fmt::format("no such file in {}. Run in a case directory, or name one "
                                     "with -case",
                                     directory_));
    }
}

const std::string& Case::directory() const
{
    return directory_;
}

std::string Case::path(std::string_view file) const
{
    return (fs::path(directory_) / file).string();
}

std::optional<std::string> Case::locate(std::string_view file) const
{
    for (const char* suffix : {"", ".gz", ".orig", ".orig.gz"}) {
        std::error_code error;
        if (std::string name = std::string(file) + suffix; fs::is_regular_file(path(name), error)) {
            spelling::noteFoundFile(name);
            return name;
        }
    }
    return file.starts_with("0/") ? locate("0.orig" + std::string(file.substr(1))) : std::nullopt;
}

std::string Case::require(std::string_view file) const
{
    if (auto name = locate(file)) {
        return *name;
    }
    const auto nearest = nearestSibling(path(file));
    throw InputError({std::string(file)},
                     nearest ? fmt::format("no such file. Is \"{}\" a misspelling of it?", *nearest)
                             : "no such file");
}

bool Case::has(std::string_view file) const
{
    if (locate(file)) {
        return true;
    }
    // A longer name is a copy that was set aside, such as fvOptions~. Fields may have any name.
    const fs::path wanted = file;
    const std::string name = wanted.filename();
    if (wanted.parent_path() == "constant" || wanted.parent_path() == "system") {
        if (const auto near = nearestSibling(path(file)); near && !near->starts_with(name)) {
            spelling::noteMissingFile(name, wanted.parent_path() / *near);
        }
    }
    return false;
}

Dictionary Case::read(std::string_view file) const
{
    const std::string name = require(file);
    const Source source(path(name), name);
    Scanner scanner(source, name);
    return Parser(scanner, this).readFile();
}

std::optional<Dictionary> Case::readIfPresent(std::string_view file) const
{
    return has(file) ? std::optional(read(file)) : std::nullopt;
}

} // namespace couplet
