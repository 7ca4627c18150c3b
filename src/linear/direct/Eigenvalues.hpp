// Small dense problems, for the libraries that do not include Eigen themselves.
#pragma once

#include "core/Types.hpp"

namespace couplet {

/// Of the symmetric part, in rising order.
Vector symmetricEigenvalues(const std::array<Vector, 3>& rows);

} // namespace couplet
