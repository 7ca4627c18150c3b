// What fields and models know of a mesh, however it is addressed: its cells, its boundary, and how
// both correspond to the numbering in the user's files.
#pragma once

#include "mesh/Grid.hpp"
#include "mesh/Patch.hpp"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace couplet {

/// Consecutive boundary faces.
struct FaceRange
{
    Index first = 0;
    Index count = 0;

    Index end() const { return first + count; }
};

/// Where a user's face is found in a face array.
struct FaceAddress
{
    Index slot = 0;
    double sign = 1; ///< -1 if the user's face points the other way.
};

/// Where one rank's cells and faces lie in the user's mesh.
struct Subdomain
{
    struct Face
    {
        Label userFace;
        Label slot; ///< Plus one, and negative if the user's face points the other way.
    };

    Index userCellCount = 0;
    std::vector<Label> userCells;  ///< For each of Mesh::cellNodes; ascending.
    std::vector<Label> patchFaces; ///< For each boundary face of a patch, its place in that.
    std::vector<Face> faces;       ///< The internal and cyclic faces of these cells.
    std::string description;       ///< Of the whole mesh.
};

class Mesh
{
public:
    Mesh(const Mesh&) = delete;
    Mesh& operator=(const Mesh&) = delete;
    virtual ~Mesh() = default;

    const Grid& cells() const { return cells_; }
    int dimensions() const { return cells_.dimensions; }

    /// The Cartesian component along a direction. In 2D, direction 2 is the one not solved in;
    /// on a wedge the directions are axial, radial and tangential.
    int component(int direction) const { return components_[direction]; }

    /// A point on the axis, if the mesh is a wedge.
    const std::optional<Vector>& axis() const { return axis_; }

    /// The user's patches, with their sizes in the whole mesh.
    std::span<const Patch> patches() const { return patches_; }

    /// A patch's boundary faces: none for cyclic patches, or for the front and back in 2D.
    FaceRange faces(Index patch) const { return patchFaces_[patch]; }

    /// The sides of cells that lie on a wedge's axis without belonging to a patch.
    FaceRange axisFaces() const { return patchFaces_.back(); }

    Index boundarySize() const { return std::ssize(cells_.boundary); }
    const Vector& faceCentre(Index boundaryFace) const { return faceCentres_[boundaryFace]; }
    /// Of unit length, out of the fluid.
    const Vector& faceNormal(Index boundaryFace) const { return faceNormals_[boundaryFace]; }

    /// The node of each of the user's cells; in a parallel run, of those that this rank has.
    std::span<const Label> cellNodes() const { return cellNodes_; }
    /// Null unless this is a subdomain of the user's mesh.
    const Subdomain* subdomain() const { return subdomain_.get(); }
    const Subdomain* portion() const { return subdomain(); } ///< Its earlier name.
    Index userCellCount() const
    {
        return subdomain_ ? subdomain_->userCellCount : std::ssize(cellNodes_);
    }
    /// The node of a cell as the user numbers it, unless another rank has it.
    std::optional<Index> nodeOfCell(Index userCell) const;
    Index internalFaceCount() const { return internalFaces_; }

    /// For the user's internal and cyclic faces. A subdomain has Subdomain::faces instead.
    virtual FaceAddress faceAddress(Index userFace) const = 0;
    virtual Vector centre(Index node) const = 0;
    /// The corners of a boundary face in turn; in 2D, the two ends of its edge in the middle plane.
    virtual std::vector<Vector> faceVertices(Index boundaryFace) const = 0;
    virtual std::optional<Index> nodeAt(const Vector& point) const = 0;
    virtual double smallestSpacing() const = 0;
    /// Of a plane mesh, across its plane.
    virtual double thickness() const { return 0; }

    /// For the log: "128 x 128 cells, rectilinear".
    virtual std::string description() const = 0;

    /// Whether its points move during the run. Models and function objects are then told each time.
    bool moves() const { return moves_; }
    /// How often they have.
    Index moveCount() const { return moveCount_; }

    /// @cond INTERNAL
    /// Null unless the cells are groups of that mesh's, and stand in for the user's. Each group,
    /// and each boundary face, then takes from the case's files what its first member would.
    const Mesh* finer() const { return finer_; }
    /// By node of the finer mesh, its group.
    std::span<const Label> groupsOfFiner() const { return groupsOfFiner_; }
    /// By node. Whoever finds it first leaves it here, for the coarser meshes.
    mutable Buffer<float> wallDistances;
    /// @endcond

protected:
    Mesh() = default;

    Grid cells_;
    std::array<int, 3> components_{0, 1, 2};
    std::optional<Vector> axis_;
    std::vector<Patch> patches_;
    std::vector<FaceRange> patchFaces_;
    std::vector<Vector> faceCentres_;
    std::vector<Vector> faceNormals_;
    std::vector<Label> cellNodes_;
    Index internalFaces_ = 0;
    bool moves_ = false;
    Index moveCount_ = 0;
    const Mesh* finer_ = nullptr;
    std::span<const Label> groupsOfFiner_;
    std::unique_ptr<const Subdomain> subdomain_;
    std::unique_ptr<const Subdomain>& portion_ = subdomain_; ///< Its earlier name.
};

} // namespace couplet
