// The pressure that a fan gives, against the volume that it moves.
#pragma once

#include "fields/TimeFunction.hpp"

#include <optional>

namespace couplet {

class FanCurve
{
public:
    /// A curve that is `scaled` is in terms of `rpm` and the mean diameter `dm`.
    FanCurve(const Dictionary& settings, std::string_view key, const Dimensions& units,
             bool scaled);

    /// A flow backwards counts as none.
    double operator()(double flow, double time) const;

private:
    TimeFunction curve_;
    std::optional<TimeFunction> revolutions_;
    std::optional<TimeFunction> diameter_;
};

} // namespace couplet
