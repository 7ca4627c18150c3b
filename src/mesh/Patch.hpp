// A named part of the boundary, as constant/polyMesh/boundary lists it.
#pragma once

#include "core/Error.hpp"
#include "core/Types.hpp"

#include <cstdint>
#include <string>
#include <vector>

namespace couplet {

enum class PatchKind : std::uint8_t { generic, wall, symmetry, empty, wedge, cyclic };

struct Patch
{
    std::string name;
    std::string type; ///< The file's own word, such as symmetryPlane.
    PatchKind kind = PatchKind::generic;
    std::vector<std::string> groups;
    std::string neighbour; ///< The other half of a cyclic pair.
    Index start = 0;       ///< Its first face in the user's mesh.
    Index size = 0;
    Location location;
};

} // namespace couplet
