// The pressure, the forces and the explicit stresses of the collocated momentum equations.
#include "flow/collocated/CollocatedMomentum.hpp"

#include "fields/Formula.hpp"
#include "finiteVolume/operators/NonOrthogonal.hpp"

#include <algorithm>

namespace couplet {

fvc::Jumps CollocatedMomentum::rise() const
{
    return {.values = followed_,
            .boundary = boundaryRise_,
            .fraction = state_.p[0].boundary.fraction,
            .slope = force_ ? &force_->interior : nullptr};
}

void CollocatedMomentum::findPressureGradient()
{
    const Field& p = state_.p[0];
    cells_.workspace->lend(followed_, cells_.size);
    cells_.workspace->lend(gradP_, dimensions_ * cells_.size);
    std::ranges::copy(p.values, followed_.begin());
    for (const BoundaryFace& face : cells_.boundary) {
        boundaryRise_[face.meshFace] = p.boundary.excess(face, p.values[face.node]);
    }
    if (!state_.wallInertia.empty()) {
        std::ranges::transform(boundaryRise_, state_.wallInertia, boundaryRise_.begin(),
                               std::plus());
    }
    if (force_) {
        findForce(models_, *force_);
        if (jumps_) {
            jumps_->addForce(force_->interior);
        }
        // Where the flow is prescribed, the pressure takes up the force.
        for (const Label b : openings_.freeFaces()) {
            boundaryRise_[b] -=
                p.boundary.fraction[b] * force_->boundary[b] * cells_.boundary[b].distance;
        }
    }
    findConservativeGradient(cells_, rise(), gradP_, pressureScheme_);
    weighGradient(rise(), gradP_);
}

/// At the edge of a porous zone nearly all of the pressure's rise lies on the porous side, and that
/// side sets the flux. Shared evenly, the rise would throw the clear cell about. A hundredth of
/// a cell's viscous resistance is added to both, so that the shares even out where the medium is
/// weak. That disturbs the clear cell's velocity by at most about a quarter of a hundredth.
void CollocatedMomentum::findResistanceWeights()
{
    const auto resists = [](const auto& model) { return model->resistance(0) != nullptr; };
    if (std::ranges::none_of(models_, resists)) {
        return;
    }
    auto total = cells_.borrowVectors();
    std::ranges::fill(total, 0.0);
    for (const auto& model : models_) {
        for (int d = 0; d < dimensions_ && resists(model); ++d) {
            forSlots(cells_.size, [to = total.data() + d * cells_.size,
                                   &own = *model->resistance(state_.mesh.component(d))](Index i) {
                to[i] += own[i];
            });
        }
    }
    for (int d = 0; d < dimensions_ && state_.mesh.moves(); ++d) {
        cells_.exchange(total.data() + d * cells_.size);
    }
    resistanceWeights_.resize(cells_.faceSlots);
    forIndexedFaces(cells_, [&, &mu = state_.muEff().values](const IndexedFace& face) {
        const Vector& n = face.normal();
        const Vector squares{n[0] * n[0], n[1] * n[1], n[2] * n[2]};
        const double viscous =
            0.01 * face.interpolate(mu) * face.inverseDistance * face.inverseDistance;
        const double owner = dot(face.at(total, face.owner), squares);
        const double neighbour = dot(face.at(total, face.neighbour), squares);
        const double both = owner + neighbour + 2 * viscous;
        resistanceWeights_[face.index] = both > 0 ? (owner + viscous) / both : 0.5;
    });
}

void CollocatedMomentum::weighGradient(const fvc::Jumps& rise, Array& gradient) const
{
    if (resistanceWeights_.empty()) {
        return;
    }
    auto shift = cells_.borrowFaces();
    forIndexedFaces(cells_, [&](const IndexedFace& face) {
        const double even = 1 - face.weight;
        shift[face.index] =
            face.area * rise.across(face) * (resistanceWeighted(face.index, even) - even);
    });
    forIndexedCells(cells_, [&](const IndexedCell& cell) {
        Vector total{};
        cell.forSides([&](Side side) {
            total = sum(total, scaled(cell.lists.shape(side.face).normal, side.outward(shift)));
        });
        for (int d = 0; d < dimensions_; ++d) {
            gradient[d * cells_.size + cell.index] += total[d] / cell.volume;
        }
    });
    cells_.exchangeVectors(gradient);
}

void CollocatedMomentum::addGradientSource(const Array& gradient, double factor)
{
    for (int d = 0; d < dimensions_; ++d) {
        forNodes(cells_, [factor, &source = matrices_[d].source,
                          slope = gradient.data() + d * cells_.size](Node node) {
            source[node.index] -= factor * node.volume * slope[node.index];
        });
    }
}

MomentumEquations CollocatedMomentum::equations()
{
    const auto integrate = [this](int /*direction*/, const Array& perVolume, Array& integrals) {
        forNodes(cells_,
                 [&](Node node) { integrals[node.index] = node.volume * perVolume[node.index]; });
    };
    return {.components = components_,
            .matrices = matrices_,
            .integrate = integrate,
            .shareDiagonal = true};
}

} // namespace couplet
