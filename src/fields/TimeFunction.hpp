// A scalar or vector setting that may vary with time: a constant, a table, a polynomial or a sine.
#pragma once

#include "core/Dictionary.hpp"

#include <functional>

namespace couplet {

class TimeFunction
{
public:
    /// Reads `key`, in any of the forms that OpenFOAM calls a Function1.
    TimeFunction(const Dictionary& settings, std::string_view key, int components,
                 const Dimensions& dimensions);

    /// A scalar is the first component.
    Vector operator()(double time) const { return function_(time); }

private:
    std::function<Vector(double)> function_;
};

} // namespace couplet
