#include "motion/body/FluidLoads.hpp"

#include "flow/momentum/BoundaryLoads.hpp"

#include <cmath>

namespace couplet {

Wrench fluidLoad(Flow& flow, std::span<const Index> faces, const Vector& centre)
{
    flow.momentum().updateCells();
    State& state = flow.state();
    const Mesh& mesh = state.mesh;
    state.p.evaluateBoundary();
    const Array beyond = pressureBeyondCondition(flow);
    const std::vector<Vector> stresses = exertedStresses(flow);
    const double level = flow.pressure().levelError();
    Wrench total = Wrench::Zero();
    for (const Index face : faces) {
        const double pressure = state.p[0].boundary.value[face] + beyond[face] + level;
        total += mesh.cells().boundary[face].area
                 * wrenchAt(difference(mesh.faceCentre(face), centre),
                            difference(scaled(mesh.faceNormal(face), pressure), stresses[face]));
    }
    mesh.cells().addUp({total.data(), 6});
    return total;
}

WrenchMatrix addedMass(const State& state, std::span<const Index> faces, const Vector& centre,
                       const WrenchMatrix& freedom)
{
    const Mesh& mesh = state.mesh;
    const Grid& cells = mesh.cells();
    PoissonMatrix matrix(cells);
    forIndexedFaces(cells, [&](const IndexedFace& face) {
        matrix.interior[face.index] = face.shape.areaOverDistance();
    });
    for (const BoundaryFace& face : cells.boundary) {
        if (state.U.prescribed[face.meshFace] == 0) {
            matrix.boundary[face.meshFace] =
                state.p[0].boundary.fraction[face.meshFace] * face.area / face.distance;
        }
    }
    const auto along = [&](Index face, const Vector& direction) {
        return wrenchAt(difference(mesh.faceCentre(face), centre), direction);
    };
    WrenchMatrix added = WrenchMatrix::Zero();
    PoissonSolver solver(matrix);
    for (int motion = 0; motion < 6; ++motion) {
        Array source(cells.size);
        Array potential(cells.size);
        double size = 0;
        for (const Index face : faces) {
            const double swept = cells.boundary[face].area
                                 * along(face, mesh.faceNormal(face)).dot(freedom.col(motion));
            source[cells.boundary[face].node] += swept;
            size += std::abs(swept);
        }
        if (size = cells.total(size); size > 0) {
            solver.solve(source, potential, {.maxIterations = 100}, 1e-8 * size);
        }
        for (const Index face : faces) {
            const BoundaryFace& shape = cells.boundary[face];
            const Wrench unit = along(face, mesh.faceNormal(face));
            const double onWall =
                potential[shape.node] + shape.distance * unit.dot(freedom.col(motion));
            added.col(motion) += shape.area * onWall * unit;
        }
    }
    for (const Index face : faces) {
        // The layer is √(ν Δt) thick, and displaces the outer flow by as much again.
        const BoundaryFace& shape = cells.boundary[face];
        const double diffusion = state.muEff().boundary.value[face] / state.stepping.step.implicit;
        const double thickness = 2 * std::min(std::sqrt(diffusion), diffusion / shape.distance);
        for (const Vector& direction : Placement{}.turn) {
            const Wrench unit = along(face, direction);
            added += shape.area * thickness * unit.lazyProduct(unit.transpose());
        }
    }
    cells.addUp({added.data(), 36});
    return added;
}

} // namespace couplet
