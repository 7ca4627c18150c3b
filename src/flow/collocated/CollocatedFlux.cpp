// The mass flux of a collocated velocity.
#include "flow/collocated/CollocatedMomentum.hpp"

#include "finiteVolume/operators/NonOrthogonal.hpp"
#include "finiteVolume/operators/PackedVelocity.hpp"
#include "flow/collocated/WeightedFaces.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace couplet {

namespace {

/// The volume flux that the velocity's gradient adds between the line of two centres and their
/// face.
double skewFluxOf(const Grid& cells, Index face, const Lanes* slopes)
{
    const Indexed& lists = *cells.indexed;
    const FaceShape shape = lists.shape(face);
    const Lanes* own = slopes + Index{cells.dimensions} * lists.owner[face];
    const Lanes* far = slopes + Index{cells.dimensions} * lists.neighbour[face];
    Lanes change{};
    for (int d = 0; d < cells.dimensions; ++d) {
        change += shape.skew()[d] * (far[d] + shape.weight * (own[d] - far[d]));
    }
    return shape.area * dot(shape.normal, {change[0], change[1], change[2]});
}

} // namespace

template <class Use>
void CollocatedMomentum::forMeanFlux(const Components& velocity, const Use& use) const
{
    const Array& u = *velocity[0];
    const Array& v = *velocity[1];
    const Array& w = *velocity[2];
    if (state_.kinematic) {
        forWeightedFaces([&](const IndexedFace& face) {
            use(face, face.area
                          * dot(face.normal(),
                                {face.interpolate(u), face.interpolate(v), face.interpolate(w)}));
        });
        return;
    }
    // In a short step a pressure changes the momentum alike whatever the density. With that
    // interpolated, it does not matter which corrector finds the pressure.
    forWeightedFaces([&, &rho = state_.rho.values](const IndexedFace& face) {
        const auto momentum = [&](Index i) {
            return rho[i] * dot(face.normal(), {u[i], v[i], w[i]});
        };
        use(face, face.area
                      * (face.weight * momentum(face.owner)
                         + (1 - face.weight) * momentum(face.neighbour)));
    });
}

void CollocatedMomentum::addExcessFlux(Array& flux, double factor) const
{
    if (state_.frames && state_.frames->sweeps) {
        forIndexedFaces(cells_, [&, factor,
                                 &swept = state_.frames->flux.interior](const IndexedFace& face) {
            flux[face.index] += factor * face.interpolate(state_.rho.values) * swept[face.index];
        });
    }
    const Indexed& lists = *cells_.indexed;
    if (!lists.overlaps) {
        return;
    }
    auto store = cells_.workspace->borrow(4 * cells_.size * dimensions_);
    auto* slopes = static_cast<Lanes*>(static_cast<void*>(store.data()));
    state_.packedVelocity->findGradientIn(lists.overlaps->cells, slopes);
    const Array& rho = state_.rho.values;
    for (const Label face : lists.overlaps->faces) {
        flux[face] -= factor * 0.5 * (rho[lists.owner[face]] + rho[lists.neighbour[face]])
                      * skewFluxOf(cells_, face, slopes);
    }
}

void CollocatedMomentum::boundaryFlux(const Components& velocity, Array& flux) const
{
    for (const BoundaryFace& face : cells_.boundary) {
        const Index b = face.meshFace;
        if (impermeable_[b] != 0) {
            flux[b] = held_ ? held_->boundary[b] : 0;
            continue;
        }
        // Against a fixed pressure the flow is that inside, whatever value a backflow brings in.
        const bool follows = openings_[b] == Opening::free && state_.p[0].boundary.fraction[b] == 1;
        double through =
            state_.frames && face.area > 0 ? -state_.frames->flux.boundary[b] / face.area : 0;
        double speed = 0;
        for (int d = 0; d < dimensions_; ++d) {
            const double inside = (*velocity[d])[face.node];
            const double value =
                inside + (follows ? 0 : components_[d]->boundary.excess(face, inside));
            through += cells_.indexed->boundaryNormal[b][d] * value;
            speed += std::abs(value) + std::abs(inside);
        }
        if (std::abs(through) <= 1e-12 * speed) { // A fixed value along a wall.
            through = 0;
        }
        flux[b] = state_.rho.boundary.value[b] * face.area * through
                  + (held_ && openings_[b] != Opening::free ? held_->boundary[b] : 0);
    }
}

void CollocatedMomentum::findRhieChow(Array& interior, Array& boundary) const
{
    const FaceField& phi = state_.phi;
    forMeanFlux(velocity(), [&](const IndexedFace& face, double mean) {
        interior[face.index] = phi.interior[face.index] - mean;
    });
    addExcessFlux(interior, 1);
    boundaryFlux(velocity(), boundary);
    for (const Label b : openings_.freeFaces()) {
        boundary[b] = phi.boundary[b] - boundary[b];
    }
}

