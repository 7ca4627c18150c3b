#include "core/Spelling.hpp"

#include "core/Log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

namespace couplet::spelling {

namespace {

struct Suspect
{
    Location where;
    std::string written;
    std::string meant;
};

struct Notes
{
    std::vector<Suspect> suspects;
    std::set<std::pair<std::string, std::string>> found; ///< By place and key.
};

thread_local std::unique_ptr<Notes> notes;

/// The field in a key such as div(phi,k) or kFinal, in lower case. Empty if there is none.
std::string fieldIn(std::string_view key)
{
    std::string field;
    if (key.ends_with("Final")) {
        field = key.substr(0, key.size() - std::string_view("Final").size());
    } else if (key.ends_with(')')) {
        key = key.substr(0, key.find_last_not_of(')') + 1);
        field = key.substr(key.find_last_of("(,.") + 1);
    }
    std::ranges::transform(field, field.begin(), [](unsigned char c) { return std::tolower(c); });
    return field;
}

std::string withoutFolder(const std::string& file)
{
    return file.substr(file.rfind('/') + 1);
}

} // namespace

bool nameDifferentFields(std::string_view a, std::string_view b)
{
    const std::string first = fieldIn(a);
    const std::string second = fieldIn(b);
    return first != second && !first.empty() && !second.empty();
}

void watch()
{
    notes = std::make_unique<Notes>();
}

void report()
{
    if (const std::unique_ptr<Notes> taken = std::move(notes)) {
        for (const auto& [where, written, meant] : taken->suspects) {
            if (!taken->found.contains({toString(where), written})) {
                warn(where, written, meant);
            }
        }
    }
}

void noteFound(const Entry& entry)
{
    if (notes) {
        notes->found.emplace(toString(entry.location()), entry.key());
    }
}

void noteMissing(std::string_view key, std::span<const Entry> present)
{
    if (!notes) {
        return;
    }
    const std::string meant(key);
    for (const Entry& entry : present) {
        if (std::abs(std::ssize(entry.key()) - std::ssize(key)) <= 2 && !entry.isPattern()
            && nearestName(entry.key(), {&meant, 1}) && !nameDifferentFields(entry.key(), key)) {
            notes->suspects.push_back({entry.location(), entry.key(), meant});
        }
    }
}

void noteFoundFile(const std::string& present)
{
    if (notes) {
        notes->found.emplace(present, withoutFolder(present));
    }
}

void noteMissingFile(const std::string& name, const std::string& present)
{
    if (notes) {
        notes->suspects.push_back({{present}, withoutFolder(present), name});
    }
}

void warn(const Location& where, std::string_view written, std::string_view meant)
{
    log::warning(
        fmt::format(R"({}: "{}" is ignored. Did you mean "{}"?)", toString(where), written, meant));
}

} // namespace couplet::spelling
