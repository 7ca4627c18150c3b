#include "mesh/Box.hpp"

namespace couplet {

Box::Box(int dimensionCount, const Site& cellCounts, const std::array<bool, 3>& isPeriodic)
    : dimensions(dimensionCount), cells(cellCounts), periodic(isPeriodic)
{
    Index extent = 1;
    for (int d = 0; d < dimensions; ++d) {
        stride[d] = extent;
        extent *= cells[d] + 2;
    }
    origin = stride[dimensions - 1];
    size = origin + extent;
}

Site Box::site(Index index) const
{
    Site result{1, 1, 1};
    for (int d = 0; d < dimensions; ++d) {
        result[d] = static_cast<int>((index - origin) / stride[d] % (cells[d] + 2));
    }
    return result;
}

template <class T>
void Box::exchange(T* values) const
{
    for (int d = 0; d < dimensions; ++d) {
        if (!periodic[d]) {
            continue;
        }
        const Index step = stride[d];
        const Index period = cells[d] * step;
        for (Index low = origin; low < size; low += period + 2 * step) {
            for (Index i = low; i < low + step; ++i) {
                values[i] = values[i + period];
                values[i + period + step] = values[i + step];
            }
        }
    }
}

template void Box::exchange(double*) const;
template void Box::exchange(float*) const;
template void Box::exchange(std::uint8_t*) const;

} // namespace couplet
