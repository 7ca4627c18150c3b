#include "core/Error.hpp"

#include "core/dictionary/StandardNames.hpp"
#include "core/io/Joined.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

namespace couplet {
namespace {

char lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

/// Insertions, deletions, replacements and swaps of neighbours, ignoring letter case.
std::size_t editDistance(std::string_view a, std::string_view b)
{
    std::vector<std::vector<std::size_t>> cost(a.size() + 1,
                                               std::vector<std::size_t>(b.size() + 1));
    const auto same = [&](std::size_t i, std::size_t j) {
        return lower(a[i - 1]) == lower(b[j - 1]);
    };
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                   cost[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
            if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a.size()][b.size()];
}

} // namespace

std::string toString(const Location& where)
{
    return where.line > 0 ? fmt::format("{}:{}", where.file, where.line) : where.file;
}

InputError::InputError(const Location& where, std::string_view message)
    : std::runtime_error(where.file.empty() ? std::string(message)
                                            : fmt::format("{}: {}", toString(where), message))
{}

std::optional<std::string> nearestName(std::string_view name,
                                       std::span<const std::string> candidates)
{
    // Short names, such as k and p, differ by one letter without being misspelt.
    constexpr std::size_t lettersPerSlip = 4;
    constexpr std::size_t longestName = 200;
    std::size_t limit = std::min<std::size_t>(name.size() / lettersPerSlip, 2) + 1;
    std::optional<std::string> nearest;
    for (const std::string& candidate : candidates) {
        if (std::max(name.size(), candidate.size()) > longestName) {
            continue;
        }
        if (const std::size_t distance = editDistance(name, candidate); distance < limit) {
            limit = distance;
            nearest = candidate;
        }
    }
    return nearest;
}

std::string unknownName(std::string_view kind, std::string_view name,
                        std::span<const std::string> valid)
{
    const std::string names = joined(valid, ", ");
    if (isStandardName(kind, name)) {
        constexpr std::size_t longestList = 150;
        return fmt::format(R"(the {} "{}" is not supported, though OpenFOAM has it{})", kind, name,
                           names.size() <= longestList ? ". Supported: " + names : "");
    }
    const std::string message = fmt::format("unknown {} \"{}\".", kind, name);
    if (const auto nearest = nearestName(name, valid)) {
        return fmt::format("{} Did you mean \"{}\"?", message, *nearest);
    }
    return valid.empty() ? message : message + " Valid names: " + names;
}

} // namespace couplet
