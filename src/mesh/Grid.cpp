#include "mesh/Grid.hpp"

namespace couplet {

void Grid::exchangeVectors(Array& vectors) const
{
    for (int d = 0; d < dimensions; ++d) {
        strided.box.exchange(vectors.data() + d * size);
    }
}

void Grid::clearClosedFaces(Array& faces) const
{
    for (const Index face : strided.closedFaces) {
        faces[face] = 0;
    }
}

} // namespace couplet
