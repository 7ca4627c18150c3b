// A formula of position and time, such as "24*y*(0.5 - y)".
#pragma once

#include "core/Error.hpp"
#include "core/Types.hpp"

#include <memory>
#include <string_view>
#include <vector>

namespace couplet {

/// One object is for one thread at a time; copies are independent.
class Expression
{
public:
    /// A vector is written "vector(a, b, c)". Throws InputError at `where` for a faulty formula
    /// or one with another number of components.
    Expression(std::string_view formula, int components, const Location& where);
    Expression(const Expression& other);
    Expression(Expression&& other) noexcept;
    Expression& operator=(Expression other) noexcept;
    ~Expression();

    /// A scalar is the first component. Throws InputError where the value is not finite.
    Vector operator()(const Vector& position, double time) const;
    bool dependsOnTime() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// The one or three components of a formula without variables, as #calc and #eval hold.
std::vector<double> calculate(std::string_view formula, const Location& where);

} // namespace couplet
