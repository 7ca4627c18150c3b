// Which faces of a surface lie near another face.
#pragma once

#include "mesh/interfaces/Overlaps.hpp"

namespace couplet {

/// The pairs whose bounding boxes meet, when each is widened by a tenth of its diagonal. In order.
std::vector<std::array<Label, 2>> nearFaces(const InterfaceSide& first,
                                            const InterfaceSide& second);

} // namespace couplet
