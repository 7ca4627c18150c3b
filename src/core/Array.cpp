#include "core/Array.hpp"

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

#include <sys/mman.h>

namespace couplet::detail {

namespace {

constexpr std::size_t cacheLine = 64;
constexpr std::size_t page = 4096;
constexpr std::size_t hugePage = std::size_t{2} << 20U;

/// Arrays that start at the same place in a page compete for the same cache sets when a kernel
/// walks a dozen of them together, so each large one starts a few cache lines after the last.
std::size_t nextOffset()
{
    static std::atomic<std::size_t> count{0};
    return count.fetch_add(1) * 5 * cacheLine % page;
}

} // namespace

void* allocateAligned(std::size_t bytes)
{
    const std::size_t offset = bytes < 4 * page ? 0 : nextOffset();
    const std::size_t alignment = bytes < 4 * page ? cacheLine : page;
    void* block = nullptr;
    if (posix_memalign(&block, alignment, bytes + offset) != 0) {
        throw std::bad_alloc();
    }
    if (bytes >= 2 * hugePage) {
        madvise(block, bytes, MADV_HUGEPAGE);
    }
    return static_cast<char*>(block) + offset;
}

void freeAligned(void* memory, std::size_t bytes)
{
    const std::size_t offset =
        bytes < 4 * page ? 0 : reinterpret_cast<std::uintptr_t>(memory) % page;
    std::free(static_cast<char*>(memory) - offset);
}

} // namespace couplet::detail
