// A formula of position and time, such as "24*y*(0.5 - y)".
#pragma once

#include "core/Error.hpp"
#include "core/Types.hpp"

#include <string_view>

namespace couplet {

class Expression
{
public:
    /// A vector is written "vector(a, b, c)". Throws InputError at `where` for a faulty formula
    /// or one with another number of components.
    Expression(std::string_view formula, int components, const Location& where);

    /// A scalar is the first component. Throws InputError where the value is not finite.
    Vector operator()(const Vector& position, double time) const;
    bool dependsOnTime() const;
};

} // namespace couplet
