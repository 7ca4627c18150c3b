#include "finiteVolume/operators/PackedVelocity.hpp"

#include "finiteVolume/operators/FurtherLimiters.hpp"
#include "finiteVolume/operators/IndexedGradient.hpp"

namespace couplet {

int PackedVelocity::components() const
{
    return velocity_.mesh().axis() ? 3 : velocity_.mesh().dimensions();
}

const Field& PackedVelocity::along(int direction) const
{
    return velocity_[velocity_.mesh().component(direction)];
}

const Lanes* PackedVelocity::values()
{
    const Index size = velocity_.mesh().cells().size;
    values_.resize(size);
    const Index changes =
        forSlots(size, [to = values_.data(), u = along(0).values.data(), v = along(1).values.data(),
                        w = along(2).values.data(), hasThird = components() - 2.0](Index i) {
            const Lanes now{u[i], v[i], hasThird * w[i], 1};
            const auto differs = now != to[i];
            to[i] = now;
            return Index{-(differs[0] | differs[1] | differs[2])};
        });
    for (Gradient& gradient : gradients_) {
        gradient.stale = gradient.stale || changes > 0;
    }
    return values_.data();
}

std::vector<Label> PackedVelocity::updateRises(Buffer<Lanes>& rises) const
{
    std::vector<Label> changed;
    const std::array boundaries{&along(0).boundary, &along(1).boundary, &along(2).boundary};
    const double hasThird = components() - 2.0;
    for (const BoundaryFace& face : velocity_.mesh().cells().boundary) {
        const auto excess = [&](int d) {
            return boundaries[d]->excess(face, values_[face.node][d]);
        };
        const Lanes rise{excess(0), excess(1), hasThird * excess(2), 0};
        if (const auto differs = rise != rises[face.meshFace];
            (differs[0] | differs[1] | differs[2]) != 0) {
            rises[face.meshFace] = rise;
            changed.push_back(face.node);
        }
    }
    return changed;
}

void PackedVelocity::findByComponents(Gradient& gradient) const
{
    const Grid& cells = velocity_.mesh().cells();
    std::ranges::fill(gradient.store, 0.0);
    auto one = cells.borrowVectors();
    for (int c = 0; c < components(); ++c) {
        fvc::grad(along(c), one, gradient.scheme);
        for (Index i = 0; i < cells.activeNodes; ++i) {
            for (int d = 0; d < cells.dimensions; ++d) {
                gradient.slopes()[cells.dimensions * i + d][c] = one[d * cells.size + i];
            }
        }
    }
}

/// A rotational cyclic turns both indices of the tensor.
void PackedVelocity::exchange(Lanes* slopes) const
{
    const Grid& cells = velocity_.mesh().cells();
    const int count = cells.dimensions;
    exchangeBytes(cells, slopes, count * Index{sizeof(Lanes)});
    for (const Indexed::Ghost& ghost : cells.indexed->ghosts) {
        if (ghost.rotation < 0) {
            continue;
        }
        const std::array<Vector, 3>& turn = cells.indexed->rotations[ghost.rotation];
        Lanes* rows = &slopes[Index{count} * ghost.node];
        std::array<Vector, 3> turned{};
        for (int i = 0; i < count; ++i) {
            for (int j = 0; j < count; ++j) {
                turned[i] =
                    sum(turned[i], scaled({rows[j][0], rows[j][1], rows[j][2]}, turn[i][j]));
            }
        }
        for (int i = 0; i < count; ++i) {
            rows[i] = Lanes{dot(turn[0], turned[i]), dot(turn[1], turned[i]),
                            count == 3 ? dot(turn[2], turned[i]) : turned[i][2], 0};
        }
    }
}

const Lanes* PackedVelocity::gradient(const GradientScheme& scheme)
{
    const Grid& cells = velocity_.mesh().cells();
    values();
    auto found = std::ranges::find(gradients_, scheme, &Gradient::scheme);
    if (found == gradients_.end()) {
        found = gradients_.insert(
            found,
            {.scheme = scheme, .store = {}, .boundaryRises = Buffer<Lanes>(cells.boundary.size())});
    }
    cells.workspace->lend(found->store, 4 * cells.size * cells.dimensions);
    std::vector<Label> changed = updateRises(found->boundaryRises);
    const bool stale = std::exchange(found->stale, false);
    if (!cells.anywhere(stale || !changed.empty())) {
        return found->slopes();
    }
    if (scheme.leastSquares || fvc::limitsAfterwards(scheme)) {
        findByComponents(*found);
    } else {
        if (!stale) { // Threads may share the list.
            std::ranges::sort(changed);
            changed.erase(std::unique(changed.begin(), changed.end()), changed.end());
        }
        fvc::packedGradient(cells,
                            {.values = values_.data(),
                             .boundaryRises = found->boundaryRises.data(),
                             .slopes = found->slopes()},
                            scheme.limit, stale ? nullptr : &changed);
    }
    exchange(found->slopes());
    return found->slopes();
}

void PackedVelocity::findGradientIn(const std::vector<Label>& some, Lanes* slopes)
{
    const Grid& cells = velocity_.mesh().cells();
    values();
    Buffer<Lanes> rises(cells.boundary.size());
    updateRises(rises);
    fvc::packedGradient(cells,
                        {.values = values_.data(), .boundaryRises = rises.data(), .slopes = slopes},
                        0, &some);
    exchange(slopes);
}

void PackedVelocity::release()
{
    for (Gradient& gradient : gradients_) {
        velocity_.mesh().cells().workspace->takeBack(gradient.store);
        gradient.stale = true;
    }
}

void PackedVelocity::unpack(const Lanes* slopes, int component, Array& gradient) const
{
    const Grid& cells = velocity_.mesh().cells();
    for (int d = 0; d < cells.dimensions; ++d) {
        forSlots(cells.size, [=, to = gradient.data() + d * cells.size, count = cells.dimensions](
                                 Index i) { to[i] = slopes[count * i + d][component]; });
    }
}

} // namespace couplet
