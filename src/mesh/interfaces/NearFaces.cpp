#include "mesh/interfaces/NearFaces.hpp"

#include <unsupported/Eigen/BVH>

#include <algorithm>
#include <numeric>

namespace couplet {

namespace {

std::vector<Eigen::AlignedBox3d> boxesOf(const InterfaceSide& side)
{
    std::vector<Eigen::AlignedBox3d> boxes(side.faces.size());
    for (Index face = 0; Eigen::AlignedBox3d & box : boxes) {
        for (const Label corner : side.cornersOf(face++)) {
            box.extend(Eigen::Vector3d(side.points[corner].data()));
        }
        const Eigen::Vector3d margin = Eigen::Vector3d::Constant(0.1 * box.diagonal().norm());
        box = {box.min() - margin, box.max() + margin};
    }
    return boxes;
}

struct BoxQuery
{
    Label face;
    Eigen::AlignedBox3d box;
    std::span<const Eigen::AlignedBox3d> others;
    std::vector<std::array<Label, 2>>& found;

    bool intersectVolume(const Eigen::AlignedBox3d& volume) const { return box.intersects(volume); }
    bool intersectObject(Label other)
    {
        if (box.intersects(others[other])) {
            found.push_back({face, other});
        }
        return false; // The search goes on.
    }
};

} // namespace

std::vector<std::array<Label, 2>> nearFaces(const InterfaceSide& first, const InterfaceSide& second)
{
    const std::vector<Eigen::AlignedBox3d> others = boxesOf(second);
    std::vector<Label> numbers(others.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    const Eigen::KdBVH<double, 3, Label> tree(numbers.begin(), numbers.end(), others.begin(),
                                              others.end());
    std::vector<std::array<Label, 2>> pairs;
    for (Label face = 0; const Eigen::AlignedBox3d& box : boxesOf(first)) {
        const Index before = std::ssize(pairs);
        BoxQuery query{.face = face++, .box = box, .others = others, .found = pairs};
        Eigen::BVIntersect(tree, query);
        std::sort(pairs.begin() + before, pairs.end());
    }
    return pairs;
}

} // namespace couplet
