#include "core/dictionary/Accounting.hpp"

#include "core/Log.hpp"
#include "core/dictionary/Spelling.hpp"
#include "core/io/Joined.hpp"

#include <fmt/core.h>

#include <map>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

namespace couplet::accounting {

namespace {

/// The same for an entry however often its file is read. It sorts as the file does.
using Identity = std::tuple<std::string, int, int, std::string>;

Identity identityOf(const Entry& entry)
{
    Location where = entry.location();
    return {std::move(where.file), where.line, entry.ordinal(), entry.key()};
}

struct Ledger
{
    /// The entries on record, each with the missing key that it resembles, if any.
    std::map<Identity, std::string> recorded;
    std::set<Identity> read;
    std::set<Identity> excused;
    /// Those on record that are dictionaries.
    std::set<Identity> dictionaries;
    /// The long dictionaries that are on record, by their first and last entries.
    std::set<std::pair<Identity, Identity>> lists;
    /// Files whose name resembles that of a missing one.
    std::map<std::string, std::string> suspectFiles;
    std::set<std::string> foundFiles;
};

thread_local std::unique_ptr<Ledger> ledger;
thread_local bool paused = false;

Ledger* openLedger()
{
    return paused ? nullptr : ledger.get();
}

/// The mesh's files and OpenFOAM's own templates hold much that is meant for other programs.
bool isUsersOwn(const Entry& entry)
{
    const std::string file = entry.location().file;
    for (const std::string_view part : {"polyMesh/", "blockMeshDict", "caseDicts/", "/uniform/"}) {
        if (file.find(part) != std::string::npos) {
            return false;
        }
    }
    return entry.key() != "FoamFile";
}

bool resembles(const Entry& entry, std::string_view key)
{
    const std::string meant(key);
    return std::abs(std::ssize(entry.key()) - std::ssize(key)) <= 2 && !entry.isPattern()
           && nearestName(entry.key(), {&meant, 1})
           && !spelling::nameDifferentFields(entry.key(), key);
}

/// An entry that nothing has read.
struct Leftover
{
    Location where;
    std::string key;
    std::string meant;
    std::vector<std::string> repeats{};
};

/// Each field repeats the entry for a patch that the mesh lacks, and that is one fault.
std::vector<Leftover> leftoversOf(const Ledger& closed)
{
    std::vector<Leftover> leftovers;
    std::map<std::string, std::size_t> firstWithKey;
    for (const auto& [identity, meant] : closed.recorded) {
        if (closed.read.contains(identity)
            || (meant.empty() && closed.excused.contains(identity))) {
            continue;
        }
        const auto& [file, line, ordinal, key] = identity;
        if (meant.empty() && closed.dictionaries.contains(identity)) {
            if (const auto [first, isNew] = firstWithKey.emplace(key, leftovers.size()); !isNew) {
                leftovers[first->second].repeats.push_back(toString({file, line}));
                continue;
            }
        }
        leftovers.push_back({{file, line}, key, meant});
    }
    return leftovers;
}

} // namespace

void watch()
{
    ledger = std::make_unique<Ledger>();
}

void report()
{
    const std::unique_ptr<Ledger> closed = std::move(ledger);
    if (!closed) {
        return;
    }
    for (const auto& [file, meant] : closed->suspectFiles) {
        if (!closed->foundFiles.contains(file)) {
            spelling::warn({file}, file.substr(file.rfind('/') + 1), meant);
        }
    }
    for (const auto& [where, key, meant, repeats] : leftoversOf(*closed)) {
        if (meant.empty()) {
            log::warning(fmt::format(R"({}: "{}" is ignored: nothing reads it here{}{})",
                                     toString(where), key, repeats.empty() ? "" : ", or at ",
                                     joined(repeats, ", ")));
        } else {
            spelling::warn(where, key, meant);
        }
    }
}

Pause::Pause() : wasPaused_(std::exchange(paused, true)) {}

Pause::~Pause()
{
    paused = wasPaused_;
}

void noteRead(const Entry& entry)
{
    if (Ledger* open = openLedger()) {
        open->read.insert(identityOf(entry));
    }
}

void noteHarmless(const Entry& entry)
{
    if (openLedger() == nullptr) {
        return;
    }
    noteRead(entry);
    for (const Token& token : entry.tokens()) {
        if (token.dictionary) {
            token.dictionary->ignoreRest();
        }
    }
}

void excuse(const Dictionary& dictionary)
{
    Ledger* open = openLedger();
    if (open == nullptr) {
        return;
    }
    for (const Entry& entry : dictionary.entries()) {
        open->excused.insert(identityOf(entry));
        for (const Token& token : entry.tokens()) {
            if (token.dictionary) {
                excuse(*token.dictionary);
            }
        }
    }
}

void noteSearch(std::span<const Entry> entries, std::string_view key, bool found)
{
    Ledger* open = openLedger();
    if (open == nullptr) {
        return;
    }
    // Each of thousands of patches is looked up, and going through all of them each time is slow.
    constexpr std::size_t longList = 100;
    const bool isOnRecord =
        entries.size() > longList
        && !open->lists.emplace(identityOf(entries.front()), identityOf(entries.back())).second;
    if (isOnRecord && found) {
        return;
    }
    for (const Entry& entry : entries) {
        if (entry.isPattern() && entry.matches(key)) {
            open->read.insert(identityOf(entry)); // A default, even if another entry overrides it.
        }
        if (isUsersOwn(entry)) {
            std::string& meant = open->recorded[identityOf(entry)];
            if (entry.isDictionary()) {
                open->dictionaries.insert(identityOf(entry));
            }
            if (!found && meant.empty() && resembles(entry, key)) {
                meant = key;
            }
        }
    }
}

void noteFoundFile(const std::string& present)
{
    if (Ledger* open = openLedger()) {
        open->foundFiles.insert(present);
    }
}

void noteMissingFile(const std::string& name, const std::string& present)
{
    if (Ledger* open = openLedger()) {
        open->suspectFiles.emplace(present, name);
    }
}

} // namespace couplet::accounting
