#include "finiteVolume/Variable.hpp"

#include "finiteVolume/Calculus.hpp"
#include "finiteVolume/Convection.hpp"
#include "finiteVolume/NonOrthogonal.hpp"
#include "linear/Smoothers.hpp"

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

void Variable::assemble(Matrix& matrix, const Transport& transport, const Stepping& stepping) const
{
    const ConvectionScheme& scheme = *discretisation.convection;
    const bool corrects = correctsNonOrthogonality();
    matrix.borrow();
    const bool findsGradients =
        transport.gradient == nullptr && (corrects || scheme.needsGradient());
    auto found = grid.workspace->borrow(findsGradients ? grid.dimensions * grid.size : 0);
    if (findsGradients && scheme.needsGradient()) {
        fvc::grad(grid, values, boundary, found, discretisation.upwindGradient);
    }
    auto deferred = grid.borrowFaces();
    scheme.assemble(
        {.flux = transport.flux,
         .conductance = transport.conductance,
         .values = values,
         .gradient = transport.upwindGradient != nullptr ? *transport.upwindGradient : found,
         .matrix = matrix,
         .deferred = deferred,
         .limiter = transport.limiter});

    const Array& gradient = transport.gradient != nullptr ? *transport.gradient : found;
    if (corrects) {
        if (findsGradients
            && (!scheme.needsGradient()
                || discretisation.upwindGradient != discretisation.gradient)) {
            fvc::grad(grid, values, boundary, found, discretisation.gradient);
        }
        if (!scheme.defers()) {
            std::ranges::fill(deferred, 0.0);
        }
        addNonOrthogonalFlux(grid, transport.conductance, values, gradient,
                             discretisation.correctionLimit, deferred);
    }

    // A node that only feeds its neighbours has no coefficients, and so would have no diagonal.
    // That happens where the flux is far from conserving mass, or enters through an opening. Such a
    // node gets inertia, which leaves the answer alone; in a time step it has some already.
    const double least = stepping.step.scheme.isSteady() ? 0.5 : 0;
    const auto closeRows = [&, least](const auto& leavingBy) {
        forCells(grid, [&, least](const auto& cell) {
            double feeding = 0;
            double fed = 0;
            double leaving = 0;
            cell.forSides([&](Side side) {
                fed += matrix.coefficient(side);
                leaving += leavingBy(side);
                feeding += side.owned ? matrix.lower[side.face] : matrix.upper[side.face];
            });
            const double inertia = std::max(least * feeding - fed, 0.0);
            matrix.diagonal[cell.index] = fed + inertia;
            matrix.source[cell.index] = inertia * values[cell.index] - leaving;
        });
    };
    if (scheme.defers() || corrects) {
        grid.clearClosedFaces(deferred);
        closeRows([&](Side side) { return side.outward(deferred); });
    } else {
        closeRows([](Side /*side*/) { return 0.0; });
    }
    addBoundary(matrix, transport);
    if (corrects && discretisation.correctionLimit == 1) {
        addNonOrthogonalBoundary(matrix, boundary, transport.boundaryDiffusivity, gradient);
    }
    if (!stepping.step.scheme.isSteady()) {
        addTimeDerivative(matrix, stepping.step);
    }
}

void Variable::addBoundary(Matrix& matrix, const Transport& transport) const
{
    // An inflow of known value feeds its node, which then needs no inertia.
    for (const BoundaryFace& face : grid.boundary) {
        if (transport.boundaryFlux[face.meshFace] < 0 && boundary.fraction[face.meshFace] == 1) {
            double fed = 0;
            forSidesOf(grid, face.node, [&](Side side) { fed += matrix.coefficient(side); });
            matrix.source[face.node] -= (matrix.diagonal[face.node] - fed) * values[face.node];
            matrix.diagonal[face.node] = fed;
        }
    }
    for (const BoundaryFace& face : grid.boundary) {
        const Index b = face.meshFace;
        const double pull = transport.boundaryDiffusivity[b] * face.area / face.distance
                            - face.share * transport.boundaryFlux[b];
        const double implicit = std::max(pull, 0.0);
        matrix.diagonal[face.node] += implicit * boundary.fraction[b];
        matrix.source[face.node] +=
            pull > 0 ? pull * boundary.excess(face, 0)
                     : pull * boundary.excess(face, values[face.node]); // A fixed outflow value.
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
    } else if (iteration.relaxation < 1) {
        addInertia([&, excess = 1 / iteration.relaxation - 1](Node node) {
            return excess * matrix.diagonal[node.index];
        });
    }
}

namespace {

/// Residual::norm, as it would be with the nominal relaxation in place of the pseudo time step.
double nominalNorm(const Variable& variable, const Matrix& matrix, double pseudoRate)
{
    const Array& x = variable.values;
    const double mean = meanOf(variable.grid, x);
    const double nominal = *variable.nominalRelaxation;
    return forCells(variable.grid, [&, mean, nominal, pseudoRate](const auto& cell) {
        const Index i = cell.index;
        const double density = variable.density != nullptr ? (*variable.density)[i] : 1;
        const double diagonal = (matrix.diagonal[i] - pseudoRate * density * cell.volume) / nominal;
        const double aboutMean = diagonal * (x[i] - mean) - matrix.neighbourSum(cell, x)
                                 + matrix.neighbourSum(cell) * mean;
        return std::abs(aboutMean) + std::abs(aboutMean + matrix.defect(cell, x));
    });
}

} // namespace

void Variable::measure(const Matrix& matrix, const Stepping& stepping)
{
    if (stepping.pass == Pass::measure) {
        defect.resize(grid.size);
        storeDefect(matrix, values, defect);
    }
    if (!residual && !stepping.unmonitored) {
        residual = residualOf(
            matrix, values, nominalRelaxation ? iteration.relaxation / *nominalRelaxation - 1 : 0);
        if (nominalRelaxation && stepping.pseudoRate > 0) {
            residual->norm = nominalNorm(*this, matrix, stepping.pseudoRate);
        }
        diagonalSum = residual->scale;
        unsolved_ = true;
    }
}

void Variable::solve(const Matrix& matrix, const Stepping& stepping)
{
    measure(matrix, stepping);
    const bool isFirst = std::exchange(unsolved_, false);
    if (stepping.pass == Pass::measure) {
        return;
    }
    auto before = grid.workspace->borrow(damper ? grid.size : 0);
    std::copy_n(values.begin(), before.size(), before.begin());
    if (stepping.pass == Pass::explicitCorrector) {
        sweepJacobi(matrix, matrix.source, values);
    } else {
        Residual initial;
        if (iteration.solver.method == Method::toTolerance) {
            initial = isFirst && residual ? *residual : residualOf(matrix, values);
        }
        couplet::solve(matrix, values, iteration.solver, initial, positive);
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
