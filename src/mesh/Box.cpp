#include "mesh/Box.hpp"

#include "core/Communicator.hpp"

#include <algorithm>

namespace couplet {

namespace {

template <class T>
void wrap(const Box& box, int direction, T* values)
{
    const Index step = box.stride[direction];
    const Index period = box.cells[direction] * step;
    for (Index low = box.origin; low < box.size; low += period + 2 * step) {
        for (Index i = low; i < low + step; ++i) {
            values[i] = values[i + period];
            values[i + period + step] = values[i + step];
        }
    }
}

/// Sends the outermost layers of cells along one direction, and receives the layers of ghosts.
template <class T>
void swapLayers(const Box& box, int direction, std::span<T* const> arrays)
{
    const Index step = box.stride[direction];
    const Index cells = box.cells[direction];
    const Index count = std::ssize(arrays) * (box.size - box.origin) / (cells + 2);
    thread_local std::vector<T> buffer;
    buffer.resize(std::max<std::size_t>(buffer.size(), 4 * count));
    const auto forPieces = [&](Index layer, T* packed, const auto& copy) {
        for (T* values : arrays) {
            for (Index i = box.origin + layer * step; i < box.size; i += (cells + 2) * step) {
                copy(values + i, packed);
                packed += step;
            }
        }
    };
    const auto message = [&](int side, int tag, int part) {
        return Communicator::Message{
            .rank = box.neighbours[direction][side],
            .tag = tag,
            .data = std::as_writable_bytes(std::span(buffer).subspan(part * count, count))};
    };
    for (const int side : {0, 1}) {
        if (box.neighbours[direction][side] >= 0) {
            forPieces(side == 0 ? 1 : cells, buffer.data() + side * count,
                      [step](const T* piece, T* packed) { std::copy_n(piece, step, packed); });
            box.communicator->startExchange({{message(side, side, side)}},
                                            {{message(side, 1 - side, 2 + side)}});
        }
    }
    box.communicator->finishExchange();
    for (const int side : {0, 1}) {
        if (box.neighbours[direction][side] >= 0) {
            forPieces(side * (cells + 1), buffer.data() + (2 + side) * count,
                      [step](T* piece, const T* packed) { std::copy_n(packed, step, piece); });
        }
    }
}

} // namespace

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
void Box::exchange(T* const* arrays, int count) const
{
    for (int d = 0; d < dimensions; ++d) {
        if (periodic[d]) {
            for (T* values : std::span(arrays, count)) {
                wrap(*this, d, values);
            }
        } else if (continues(d, 0) || continues(d, 1)) {
            swapLayers(*this, d, std::span(arrays, count));
        }
    }
}

template void Box::exchange(double* const*, int) const;
template void Box::exchange(float* const*, int) const;
template void Box::exchange(std::uint8_t* const*, int) const;

} // namespace couplet
