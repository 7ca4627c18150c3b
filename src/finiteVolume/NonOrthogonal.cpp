#include "finiteVolume/NonOrthogonal.hpp"

#include <algorithm>
#include <cmath>

namespace couplet {

void addNonOrthogonalFlux(const Grid& grid, const Array& conductance, const Array& values,
                          const Array& gradient, double limit, Array& flux)
{
    const auto missed = [&](const IndexedFace& face) {
        return dot(face.between(gradient),
                   difference(scaled(face.normal(), face.distance), face.delta()));
    };
    if (limit >= 1) {
        forIndexedFaces(grid, [&](const IndexedFace& face) {
            flux[face.index] -= conductance[face.index] * missed(face);
        });
        return;
    }
    forIndexedFaces(grid, [&, ratio = limit / (1 - limit)](const IndexedFace& face) {
        const double bound = ratio * std::abs(face.jump(values));
        flux[face.index] -=
            conductance[face.index] * std::min(std::max(missed(face), -bound), bound);
    });
}

void addNonOrthogonalBoundary(Matrix& matrix, const Boundary& boundary, const Array& diffusivity,
                              const Array& gradient)
{
    const Grid& grid = matrix.grid;
    const Indexed& lists = *grid.indexed;
    for (const BoundaryFace& face : grid.boundary) {
        const Index b = face.meshFace;
        if (lists.isWall[b] != 0 || boundary.fraction[b] < 1) {
            continue;
        }
        double missed = 0;
        for (int d = 0; d < grid.dimensions; ++d) {
            missed += (lists.boundaryNormal[b][d] * face.distance - lists.boundaryDelta[b][d])
                      * gradient[d * grid.size + face.node];
        }
        matrix.source[face.node] += diffusivity[b] * face.area / face.distance * missed;
    }
}

} // namespace couplet
