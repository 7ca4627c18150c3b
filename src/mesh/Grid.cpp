#include "mesh/Grid.hpp"

#include "mesh/decomposition/HaloExchange.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace couplet {

namespace {

void fillGhosts(const Grid& grid, std::span<double* const> arrays)
{
    if (!grid.indexed) {
        grid.strided.box.exchange(arrays.data(), static_cast<int>(arrays.size()));
        return;
    }
    for (double* values : arrays) {
        for (const Indexed::Ghost& ghost : grid.indexed->ghosts) {
            if (ghost.source >= 0) {
                values[ghost.node] = values[ghost.source];
            }
        }
        std::fill(values + grid.activeNodes + std::ssize(grid.indexed->ghosts), values + grid.size,
                  values[0]);
    }
    if (grid.indexed->halo) {
        grid.indexed->halo->exchange(arrays);
    }
}

/// Turns the bits of a number into an integer of the same order, and back.
std::int64_t ordered(std::int64_t bits)
{
    return bits < 0 ? bits ^ std::numeric_limits<std::int64_t>::max() : bits;
}

} // namespace

double Grid::total(double own) const
{
    addUp({&own, 1});
    return own;
}

void Grid::addUp(std::span<double> values) const
{
    if (communicator != nullptr) {
        communicator->addUp(values);
    }
}

double Grid::highest(double own) const
{
    if (communicator == nullptr) {
        return own;
    }
    // As integers, because a maximum of numbers may lose a NaN on some ranks and not on others.
    std::int64_t key = ordered(std::bit_cast<std::int64_t>(std::isnan(own) ? std::abs(own) : own));
    communicator->maximise({&key, 1});
    return std::bit_cast<double>(ordered(key));
}

void Grid::exchange(double* values) const
{
    fillGhosts(*this, {&values, 1});
}

void Grid::rotateGhosts(const std::array<double*, 3>& components) const
{
    if (!indexed || indexed->rotations.empty()) {
        return;
    }
    for (const Indexed::Ghost& ghost : indexed->ghosts) {
        if (ghost.rotation < 0) {
            continue;
        }
        Vector value{};
        for (int d = 0; d < dimensions; ++d) {
            value[d] = components[d][ghost.node];
        }
        for (int d = 0; d < dimensions; ++d) {
            components[d][ghost.node] = dot(indexed->rotations[ghost.rotation][d], value);
        }
    }
}

void Grid::exchange(const std::array<double*, 3>& components) const
{
    fillGhosts(*this, std::span(components).first(dimensions));
    rotateGhosts(components);
}

void Grid::exchangeVectors(Array& vectors) const
{
    double* first = vectors.data();
    exchange({first, first + size, first + (dimensions - 1) * size});
}

void Grid::clearClosedFaces(Array& faces) const
{
    for (const Index face : strided.closedFaces) {
        faces[face] = 0;
    }
}

} // namespace couplet
