#include "mesh/unstructured/FaceTable.hpp"

#include "mesh/unstructured/Renumbering.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace couplet {

namespace {

/// The nearest multiple of the last place that a float of the size of `scale` has.
double rounded(double x, double scale)
{
    constexpr std::uint64_t exponentBits = 0x7ffULL << 52U;
    const auto binade = std::bit_cast<double>(std::bit_cast<std::uint64_t>(scale) & exponentBits);
    const double shifter = 0x1.8p29 * binade;
    return (x + shifter) - shifter;
}

FacePlane planeOf(const Crossing& crossing, double distance, double weight)
{
    FacePlane plane{.normal = {},
                    .weight =
                        static_cast<std::uint32_t>(std::lrint(weight / FacePlane::weightUnit)),
                    .area = static_cast<float>(crossing.area),
                    .inverseDistance = static_cast<float>(1 / distance)};
    const double length = (plane.area > 0 ? crossing.area / plane.area : 1) / FacePlane::normalUnit;
    for (int d = 0; d < 3; ++d) {
        plane.normal[d] = static_cast<std::int32_t>(std::lrint(length * crossing.normal[d]));
    }
    return plane;
}

/// On one scale, either arm is exactly the difference of the other and delta.
FaceArms armsOf(const Crossing& crossing)
{
    FaceArms arms{};
    for (int d = 0; d < 3; ++d) {
        const double scale = std::abs(crossing.fromOwner[d]) + std::abs(crossing.fromNeighbour[d]);
        const double near = rounded(crossing.fromOwner[d], scale);
        arms.fromOwner[d] = static_cast<float>(near);
        arms.delta[d] = static_cast<float>(near - rounded(crossing.fromNeighbour[d], scale));
    }
    return arms;
}

} // namespace

double Crossing::weight() const
{
    const double near = std::abs(dot(normal, fromOwner));
    const double far = std::abs(dot(normal, fromNeighbour));
    return near + far > 0 ? far / (near + far) : 0.5;
}

FaceTable::FaceTable(Grid& grid, Index mostFaces) : grid_(grid), lists_(*grid.indexed)
{
    // Memory that is set aside but never written costs nothing.
    const auto reserve = [&](auto&... arrays) {
        ((arrays.clear(), arrays.reserve(mostFaces)), ...);
    };
    reserve(lists_.owner, lists_.neighbour, lists_.planes, lists_.arms);
}

void FaceTable::add(Label owner, Label neighbour, const Crossing& crossing, double distance,
                    double weight)
{
    lists_.owner.push_back(owner);
    lists_.neighbour.push_back(neighbour);
    lists_.planes.push_back(planeOf(crossing, distance, weight));
    lists_.arms.push_back(armsOf(crossing));
}

void FaceTable::finish()
{
    const auto shrink = [](auto&... arrays) { (arrays.shrink_to_fit(), ...); };
    if (lists_.links.empty()) { // Otherwise the mesh moves, and will fill them again.
        shrink(lists_.owner, lists_.neighbour, lists_.planes, lists_.arms);
    }
    lists_.links.clear();
    grid_.faceSlots = std::ssize(lists_.owner);
    lists_.firstOwned.assign(grid_.activeNodes + 1, 0);
    for (const Label owner : lists_.owner) {
        ++lists_.firstOwned[owner + 1];
    }
    std::partial_sum(lists_.firstOwned.begin(), lists_.firstOwned.end(), lists_.firstOwned.begin());
    lists_.links.reserve(grid_.faceSlots);
    for (const Label face : sortByKey(lists_.neighbour, grid_.size, lists_.firstLink)) {
        lists_.links.push_back({.face = face, .node = lists_.owner[face]});
    }
}

} // namespace couplet
