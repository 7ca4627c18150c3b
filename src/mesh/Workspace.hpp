// Work arrays that operators borrow and give back, so that an iteration allocates nothing.
#pragma once

#include "core/Array.hpp"

#include <utility>
#include <vector>

namespace couplet {

class Workspace
{
public:
    /// An array that holds finite leftovers, and returns to its workspace when it goes out of
    /// scope.
    class Borrowed : public Array
    {
    public:
        Borrowed(Array&& storage, Workspace& owner) : Array(std::move(storage)), owner_(owner) {}
        Borrowed(const Borrowed&) = delete;
        Borrowed& operator=(const Borrowed&) = delete;
        ~Borrowed() { owner_.idle_.push_back(std::move(*static_cast<Array*>(this))); }

    private:
        Workspace& owner_;
    };

    Borrowed borrow(Index size);

    /// Frees the idle arrays. After a blow-up their leftovers are no longer finite.
    void clear() { idle_.clear(); }

private:
    std::vector<Array> idle_;
};

} // namespace couplet
