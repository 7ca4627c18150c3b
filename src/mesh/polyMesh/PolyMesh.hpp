// A mesh as constant/polyMesh stores it: points, faces that list their points, and the cells on
// either side of each face. A face's normal follows the right-hand rule and leaves its owner.
#pragma once

#include "core/Types.hpp"
#include "core/io/ListFile.hpp"
#include "core/parallel/Communicator.hpp"
#include "mesh/Patch.hpp"

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace couplet {

inline constexpr const char* meshDirectory = "constant/polyMesh";

/// Where one rank's cells lie in the user's mesh.
struct MeshPiece
{
    /// A face towards another rank.
    struct Cut
    {
        Label rank = -1;
        bool reversed = false; ///< The user's owner is on that rank.
    };

    const Communicator* ranks = nullptr;
    std::vector<Label> userCells; ///< Ascending.
    std::vector<Label> userFaces;
    std::vector<Label> userPoints; ///< Ascending.
    std::vector<Cut> cuts;         ///< They are the last faces, and belong to no patch.

    // Of the user's mesh.
    Index cells = 0;
    Index internalFaces = 0;
    Index faces = 0;
    Index points = 0;
    std::vector<Patch> patches;
};

struct PolyMesh
{
    std::vector<Vector> points;
    FaceList faces;
    std::vector<Label> owner;
    std::vector<Label> neighbour; ///< Of the internal faces, which come first.
    std::vector<Patch> patches;
    Index cells = 0;
    std::shared_ptr<const MeshPiece> piece{}; ///< Null if the mesh is whole.

    /// The whole mesh. Checks that every list has the right length and every label is in range.
    static PolyMesh read(const Case& files);

    Index faceCount() const { return std::ssize(owner); }
    Index internalFaces() const { return std::ssize(neighbour); }
    Index firstCut() const { return faceCount() - (piece ? std::ssize(piece->cuts) : 0); }

    Label userFace(Index f) const { return piece ? piece->userFaces[f] : static_cast<Label>(f); }
    Label userPoint(Label point) const { return piece ? piece->userPoints[point] : point; }
    Index userCellCount() const { return piece ? piece->cells : cells; }
    const std::vector<Patch>& userPatches() const { return piece ? piece->patches : patches; }
    int rank() const { return piece ? piece->ranks->rank() : 0; }

    /// What each piece has found, one after another. All ranks must ask.
    template <class T>
    std::vector<T> fromAllRanks(std::vector<T> own) const
    {
        return piece ? piece->ranks->gatherToAll<T>(own) : own;
    }
    /// The sums over all pieces, in place.
    void addUp(std::span<double> values) const;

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
