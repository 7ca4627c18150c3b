// A mesh of any cells, on an indexed grid. They are renumbered for locality.
#pragma once

#include "mesh/Mesh.hpp"
#include "mesh/interfaces/InterfaceParts.hpp"
#include "mesh/polyMesh/PolyGeometry.hpp"
#include "mesh/structured/MeshLines.hpp"
#include "mesh/unstructured/FaceTable.hpp"

namespace couplet {

struct CoupledFaces;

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
    /// The whole of a mesh, or this rank's subdomain if `mesh` is a piece. `reason` says, for the
    /// log, why it is not treated as rectilinear.
    PolyhedralMesh(const PolyMesh& mesh, std::string reason);

    /// A level of multigrid, which no user's file describes. Fills in the grouping's faces.
    PolyhedralMesh(const PolyhedralMesh& fine, Grouping& grouping);

    /// Lets such a level read the case's files: see Mesh::finer.
    void standInFor(const PolyhedralMesh& fine, const Grouping& grouping);

    FaceAddress faceAddress(Index userFace) const override;
    Vector centre(Index node) const override { return centres_[node]; }
    std::vector<Vector> faceVertices(Index boundaryFace) const override;
    std::optional<Index> nodeAt(const Vector& point) const override;
    /// From cell to cell. None if a boundary or another rank is in the way.
    std::optional<Index> walkTo(const Vector& point, Index from) const;
    double smallestSpacing() const override;
    double thickness() const override { return thickness_; }
    std::string description() const override;

    /// This rank's, in the order of their keys.
    std::span<const InterfacePart> interfaceParts() const { return parts_; }

protected:
    PolyhedralMesh(const PolyMesh& mesh, const PolyGeometry& geometry, std::string reason,
                   bool moves);

    /// Takes all that depends on where the points are.
    void measure(const PolyMesh& mesh, const PolyGeometry& geometry);

    /// By face of the polyMesh: its slot plus one, negative if it points the other way, or else 0.
    std::vector<Label> faceSlots_;
    std::vector<InterfacePart> parts_;

private:
    class Merging;

    void startCells(int dimensions, Index count, const Communicator* ranks);
    Vector byDirection(const Vector& cartesian) const;
    Crossing byDirection(const Crossing& cartesian) const;
    void addGhosts(const PolyMesh& mesh, const CoupledFaces& seams);
    void noteOverlaps();
    void buildFaces(const PolyMesh& mesh, const PolyGeometry& geometry);
    void buildBoundary(const PolyMesh& mesh, const PolyGeometry& geometry);
    void keepCorners(const PolyMesh& mesh, const PolyGeometry& geometry);
    void findPortion(const PolyMesh& mesh);

    /// By how much a point lies beyond the cell's faces, and the node behind the worst of them:
    /// -1 for the boundary.
    std::pair<double, Index> excursion(Index node, const Vector& point) const;

    std::string reason_;
    std::array<Range, 3> extents_;
    double thickness_ = 0;
    std::vector<Vector> centres_;
    std::vector<Vector> vertices_;
    std::vector<Label> vertexPoints_; ///< The points that those are.
    FaceList corners_;                ///< Of the boundary faces.
    double smallestCosine_ = 1;       ///< Between a face's normal and the line of its centres.
};

} // namespace couplet
