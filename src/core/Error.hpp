// The two ways in which a run fails: bad input (exit status 1) and divergence (exit status 2).
#pragma once

#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace couplet {

/// A place in the user's files. The file is named from the case directory; line 0 is all of it.
struct Location
{
    std::string file;
    int line = 0;
};

/// "0/U:27", or "0/U" for the whole file.
std::string toString(const Location& where);

/// Reads "0/U:27: message".
class InputError : public std::runtime_error
{
public:
    InputError(const Location& where, std::string_view message);
};

class Divergence : public std::runtime_error
{
public:
    using std::runtime_error::runtime_error;
};

/// The candidate of which `name` is most likely a misspelling, if any is close.
std::optional<std::string> nearestName(std::string_view name,
                                       std::span<const std::string> candidates);

/// `unknown boundary condition "fixedValu". Did you mean "fixedValue"?`, or the list of valid
/// names when none is close.
std::string unknownName(std::string_view kind, std::string_view name,
                        std::span<const std::string> valid);

} // namespace couplet
