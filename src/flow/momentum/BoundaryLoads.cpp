#include "flow/momentum/BoundaryLoads.hpp"

#include <cmath>

namespace couplet {

namespace {

/// Swirl's equation is that of the angular momentum, in which a solid body has no stress.
void addSwirlCurvature(const State& state, std::span<Vector> stresses)
{
    const Mesh& mesh = state.mesh;
    const int around = mesh.component(2);
    const Field radius = signedRadius(mesh);
    const Boundary& swirl = state.U[around].boundary;
    for (const BoundaryFace& face : mesh.cells().boundary) {
        if (const Index b = face.meshFace; face.area > 0) {
            const double widening = 1 - radius.values[face.node] / radius.boundary.value[b];
            stresses[b][around] -= state.muEff().boundary.value[b] * swirl.fraction[b]
                                   * swirl.value[b] * widening / face.distance;
        }
    }
}

} // namespace

std::vector<Vector> exertedStresses(const Flow& flow)
{
    const State& state = flow.state();
    const Grid& cells = state.mesh.cells();
    std::vector<Vector> stresses(cells.boundary.size());
    for (int c = 0; c < 3; ++c) {
        const Field& u = state.U[c];
        for (const BoundaryFace& face : cells.boundary) {
            stresses[face.meshFace][c] = state.muEff().boundary.value[face.meshFace]
                                         * u.boundary.excess(face, u.values[face.node])
                                         / face.distance;
        }
    }
    if (state.mesh.axis()) {
        addSwirlCurvature(state, stresses);
    }
    (cells.indexed ? collocated::addStresses : staggered::addStresses)(flow, stresses);
    return stresses;
}

Array pressureBeyondCondition(const Flow& flow)
{
    const State& state = flow.state();
    const Grid& cells = state.mesh.cells();
    // Where the pressure is not given, it takes up the force on the half cell behind the face.
    Array pressures(state.mesh.boundarySize());
    std::optional<FaceField> force;
    for (const auto& model : std::span(flow.models()).subspan(1)) { // The first is the fluid.
        if (model->exertsForce()) {
            model->addForce(force ? *force : force.emplace(state.mesh));
        }
    }
    for (Index b = 0; force && b < std::ssize(pressures); ++b) {
        if (state.U.prescribed[b] != 0 || state.p.prescribed[b] == 0) {
            pressures[b] = force->boundary[b] * cells.boundary[b].distance;
        }
    }
    for (Index b = 0; b < std::ssize(state.wallInertia); ++b) {
        pressures[b] += state.wallInertia[b];
    }
    (cells.indexed ? collocated::addPressures : staggered::addPressures)(flow, pressures);
    return pressures;
}

double skewDerivative(const Variable& variable, const Array& gradient, const BoundaryFace& face)
{
    const Index b = face.meshFace;
    if (!variable.correctsNonOrthogonality() || variable.discretisation.correctionLimit != 1
        || variable.grid.indexed->isWall[b] != 0 || variable.boundary.fraction[b] < 1) {
        return 0;
    }
    const Indexed& lists = *variable.grid.indexed;
    const Vector offset =
        difference(scaled(lists.boundaryNormal[b], face.distance), widened(lists.boundaryDelta[b]));
    return dot(vectorAt(variable.grid, gradient, face.node), offset) / face.distance;
}

} // namespace couplet
