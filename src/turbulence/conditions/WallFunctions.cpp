#include "turbulence/conditions/WallFunctions.hpp"

#include "turbulence/conditions/DissipationWalls.hpp"

#include <algorithm>

namespace couplet {

namespace {

WallCell cellBehind(const BoundaryFace& face, const Scalar& k, double production = 0)
{
    const State& state = k.state;
    return {.k = k.values[face.node],
            .y = face.distance,
            .nu = viscosityAt(state, face.meshFace),
            .nut = (*state.nut)[0].boundary.value[face.meshFace],
            .shear = slipAt(state.U, face) / face.distance,
            .production = production,
            .face = face.meshFace};
}

} // namespace

WallCells::WallCells(Scalar& dissipation, const Scalar& k) : dissipation_(dissipation), k_(k)
{
    const bool byArea = dissipation.state.setup.files.dialect().isSince(Fork::org, 12);
    std::vector<double> totals(dissipation.grid.size);
    const auto viscosities = dissipation.state.nut->conditions();
    for (auto nut = viscosities.begin();
         const auto& condition : dissipation.volField.conditions()) {
        const auto* stress = dynamic_cast<const WallFunction*>((nut++)->get());
        auto* function = dynamic_cast<DissipationWallFunction*>(condition.get());
        if (function == nullptr) {
            continue;
        }
        if (stress != nullptr) {
            function->chooseLaw(stress->law);
        }
        if (!function->ambiguity().empty()) {
            ambiguous_.push_back(function);
        }
        for (const Index face : condition->patch().faces()) {
            const BoundaryFace& geometry = condition->patch().geometry(face);
            const double weight = byArea ? std::max(geometry.area, 1e-300) : 1;
            faces_.push_back({.node = geometry.node,
                              .boundaryFace = geometry.meshFace,
                              .weight = weight,
                              .function = function});
            if (totals[geometry.node] == 0) {
                dissipation.fixedCells.push_back(geometry.node);
            }
            totals[geometry.node] += weight;
        }
    }
    // In the order of the cells, which are then visited as they lie in memory.
    std::ranges::sort(dissipation.fixedCells);
    std::ranges::stable_sort(faces_, {}, &Face::node);
    for (Face& face : faces_) {
        face.weight /= totals[face.node];
    }
}

void WallCells::setDissipation() const
{
    Array& values = dissipation_.values;
    for (const Label node : dissipation_.fixedCells) {
        values[node] = 0;
    }
    for (const auto& [node, face, weight, function] : faces_) {
        values[node] += weight * function->value(cellBehind(k_.grid.boundary[face], k_));
    }
    dissipation_.cells.evaluateBoundary();
}

void WallCells::setProduction(Array& production) const
{
    auto ofModel = dissipation_.grid.borrowNodes();
    for (const Label node : dissipation_.fixedCells) {
        ofModel[node] = std::exchange(production[node], 0);
    }
    for (const auto& [node, face, weight, function] : faces_) {
        production[node] +=
            weight * function->production(cellBehind(k_.grid.boundary[face], k_, ofModel[node]));
    }
}

void WallCells::warnIfForksDiffer() const
{
    for (const DissipationWallFunction* function : ambiguous_) {
        const PatchField& patch = function->patch();
        const bool differ = std::ranges::any_of(patch.faces(), [&](Index face) {
            return function->forksDiffer(cellBehind(patch.geometry(face), k_));
        });
        if (dissipation_.grid.anywhere(differ)) {
            function->settings.dialect().meaning(function->where(), function->ambiguity(),
                                                 Fork::com);
            return;
        }
    }
}

} // namespace couplet