void CollocatedMomentum::findSkewFlux(const Lanes* slopes)
{
    skewFlux_.resize(cells_.faceSlots);
    forIndexedFaces(cells_, [&](const IndexedFace& face) {
        skewFlux_[face.index] =
            face.interpolate(state_.rho.values) * skewFluxOf(cells_, face.index, slopes);
    });
    clearOverlaps(cells_, skewFlux_);
}

/// The Rhie-Chow correction s obeys (steady + inertia + relaxation) s = steady skewFlux + inertia
/// s_old + relaxation s_last + push, where the three are parts of the diagonal.
void CollocatedMomentum::carryRhieChow(const Array& inertia, const Array& steadyRAU)
{
    cells_.workspace->lend(carried_, cells_.faceSlots);
    const bool isOld =
        std::exchange(atStartOfStep_, false) && state_.stepping.splitting != Splitting::published;
    if (isOld) {
        boundaryCarried_ = oldRhieChow_->boundary;
    } else {
        findRhieChow(carried_, boundaryCarried_);
    }
    const bool remembers = oldRhieChow_ && state_.stepping.step.implicit > 0;
    const Array& old = remembers ? oldRhieChow_->interior : carried_;
    const Array& oldOnBoundary = remembers ? oldRhieChow_->boundary : boundaryCarried_;
    // Interpolated as a product, so that a varying density cancels as the step shrinks.
    auto inertialShare = cells_.borrowNodes();
    forSlots(cells_.size, [&](Index i) { inertialShare[i] = inertia[i] * rAU_[i]; });
    const auto carry = [](double last, double before, double rAU, double steady, double byInertia) {
        const double kept = 1 - rAU / steady;
        return kept * last + std::min(byInertia, kept) * (before - last);
    };
    if (isOld || !remembers) { // The last correction is then the old one too.
        forWeightedFaces([&](const IndexedFace& face) {
            carried_[face.index] =
                (1 - face.interpolate(rAU_) / face.interpolate(steadyRAU)) * old[face.index];
        });
    } else {
        forWeightedFaces([&](const IndexedFace& face) {
            const Index f = face.index;
            carried_[f] = carry(carried_[f], old[f], face.interpolate(rAU_),
                                face.interpolate(steadyRAU), face.interpolate(inertialShare));
        });
    }
    if (!skewFlux_.empty()) {
        forWeightedFaces([&](const IndexedFace& face) {
            carried_[face.index] +=
                skewFlux_[face.index] * face.interpolate(rAU_) / face.interpolate(steadyRAU);
        });
    }
    for (const Label b : openings_.freeFaces()) {
        const Index i = cells_.boundary[b].node;
        boundaryCarried_[b] =
            carry(boundaryCarried_[b], oldOnBoundary[b], rAU_[i], steadyRAU[i], inertialShare[i]);
    }
    if (held_) {
        holdRhieChow();
    }
}

/// On a coarse level, forces the Rhie-Chow correction so that the flux taken from the fine level
/// would stay.
void CollocatedMomentum::holdRhieChow()
{
    if (std::exchange(justRestricted_, false) && state_.stepping.pass == Pass::measure) {
        FaceField unforced(state_.mesh);
        fullFlux(velocity(), unforced);
        const FaceField& phi = state_.phi;
        forSlots(cells_.faceSlots,
                 [&](Index f) { held_->interior[f] = phi.interior[f] - unforced.interior[f]; });
        for (const Label b : openings_.freeFaces()) {
            held_->boundary[b] = phi.boundary[b] - unforced.boundary[b];
        }
    }
    forSlots(cells_.faceSlots, [&](Index f) { carried_[f] += held_->interior[f]; });
    for (const Label b : openings_.freeFaces()) {
        boundaryCarried_[b] += held_->boundary[b];
    }
}

void CollocatedMomentum::fullFlux(const Components& velocity, FaceField& flux)
{
    auto rhoRAU = cells_.borrowNodes();
    forSlots(cells_.size, [&](Index i) { rhoRAU[i] = state_.rho.values[i] * rAU_[i]; });
    forMeanFlux(velocity, [&, rise = rise()](const IndexedFace& face, double mean) {
        // The gradient is weighted by the resistance already.
        IndexedFace even = face;
        even.weight = face.shape.weight;
        const double unresolved = rise.across(face) - dot(even.between(gradP_), face.delta());
        flux.interior[face.index] =
            mean + carried_[face.index]
            - face.interpolate(rhoRAU) * face.area * face.inverseDistance * unresolved;
    });
    addExcessFlux(flux.interior, -1);
    if (jumps_) {
        jumps_->holdBack(flux.interior);
    }
    auto before = cells_.workspace->borrow(std::ssize(boundaryYielding_));
    std::copy_n(state_.phi.boundary.begin(), before.size(), before.begin());
    boundaryFlux(velocity, flux.boundary);
    for (const Label b : openings_.freeFaces()) {
        const BoundaryFace& face = cells_.boundary[b];
        const double resolved =
            dot(vectorAt(cells_, gradP_, face.node), widened(cells_.indexed->boundaryDelta[b]));
        const double unresolved = boundaryRise_[b] - state_.p[0].boundary.fraction[b] * resolved;
        flux.boundary[b] +=
            boundaryCarried_[b] - rhoRAU[face.node] * face.area / face.distance * unresolved;
        if (!before.empty()) { // A total pressure resists this change as it does a correction.
            flux.boundary[b] += (1 - boundaryYielding_[b]) * (before[b] - flux.boundary[b]);
        }
    }
    openings_.balance(flux.boundary);
}

