#include "finiteVolume/Calculus.hpp"

#include "mesh/Loops.hpp"

#include <algorithm>
#include <cmath>

namespace couplet::fvc {

namespace {

void stridedGradient(const Grid& grid, const Jumps& jumps, Array& gradient)
{
    const Strided& strided = grid.strided;
    detail::threadedLoop(std::ssize(grid.nodeRuns), grid.activeNodes, [&](Index r) {
        const Run run = grid.nodeRuns[r];
        for (int d = 0; d < grid.dimensions; ++d) {
            const double* high = jumps.interior.data() + d * grid.size + run.first;
            const double* low = high - strided.box.stride[d];
            const double* weight = strided.spacing[d].weight.data() + run.site[d];
            const double* weightBelow = strided.spacing[d].weightBelow.data() + run.site[d];
            const double* inverseWidth = strided.spacing[d].inverseWidth.data() + run.site[d];
            double* result = gradient.data() + d * grid.size + run.first;
            const auto slope = [=](Index i, Index at) {
                result[i] =
                    ((1 - weight[at]) * high[i] + weightBelow[at] * low[i]) * inverseWidth[at];
            };
            if (d == 0) {
                detail::vectorLoop(run.count, [&](Index i) { slope(i, i); });
            } else {
                detail::vectorLoop(run.count, [&](Index i) { slope(i, 0); });
            }
        }
    });
    for (Index b = 0; const BoundaryFace& face : grid.boundary) {
        gradient[face.direction * grid.size + face.node] +=
            face.gradientWeight * jumps.boundary[b++];
    }
}

void store(const Grid& grid, Index node, const Vector& value, Array& vectors)
{
    // In 2D the third place is the second, which is written last.
    vectors[(grid.dimensions - 1) * grid.size + node] = value[2];
    vectors[grid.size + node] = value[1];
    vectors[node] = value[0];
}

void gaussGradient(const Grid& grid, const Jumps& jumps, Array& gradient)
{
    forIndexedCells(grid, [&](const IndexedCell& cell) {
        const Indexed& lists = cell.lists;
        Vector total{};
        cell.forSides([&](Side side) {
            const Index f = side.face;
            const double part = side.owned ? 1 - lists.weight[f] : lists.weight[f];
            total = sum(total, scaled(lists.normal[f], part * lists.area[f] * jumps.interior[f]));
        });
        cell.forBoundary([&](Index b) {
            total = sum(total,
                        scaled(lists.boundaryNormal[b], grid.boundary[b].area * jumps.boundary[b]));
        });
        store(grid, cell.index, scaled(total, 1 / cell.volume), gradient);
    });
}

/// Weighted by the faces' areas and the inverse square of the distance.
void leastSquaresGradient(const Grid& grid, const Jumps& jumps, Array& gradient)
{
    forIndexedCells(grid, [&](const IndexedCell& cell) {
        const Indexed& lists = cell.lists;
        std::array<Vector, 3> moments{};
        Vector total{};
        const auto add = [&](const Vector& delta, double area, double jump) {
            const Vector weighted = scaled(delta, area / dot(delta, delta));
            for (int d = 0; d < 3; ++d) {
                moments[d] = sum(moments[d], scaled(weighted, delta[d]));
            }
            total = sum(total, scaled(weighted, jump));
        };
        cell.forSides([&](Side side) {
            const Index f = side.face;
            const double part = side.owned ? 1 - lists.weight[f] : lists.weight[f];
            add(widened(lists.delta[f]), part * lists.area[f], jumps.interior[f]);
        });
        cell.forBoundary([&](Index b) {
            // A given gradient tells only of the change along the normal.
            const BoundaryFace& face = grid.boundary[b];
            add(jumps.fraction[b] > 0.5 ? widened(lists.boundaryDelta[b])
                                        : scaled(lists.boundaryNormal[b], face.distance),
                face.area, jumps.boundary[b]);
        });
        moments[2][2] += grid.dimensions == 2 ? moments[0][0] + moments[1][1] : 0;
        const std::array<Vector, 3> adjugate{cross(moments[1], moments[2]),
                                             cross(moments[2], moments[0]),
                                             cross(moments[0], moments[1])};
        const double determinant = dot(moments[0], adjugate[0]);
        store(grid, cell.index,
              scaled({dot(adjugate[0], total), dot(adjugate[1], total), dot(adjugate[2], total)},
                     determinant > 0 ? 1 / determinant : 0),
              gradient);
    });
}

/// Barth and Jespersen's (1989) limiter.
void limitGradient(const Grid& grid, const Jumps& jumps, double coefficient, Array& gradient)
{
    auto fromOwner = grid.borrowFaces();
    auto fromNeighbour = grid.borrowFaces();
    grid.clearClosedFaces(fromOwner);
    grid.clearClosedFaces(fromNeighbour);
    forFaces(grid, [&](const auto& face) {
        fromOwner[face.index] = face.fromOwner(gradient);
        fromNeighbour[face.index] = face.fromNeighbour(gradient);
    });

    // The ranges of the neighbours' values, and of those that the gradient gives at the faces.
    auto lowest = grid.borrowNodes();
    auto highest = grid.borrowNodes();
    auto undershoot = grid.borrowNodes();
    auto overshoot = grid.borrowNodes();
    forCells(grid, [&](const auto& cell) {
        std::array<double, 4> range{};
        cell.forSides([&](Side side) {
            const double jump = side.outward(jumps.interior);
            const double reach = side.owned ? fromOwner[side.face] : fromNeighbour[side.face];
            range = {std::min(range[0], jump), std::max(range[1], jump), std::min(range[2], reach),
                     std::max(range[3], reach)};
        });
        lowest[cell.index] = range[0];
        highest[cell.index] = range[1];
        undershoot[cell.index] = range[2];
        overshoot[cell.index] = range[3];
    });
    for (Index b = 0; b < std::ssize(grid.boundary); ++b) {
        const BoundaryFace& face = grid.boundary[b];
        const Index i = face.node;
        double reach = 0;
        if (grid.indexed) {
            for (int d = 0; d < grid.dimensions; ++d) {
                reach += grid.indexed->boundaryDelta[b][d] * gradient[d * grid.size + i];
            }
        } else if (face.gradientWeight != 0) {
            reach = std::copysign(face.distance, face.gradientWeight)
                    * gradient[face.direction * grid.size + i];
        }
        lowest[i] = std::min(lowest[i], jumps.boundary[b]);
        highest[i] = std::max(highest[i], jumps.boundary[b]);
        undershoot[i] = std::min(undershoot[i], reach);
        overshoot[i] = std::max(overshoot[i], reach);
    }

    Array& limiter = lowest;
    forNodes(grid, [&, widening = 1 / coefficient - 1](Node node) {
        const Index i = node.index;
        const double margin = widening * (highest[i] - lowest[i]) + 1e-300;
        limiter[i] = std::min({1.0, (highest[i] + margin) / (overshoot[i] + 1e-300),
                               (margin - lowest[i]) / (1e-300 - undershoot[i])});
    });
    for (int d = 0; d < grid.dimensions; ++d) {
        forNodes(grid, [&, part = gradient.data() + d * grid.size](Node node) {
            part[node.index] *= limiter[node.index];
        });
    }
}

} // namespace

void grad(const Grid& grid, const Jumps& jumps, Array& gradient, const GradientScheme& scheme)
{
    if (!grid.indexed) {
        stridedGradient(grid, jumps, gradient);
    } else if (scheme.leastSquares) {
        leastSquaresGradient(grid, jumps, gradient);
    } else {
        gaussGradient(grid, jumps, gradient);
    }
    if (scheme.limit > 0) {
        limitGradient(grid, jumps, scheme.limit, gradient);
    }
    grid.exchangeVectors(gradient);
}

void grad(const Grid& grid, const Array& values, const Boundary& boundary, Array& gradient,
          const GradientScheme& scheme)
{
    auto interior = grid.borrowFaces();
    auto onBoundary = grid.workspace->borrow(std::ssize(grid.boundary));
    grid.clearClosedFaces(interior);
    forFaces(grid, [&](const auto& face) { interior[face.index] = face.jump(values); });
    for (Index b = 0; const BoundaryFace& face : grid.boundary) {
        onBoundary[b++] = boundary.excess(face, values[face.node]);
    }
    grad(grid, {.interior = interior, .boundary = onBoundary, .fraction = boundary.fraction},
         gradient, scheme);
}

void outflow(const Grid& cells, const FaceField& flux, Array& result)
{
    forCells(cells, [&](const auto& cell) {
        double total = 0;
        cell.forSides([&](Side side) { total += side.outward(flux.interior); });
        result[cell.index] = total;
    });
    for (const BoundaryFace& face : cells.boundary) {
        result[face.node] += flux.boundary[face.meshFace];
    }
}

} // namespace couplet::fvc
