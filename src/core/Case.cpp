#include "core/Case.hpp"

#include "core/dictionary/Accounting.hpp"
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

/// What a solver stores beside the velocity, and which means nothing beside another one.
bool belongsToVelocity(std::string_view file)
{
    return file == "0/phi" || file.starts_with("0/uniform/");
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
    renewDialect();
}

void Case::renewDialect()
{
    Dialect dialect = findDialect(*this);
    dialect.directory = directory_;
    dialect.shapesOutput = dialect_->shapesOutput;
    dialect_ = std::make_shared<Dialect>(dialect);
}

void Case::useOpenFoamLayout()
{
    Dialect dialect = *dialect_;
    dialect.shapesOutput = true;
    dialect_ = std::make_shared<Dialect>(dialect);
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
    std::error_code error;
    const bool skipsOriginals =
        belongsToVelocity(file)
        && (fs::is_regular_file(path("0/U"), error) || fs::is_regular_file(path("0/U.gz"), error));
    for (const std::string_view suffix : {"", ".gz", ".orig", ".orig.gz"}) {
        if (skipsOriginals && suffix == ".orig") {
            return std::nullopt;
        }
        if (std::string name = std::string(file).append(suffix);
            fs::is_regular_file(path(name), error)) {
            accounting::noteFoundFile(name);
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
    // faOptions belongs to the finite-area method.
    const fs::path wanted = file;
    const std::string name = wanted.filename();
    if (wanted.parent_path() == "constant" || wanted.parent_path() == "system") {
        if (const auto near = nearestSibling(path(file));
            near && !near->starts_with(name) && *near != "faOptions") {
            accounting::noteMissingFile(name, wanted.parent_path() / *near);
        }
    }
    return false;
}

Dictionary Case::read(std::string_view file) const
{
    const std::string name = require(file);
    const Source source(path(name), name);
    Scanner scanner(source, name);
    return withOverrides(file, Parser(scanner, this).readFile());
}

Dictionary Case::withOverrides(std::string_view file, Dictionary contents) const
{
    const std::optional<std::string> name = overrides_.empty() ? std::nullopt : locate(file);
    for (const auto& [overridden, entries] : overrides_) {
        for (const Entry& entry : overridden == name ? entries.entries() : std::span<Entry>{}) {
            contents.merge(entry);
        }
    }
    return contents;
}

Case& Case::set(std::string_view file, std::string_view entries)
{
    std::string name = require(file);
    Scanner scanner(entries, name + " (as set by the program)");
    Dictionary parsed = Parser(scanner, this).readFile();
    overrides_.emplace_back(std::move(name), std::move(parsed));
    renewDialect();
    return *this;
}

std::optional<Dictionary> Case::readIfPresent(std::string_view file) const
{
    return has(file) ? std::optional(read(file)) : std::nullopt;
}

} // namespace couplet
