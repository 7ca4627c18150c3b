// A mesh of any cells, on an indexed grid. They are renumbered for locality.
#pragma once

#include "mesh/Mesh.hpp"
#include "mesh/PolyGeometry.hpp"

namespace couplet {

inline ShortVector shortened(const Vector& vector)
{
    return {static_cast<float>(vector[0]), static_cast<float>(vector[1]),
            static_cast<float>(vector[2])};
}

/// Which cells of a mesh merge, and where its faces are found afterwards.
struct Grouping
{
    std::vector<Label> parents; ///< By node.
    Index count = 0;
    /// By face: its slot plus one, negative if that points the other way, or 0 inside a group.
    std::vector<Label> faces;
    std::vector<Label> boundaryFaces;
};

class PolyhedralMesh : public Mesh
{
public:
    /// `reason` says, for the log, why the mesh is not treated as rectilinear.
    PolyhedralMesh(const PolyMesh& mesh, std::string reason);

    /// A level of multigrid, which no user's file describes. Fills in the grouping's faces.
    PolyhedralMesh(const PolyhedralMesh& fine, Grouping& grouping);

    /// This rank's share of a mesh.
    PolyhedralMesh(const PolyhedralMesh& whole, const Communicator& ranks);

    FaceAddress faceAddress(Index userFace) const override;
    Vector centre(Index node) const override { return centres_[node]; }
    std::vector<Vector> faceVertices(Index boundaryFace) const override;
    std::optional<Index> nodeAt(const Vector& point) const override;
    double smallestSpacing() const override;
    std::string description() const override;

private:
    /// A face between two nodes, before the faces are sorted.
    struct Joint
    {
        Label userFace;
        Label owner;
        Label neighbour;
        bool flipped; ///< The user's owner is our neighbour.
    };

    /// Of the user's cyclic face, from its own cell's point of view.
    struct Crossing
    {
        double area;
        Vector normal;
        Vector delta;
        Vector fromOwner;
    };

    class Merging;
    class Sharing;

    /// Takes what does not depend on the cells from a mesh that this one is made from.
    void startLike(const PolyhedralMesh& other);
    void cutIntoRuns();
    Vector byDirection(const Vector& cartesian) const;
    std::vector<Crossing> joinCyclics(const PolyMesh& mesh, const PolyGeometry& geometry,
                                      std::vector<Joint>& joints);
    void addFace(const Joint& joint, const Crossing& crossing);
    void buildFaces(const PolyMesh& mesh, const PolyGeometry& geometry);
    void buildBoundary(const PolyMesh& mesh, const PolyGeometry& geometry);

    /// By how much a point lies beyond the cell's faces, and the node behind the worst of them:
    /// -1 for the boundary.
    std::pair<double, Index> excursion(Index node, const Vector& point) const;

    std::string reason_;
    std::vector<Vector> centres_;
    /// By user's face: its slot plus one, negative if it points the other way.
    std::vector<Label> faceSlots_;
    std::vector<Vector> vertices_;
    std::vector<Label> firstVertex_;
    double smallestCosine_ = 1; ///< Between a face's normal and the line of its centres.
};

} // namespace couplet
