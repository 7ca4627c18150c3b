#include "turbulence/LES/TestFilter.hpp"

namespace couplet {

TestFilter::TestFilter(const Mesh& mesh) : mesh_(mesh)
{
    followMesh();
}

void TestFilter::followMesh()
{
    const Grid& cells = mesh_.cells();
    ofOwner_.resize(cells.faceSlots);
    ofNeighbour_.resize(cells.faceSlots);
    inverseSurface_.assign(cells.size, 1.0);
    forFaces(cells, [&](const auto& face) {
        ofOwner_[face.index] = face.area * face.weight;
        ofNeighbour_[face.index] = face.area * (1 - face.weight);
    });
    assignCells(cells, inverseSurface_, 1 / filtered(Field(mesh_, 1)));
}

Field TestFilter::filtered(const Field& field) const
{
    const Grid& cells = mesh_.cells();
    Field result(mesh_);
    for (const BoundaryFace& face : cells.boundary) {
        result.values[face.node] += face.area * field.boundary.value[face.meshFace];
    }
    forCells(cells, [&, &x = field.values](const auto& cell) {
        const Index i = cell.index;
        double total = result.values[i];
        cell.forSides([&](Side side) {
            total += ofOwner_[side.face] * x[side.owned ? i : side.neighbour]
                     + ofNeighbour_[side.face] * x[side.owned ? side.neighbour : i];
        });
        result.values[i] = inverseSurface_[i] * total;
    });
    result.evaluateBoundary();
    return result;
}

} // namespace couplet
