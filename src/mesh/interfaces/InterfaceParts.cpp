#include "mesh/interfaces/InterfaceParts.hpp"

#include "core/parallel/Route.hpp"
#include "mesh/unstructured/PolyhedralMesh.hpp"

#include <algorithm>

namespace couplet {

namespace {

std::span<const InterfacePart> partsOn(const Mesh& mesh, Index patch)
{
    const auto parts =
        std::ranges::equal_range(dynamic_cast<const PolyhedralMesh&>(mesh).interfaceParts(), patch,
                                 {}, &InterfacePart::patch);
    return {parts.begin(), parts.end()};
}

using KeyedValue = std::pair<std::array<Label, 3>, double>;

std::vector<KeyedValue> keyedValues(const Mesh& mesh, Index patch, const Array& slots)
{
    std::vector<KeyedValue> values;
    for (const InterfacePart& part : partsOn(mesh, patch)) {
        values.emplace_back(part.key(), part.address.sign * slots[part.address.slot]);
    }
    if (const Communicator* ranks = mesh.cells().communicator) {
        values = ranks->gatherToAll<KeyedValue>(values);
        std::ranges::sort(values);
    }
    return values;
}

} // namespace

std::vector<double> sliceOfInterface(const Mesh& mesh, Index patch, const Array& slots)
{
    std::vector<double> sums(mesh.patches()[patch].size);
    for (const auto& [key, value] : keyedValues(mesh, patch, slots)) {
        sums[key[1]] += value;
    }
    const Communicator* ranks = mesh.cells().communicator;
    if (ranks == nullptr) {
        return sums;
    }
    const Slices slices{.total = std::ssize(sums), .parts = ranks->size()};
    return {sums.begin() + slices.first(ranks->rank()),
            sums.begin() + slices.first(ranks->rank() + 1)};
}

std::vector<double> gatherParts(const Mesh& mesh, Index patch, const Array& slots)
{
    std::vector<double> values;
    std::ranges::transform(keyedValues(mesh, patch, slots), std::back_inserter(values),
                           &KeyedValue::second);
    return values;
}

void scatterParts(const Mesh& mesh, Index patch, std::span<const double> all, Array& slots)
{
    const std::vector<KeyedValue> order = keyedValues(mesh, patch, slots);
    if (order.size() != all.size()) {
        return;
    }
    for (const InterfacePart& part : partsOn(mesh, patch)) {
        const auto found = std::ranges::lower_bound(order, part.key(), {}, &KeyedValue::first);
        slots[part.address.slot] = part.address.sign * all[found - order.begin()];
    }
}

} // namespace couplet
