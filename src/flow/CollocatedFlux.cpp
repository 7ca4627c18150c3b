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

void CollocatedMomentum::meanFlux(const Components& velocity, FaceField& flux) const
{
    const Array& u = *velocity[0];
    const Array& v = *velocity[1];
    const Array& w = *velocity[2];
    if (state_.kinematic) {
        forLeaningFaces([&](const IndexedFace& face) {
            flux.interior[face.index] =
                face.area
                * dot(face.normal(),
                      {face.interpolate(u), face.interpolate(v), face.interpolate(w)});
        });
    } else {
        // In a short step a pressure changes the momentum alike whatever the density. With that
        // interpolated, it does not matter which corrector finds the pressure.
        forLeaningFaces([&, &rho = state_.rho.values](const IndexedFace& face) {
            const auto momentum = [&](Index i) {
                return rho[i] * dot(face.normal(), {u[i], v[i], w[i]});
            };
            flux.interior[face.index] = face.area
                                        * (face.weight * momentum(face.owner)
                                           + (1 - face.weight) * momentum(face.neighbour));
        });
    }
    boundaryFlux(velocity, flux.boundary);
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

void CollocatedMomentum::findSurplus(FaceField& surplus) const
{
    const FaceField& phi = state_.phi;
    meanFlux(velocity(), surplus);
    forSlots(cells_.faceSlots,
             [&](Index f) { surplus.interior[f] = phi.interior[f] - surplus.interior[f]; });
    for (const Label b : openings_.freeFaces()) {
        surplus.boundary[b] = phi.boundary[b] - surplus.boundary[b];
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
void CollocatedMomentum::carrySurplus(const Array& inertia)
{
    findSurplus(carried_);
    const double implicit = state_.stepping.step.implicit;
    const FaceField& old = oldSurplus_ && implicit > 0 ? *oldSurplus_ : carried_;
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
        carried_.interior[f] =
            carry(carried_.interior[f], old.interior[f], face.interpolate(mobility_),
                  face.interpolate(steadyMobility_), face.interpolate(inertialShare));
    });
    if (!skewFlux_.empty()) {
        forLeaningFaces([&](const IndexedFace& face) {
            carried_.interior[face.index] += skewFlux_[face.index] * face.interpolate(mobility_)
                                             / face.interpolate(steadyMobility_);
        });
    }
    for (const Label b : openings_.freeFaces()) {
        const Index i = cells_.boundary[b].node;
        carried_.boundary[b] = carry(carried_.boundary[b], old.boundary[b], mobility_[i],
                                     steadyMobility_[i], inertialShare[i]);
    }
    if (held_) {
        holdSurplus();
    }
}

/// On a coarse level, forces the surplus so that the flux taken from the fine level would stay.
void CollocatedMomentum::holdSurplus()
{
    const auto combine = [&](FaceField& result, const FaceField& a, double sign,
                             const FaceField& b) {
        forSlots(cells_.faceSlots,
                 [&, sign](Index f) { result.interior[f] = a.interior[f] + sign * b.interior[f]; });
        for (const Label face : openings_.freeFaces()) {
            result.boundary[face] = a.boundary[face] + sign * b.boundary[face];
        }
    };
    if (std::exchange(justRestricted_, false) && state_.stepping.pass == Pass::measure) {
        FaceField unforced(state_.mesh);
        fullFlux(velocity(), unforced);
        combine(*held_, state_.phi, -1, unforced);
    }
    combine(carried_, carried_, 1, *held_);
}

void CollocatedMomentum::fullFlux(const Components& velocity, FaceField& flux) const
{
    meanFlux(velocity, flux);
    auto massMobility = cells_.borrowNodes();
    forSlots(cells_.size, [&](Index i) { massMobility[i] = state_.rho.values[i] * mobility_[i]; });
    const auto addSurplus = [&](const IndexedFace& face, double mobility) {
        const Index f = face.index;
        const double unresolved = rise_.interior[f] - dot(face.between(drive_), face.delta());
        flux.interior[f] +=
            carried_.interior[f] - mobility * face.area * face.inverseDistance * unresolved;
    };
    if (leaning_.empty()) {
        forIndexedFaces(cells_, [&](const IndexedFace& face) {
            addSurplus(face, face.interpolate(massMobility));
        });
    } else {
        forIndexedFaces(cells_, [&](const IndexedFace& face) {
            addSurplus(face, std::lerp(massMobility[face.neighbour], massMobility[face.owner],
                                       leaned(face.index, face.weight)));
        });
    }
    for (const Label b : openings_.freeFaces()) {
        const BoundaryFace& face = cells_.boundary[b];
        const double resolved =
            dot(vectorAt(cells_, drive_, face.node), widened(cells_.indexed->boundaryDelta[b]));
        const double unresolved = rise_.boundary[b] - state_.p[0].boundary.fraction[b] * resolved;
        flux.boundary[b] +=
            carried_.boundary[b] - massMobility[face.node] * face.area / face.distance * unresolved;
    }
    openings_.balance(flux.boundary);
}

void CollocatedMomentum::start(const std::optional<FaceField>& storedFlux)
{
    exchangeVelocity();
    findLeaning();
    if (storedFlux) {
        // A surplus of the flux's own size means that U has been edited since.
        state_.phi = *storedFlux;
        findSurplus(carried_);
        const auto total = [&](const Array& values) {
            return cells_.total(
                forSlots(std::ssize(values), [&](Index f) { return std::abs(values[f]); }));
        };
        if (total(carried_.interior) <= 0.2 * total(state_.phi.interior)) {
            return;
        }
    }
    meanFlux(velocity(), state_.phi);
    openings_.balance(state_.phi.boundary);
}

void CollocatedMomentum::moveVelocity(const std::function<void()>& change)
{
    if (!oldSurplus_) {
        oldSurplus_ = std::make_unique<FaceField>(state_.mesh);
    }
    findLeaning();
    findSurplus(*oldSurplus_);
    change();
    exchangeVelocity();
    FaceField& phi = state_.phi;
    meanFlux(velocity(), phi);
    forSlots(cells_.faceSlots, [&](Index f) { phi.interior[f] += oldSurplus_->interior[f]; });
    for (const Label b : openings_.freeFaces()) {
        phi.boundary[b] += oldSurplus_->boundary[b];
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
    forLeaningFaces([&](const IndexedFace& face) {
        pressure.interior[face.index] =
            face.interpolate(massResponse) * face.area * face.inverseDistance;
    });
    if (!cells_.indexed->orthogonal) {
        forIndexedFaces(cells_, [&](const IndexedFace& face) {
            pressure.interior[face.index] *= caution(face);
        });
    }
    for (const Label b : openings_.freeFaces()) {
        const BoundaryFace& face = cells_.boundary[b];
        pressure.boundary[b] =
            state_.p[0].boundary.fraction[b] * massResponse[face.node] * face.area / face.distance;
    }
}

void CollocatedMomentum::findCorrectionGradient(const Array& correction)
{
    const Array& fraction = state_.p[0].boundary.fraction;
    forIndexedFaces(cells_, [&](const IndexedFace& face) {
        correctionRise_.interior[face.index] = face.jump(correction);
    });
    for (const Label b : openings_.freeFaces()) {
        correctionRise_.boundary[b] = -fraction[b] * correction[cells_.boundary[b].node];
    }
    findConservativeGradient(cells_,
                             {.interior = correctionRise_.interior,
                              .boundary = correctionRise_.boundary,
                              .fraction = fraction},
                             correctionGradient_, {.leastSquares = pressureScheme_.leastSquares});
    leanGradient(correctionRise_.interior, correctionGradient_);
    gradientOf_ = &correction;
}

void CollocatedMomentum::correct(const PoissonMatrix& pressure, const Array& correction)
{
    findCorrectionGradient(correction);
    FaceField& phi = state_.phi;
    forSlots(cells_.faceSlots, [&](Index f) {
        phi.interior[f] -= pressure.interior[f] * correctionRise_.interior[f];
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
        phi[f] += (pressure.interior[f] - conductance[f]) * correctionRise_.interior[f];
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
    add(rise_.interior, correctionRise_.interior);
    add(rise_.boundary, correctionRise_.boundary);
    add(drive_, correctionGradient_);
    addDrive(correctionGradient_, factor);
}

} // namespace couplet
