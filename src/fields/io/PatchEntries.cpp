#include "fields/io/PatchEntries.hpp"

#include "core/dictionary/Accounting.hpp"
#include "core/io/Joined.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ranges>

namespace couplet {

namespace {

/// OpenFOAM's, also those that no mesh of ours can have.
bool isConstraintType(std::string_view type)
{
    constexpr std::array<std::string_view, 9> stems{"cyclic",       "empty",       "internal",
                                                    "overset",      "processor",   "wedge",
                                                    "nonConformal", "nonuniformT", "symmetry"};
    return std::ranges::any_of(stems, [&](auto stem) { return type.starts_with(stem); });
}

bool isInGroup(const Patch& patch, const std::string& group)
{
    return std::ranges::find(patch.groups, group) != patch.groups.end();
}

/// Whether it is meant for a patch that the mesh lacks. A constraint says nothing that a mesh with
/// such a patch would not say itself, and blockMesh makes defaultFaces only when it needs to.
bool isStray(const Entry& entry, std::span<const Patch> patches)
{
    const accounting::Pause glance;
    const auto applies = [&](const Patch& patch) {
        return entry.matches(patch.name) || isInGroup(patch, entry.key());
    };
    if (!entry.isDictionary() || entry.key() == "defaultFaces"
        || std::ranges::any_of(patches, applies)) {
        return false;
    }
    const Entry* type = entry.dictionary().findExact("type");
    return type == nullptr || type->tokens().empty() || !isConstraintType(type->tokens()[0].text);
}

} // namespace

const Entry* findPatchEntry(const Dictionary& boundary, const Patch& patch)
{
    const Entry* match = boundary.find(patch.name);
    if (match != nullptr && match->key() == patch.name) {
        return match;
    }
    for (const Entry& entry : boundary.entries() | std::views::reverse) {
        if (isInGroup(patch, entry.key())) {
            accounting::noteRead(entry);
            return &entry;
        }
    }
    return patch.type == "empty" ? nullptr : match;
}

void failForMissingEntry(const Dictionary& boundary, const Patch& patch,
                         std::span<const Patch> patches)
{
    std::vector<std::string> strays;
    for (const Entry& entry : boundary.entries()) {
        if (!entry.isPattern() && isStray(entry, patches)) {
            strays.push_back(fmt::format("\"{}\"", entry.key()));
        }
    }
    boundary.fail(fmt::format("boundaryField has no entry for patch \"{}\"{}{}", patch.name,
                              strays.empty() ? "" : ". The mesh has no patch named ",
                              joined(strays, ", ")));
}

void ignoreSpareEntries(const Dictionary& boundary, std::span<const Patch> patches)
{
    for (const Entry& entry : boundary.entries()) {
        // A file that several fields or cases include may well serve other meshes too.
        const bool isShared = entry.location().file != boundary.location().file;
        if (entry.isDictionary() && (isShared || !isStray(entry, patches))) {
            accounting::noteRead(entry);
        }
    }
}

std::vector<Entry> keysOf(const Entry& names)
{
    std::vector<Entry> keys;
    for (const Entry& item : names.isList() ? names.list() : std::vector{names}) {
        const auto name = item.as<std::string>();
        keys.emplace_back(name, names.location(), std::vector<Token>{},
                          item.tokens().front().kind == Token::Kind::string);
    }
    return keys;
}

std::vector<Index> patchesNamed(std::span<const Patch> patches, const Entry& names)
{
    std::vector<Index> selected;
    for (const Entry& item : keysOf(names)) {
        const std::size_t before = selected.size();
        const auto matches = [&](const std::string& name) { return item.matches(name); };
        std::vector<std::string> known;
        for (const Patch& patch : patches) {
            if (matches(patch.name) || std::ranges::any_of(patch.groups, matches)) {
                selected.push_back(std::ssize(known));
            }
            known.push_back(patch.name);
        }
        if (selected.size() == before) {
            names.fail(unknownName("patch", item.key(), known));
        }
    }
    std::ranges::sort(selected);
    selected.erase(std::ranges::unique(selected).begin(), selected.end());
    return selected;
}

void ignoreCommonSettings(const Dictionary& settings)
{
    // patchType lets a constraint patch have another condition, which is refused by itself.
    settings.ignore({"value", "patchType", "libs", "useImplicit"});

    // The names of the fields that a condition consults, where they are the usual ones.
    const auto isUsualName = [](const std::string& key, const std::string& name) {
        constexpr std::array<std::string_view, 9> fields{"phi", "rho", "psi", "U",     "p",
                                                         "T",   "k",   "nut", "alphat"};
        return std::ranges::find(fields, key) != fields.end()
               && (name == key || name == "thermo:" + key
                   || (name == "none" && (key == "rho" || key == "psi")));
    };
    for (const Entry& entry : settings.entries()) {
        if (entry.tokens().size() == 1 && isUsualName(entry.key(), entry.tokens()[0].text)) {
            accounting::noteRead(entry);
        }
    }
}

} // namespace couplet
