// A mesh whose points move, and whose cells stay. Node arrays keep their size and order. Face
// arrays do too, unless an interface slides.
#pragma once

#include "core/Case.hpp"
#include "core/OutputFile.hpp"
#include "mesh/unstructured/PolyhedralMesh.hpp"

#include <functional>

namespace couplet {

/// What other meshes throw away once they are built.
struct MeshShape
{
    explicit MeshShape(PolyMesh read)
        : lists(std::move(read)), geometry(lists), restingPoints(lists.points)
    {}

    PolyMesh lists;
    PolyGeometry geometry;
    std::vector<Vector> restingPoints; ///< Those of constant/polyMesh.
};

/// All ranks must make the same calls.
class MovingMesh : private MeshShape, public PolyhedralMesh
{
public:
    explicit MovingMesh(PolyMesh read);

    const MeshShape& shape() const { return *this; }

    /// Takes the points to new places, which in 2D stay in their planes. `toRates` turns the
    /// volumes that the faces have swept into volumes in unit time. Throws InputError if a cell
    /// folds.
    void move(std::vector<Vector> points,
              const std::function<void(std::span<double>)>& toRates = {});

    /// Takes the points to be there now. The cells are measured at the next move.
    void assume(std::vector<Vector> points);

    /// Puts them where the case has them at that time.
    void readPoints(const Case& files, const std::string& timeName);
    void writePoints(const std::string& directory, WriteFormat format) const;

    /// Those rates, in face arrays.
    void findSweeps(Array& interior, Array& boundary) const;

    /// Takes a flux through the faces before the last move to those after it. A new overlap has
    /// none.
    void carry(Array& flux) const;

    /// The face of the polyMesh that a boundary face is.
    Label polyFaceOf(Index boundaryFace) const { return polyFaces_[boundaryFace]; }

private:
    void keepInPlanes(std::span<Vector> points) const;
    /// Whether the centre of one of a face's cells lies on its wrong side.
    bool isInsideOut(Index face) const;
    void checkFolds() const;

    std::vector<Label> polyFaces_;
    std::vector<Label> soundFaces_; ///< Those that are not inside out at rest.
    std::vector<Label> formerSlots_;
    std::vector<InterfacePart> formerParts_;
};

/// The points file that holds at a time: the latest that is not later, or that of
/// constant/polyMesh.
std::string pointsFileAt(const Case& files, const std::string& timeName);

/// This rank's slice of a list with `width` numbers for each of the user's points.
std::vector<double> sliceOfPoints(const PolyMesh& mesh, std::span<const double> own, int width);

/// The components of vectors, one after another.
inline std::span<const double> numbersOf(std::span<const Vector> vectors)
{
    return {vectors.empty() ? nullptr : vectors.front().data(), 3 * vectors.size()};
}
inline std::span<double> numbersIn(std::span<Vector> vectors)
{
    return {vectors.empty() ? nullptr : vectors.front().data(), 3 * vectors.size()};
}

} // namespace couplet
