#include "mesh/Workspace.hpp"

namespace couplet {

Workspace::Borrowed Workspace::borrow(Index size)
{
    // The array returned last is the likeliest to be in the cache still.
    for (Index i = std::ssize(idle_) - 1; i >= 0; --i) {
        if (std::ssize(idle_[i]) == size) {
            Array found = std::move(idle_[i]);
            idle_.erase(idle_.begin() + i);
            return {std::move(found), *this};
        }
    }
    return {Array(size), *this};
}

} // namespace couplet
