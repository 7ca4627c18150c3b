// The regular expression of a quoted key: POSIX extended, with (?i), (?:...) and \d.
#pragma once

#include "core/Error.hpp"

#include <regex.h>

namespace couplet {

class Pattern
{
public:
    Pattern(std::string_view text, const Location& where);
    Pattern(const Pattern&) = delete;
    Pattern& operator=(const Pattern&) = delete;
    ~Pattern();

    /// Whether all of `name` matches.
    bool matches(std::string_view name) const;

private:
    regex_t compiled_{};
};

} // namespace couplet
