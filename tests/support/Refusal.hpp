// For tests of bad input.
#pragma once

#include "core/Error.hpp"

#include <string>

namespace couplet {

/// The message of the InputError that `action` throws, or "accepted".
template <class Action>
std::string refusal(const Action& action)
{
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

} // namespace couplet
