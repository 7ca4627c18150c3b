// The pressure, the forces and the explicit stresses of the collocated momentum equations.
#include "flow/CollocatedMomentum.hpp"

#include "fields/Formula.hpp"
#include "finiteVolume/NonOrthogonal.hpp"
#include "flow/Drive.hpp"

#include <algorithm>

namespace couplet {

fvc::Jumps CollocatedMomentum::rise() const
{
    return {.values = followed_,
            .boundary = boundaryRise_,
            .fraction = state_.p[0].boundary.fraction,
            .slope = force_ ? &force_->interior : nullptr};
}

void CollocatedMomentum::findPressureDrive()
{
    const Field& p = state_.p[0];
    cells_.workspace->lend(followed_, cells_.size);
    cells_.workspace->lend(drive_, dimensions_ * cells_.size);
    std::ranges::copy(p.values, followed_.begin());
    for (const BoundaryFace& face : cells_.boundary) {
        boundaryRise_[face.meshFace] = p.boundary.excess(face, p.values[face.node]);
    }
    if (force_) {
        findForce(models_, *force_);
        // Where the flow is prescribed, the pressure takes up the force.
        for (const Label b : openings_.freeFaces()) {
            boundaryRise_[b] -=
                p.boundary.fraction[b] * force_->boundary[b] * cells_.boundary[b].distance;
        }
    }
    findConservativeGradient(cells_, rise(), drive_, pressureScheme_);
    leanGradient(rise(), drive_);
}

/// At the edge of a porous zone nearly all of the pressure's rise lies on the porous side, and that
/// side sets the flux. Shared evenly, the rise would throw the clear cell about. A hundredth of
/// a cell's viscous resistance is added to both, so that the shares even out where the medium is
/// weak. That disturbs the clear cell's velocity by at most about a quarter of a hundredth.
void CollocatedMomentum::findLeaning()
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
    leaning_.resize(cells_.faceSlots);
    forIndexedFaces(cells_, [&, &mu = state_.muEff().values](const IndexedFace& face) {
        const Vector& n = face.normal();
        const Vector squares{n[0] * n[0], n[1] * n[1], n[2] * n[2]};
        const double viscous =
            0.01 * face.interpolate(mu) * face.inverseDistance * face.inverseDistance;
        const double owner = dot(face.at(total, face.owner), squares);
        const double neighbour = dot(face.at(total, face.neighbour), squares);
        const double both = owner + neighbour + 2 * viscous;
        leaning_[face.index] = both > 0 ? (owner + viscous) / both : 0.5;
    });
}

