// The storage of fields and matrices: flat, and aligned for vector instructions.
#pragma once

#include "core/Types.hpp"

#include <vector>

namespace couplet {

namespace detail {
void* allocateAligned(std::size_t bytes);
void freeAligned(void* memory, std::size_t bytes);
} // namespace detail

template <class T>
struct AlignedAllocator
{
    using value_type = T;

    AlignedAllocator() = default;
    template <class U>
    explicit AlignedAllocator(const AlignedAllocator<U>& /*other*/)
    {}

    T* allocate(std::size_t count)
    {
        return static_cast<T*>(detail::allocateAligned(count * sizeof(T)));
    }
    void deallocate(T* memory, std::size_t count)
    {
        detail::freeAligned(memory, count * sizeof(T));
    }
    friend bool operator==(const AlignedAllocator&, const AlignedAllocator&) = default;
};

template <class T>
using Buffer = std::vector<T, AlignedAllocator<T>>;

using Array = Buffer<double>;

/// Gives the system back the gaps that freed arrays have left between those still in use.
void returnFreeMemory();

} // namespace couplet
