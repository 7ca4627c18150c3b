// The mass flux of a collocated velocity, and its correction by the pressure.
#include "flow/CollocatedMomentum.hpp"

#include "finiteVolume/NonOrthogonal.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace couplet {

namespace {

/// The pressure equation has only the difference across each face. Where the mesh is skewed by an
/// angle θ, the cells respond to a long wave by up to 1 + sin θ times what that predicts, and above
/// 4 / 3 SIMPLEC is unstable. So the conductance is raised by this factor, which changes the path
/// and not the answer.
double caution(const IndexedFace& face)
{
    const Vector delta = face.delta();
    const double squareCosine = face.distance * face.distance / dot(delta, delta);
    return std::max((1 + std::sqrt(std::max(1 - squareCosine, 0.0))) / 1.15, 1.0);
}

} // namespace

template <class Use>
void CollocatedMomentum::forLeaningFaces(const Use& use) const
{
    if (leaning_.empty()) {
        forIndexedFaces(cells_, use);
        return;
    }
    forIndexedFaces(cells_, [&](const IndexedFace& face) {
        IndexedFace leaning = face;
        leaning.weight = leaned(face.index, face.weight);
        use(leaning);
    });
}

template <class Use>
void CollocatedMomentum::forMeanFlux(const Components& velocity, const Use& use) const
{
    const Array& u = *velocity[0];
    const Array& v = *velocity[1];
    const Array& w = *velocity[2];
    if (state_.kinematic) {
        forLeaningFaces([&](const IndexedFace& face) {
            use(face, face.area
                          * dot(face.normal(),
                                {face.interpolate(u), face.interpolate(v), face.interpolate(w)}));
        });
        return;
    }
    // In a short step a pressure changes the momentum alike whatever the density. With that
    // interpolated, it does not matter which corrector finds the pressure.
    forLeaningFaces([&, &rho = state_.rho.values](const IndexedFace& face) {
        const auto momentum = [&](Index i) {
            return rho[i] * dot(face.normal(), {u[i], v[i], w[i]});
        };
        use(face, face.area
                      * (face.weight * momentum(face.owner)
                         + (1 - face.weight) * momentum(face.neighbour)));
    });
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
        double through = 0;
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

void CollocatedMomentum::findSurplus(Array& interior, Array& boundary) const
{
    const FaceField& phi = state_.phi;
    forMeanFlux(velocity(), [&](const IndexedFace& face, double mean) {
        interior[face.index] = phi.interior[face.index] - mean;
    });
    boundaryFlux(velocity(), boundary);
    for (const Label b : openings_.freeFaces()) {
        boundary[b] = phi.boundary[b] - boundary[b];
    }
}

void CollocatedMomentum::findSkewFlux(std::span<Array* const> gradients)
{
    skewFlux_.resize(cells_.faceSlots);
    forIndexedFaces(cells_, [&](const IndexedFace& face) {
        const Vector offset = skewOffset(face);
        double through = 0;
        for (int d = 0; d < dimensions_; ++d) {
            through += face.normal()[d] * dot(face.between(*gradients[d]), offset);
        }
        skewFlux_[face.index] = face.interpolate(state_.rho.values) * face.area * through;
    });
}

/// The surplus s obeys (steady + inertia + relaxation) s = steady skewFlux + inertia s_old +
/// relaxation s_last + push, where the three are parts of the diagonal.
void CollocatedMomentum::carrySurplus(const Array& inertia, const Array& steadyMobility)
{
    cells_.workspace->lend(carried_, cells_.faceSlots);
    findSurplus(carried_, boundaryCarried_);
    const bool remembers = oldSurplus_ && state_.stepping.step.implicit > 0;
    const Array& old = remembers ? oldSurplus_->interior : carried_;
    const Array& oldOnBoundary = remembers ? oldSurplus_->boundary : boundaryCarried_;
    // Interpolated as a product, so that a varying density cancels as the step shrinks.
    auto inertialShare = cells_.borrowNodes();
    forSlots(cells_.size, [&](Index i) { inertialShare[i] = inertia[i] * mobility_[i]; });
    const auto carry = [](double last, double before, double mobility, double steady,
                          double byInertia) {
        const double kept = 1 - mobility / steady;
        return kept * last + std::min(byInertia, kept) * (before - last);
    };
    forLeaningFaces([&](const IndexedFace& face) {
        const Index f = face.index;
        carried_[f] = carry(carried_[f], old[f], face.interpolate(mobility_),
                            face.interpolate(steadyMobility), face.interpolate(inertialShare));
    });
    if (!skewFlux_.empty()) {
        forLeaningFaces([&](const IndexedFace& face) {
            carried_[face.index] += skewFlux_[face.index] * face.interpolate(mobility_)
                                    / face.interpolate(steadyMobility);
        });
    }
    for (const Label b : openings_.freeFaces()) {
        const Index i = cells_.boundary[b].node;
        boundaryCarried_[b] = carry(boundaryCarried_[b], oldOnBoundary[b], mobility_[i],
                                    steadyMobility[i], inertialShare[i]);
    }
    if (held_) {
        holdSurplus();
    }
}

/// On a coarse level, forces the surplus so that the flux taken from the fine level would stay.
void CollocatedMomentum::holdSurplus()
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

void CollocatedMomentum::fullFlux(const Components& velocity, FaceField& flux) const
{
    auto massMobility = cells_.borrowNodes();
    forSlots(cells_.size, [&](Index i) { massMobility[i] = state_.rho.values[i] * mobility_[i]; });
    forMeanFlux(velocity, [&, rise = rise()](const IndexedFace& face, double mean) {
        // The gradient has leaned already.
        IndexedFace even = face;
        even.weight = face.shape.weight;
        const double unresolved = rise.across(face) - dot(even.between(drive_), face.delta());
        flux.interior[face.index] =
            mean + carried_[face.index]
            - face.interpolate(massMobility) * face.area * face.inverseDistance * unresolved;
    });
    boundaryFlux(velocity, flux.boundary);
    for (const Label b : openings_.freeFaces()) {
        const BoundaryFace& face = cells_.boundary[b];
        const double resolved =
            dot(vectorAt(cells_, drive_, face.node), widened(cells_.indexed->boundaryDelta[b]));
        const double unresolved = boundaryRise_[b] - state_.p[0].boundary.fraction[b] * resolved;
        flux.boundary[b] +=
            boundaryCarried_[b] - massMobility[face.node] * face.area / face.distance * unresolved;
    }
    openings_.balance(flux.boundary);
}

void CollocatedMomentum::start(const std::optional<FaceField>& storedFlux)
{
    if (storedFlux) {
        exchangeVelocity();
        findLeaning();
        // A surplus of the flux's own size means that U has been edited since.
        state_.phi = *storedFlux;
        auto surplus = cells_.borrowFaces();
        findSurplus(surplus, boundaryCarried_);
        const auto total = [&](const Array& values) {
            return cells_.total(
                forSlots(std::ssize(values), [&](Index f) { return std::abs(values[f]); }));
        };
        if (total(surplus) <= 0.2 * total(state_.phi.interior)) {
            return;
        }
    }
    forgetFlux();
}

void CollocatedMomentum::forgetFlux()
{
    exchangeVelocity();
    findLeaning();
    FaceField& phi = state_.phi;
    forMeanFlux(velocity(),
                [&](const IndexedFace& face, double mean) { phi.interior[face.index] = mean; });
    boundaryFlux(velocity(), phi.boundary);
    openings_.balance(phi.boundary);
}

void CollocatedMomentum::moveVelocity(const std::function<void()>& change)
{
    FaceField& phi = state_.phi;
    auto boundarySurplus = cells_.workspace->borrow(std::ssize(phi.boundary));
    findLeaning();
    findSurplus(phi.interior, boundarySurplus);
    if (state_.stepping.step.implicit > 0) {
        if (!oldSurplus_) {
            oldSurplus_ = std::make_unique<FaceField>(state_.mesh);
        }
        oldSurplus_->interior = phi.interior;
        oldSurplus_->boundary = boundarySurplus;
    }
    change();
    exchangeVelocity();
    forMeanFlux(velocity(),
                [&](const IndexedFace& face, double mean) { phi.interior[face.index] += mean; });
    boundaryFlux(velocity(), phi.boundary);
    for (const Label b : openings_.freeFaces()) {
        phi.boundary[b] += boundarySurplus[b];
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

void CollocatedMomentum::findResponse(Response response, PoissonMatrix& pressure)
{
    pressure_ = &pressure;
    responseKind_ = response;
    cells_.workspace->lend(response_, cells_.size);
    cells_.workspace->lend(pressure.interior, cells_.faceSlots);
    if (response == Response::consistent) {
        forIndexedCells(cells_, [&](const IndexedCell& cell) {
            const double diagonal = cell.volume / mobility_[cell.index];
            response_[cell.index] =
                cell.volume / std::max(diagonal - matrices_[0].neighbourSum(cell), 1e-3 * diagonal);
        });
        cells_.exchange(response_);
    } else {
        response_ = mobility_;
    }
    auto massResponse = cells_.borrowNodes();
    forSlots(cells_.size, [&](Index i) { massResponse[i] = state_.rho.values[i] * response_[i]; });
    forLeaningFaces([&, skewed = !cells_.indexed->orthogonal](const IndexedFace& face) {
        pressure.interior[face.index] = face.interpolate(massResponse) * face.area
                                        * face.inverseDistance * (skewed ? caution(face) : 1);
    });
    for (const Label b : openings_.freeFaces()) {
        const BoundaryFace& face = cells_.boundary[b];
        pressure.boundary[b] =
            state_.p[0].boundary.fraction[b] * massResponse[face.node] * face.area / face.distance;
    }
}

void CollocatedMomentum::findCorrectionGradient(const Array& correction)
{
    const Array& fraction = state_.p[0].boundary.fraction;
    for (const Label b : openings_.freeFaces()) {
        boundaryCorrection_[b] = -fraction[b] * correction[cells_.boundary[b].node];
    }
    const fvc::Jumps jumps{
        .values = correction, .boundary = boundaryCorrection_, .fraction = fraction};
    cells_.workspace->lend(correctionGradient_, dimensions_ * cells_.size);
    findConservativeGradient(cells_, jumps, correctionGradient_,
                             {.leastSquares = pressureScheme_.leastSquares});
    leanGradient(jumps, correctionGradient_);
    gradientOf_ = &correction;
}

void CollocatedMomentum::correct(const PoissonMatrix& pressure, const Array& correction)
{
    findCorrectionGradient(correction);
    FaceField& phi = state_.phi;
    forIndexedFaces(cells_, [&](const IndexedFace& face) {
        phi.interior[face.index] -= pressure.interior[face.index] * face.jump(correction);
    });
    for (const Label b : openings_.freeFaces()) {
        phi.boundary[b] += pressure.boundary[b] * correction[cells_.boundary[b].node];
    }
    for (int d = 0; d < dimensions_; ++d) {
        forNodes(cells_, [&, &u = components_[d]->values,
                          slope = correctionGradient_.data() + d * cells_.size](Node node) {
            u[node.index] -= response_[node.index] * slope[node.index];
        });
    }
    exchangeVelocity();
}

void CollocatedMomentum::correctNonOrthogonal(const PoissonMatrix& pressure,
                                              const Array& correction)
{
    Array& phi = state_.phi.interior;
    auto conductance = cells_.borrowFaces();
    forIndexedFaces(cells_, [&](const IndexedFace& face) {
        const Index f = face.index;
        conductance[f] = pressure.interior[f] / caution(face);
        phi[f] += (pressure.interior[f] - conductance[f]) * face.jump(correction);
    });
    addNonOrthogonalFlux(cells_, conductance, correction, correctionGradient_,
                         components_[0]->discretisation.correctionLimit, phi);
}

void CollocatedMomentum::followPressure(const Array& change, double factor)
{
    if (std::exchange(gradientOf_, nullptr) != &change) {
        findCorrectionGradient(change);
        gradientOf_ = nullptr;
    }
    const auto add = [factor](Array& total, const Array& part) {
        forSlots(std::ssize(total), [&, factor](Index i) { total[i] += factor * part[i]; });
    };
    add(followed_, change);
    add(boundaryRise_, boundaryCorrection_);
    add(drive_, correctionGradient_);
    addDrive(correctionGradient_, factor);
}

} // namespace couplet
