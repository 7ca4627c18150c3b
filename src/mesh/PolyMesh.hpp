// A mesh as constant/polyMesh stores it: points, faces that list their points, and the cells on
// either side of each face. A face's normal follows the right-hand rule and leaves its owner.
#pragma once

#include "core/ListFile.hpp"
#include "core/Types.hpp"
#include "mesh/Patch.hpp"

#include <span>
#include <string>
#include <vector>

namespace couplet {

inline constexpr const char* meshDirectory = "constant/polyMesh";

struct PolyMesh
{
    std::vector<Vector> points;
    FaceList faces;
    std::vector<Label> owner;
    std::vector<Label> neighbour; ///< Of the internal faces, which come first.
    std::vector<Patch> patches;
    Index cells = 0;

    /// Checks that every list has the right length and every label is in range.
    static PolyMesh read(const Case& files);

    Index faceCount() const { return std::ssize(owner); }
    Index internalFaces() const { return std::ssize(neighbour); }

    std::span<const Label> face(Index f) const
    {
        return {faces.points.data() + faces.offsets[f], faces.points.data() + faces.offsets[f + 1]};
    }

    /// The normal, as long as the face is large.
    Vector faceArea(Index f) const;
    /// The mean of the face's points.
    Vector faceMiddle(Index f) const;
    /// "face 12 at (0.1 0.2 0)", for messages.
    std::string describeFace(Index f) const;

    /// Throws InputError for a cell that is open or whose volume is not positive.
    void checkCells() const;
};

} // namespace couplet
