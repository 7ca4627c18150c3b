// The sizes and centres of a polyMesh's faces and cells. A mesh that is one cell thick is measured
// as the plane or axisymmetric domain that it stands for.
#pragma once

#include "mesh/polyMesh/PolyMesh.hpp"

#include <optional>

namespace couplet {

struct PolyGeometry
{
    /// Throws InputError if empty or wedge patches do not make the mesh two-dimensional.
    explicit PolyGeometry(const PolyMesh& mesh);

    int dimensions = 3;
    std::array<int, 3> components{0, 1, 2}; ///< As Mesh::component.
    std::optional<Vector> axis;

    std::vector<Vector> faceCentres;
    std::vector<Vector> faceNormals; ///< Of unit length, out of the owner.
    std::vector<double> faceAreas;
    std::vector<Vector> cellCentres;
    std::vector<double> volumes;
    /// The volume that each face sweeps in unit time. Empty unless the mesh has moved.
    std::vector<double> faceSweeps;

    /// From the centre of a face's owner to its own.
    Vector armOf(const PolyMesh& mesh, Index face) const
    {
        return difference(faceCentres[face], cellCentres[mesh.owner[face]]);
    }

    /// Measures the mesh again, after its points have come straight from `before`. `faceSweeps`
    /// gets the volumes swept on the way, which add up to the change of each cell's.
    void follow(const PolyMesh& mesh, std::span<const Vector> before);

    /// In 2D, the ends of a face's edge on the low side. Their difference × `across` is the normal.
    std::array<Label, 2> edgeOf(const PolyMesh& mesh, Index face) const;
    /// In 2D, the unit vector normal to the plane.
    Vector across() const;

    /// In 2D, where a point lies in the middle plane. In 3D, the point.
    Vector project(Vector point) const;

    /// In 2D, how thick the domain is at a point of the middle plane.
    double depthAt(const Vector& point) const;

    /// The points whose projections are Mesh::faceVertices.
    std::vector<Label> corners(const PolyMesh& mesh, Index face) const;

private:
    /// In 2D, the ends of a face's edge.
    std::array<Label, 2> endsOf(const PolyMesh& mesh, Index face) const;
    void measureFace(const PolyMesh& mesh, Index face);
    void measureFaces(const PolyMesh& mesh);
    void measureCells(const PolyMesh& mesh);
    void findPlane(const PolyMesh& mesh);
    void findWedge(const PolyMesh& mesh);
    void flatten(const PolyMesh& mesh);
    void followFaces(const PolyMesh& mesh, std::span<const Vector> before);
    void followEdges(const PolyMesh& mesh, std::span<const Vector> before);
    void measureOutlines(const PolyMesh& mesh, std::span<const Vector> points);

    struct Edge
    {
        Label face;
        std::array<Label, 2> ends;
    };
    std::vector<Edge> edges_; ///< Of a 2D mesh that has moved.

    double middle_ = 0; ///< The position of the middle plane.
    double depth_ = 0;  ///< The thickness, or a wedge's angle.
};

/// Whether a patch is the front or back of a two-dimensional mesh, or a wedge's axis.
constexpr bool isFlat(const Patch& patch)
{
    return patch.kind == PatchKind::empty || patch.kind == PatchKind::wedge;
}

} // namespace couplet