void CollocatedMomentum::leanGradient(const fvc::Jumps& rise, Array& gradient) const
{
    if (leaning_.empty()) {
        return;
    }
    auto shift = cells_.borrowFaces();
    forIndexedFaces(cells_, [&](const IndexedFace& face) {
        const double even = 1 - face.weight;
        shift[face.index] = face.area * rise.across(face) * (leaned(face.index, even) - even);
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

void CollocatedMomentum::addDrive(const Array& gradient, double factor)
{
    for (int d = 0; d < dimensions_; ++d) {
        forNodes(cells_, [factor, &source = matrices_[d].source,
                          slope = gradient.data() + d * cells_.size](Node node) {
            source[node.index] -= factor * node.volume * slope[node.index];
        });
    }
}

/// div(μ (∇U)ᵀ - ⅔ μ (div U) I) over each cell, per unit volume and with the opposite sign, as if
/// it were the gradient of a pressure.
void CollocatedMomentum::findStress(std::span<Array* const> gradients, Array& stress) const
{
    const Field& mu = state_.muEff();
    const Index size = cells_.size;
    const Array& radial = components_[1]->values;
    auto expansion = cells_.borrowNodes();
    forNodes(cells_, [&](Node node) {
        const Index i = node.index;
        expansion[i] = inverseRadius_.empty() ? 0 : radial[i] * inverseRadius_[i];
        for (int d = 0; d < dimensions_; ++d) {
            expansion[i] += (*gradients[d])[d * size + i];
        }
    });
    cells_.exchange(expansion);

    // In 2D the third direction repeats the second, and meets a zero.
    const std::array<const double*, 3> slopes{gradients[0]->data(), gradients[1]->data(),
                                              gradients.back()->data()};
    const std::array<Index, 3> starts{0, size, (dimensions_ - 1) * size};
    const auto traction = [&](Index i, const Vector& area) {
        const auto along = [&](int c) {
            const Index at = starts[c] + i;
            return dot(area, {slopes[0][at], slopes[1][at], slopes[2][at]})
                   - 2.0 / 3 * area[c] * expansion[i];
        };
        return scaled({along(0), along(1), along(2)}, mu.values[i]);
    };
    forIndexedCells(cells_, [&](const IndexedCell& cell) {
        Vector total{};
        Vector ownArea{};
        cell.forSides([&](Side side) {
            const FaceShape shape = cell.lists.shape(side.face);
            const Vector area = scaled(shape.normal, side.owned ? shape.area : -shape.area);
            const Vector farArea = scaled(area, shape.farWeight(side.owned));
            total = sum(total, traction(side.neighbour, farArea));
            ownArea = sum(ownArea, difference(area, farArea));
        });
        total = scaled(sum(total, traction(cell.index, ownArea)), -1 / cell.volume);
        for (int c = 2; c >= 0; --c) {
            stress[starts[c] + cell.index] = total[c];
        }
    });

    for (const BoundaryFace& face : cells_.boundary) {
        // The cell's gradient, with its normal part replaced by the boundary's own.
        const Index i = face.node;
        const Vector& normal = cells_.indexed->boundaryNormal[face.meshFace];
        Vector transposed{};
        double stretching = 0;
        for (int d = 0; d < dimensions_; ++d) {
            const Variable& component = *components_[d];
            const Vector slope = vectorAt(cells_, *gradients[d], i);
            const double change =
                component.boundary.excess(face, component.values[i]) / face.distance
                - dot(normal, slope);
            transposed = sum(transposed, scaled(slope, normal[d]));
            stretching += normal[d] * change;
        }
        const Vector force = sum(transposed, scaled(normal, (stretching - 2 * expansion[i]) / 3));
        for (int d = 0; d < dimensions_; ++d) {
            stress[d * size + i] -=
                mu.boundary.value[face.meshFace] * face.area * force[d] / cells_.volumes[i];
        }
    }
    if (!inverseRadius_.empty()) {
        forNodes(cells_, [&](Node node) {
            const Index i = node.index;
            stress[size + i] += mu.values[i] * inverseRadius_[i]
                                * (radial[i] * inverseRadius_[i] - 2.0 / 3 * expansion[i]);
        });
    }
}

/// The components share one mobility, so each takes the largest resistance implicitly, and gets
/// back explicitly what exceeds its own.
void CollocatedMomentum::addResistance()
{
    for (const auto& model : models_) {
        if (model->resistance(0) == nullptr) {
            continue;
        }
        const auto along = [&](int d) -> const Array& {
            return *model->resistance(state_.mesh.component(std::min(d, dimensions_ - 1)));
        };
        const auto largest = max(inCells(along(0)), max(inCells(along(1)), inCells(along(2))));
        for (int d = 0; d < dimensions_; ++d) {
            forNodes(cells_, [&, &matrix = matrices_[d], &own = along(d),
                              &u = components_[d]->values](Node node) {
                const Index i = node.index;
                matrix.diagonal[i] += node.volume * largest.at(i);
                matrix.source[i] += node.volume * (largest.at(i) - own[i]) * u[i];
            });
        }
    }
}

void CollocatedMomentum::holdMeanVelocity()
{
    const auto model = std::ranges::find_if(models_, &Model::drive);
    if (model == models_.end()) {
        return;
    }
    Drive& drive = *(*model)->drive();
    auto volume = cells_.borrowNodes();
    forNodes(cells_, [&](Node node) { volume[node.index] = node.volume * drive.zone[node.index]; });
    std::vector<DrivenComponent> parts;
    parts.reserve(dimensions_);
    for (int d = 0; d < dimensions_; ++d) {
        parts.push_back({.variable = *components_[d],
                         .matrix = matrices_[d],
                         .volume = volume,
                         .cosine = drive.direction[state_.mesh.component(d)]});
    }
    applyDrive(drive, cells_, parts);
}

} // namespace couplet
