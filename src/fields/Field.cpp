#include "fields/Field.hpp"

#include <algorithm>

namespace couplet {

Field::Field(const Mesh& on, double uniform)
    : mesh(on), values(on.cells().size, uniform), boundary(on.boundarySize())
{
    std::ranges::fill(boundary.value, uniform);
}

void Field::fill(double uniform)
{
    std::ranges::fill(values, uniform);
    std::ranges::fill(boundary.value, uniform);
}

void Field::evaluateBoundary()
{
    mesh.cells().exchange(values);
    for (const BoundaryFace& face : mesh.cells().boundary) {
        const double inside = values[face.node];
        boundary.value[face.meshFace] = boundary.fraction[face.meshFace] == 1
                                            ? boundary.reference[face.meshFace]
                                            : inside + boundary.excess(face, inside);
    }
}

Field signedRadius(const Mesh& mesh)
{
    const int radial = mesh.component(1);
    const double origin = mesh.axis().value_or(Vector{})[radial];
    Field radius(mesh, 1);
    for (const Label node : mesh.cellNodes()) {
        radius.values[node] = mesh.centre(node)[radial] - origin;
    }
    mesh.cells().exchange(radius.values);
    for (Index face = 0; face < mesh.boundarySize(); ++face) {
        radius.boundary.value[face] = mesh.faceCentre(face)[radial] - origin;
    }
    return radius;
}

} // namespace couplet
