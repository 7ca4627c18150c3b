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
      boundaryRise_(state.mesh.boundarySize()),
      boundaryCarried_(state.mesh.boundarySize()),
      boundaryCorrection_(state.mesh.boundarySize())
{
    const Mesh& mesh = state.mesh;
    if (std::ranges::any_of(models, &Model::exertsForce)) {
        force_ = std::make_unique<FaceField>(mesh);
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
        const bool shares = d > 0 && !discretisation.convection->followsValues();
        matrices_.push_back(Matrix(cells_, shares ? matrices_.data() : nullptr));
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

void CollocatedMomentum::discardWork()
{
    for (Matrix& matrix : matrices_) {
        matrix.giveBack();
    }
    for (Array* array :
         {&followed_, &drive_, &stress_, &mobility_, &response_, &carried_, &correctionGradient_}) {
        cells_.workspace->takeBack(*array);
    }
    if (pressure_ != nullptr) {
        cells_.workspace->takeBack(pressure_->interior);
    }
    gradientOf_ = nullptr;
}

/// To resume is to assemble anew, which would be no published algorithm.
void CollocatedMomentum::setAside()
{
    if (state_.stepping.accelerated && !resumed_) {
        discardWork();
    }
}

void CollocatedMomentum::resume()
{
    if (mobility_.empty() && pressure_ != nullptr) {
        resumed_ = true;
        assemble();
        findResponse(responseKind_, *pressure_);
    }
}

void CollocatedMomentum::findVelocityGradients(const GradientScheme& scheme,
                                               std::span<Array* const> gradients)
{
    const auto along = [&](int d) -> const Field* { return &state_.U[state_.mesh.component(d)]; };
    const std::array fields{along(0), along(1), along(2)};
    fvc::grad(std::span(fields).first(dimensions_), gradients, scheme);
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
void CollocatedMomentum::detachRotatedGhosts()
{
    const Indexed& lists = *cells_.indexed;
    for (const Indexed::Ghost& ghost : lists.ghosts) {
        if (ghost.rotation < 0) {
            continue;
        }
        const Indexed::Link link = lists.links[lists.firstLink[ghost.node]];
        for (int d = 0; d < dimensions_; ++d) {
            matrices_[d].source[link.node] +=
                matrices_[d].upper[link.face] * components_[d]->values[ghost.node];
        }
        for (Matrix& matrix : matrices_) {
            matrix.upper[link.face] = 0;
        }
    }
}

void CollocatedMomentum::assembleComponents(std::span<Array* const> gradients,
                                            std::span<Array* const> upwind)
{
    auto conductance = cells_.borrowFaces();
    conductanceOf(cells_, state_.muEff().values, conductance);
    const ConvectionScheme& scheme = *components_[0]->discretisation.convection;
    auto limiter = cells_.workspace->borrow(scheme.limitsVectors() ? cells_.faceSlots : 0);
    const Components values = velocity();
    scheme.findVectorLimiter({.grid = cells_,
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
                                  .gradient = gradients[d],
                                  .upwindGradient = upwind[d],
                                  .limiter = scheme.limitsVectors() ? &limiter : nullptr},
                                 state_.stepping);
    }
}

void CollocatedMomentum::assembleTransport()
{
    const Discretisation& discretisation = components_[0]->discretisation;
    const bool extrapolates = discretisation.convection->needsGradient();
    const bool corrects = components_[0]->correctsNonOrthogonality();
    const VelocityGradients own(cells_);
    std::optional<VelocityGradients> separate;
    if (extrapolates && discretisation.upwindGradient != discretisation.gradient) {
        findVelocityGradients(discretisation.upwindGradient, separate.emplace(cells_).all());
    }
    if (hasStress() || corrects || (extrapolates && !separate)) {
        findVelocityGradients(discretisation.gradient, own.all());
    }
    assembleComponents(own.all(), separate ? separate->all() : own.all());
    if (hasStress()) {
        cells_.workspace->lend(stress_, dimensions_ * cells_.size);
        findStress(own.all(), stress_);
    }
    if (discretisation.gradient.leastSquares && corrects) {
        findSkewFlux(own.all());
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
    discardWork();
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
    auto steadyMobility = cells_.borrowNodes();
    findMobility(&timeInertia, steadyMobility);
    for (int d = 0; d < dimensions_; ++d) {
        components_[d]->relax(matrices_[d], state_.stepping);
        calmInflow(d);
    }
    detachRotatedGhosts();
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
    cells_.workspace->lend(mobility_, cells_.size);
    findMobility(nullptr, mobility_);
    carrySurplus(timeInertia, steadyMobility);
    if (force_ && components_[0]->residual) {
        components_[0]->residual->scale += cells_.total(forSlots(cells_.faceSlots, [&](Index f) {
            const FaceShape shape = cells_.indexed->shape(f);
            return std::abs(force_->interior[f]) * shape.area / shape.inverseDistance;
        }));
    }
}

void CollocatedMomentum::refreshSources()
{
    resume();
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
    resume();
    for (int d = 0; d < dimensions_; ++d) {
        components_[d]->solve(matrices_[d], state_.stepping);
    }
    exchangeVelocity();
    fullFlux(velocity(), state_.phi);
}

void CollocatedMomentum::addNeighbourCorrection()
{
    resume();
    for (int d = 0; d < dimensions_; ++d) {
        sweepJacobi(matrices_[d], matrices_[d].source, components_[d]->values);
    }
    exchangeVelocity();
    fullFlux(velocity(), state_.phi);
}

const FaceField& CollocatedMomentum::pseudoVelocity()
{
    resume();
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
