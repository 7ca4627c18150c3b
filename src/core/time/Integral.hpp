// The integral of a rate over time.
#pragma once

#include <functional>

namespace couplet {

/// To nearly round-off, also where `rate` has kinks.
double integralOver(const std::function<double(double)>& rate, double from, double to);

} // namespace couplet
