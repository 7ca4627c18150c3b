#include "finiteVolume/operators/NonOrthogonal.hpp"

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
    addNonOrthogonalBoundaryOf(matrix, boundary, diffusivity, [&](Index node, int d) {
        return gradient[d * matrix.grid.size + node];
    });
}

void clearOverlaps(const Grid& grid, Array& faces)
{
    if (const auto& overlaps = grid.indexed->overlaps) {
        for (const Label face : overlaps->faces) {
            faces[face] = 0;
        }
    }
}

void findConservativeGradient(const Grid& grid, const fvc::Jumps& jumps, Array& gradient,
                              const GradientScheme& scheme)
{
    if (!scheme.leastSquares || scheme.limit > 0) {
        fvc::grad(grid, jumps, gradient, scheme);
        return;
    }
    auto slope = grid.borrowVectors();
    auto shift = grid.borrowFaces();
    fvc::grad(grid, jumps, slope, scheme);
    fvc::grad(grid, jumps, gradient, {});
    const Indexed& lists = *grid.indexed;
    forIndexedFaces(grid, [&](const IndexedFace& face) {
        shift[face.index] = face.area * dot(face.between(slope), skewOffset(face));
    });
    clearOverlaps(grid, shift);
    forIndexedCells(grid, [&](const IndexedCell& cell) {
        Vector total{};
        cell.forSides([&](Side side) {
            total = sum(total, scaled(lists.shape(side.face).normal, side.outward(shift)));
        });
        cell.forBoundary([&](Index b) {
            const BoundaryFace& face = grid.boundary[b];
            const Vector& normal = lists.boundaryNormal[b];
            const Vector offset =
                difference(widened(lists.boundaryDelta[b]), scaled(normal, face.distance));
            const double change = dot(vectorAt(grid, slope, cell.index), offset);
            total = sum(total, scaled(normal, (1 - jumps.fraction[b]) * face.area * change));
        });
        for (int d = 0; d < grid.dimensions; ++d) {
            gradient[d * grid.size + cell.index] += total[d] / cell.volume;
        }
    });
    grid.exchangeVectors(gradient);
}

} // namespace couplet
