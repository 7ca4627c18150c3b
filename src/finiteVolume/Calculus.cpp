#include "finiteVolume/Calculus.hpp"

#include "mesh/Loops.hpp"

namespace couplet::fvc {

void grad(const Grid& grid, const Array& values, const Boundary& boundary, Array& gradient)
{
    const Strided& strided = grid.strided;
    auto jumps = grid.borrowFaces();
    grid.clearClosedFaces(jumps);
    forFaces(grid, [&](const auto& face) { jumps[face.index] = face.jump(values); });

    detail::threadedLoop(std::ssize(strided.nodeRuns), grid.activeNodes, [&](Index r) {
        const Run run = strided.nodeRuns[r];
        for (int d = 0; d < grid.dimensions; ++d) {
            const double* high = jumps.data() + d * grid.size + run.first;
            const double* low = high - strided.box.stride[d];
            const double* weight = strided.spacing[d].weight.data() + run.site[d];
            const double* inverseWidth = strided.spacing[d].inverseWidth.data() + run.site[d];
            const double* weightBelow = run.site[d] == 0 ? weight : weight - 1;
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
    for (const BoundaryFace& face : grid.boundary) {
        gradient[face.direction * grid.size + face.node] +=
            face.gradientWeight * boundary.excess(face, values[face.node]);
    }
    grid.exchangeVectors(gradient);
}

void outflow(const Grid& cells, const FaceField& flux, Array& result)
{
    forCells(cells, [&](const auto& cell) {
        double sum = 0;
        cell.forSides([&](Side side) { sum += side.outward(flux.interior); });
        result[cell.index] = sum;
    });
    for (const BoundaryFace& face : cells.boundary) {
        result[face.node] += flux.boundary[face.meshFace];
    }
}

} // namespace couplet::fvc
