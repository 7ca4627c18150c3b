// The filter width of IDDES, whose model also needs what it is made of.
#pragma once

#include "turbulence/FilterWidth.hpp"

namespace couplet {

/// Shur et al. (2008): it falls towards a wall, as far as the spacing normal to that.
class IddesWidth : public FilterWidth
{
public:
    IddesWidth(State& state, const Dictionary& coefficients);

    void followMesh() override;

    /// The cells' largest spacing.
    const Field& largest() const { return largest_->width; }

private:
    std::unique_ptr<FilterWidth> largest_;
    double cw_;
};

} // namespace couplet
