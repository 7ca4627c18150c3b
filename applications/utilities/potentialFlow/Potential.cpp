#include "Potential.hpp"

#include "core/Log.hpp"
#include "finiteVolume/operators/NonOrthogonal.hpp"

#include <fmt/core.h>

#include <cmath>

namespace couplet {

Potential::Potential(State& state)
    : state_(state), cells_(state.mesh.cells()), field_(state.mesh), matrix_(cells_)
{
    forIndexedFaces(cells_, [&](const IndexedFace& face) {
        matrix_.interior[face.index] = face.shape.areaOverDistance();
    });
    std::vector<Index> leaving; // The faces through which a free stream leaves.
    for (Index n = 0; const auto& condition : state.U.conditions()) {
        const Entry* entry = state.U.settingsOf(n++).find("freestreamValue");
        const auto stream =
            entry != nullptr ? condition->patch().read(*entry) : std::vector<Vector>{};
        for (auto next = stream.begin(); const Index b : condition->patch().faces()) {
            const Vector velocity = stream.empty() ? state.U.onBoundary(b) : *next++;
            const double speed =
                condition->isImpermeable() ? 0 : dot(velocity, state.mesh.faceNormal(b));
            if (!stream.empty() || condition->isImpermeable() || state.U.prescribed[b] != 0
                || (speed < 0 && state.U[0].boundary.fraction[b] > 0)) {
                field_.boundary.gradient[b] = -speed;
            } else {
                field_.boundary.fraction[b] = 1;
                matrix_.boundary[b] = cells_.boundary[b].area / cells_.boundary[b].distance;
                open_.push_back(b);
            }
            if (!stream.empty() && speed > 0) {
                leaving.push_back(b);
            }
        }
    }
    if (!cells_.anywhere(!open_.empty())) {
        open_ = std::move(leaving);
        balance();
    }
}

void Potential::solve(int leastCorrectors)
{
    constexpr int mostCorrectors = 20;
    PoissonSolver solver(matrix_);
    Array source(cells_.size);
    Array change(cells_.size);
    double first = 0;
    double second = 0;
    bool isLast = false;
    for (int pass = 0; !isLast; ++pass) {
        findFlux();
        fvc::outflow(cells_, state_.phi, source);
        const double size =
            forNodes(cells_, [&](Node node) { return std::abs(source[node.index] *= -1); });
        first = pass == 0 ? size + 1e-300 : first;
        second = pass == 1 ? size : second;
        if (pass > 1 && size > 2 * second) { // The passes diverge.
            limit_ = 0.5;
        }
        isLast = pass >= leastCorrectors && (size <= 1e-3 * first || pass >= mostCorrectors);
        const int iterations =
            solver.solve(source, change, {}, std::max(isLast ? 0 : 0.03 * size, 1e-7 * first));
        const double left =
            forNodes(cells_, [&](Node node) { return std::abs(source[node.index]); });
        log::line(fmt::format("Couplet:  Solving for Phi, Initial residual = {:g}, Final "
                              "residual = {:g}, No Iterations {}",
                              size / first, left / first, iterations));
        forSlots(cells_.size, [&](Index i) { field_.values[i] += change[i]; });
    }
    addDifferences(change);
}

double Potential::givenFlux(Index b) const
{
    return -field_.boundary.gradient[b] * cells_.boundary[b].area;
}

/// Scales a free stream's outflow to what enters.
void Potential::balance()
{
    std::array<double, 2> totals{};
    auto& [net, leaving] = totals;
    for (Index b = 0; b < std::ssize(cells_.boundary); ++b) {
        net += givenFlux(b);
    }
    for (const Index b : open_) {
        leaving += givenFlux(b);
    }
    cells_.addUp(totals);
    for (const Index b : open_) {
        field_.boundary.gradient[b] *= 1 - net / leaving;
    }
}

void Potential::addDifferences(const Array& potential)
{
    FaceField& phi = state_.phi;
    forIndexedFaces(cells_, [&](const IndexedFace& face) {
        phi.interior[face.index] -= matrix_.interior[face.index] * face.jump(potential);
    });
    for (const BoundaryFace& face : cells_.boundary) {
        phi.boundary[face.meshFace] += matrix_.boundary[face.meshFace] * potential[face.node];
    }
}

/// Least squares alone would take the bend of thin cells for a slope across them.
void Potential::findGradient(Array& gradient)
{
    const Boundary& boundary = field_.boundary;
    auto rise = cells_.workspace->borrow(std::ssize(cells_.boundary));
    for (const BoundaryFace& face : cells_.boundary) {
        rise[face.meshFace] = boundary.excess(face, field_.values[face.node]);
    }
    findConservativeGradient(
        cells_, {.values = field_.values, .boundary = rise, .fraction = boundary.fraction},
        gradient, {.leastSquares = true});
}

void Potential::findFlux()
{
    std::ranges::fill(state_.phi.interior, 0.0);
    for (Index b = 0; b < std::ssize(cells_.boundary); ++b) {
        state_.phi.boundary[b] = givenFlux(b);
    }
    auto gradient = cells_.borrowVectors();
    findGradient(gradient);
    addNonOrthogonalFlux(cells_, matrix_.interior, field_.values, gradient, limit_,
                         state_.phi.interior);
    addDifferences(field_.values);
}

} // namespace couplet
