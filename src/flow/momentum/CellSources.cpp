#include "flow/momentum/CellSources.hpp"

#include "fields/Formula.hpp"
#include "flow/momentum/MeanVelocity.hpp"

#include <algorithm>

namespace couplet {

namespace {

/// Adds -implicit U + returned U, where the second has the present velocity.
void addTerms(const MomentumEquations& equations, int direction, const Array& implicit,
              const Array* returned)
{
    Matrix& matrix = equations.matrices[direction];
    const Array& u = equations.components[direction]->values;
    auto integrals = matrix.grid.borrowNodes();
    equations.integrate(direction, implicit, integrals);
    forNodes(matrix.grid, [&](Node node) { matrix.diagonal[node.index] += integrals[node.index]; });
    if (returned != nullptr) {
        equations.integrate(direction, *returned, integrals);
        forNodes(matrix.grid, [&](Node node) {
            matrix.source[node.index] += integrals[node.index] * u[node.index];
        });
    }
}

} // namespace

void addImplicitSources(const State& state, const Models& models,
                        const MomentumEquations& equations, int direction)
{
    const Grid& cells = state.mesh.cells();
    for (const auto& model : models) {
        if (model->resistance(0) == nullptr) {
            continue;
        }
        const auto along = [&](int d) -> const Array& {
            return *model->resistance(state.mesh.component(std::min(d, cells.dimensions - 1)));
        };
        if (!equations.shareDiagonal) {
            addTerms(equations, direction, along(direction), nullptr);
            continue;
        }
        auto largest = cells.borrowNodes();
        auto excess = cells.borrowNodes();
        assignCells(cells, largest,
                    max(inCells(along(0)), max(inCells(along(1)), inCells(along(2)))));
        assignCells(cells, excess, inCells(largest) - inCells(along(direction)));
        addTerms(equations, direction, largest, &excess);
    }
}

void addCoriolisForce(const State& state, const MomentumEquations& equations, int direction)
{
    if (!state.frames || !state.frames->turns()) {
        return;
    }
    const int a = (state.mesh.component(direction) + 1) % 3;
    const int b = (a + 1) % 3;
    forNodes(state.mesh.cells(),
             [&rho = state.rho.values, &source = equations.matrices[direction].source,
              &wa = state.frames->spin[a], &wb = state.frames->spin[b], &ua = state.U[a].values,
              &ub = state.U[b].values](Node node) {
                 const Index i = node.index;
                 source[i] -= node.volume * rho[i] * (wa[i] * ub[i] - wb[i] * ua[i]);
             });
}

void addMeanVelocityForce(const State& state, const Models& models,
                          const MomentumEquations& equations)
{
    const auto model = std::ranges::find_if(models, &Model::drive);
    if (model == models.end()) {
        return;
    }
    MeanVelocityTarget& target = *(*model)->drive();
    const Grid& cells = state.mesh.cells();
    std::array volumes{cells.borrowNodes(), cells.borrowNodes(), cells.borrowNodes()};
    std::vector<DrivenComponent> parts;
    for (int d = 0; d < cells.dimensions; ++d) {
        equations.integrate(d, target.zone, volumes[d]);
        parts.push_back({.variable = *equations.components[d],
                         .matrix = equations.matrices[d],
                         .volume = volumes[d],
                         .cosine = target.direction[state.mesh.component(d)]});
    }
    applyDrive(target, cells, parts);
}

void addDamping(const State& state, const MomentumEquations& equations, int direction)
{
    if (!state.damping.empty()) {
        addTerms(equations, direction, state.damping, &state.damping);
    }
    // Fluid that turns with its frame has no throughflow, and so no other inertia. Without any, the
    // velocity would be turned by more than a radian in one iteration, and would grow.
    if (state.frames && state.steady && state.stepping.accelerated) {
        const Grid& cells = state.mesh.cells();
        auto inertia = cells.borrowNodes();
        const auto square = [&](int c) { return sqr(inCells(state.frames->spin[c])); };
        assignCells(cells, inertia, state.rho * sqrt(square(0) + square(1) + square(2)));
        addTerms(equations, direction, inertia, &inertia);
    }
}

} // namespace couplet
