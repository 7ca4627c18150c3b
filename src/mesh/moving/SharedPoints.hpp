// The points that several ranks have, each of which knows only its own cells and faces there.
#pragma once

#include "core/parallel/Route.hpp"
#include "mesh/polyMesh/PolyMesh.hpp"

#include <optional>

namespace couplet {

/// All ranks must make the same calls.
class SharedPoints
{
public:
    explicit SharedPoints(const PolyMesh& mesh);

    // Over the ranks, of `width` numbers for each point.
    void addUp(std::span<double> values, int width = 1) const { combine(values, width, true); }
    void maximise(std::span<double> values) const { combine(values, 1, false); }

private:
    void combine(std::span<double> values, int width, bool adds) const;

    std::vector<Label> points_; ///< Those on cuts.
    std::optional<Route> route_;
    std::vector<Label> firsts_; ///< By arrival, the first arrival of the same point.
};

} // namespace couplet
