#include "mesh/moving/SharedPoints.hpp"

#include <algorithm>
#include <map>

namespace couplet {

SharedPoints::SharedPoints(const PolyMesh& mesh)
{
    if (!mesh.piece) {
        return;
    }
    points_.assign(mesh.faces.points.begin() + mesh.faces.offsets[mesh.firstCut()],
                   mesh.faces.points.end());
    std::ranges::sort(points_);
    points_.erase(std::unique(points_.begin(), points_.end()), points_.end());
    std::vector<Label> places(points_.size());
    std::ranges::transform(points_, places.begin(),
                           [&](Label point) { return mesh.userPoint(point); });
    const Route& route =
        route_.emplace(Route::toSlices(*mesh.piece->ranks, places, mesh.piece->points));
    std::map<Label, Label> met;
    for (const Label place : route.forward<Label>(places)) {
        firsts_.push_back(met.try_emplace(place, static_cast<Label>(firsts_.size())).first->second);
    }
}

void SharedPoints::combine(std::span<double> values, int width, bool adds) const
{
    if (!route_) {
        return;
    }
    std::vector<double> shared;
    for (const Index point : points_) {
        std::ranges::copy(values.subspan(width * point, width), std::back_inserter(shared));
    }
    shared = route_->forward<double>(shared, width);
    const auto firstOf = [&](Index n) { return Index{firsts_[n / width]} * width + n % width; };
    for (Index n = 0; n < std::ssize(shared); ++n) {
        if (double& total = shared[firstOf(n)]; firstOf(n) != n) {
            total = adds ? total + shared[n] : std::max(total, shared[n]);
        }
    }
    for (Index n = 0; n < std::ssize(shared); ++n) {
        shared[n] = shared[firstOf(n)];
    }
    shared = route_->back(std::move(shared), width);
    for (Index n = 0; n < std::ssize(shared); ++n) {
        values[Index{points_[n / width]} * width + n % width] = shared[n];
    }
}

} // namespace couplet