void CollocatedMomentum::start(const std::optional<FaceField>& storedFlux)
{
    if (storedFlux) {
        exchangeVelocity();
        findResistanceWeights();
        // A correction of the flux's own size means that U has been edited since.
        state_.phi = *storedFlux;
        auto rhieChow = cells_.borrowFaces();
        findRhieChow(rhieChow, boundaryCarried_);
        for (std::size_t n = 0;
             cells_.indexed->overlaps && n < cells_.indexed->overlaps->faces.size(); ++n) {
            // OpenFOAM stores no flux for these.
            if (const Label face = cells_.indexed->overlaps->faces[n];
                state_.phi.interior[face] == 0) {
                state_.phi.interior[face] = -std::exchange(rhieChow[face], 0);
            }
        }
        const auto total = [&](const Array& values) {
            return cells_.total(
                forSlots(std::ssize(values), [&](Index f) { return std::abs(values[f]); }));
        };
        if (total(rhieChow) <= 0.2 * total(state_.phi.interior)) {
            return;
        }
    }
    forgetFlux();
}

void CollocatedMomentum::forgetFlux()
{
    exchangeVelocity();
    findResistanceWeights();
    FaceField& phi = state_.phi;
    forMeanFlux(velocity(),
                [&](const IndexedFace& face, double mean) { phi.interior[face.index] = mean; });
    addExcessFlux(phi.interior, -1);
    boundaryFlux(velocity(), phi.boundary);
    openings_.balance(phi.boundary);
}

void CollocatedMomentum::keepVelocity()
{
    if (!oldRhieChow_) {
        oldRhieChow_ = std::make_unique<FaceField>(state_.mesh);
    }
    findResistanceWeights();
    findRhieChow(oldRhieChow_->interior, oldRhieChow_->boundary);
    atStartOfStep_ = true;
}

void CollocatedMomentum::moveVelocity(const std::function<void()>& change)
{
    FaceField& phi = state_.phi;
    auto boundaryRhieChow = cells_.workspace->borrow(std::ssize(phi.boundary));
    if (state_.stepping.step.implicit > 0) {
        keepVelocity();
        phi.interior = oldRhieChow_->interior;
        std::ranges::copy(oldRhieChow_->boundary, boundaryRhieChow.begin());
    } else {
        findResistanceWeights();
        findRhieChow(phi.interior, boundaryRhieChow);
    }
    change();
    exchangeVelocity();
    forMeanFlux(velocity(),
                [&](const IndexedFace& face, double mean) { phi.interior[face.index] += mean; });
    addExcessFlux(phi.interior, -1);
    boundaryFlux(velocity(), phi.boundary);
    for (const Label b : openings_.freeFaces()) {
        phi.boundary[b] += boundaryRhieChow[b];
    }
}

void CollocatedMomentum::updateFlux(Boundaries boundaries)
{
    // The flux is an unknown of its own, but for where the boundary sets it.
    exchangeVelocity();
    FaceField& phi = state_.phi;
    if (boundaries == Boundaries::asTheyAre) {
        if (!held_) {
            held_ = std::make_unique<FaceField>(state_.mesh);
        }
        std::ranges::fill(held_->interior, 0.0);
        std::ranges::fill(held_->boundary, 0.0);
        boundaryFlux(velocity(), held_->boundary);
        for (Index b = 0; b < std::ssize(phi.boundary); ++b) {
            held_->boundary[b] =
                openings_[b] == Opening::free ? 0 : phi.boundary[b] - held_->boundary[b];
        }
        justRestricted_ = true;
        return;
    }
    auto free = cells_.workspace->borrow(std::ssize(phi.boundary));
    std::ranges::copy(phi.boundary, free.begin());
    boundaryFlux(velocity(), phi.boundary);
    for (const Label b : openings_.freeFaces()) {
        phi.boundary[b] = free[b];
    }
    openings_.balance(phi.boundary);
}

} // namespace couplet
