#include "core/time/Integral.hpp"

#include <boost/math/quadrature/gauss_kronrod.hpp>

namespace couplet {

double integralOver(const std::function<double(double)>& rate, double from, double to)
{
    // Boost's estimate of the error does not shrink with the interval, so that is kept at 1.
    constexpr unsigned deepest = 12;
    return (to - from)
           * boost::math::quadrature::gauss_kronrod<double, 15>::integrate(
               [&](double share) { return rate(from + share * (to - from)); }, 0.0, 1.0, deepest,
               1e-11);
}

} // namespace couplet
