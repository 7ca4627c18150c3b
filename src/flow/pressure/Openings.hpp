// Where a flow crosses its boundary, and the balance of mass that it must keep there.
#pragma once

#include "finiteVolume/State.hpp"
#include <algorithm>

namespace couplet {

/// What sets the flow through a boundary face.
enum class Opening : std::uint8_t {
    prescribed,  ///< The velocity's condition: walls and inlets.
    free,        ///< Momentum, against a fixed pressure.
    extrapolated ///< The flow just inside, corrected for the global balance, as in the papers.
};

class Openings
{
public:
    /// From the conditions of U and p. Refuses a patch on which both are prescribed.
    explicit Openings(const State& state);

    Opening operator[](Index face) const { return kinds_[face]; }
    std::span<const Label> freeFaces() const { return free_; }

    /// In a time step, by how much the force of a total pressure falls for each unit that the
    /// velocity of its inflow grows. Zero elsewhere. Left explicit, it swings above a Courant
    /// number of 1.
    double stiffness(Index face) const
    {
        return isTotal_.empty() || isTotal_[face] == 0 ? 0
                                                       : std::max(-state_.phi.boundary[face], 0.0);
    }
    /// The share of a free face's conductance in the pressure equation that this leaves.
    double yielding(Index face, double conductance) const;

    /// Whether no boundary fixes the level of the pressure.
    bool closed() const { return closed_; }

    /// The disconnected regions of which that is true.
    std::span<const Label> closedRegions() const { return closedRegions_; }

    /// In each of those, makes the boundary's mass fluxes add up to what the cells lose.
    void balance(Array& flux) const;

private:
    void findClosedRegions();
    void warnOfUnsetSplit(Index region) const;
    void balance(Label region, Array& flux) const;

    const State& state_;
    std::vector<Opening> kinds_;
    std::vector<Label> free_;
    std::vector<Label> extrapolated_;
    std::vector<std::uint8_t> isTotal_; ///< Empty in a steady run.
    bool closed_ = true;
    std::vector<Label> closedRegions_;
};

} // namespace couplet
