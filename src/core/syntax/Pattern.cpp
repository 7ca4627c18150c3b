#include "core/syntax/Pattern.hpp"

#include "core/syntax/Limits.hpp"
#include "core/syntax/Scanner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace couplet {
namespace {

/// The C library copies a group for each repetition of it, and recurses on its brackets.
bool isTooLarge(std::string_view text)
{
    auto size = static_cast<double>(text.size());
    int depth = 0;
    for (std::size_t at = 0; at < text.size() && depth <= limits::nesting; ++at) {
        depth += text[at] == '(' ? 1 : 0;
        depth -= text[at] == ')' && depth > 0 ? 1 : 0;
        const char before = at > 0 ? text[at - 1] : ' ';
        if (text[at] == '{' || text[at] == ',') {
            double count = 1;
            std::from_chars(text.data() + at + 1, text.data() + text.size(), count,
                            std::chars_format::fixed);
            size *= std::max(1.0, count);
        } else if (std::string_view("+*").find(text[at]) != std::string_view::npos
                   && std::string_view(")+*?}").find(before) != std::string_view::npos) {
            size *= 2;
        }
    }
    return depth > limits::nesting || size > limits::patternLength;
}

} // namespace

Pattern::Pattern(std::string_view text, const Location& where)
{
    const auto fail = [&](std::string_view cause) {
        throw InputError(where, fmt::format("\"{}\" is not a valid regular expression: {}",
                                            text.substr(0, 80), cause));
    };
    if (isTooLarge(text)) {
        fail("it is too long or repeats too much");
    }
    const bool anyCase = text.starts_with("(?i)");
    std::string posix;
    for (std::string_view rest = text.substr(anyCase ? 4 : 0); !rest.empty();) {
        std::size_t length = rest.starts_with('\\') && rest.size() > 1 ? 2 : 1;
        if (length == 2 && isDigit(rest[1])) {
            fail("back-references are not supported");
        }
        posix += rest.starts_with("\\d") ? "[0-9]" : rest.substr(0, length);
        length = rest.starts_with("(?:") ? 3 : length;
        rest.remove_prefix(length);
    }
    const int status = regcomp(&compiled_, posix.c_str(), REG_EXTENDED | (anyCase ? REG_ICASE : 0));
    if (status != 0) {
        std::array<char, 100> cause{};
        regerror(status, &compiled_, cause.data(), cause.size());
        fail(cause.data());
    }
}

Pattern::~Pattern()
{
    regfree(&compiled_);
}

bool Pattern::matches(std::string_view name) const
{
    regmatch_t match{};
    return regexec(&compiled_, std::string(name).c_str(), 1, &match, 0) == 0 && match.rm_so == 0
           && match.rm_eo == std::ssize(name);
}

} // namespace couplet
