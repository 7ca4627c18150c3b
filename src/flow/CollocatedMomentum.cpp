#include "flow/CollocatedMomentum.hpp"

#include "finiteVolume/Convection.hpp"
#include "finiteVolume/NonOrthogonal.hpp"
#include "finiteVolume/Scalar.hpp"
#include "linear/Smoothers.hpp"

#include <algorithm>
#include <utility>

namespace couplet {

namespace {

/// The gradient of each solved component, on loan.
class VelocityGradients
{
public:
    explicit VelocityGradients(const Grid& cells)
        : stores_{cells.borrowVectors(), cells.borrowVectors(),
                  cells.workspace->borrow(cells.dimensions == 3 ? 3 * cells.size : 0)},
          all_{&stores_[0], &stores_[1], &stores_[2]},
          count_(cells.dimensions)
    {}

    std::span<Array* const> all() const { return std::span(all_).first(count_); }

private:
    std::array<Workspace::Borrowed, 3> stores_;
    std::array<Array*, 3> all_;
    int count_;
};

} // namespace

CollocatedMomentum::CollocatedMomentum(State& state, const Openings& openings, const Models& models)
    : state_(state),
      openings_(openings),
      models_(models),
      cells_(state.mesh.cells()),
      dimensions_(cells_.dimensions),
      pressureScheme_(state.setup.schemes.gradient(state.p.name)),
      impermeable_(state.mesh.boundarySize()),
      steadyMobility_(cells_.size),
      mobility_(cells_.size),
      response_(cells_.size),
      rise_(state.mesh),
      drive_(dimensions_ * cells_.size),
      carried_(state.mesh),
      correctionRise_(state.mesh),
      correctionGradient_(dimensions_ * cells_.size)
{
    const Mesh& mesh = state.mesh;
    if (std::ranges::any_of(models, &Model::exertsForce)) {
        force_ = std::make_unique<FaceField>(mesh);
    }
    if (state.variableViscosity || !state.kinematic) {
        stress_.resize(dimensions_ * cells_.size);
    }
    if (mesh.axis()) {
        inverseRadius_.resize(cells_.size);
        assignCells(cells_, inverseRadius_, 1 / signedRadius(mesh));
    }
    const Discretisation discretisation = state.setup.schemes.discretisation("U");
    for (int d = 0; d < dimensions_; ++d) {
        Field& field = state.U[mesh.component(d)];
        Variable& component = *components_.emplace_back(
            std::make_unique<Variable>(std::string("U") + "xyz"[mesh.component(d)], "U", cells_,
                                       field.values, field.boundary));
        component.discretisation = discretisation;
        component.density = state.kinematic ? nullptr : &state.rho.values;
        matrices_.emplace_back(cells_);
    }
    if (state.U.conditions().empty()) {
        impermeable_ = state.U.prescribed; // A coarse level is given the flux through these.
    }
    for (const auto& condition : state.U.conditions()) {
        for (const Index face : condition->patch().faces()) {
            impermeable_[face] = condition->isImpermeable() ? 1 : 0;
        }
    }
}

CollocatedMomentum::Components CollocatedMomentum::velocity() const
{
    return {&components_[0]->values, &components_[1]->values, &components_.back()->values};
}

void CollocatedMomentum::exchangeVelocity()
{
    cells_.exchange({components_[0]->values.data(), components_[1]->values.data(),
                     components_.back()->values.data()});
}

std::vector<Array*> CollocatedMomentum::unknowns()
{
    std::vector<Array*> arrays{&state_.phi.interior, &state_.phi.boundary};
    for (const auto& component : components_) {
        arrays.push_back(&component->values);
    }
    return arrays;
}

void CollocatedMomentum::findVelocityGradients(const GradientScheme& scheme,
                                               std::span<Array* const> gradients)
{
    for (int d = 0; d < dimensions_; ++d) {
        fvc::grad(cells_, components_[d]->values, components_[d]->boundary, *gradients[d], scheme);
    }
    for (Index offset = 0; offset < dimensions_ * cells_.size; offset += cells_.size) {
        cells_.rotateGhosts({gradients[0]->data() + offset, gradients[1]->data() + offset,
                             gradients.back()->data() + offset});
    }
}

/// A total pressure falls as its inflow grows, but an iteration late, and acts across half a cell.
/// Inertia of twice the inflow keeps the two from swinging. It leaves the answer alone.
void CollocatedMomentum::calmInflow(int direction)
{
    if (state_.stepping.step.implicit > 0) {
        return;
    }
    Matrix& matrix = matrices_[direction];
    for (const Label b : openings_.freeFaces()) {
        const Index i = cells_.boundary[b].node;
        const double inertia =
            2 * state_.p[0].boundary.fraction[b] * std::max(-state_.phi.boundary[b], 0.0);
        matrix.diagonal[i] += inertia;
        matrix.source[i] += inertia * components_[direction]->values[i];
    }
}

/// One component alone cannot be turned, so across a rotational cyclic its neighbour is explicit.
void CollocatedMomentum::detachRotatedGhosts(int direction)
{
    const Indexed& lists = *cells_.indexed;
    Matrix& matrix = matrices_[direction];
    for (const Indexed::Ghost& ghost : lists.ghosts) {
        if (ghost.rotation >= 0) {
            const Indexed::Link link = lists.links[lists.firstLink[ghost.node]];
            matrix.source[link.node] += std::exchange(matrix.upper[link.face], 0)
                                        * components_[direction]->values[ghost.node];
        }
    }
}

void CollocatedMomentum::assembleTransport()
{
    const Discretisation& discretisation = components_[0]->discretisation;
    const ConvectionScheme& scheme = *discretisation.convection;
    const VelocityGradients own(cells_);
    if (!stress_.empty() || components_[0]->correctsNonOrthogonality()) {
        findVelocityGradients(discretisation.gradient, own.all());
    }
    if (!stress_.empty()) {
        findStress(own.all(), stress_);
    }
    if (discretisation.gradient.leastSquares && components_[0]->correctsNonOrthogonality()) {
        findSkewFlux(own.all());
    }
    std::optional<VelocityGradients> separate;
    if (scheme.needsGradient() && discretisation.upwindGradient != discretisation.gradient) {
        findVelocityGradients(discretisation.upwindGradient, separate.emplace(cells_).all());
    } else if (scheme.needsGradient() && stress_.empty()
               && !components_[0]->correctsNonOrthogonality()) {
        findVelocityGradients(discretisation.gradient, own.all());
    }
    const std::span<Array* const> upwind = separate ? separate->all() : own.all();

    auto conductance = cells_.borrowFaces();
    auto limiter = cells_.borrowFaces();
    conductanceOf(cells_, state_.muEff().values, conductance);
    const Components values = velocity();
    const bool limited = scheme.findVectorLimiter({.grid = cells_,
                                                   .flux = state_.phi.interior,
                                                   .values = std::span(values).first(dimensions_),
                                                   .gradients = upwind},
                                                  limiter);
    for (int d = 0; d < dimensions_; ++d) {
        components_[d]->assemble(matrices_[d],
                                 {.flux = state_.phi.interior,
                                  .conductance = conductance,
                                  .boundaryFlux = state_.phi.boundary,
                                  .boundaryDiffusivity = state_.muEff().boundary.value,
                                  .gradient = own.all()[d],
                                  .upwindGradient = upwind[d],
                                  .limiter = limited ? &limiter : nullptr},
                                 state_.stepping);
    }
}

/// The time derivative's part of the diagonal, per unit volume.
void CollocatedMomentum::findInertia(Array& inertia) const
{
    const TimeStep& step = state_.stepping.step;
    if (state_.kinematic || step.scheme.isSteady()) {
        std::ranges::fill(inertia, step.implicit);
    } else {
        components_[0]->mass.knownPart(step, inertia);
        cells_.exchange(inertia);
    }
}

/// V / a for the mean of the components' diagonals, less `inertia` if there is one.
void CollocatedMomentum::findMobility(const Array* inertia, Array& mobility) const
{
    forNodes(cells_, [&, share = inertia != nullptr ? 1.0 : 0.0,
                      &less = inertia != nullptr ? *inertia : state_.rho.values,
                      &first = matrices_[0].diagonal, &second = matrices_[1].diagonal,
                      &third = matrices_.back().diagonal, hasThird = dimensions_ - 2.0,
                      part = 1.0 / dimensions_](Node node) {
        const Index i = node.index;
        const double diagonal = part * (first[i] + second[i] + hasThird * third[i]);
        mobility[i] =
            node.volume / std::max(diagonal - share * less[i] * node.volume, 1e-9 * diagonal);
    });
    cells_.exchange(mobility);
}

void CollocatedMomentum::assemble()
{
    exchangeVelocity();
    findLeaning();
    assembleTransport();
    if (!inverseRadius_.empty()) { // The term -μ v / r² of the radial equation.
        forNodes(cells_, [&, &mu = state_.muEff().values](Node node) {
            const Index i = node.index;
            matrices_[1].diagonal[i] += node.volume * mu[i] * inverseRadius_[i] * inverseRadius_[i];
        });
    }
    addResistance();
    findPressureDrive();
    addDrive(drive_, 1);
    if (!stress_.empty()) {
        addDrive(stress_, 1);
    }

    auto timeInertia = cells_.borrowNodes();
    findInertia(timeInertia);
    findMobility(&timeInertia, steadyMobility_);
    for (int d = 0; d < dimensions_; ++d) {
        components_[d]->relax(matrices_[d], state_.stepping);
        calmInflow(d);
        detachRotatedGhosts(d);
    }
    holdMeanVelocity();
    for (int d = 0; d < dimensions_; ++d) {
        components_[d]->measure(matrices_[d], state_.stepping);
    }
    for (int d = 0; d < dimensions_ && !state_.damping.empty(); ++d) {
        forNodes(cells_, [&, &matrix = matrices_[d], &u = components_[d]->values](Node node) {
            const double inertia = node.volume * state_.damping[node.index];
            matrix.diagonal[node.index] += inertia;
            matrix.source[node.index] += inertia * u[node.index];
        });
    }
    findMobility(nullptr, mobility_);
    carrySurplus(timeInertia);
    if (force_ && components_[0]->residual) {
        components_[0]->residual->scale += cells_.total(forSlots(cells_.faceSlots, [&](Index f) {
            return std::abs(force_->interior[f]) * cells_.indexed->area[f]
                   * cells_.indexed->distance[f];
        }));
    }
}

void CollocatedMomentum::refreshSources()
{
    if (force_) {
        addDrive(drive_, -1);
        state_.p.evaluateBoundary();
        findPressureDrive();
        addDrive(drive_, 1);
    }
    if (!stress_.empty()) {
        const VelocityGradients gradients(cells_);
        findVelocityGradients(components_[0]->discretisation.gradient, gradients.all());
        addDrive(stress_, -1);
        findStress(gradients.all(), stress_);
        addDrive(stress_, 1);
    }
}

void CollocatedMomentum::predict()
{
    for (int d = 0; d < dimensions_; ++d) {
        components_[d]->solve(matrices_[d], state_.stepping);
    }
    exchangeVelocity();
    fullFlux(velocity(), state_.phi);
}

void CollocatedMomentum::addNeighbourCorrection()
{
    for (int d = 0; d < dimensions_; ++d) {
        sweepJacobi(matrices_[d], matrices_[d].source, components_[d]->values);
    }
    exchangeVelocity();
    fullFlux(velocity(), state_.phi);
}

const FaceField& CollocatedMomentum::pseudoVelocity()
{
    if (!pseudoFlux_) {
        pseudoFlux_ = std::make_unique<FaceField>(state_.mesh);
    }
    std::array<Workspace::Borrowed, 3> pseudo{cells_.borrowNodes(), cells_.borrowNodes(),
                                              cells_.borrowNodes()};
    for (int d = 0; d < dimensions_; ++d) {
        std::ranges::copy(components_[d]->values, pseudo[d].begin());
        sweepJacobi(matrices_[d], matrices_[d].source, pseudo[d]);
    }
    Array& last = pseudo[dimensions_ - 1];
    cells_.rotateGhosts({pseudo[0].data(), pseudo[1].data(), last.data()});
    fullFlux({pseudo.data(), &pseudo[1], &last}, *pseudoFlux_);
    gradientOf_ = nullptr;
    return *pseudoFlux_;
}

double CollocatedMomentum::smallestDominance() const
{
    return dominanceOf(matrices_);
}

} // namespace couplet
