#include "mesh/Grid.hpp"

namespace couplet {

void Grid::exchange(double* values) const
{
    if (!indexed) {
        strided.box.exchange(values);
        return;
    }
    for (const Indexed::Ghost& ghost : indexed->ghosts) {
        values[ghost.node] = values[ghost.source];
    }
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
    for (int d = 0; d < dimensions; ++d) {
        exchange(components[d]);
    }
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
