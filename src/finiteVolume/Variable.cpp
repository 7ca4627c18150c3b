#include "finiteVolume/Variable.hpp"

#include "finiteVolume/Calculus.hpp"
#include "finiteVolume/Convection.hpp"
#include "finiteVolume/operators/IndexedTransport.hpp"
#include "finiteVolume/operators/NonOrthogonal.hpp"
#include "linear/smoothers/Smoothers.hpp"
#include "mesh/unstructured/Lanes.hpp"

#include <utility>

namespace couplet {

Variable::Variable(std::string variableName, std::string fieldName, const Grid& on, Array& unknowns,
                   const Boundary& conditions)
    : name(std::move(variableName)),
      field(std::move(fieldName)),
      grid(on),
      values(unknowns),
      boundary(conditions)
{}

bool Variable::correctsNonOrthogonality() const
{
    return grid.indexed && !grid.indexed->orthogonal && discretisation.correctionLimit > 0;
}

bool Variable::assemblesInOnePass() const
{
    return grid.indexed && discretisation.convection->scalarBlend();
}

namespace {

/// Sets a row's diagonal and source from the sums over its interior faces.
auto rowCloser(Matrix& matrix, const Array& values, const Stepping& stepping)
{
    return [&, steady = stepping.step.scheme.isSteady() ? 1.0 : 0.0](
               Index i, double fed, double feeding, double leaving) {
        const double inertia = steady * inertiaOfFeeder(fed, feeding);
        matrix.diagonal[i] = fed + inertia;
        matrix.source[i] = inertia * values[i] - leaving;
    };
}

} // namespace

void Variable::assemble(Matrix& matrix, const Transport& transport, const Stepping& stepping) const
{
    const ConvectionScheme& scheme = *discretisation.convection;
    const bool corrects = correctsNonOrthogonality();
    const bool shares = discretisation.upwindGradient == discretisation.gradient;
    const auto find = [&](Array& room, const GradientScheme& by) {
        grid.workspace->lend(room, grid.dimensions * grid.size);
        fvc::grad(grid, values, boundary, room, by);
        return &room;
    };
    Transport terms = transport;
    Array own;
    Array upwind;
    const bool lacksUpwind = terms.upwindGradient == nullptr && scheme.needsGradient();
    if (terms.gradient == nullptr) {
        terms.gradient =
            corrects || (lacksUpwind && shares) ? find(own, discretisation.gradient) : &own;
    }
    if (terms.upwindGradient == nullptr) {
        terms.upwindGradient =
            lacksUpwind && !shares ? find(upwind, discretisation.upwindGradient) : terms.gradient;
    }

    matrix.borrow();
    if (terms.diffusivity != nullptr) {
        NodeScratch<Lanes> store(grid);
        Lanes* rows = store.zeroed();
        IndexedTransport{.values = values,
                         .flux = terms.flux,
                         .diffusivity = *terms.diffusivity,
                         .blend = scheme.scalarBlend().value(),
                         .defers = scheme.defers(),
                         .correctionLimit = corrects ? discretisation.correctionLimit : 0,
                         .gradient = *terms.gradient,
                         .upwindGradient = *terms.upwindGradient,
                         .inertia = positive ? 0 : stepping.centralInertia}
            .assemble(matrix, rows);
        forSlots(grid.activeNodes, [&, close = rowCloser(matrix, values, stepping)](Index i) {
            close(i, rows[i][0], rows[i][1], rows[i][2]);
        });
    } else {
        assembleTermByTerm(matrix, terms, stepping);
    }
    addBoundaryAndTime(matrix, terms.boundaryFlux, terms.boundaryDiffusivity, stepping);
    if (corrects && discretisation.correctionLimit == 1) {
        addNonOrthogonalBoundary(matrix, boundary, terms.boundaryDiffusivity, *terms.gradient);
    }
}

void Variable::assembleTermByTerm(Matrix& matrix, const Transport& transport,
                                  const Stepping& stepping) const
{
    const ConvectionScheme& scheme = *discretisation.convection;
    const bool corrects = correctsNonOrthogonality();
    auto deferred = grid.borrowFaces();
    scheme.assemble({.flux = transport.flux,
                     .conductance = transport.conductance,
                     .values = values,
                     .gradient = *transport.upwindGradient,
                     .matrix = matrix,
                     .deferred = deferred,
                     .limiter = transport.limiter,
                     .inertia = positive ? 0 : stepping.centralInertia});
    if (corrects) {
        if (!scheme.defers()) {
            std::ranges::fill(deferred, 0.0);
        }
        addNonOrthogonalFlux(grid, transport.conductance, values, *transport.gradient,
                             discretisation.correctionLimit, deferred);
    }
    closeRows(matrix, scheme.defers() || corrects ? &deferred : nullptr, stepping);
}

/// Sets the diagonal and the source from the interior faces.
void Variable::closeRows(Matrix& matrix, Array* deferred, const Stepping& stepping) const
{
    const auto close = rowCloser(matrix, values, stepping);
    if (grid.indexed) {
        NodeScratch<Lanes> store(grid);
        Lanes* rows = store.zeroed();
        scatterOverFaces(grid, [=, upper = matrix.upper.data(), lower = matrix.lower.data(),
                                leaving = deferred != nullptr ? deferred->data() : nullptr](
                                   Index f, Index own, Index far) {
            const double flow = leaving != nullptr ? leaving[f] : 0;
            const Lanes terms{upper[f], lower[f], flow, -flow};
            rows[own] += terms;
            rows[far] += __builtin_shufflevector(terms, terms, 1, 0, 3, 2);
        });
        forSlots(grid.activeNodes, [&](Index i) { close(i, rows[i][0], rows[i][1], rows[i][2]); });
        return;
    }
    const auto closeAll = [&](const auto& leavingBy) {
        forCells(grid, [&](const auto& cell) {
            double feeding = 0;
            double fed = 0;
            double leaving = 0;
            cell.forSides([&](Side side) {
                fed += matrix.coefficient(side);
                leaving += leavingBy(side);
                feeding += side.owned ? matrix.lower[side.face] : matrix.upper[side.face];
            });
            close(cell.index, fed, feeding, leaving);
        });
    };
    if (deferred != nullptr) {
        grid.clearClosedFaces(*deferred);
        closeAll([&flows = *deferred](Side side) { return side.outward(flows); });
    } else {
        closeAll([](Side /*side*/) { return 0.0; });
    }
}

void Variable::addBoundaryAndTime(Matrix& matrix, const Array& boundaryFlux,
                                  const Array& boundaryDiffusivity, const Stepping& stepping) const
{
    // An inflow of known value feeds its node, which then needs no inertia.
    for (const BoundaryFace& face : grid.boundary) {
        if (boundaryFlux[face.meshFace] < 0 && boundary.fraction[face.meshFace] == 1) {
            double fed = 0;
            forSidesOf(grid, face.node, [&](Side side) { fed += matrix.coefficient(side); });
            matrix.source[face.node] -= (matrix.diagonal[face.node] - fed) * values[face.node];
            matrix.diagonal[face.node] = fed;
        }
    }
    for (const BoundaryFace& face : grid.boundary) {
        const Index b = face.meshFace;
        const double pull =
            boundaryDiffusivity[b] * face.area / face.distance - face.share * boundaryFlux[b];
        const double implicit = std::max(pull, 0.0);
        matrix.diagonal[face.node] += implicit * boundary.fraction[b];
        matrix.source[face.node] +=
            pull > 0 ? pull * boundary.excess(face, 0)
                     : pull * boundary.excess(face, values[face.node]); // A fixed outflow value.
    }
    if (!stepping.step.scheme.isSteady()) {
        addTimeDerivative(matrix, stepping.step);
    }
}

void Variable::addTimeDerivative(Matrix& matrix, const TimeStep& step) const
{
    if (density == nullptr) {
        const Array& rate = content.rate.empty() ? content.old : content.rate;
        forNodes(grid, [&, implicit = step.implicit, memory = step.memory](Node node) {
            const Index i = node.index;
            matrix.diagonal[i] += node.volume * implicit;
            matrix.source[i] += node.volume * (implicit * content.old[i] + memory * rate[i]);
        });
        return;
    }
    // d(ρ x)/dt - x dρ/dt: the terms in the new density cancel.
    auto knownMass = grid.borrowNodes();
    auto knownContent = grid.borrowNodes();
    mass.knownPart(step, knownMass);
    content.knownPart(step, knownContent);
    forNodes(grid, [&](Node node) {
        matrix.diagonal[node.index] += node.volume * knownMass[node.index];
        matrix.source[node.index] += node.volume * knownContent[node.index];
    });
}

void Variable::relax(Matrix& matrix, const Stepping& stepping) const
{
    if (!forcing.empty()) {
        forNodes(grid, [&](Node node) { matrix.source[node.index] += forcing[node.index]; });
    }
    if (positive) {
        // A negative source becomes a sink in proportion to the value, which cannot take it below
        // 0.
        forNodes(grid, [&](Node node) {
            const Index i = node.index;
            const double sink = std::max(-matrix.source[i], 0.0);
            matrix.diagonal[i] += sink / values[i];
            matrix.source[i] += sink;
        });
    }
    const auto addInertia = [&](const auto& inertiaOf) {
        forNodes(grid, [&](Node node) {
            const double inertia = inertiaOf(node);
            matrix.diagonal[node.index] += inertia;
            matrix.source[node.index] += inertia * values[node.index];
        });
    };
    if (const double rate = stepping.pseudoRate; rate > 0 && density != nullptr) {
        addInertia([&, rate](Node node) { return rate * node.volume * (*density)[node.index]; });
    } else if (rate > 0) {
        addInertia([rate](Node node) { return rate * node.volume; });
    } else if (stepping.throughflow != nullptr && iteration.localCourant > 0) {
        addInertia([&, excess = 1 / iteration.relaxation - 1, factor = 1 / iteration.localCourant,
                    &flow = *stepping.throughflow](Node node) {
            return excess * matrix.diagonal[node.index] + factor * flow[node.index];
        });
    } else if (iteration.relaxation < 1) {
        addInertia([&, excess = 1 / iteration.relaxation - 1](Node node) {
            return excess * matrix.diagonal[node.index];
        });
    }
}

namespace {

/// With its norm as it would be with the nominal relaxation in place of a pseudo time step.
/// `steadyDiagonal(cell)` is without either.
Residual nominalResidual(const Variable& variable, const Matrix& matrix, const auto& steadyDiagonal)
{
    const Array& x = variable.values;
    const double mean = meanOf(variable.grid, x);
    const double nominal = *variable.nominalRelaxation;
    const Sums<3> total = forCells(variable.grid, [&, mean, nominal](const auto& cell) {
        const Index i = cell.index;
        double pull = 0;
        double coupling = 0;
        cell.forSides([&](Side side) {
            pull += matrix.coefficient(side) * x[side.neighbour];
            coupling += matrix.coefficient(side);
        });
        const double own = matrix.diagonal[i] * x[i];
        const double defect = matrix.source[i] + pull - own;
        const double aboutMean =
            steadyDiagonal(cell) / nominal * (x[i] - mean) - pull + coupling * mean;
        return sums(std::abs(defect), std::abs(aboutMean) + std::abs(aboutMean + defect),
                    std::abs(own));
    });
    return {.sum = total[0], .norm = total[1], .scale = total[2]};
}

Residual residualOf(const Variable& variable, const Matrix& matrix, const Stepping& stepping)
{
    const Iteration& iteration = variable.iteration;
    if (!variable.nominalRelaxation) {
        return residualOf(matrix, variable.values);
    }
    if (const double rate = stepping.pseudoRate; rate > 0) {
        return nominalResidual(variable, matrix, [&, rate](const Node& node) {
            const double density =
                variable.density != nullptr ? (*variable.density)[node.index] : 1;
            return matrix.diagonal[node.index] - rate * density * node.volume;
        });
    }
    if (stepping.throughflow != nullptr && iteration.localCourant > 0) {
        return nominalResidual(
            variable, matrix, [&, &flow = *stepping.throughflow](const Node& node) {
                return (matrix.diagonal[node.index] - flow[node.index] / iteration.localCourant)
                       * iteration.relaxation;
            });
    }
    return residualOf(matrix, variable.values,
                      iteration.relaxation / *variable.nominalRelaxation - 1);
}

} // namespace

void Variable::measure(const Matrix& matrix, const Stepping& stepping)
{
    if (stepping.pass == Pass::measure) {
        defect.resize(grid.size);
        storeDefect(matrix, values, defect);
    }
    if (!residual && !stepping.unmonitored) {
        residual = residualOf(*this, matrix, stepping);
        diagonalSum = residual->scale;
        unsolved_ = true;
    }
}

void Variable::recordSolve(const Matrix& matrix, const Stepping& stepping, int iterations)
{
    if (stepping.recordsSolves && residual && !firstSolve) {
        grid.exchange(values);
        firstSolve = {.remainder = residualOf(matrix, values).sum / (residual->sum + 1e-300),
                      .iterations = iterations};
    }
}

void Variable::solve(const Matrix& matrix, const Stepping& stepping)
{
    measure(matrix, stepping);
    const bool isFirst = std::exchange(unsolved_, false);
    if (stepping.pass == Pass::measure) {
        return;
    }
    auto before = grid.workspace->borrow(damper || iteration.share < 1 ? grid.size : 0);
    std::copy_n(values.begin(), before.size(), before.begin());
    if (stepping.pass == Pass::explicitCorrector) {
        sweepJacobi(matrix, matrix.source, values);
    } else {
        Residual initial;
        if (iteration.solver.method == Method::toTolerance) {
            initial = isFirst && residual ? *residual : residualOf(matrix, values);
        }
        solverIterations = couplet::solve(matrix, values, iteration.solver, initial, positive);
        recordSolve(matrix, stepping, solverIterations);
    }
    if (const double share = iteration.share; share < 1) {
        forSlots(grid.size,
                 [&, share](Index i) { values[i] = before[i] + share * (values[i] - before[i]); });
    }
    if (damper) {
        damper->damp(before, values);
    }
}

template <class Use>
void Variable::withContent(const Use& use) const
{
    if (density == nullptr) {
        use(values);
        return;
    }
    auto product = grid.borrowNodes();
    forSlots(grid.size, [&](Index i) { product[i] = (*density)[i] * values[i]; });
    use(product);
}

void Variable::startHistory(const TimeScheme& scheme)
{
    withContent([&](const Array& now) { content.start(now, scheme); });
    if (density != nullptr) {
        mass.start(*density, scheme);
    }
}

void Variable::advanceHistory(const TimeStep& step)
{
    withContent([&](const Array& now) { content.advance(now, step); });
    if (density != nullptr) {
        mass.advance(*density, step);
    }
}

void Variable::extrapolate(const TimeStep& step)
{
    if (step.memory == 0 || positive) {
        return;
    }
    const double deltaT = step.deltaT;
    if (density == nullptr) {
        forNodes(grid, [&, deltaT](Node node) {
            values[node.index] += deltaT * content.rate[node.index];
        });
    } else {
        forNodes(grid, [&, deltaT](Node node) {
            const Index i = node.index;
            values[i] += deltaT * (content.rate[i] - values[i] * mass.rate[i]) / mass.old[i];
        });
    }
    grid.exchange(values);
}

} // namespace couplet
