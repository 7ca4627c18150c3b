// What may make an answer wrong although it has converged.
#include "Sections.hpp"

#include "flow/momentum/BoundaryLoads.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace couplet {

namespace {

using Worries = std::vector<std::string>;

/// The values of y⁺ that a condition of nut was not made for, and what it was made for.
std::pair<Range, std::string_view> unsuitedTo(const State& state, const std::string& type)
{
    if (type.find("Spalding") != std::string::npos || type.find("Blended") != std::string::npos) {
        return {};
    }
    if (type == "nutLowReWallFunction" || !type.ends_with("WallFunction")) {
        return {{5, 1e300}, "resolves the wall, which needs about 1"};
    }
    return {{state.find("epsilon") != nullptr ? 0.0 : 5.0, 30},
            "takes the log law, which holds above 30"};
}

void checkWalls(Page& page, const Flow& flow, Worries& worries)
{
    const State& state = flow.state();
    const Mesh& mesh = state.mesh;
    const std::vector<Vector> stresses = exertedStresses(flow);
    std::vector<Page::Row> rows;
    for (const auto& [name, members] :
         foldPatches(mesh.patches(), [&](Index n) { return state.nut->typeOf(n); })) {
        const std::string type = state.nut->typeOf(members.front());
        const auto [unsuited, need] = unsuitedTo(state, type);
        Range range;
        double area = 0;
        double total = 0;
        double amiss = 0;
        for (const Index n : members) {
            for (Index b = mesh.faces(n).first;
                 mesh.patches()[n].kind == PatchKind::wall && b < mesh.faces(n).end(); ++b) {
                const BoundaryFace& face = mesh.cells().boundary[b];
                const double shear = magnitude(cross(stresses[b], mesh.faceNormal(b)));
                const double yPlus = std::sqrt(shear * state.rho.boundary.value[b]) * face.distance
                                     / state.mu.boundary.value[b];
                range.add(yPlus);
                area += face.area;
                total += face.area * yPlus;
                amiss += yPlus > unsuited.low && yPlus < unsuited.high ? face.area : 0;
            }
        }
        if (area > 0) {
            rows.push_back({name, type, fmt::format("{:.3g}", range.low),
                            fmt::format("{:.3g}", total / area),
                            fmt::format("{:.3g}", range.high)});
        }
        if (amiss > area / 3) {
            worries.push_back(fmt::format("On {:.0f}% of {}, y⁺ does not suit {}. That {}.",
                                          100 * amiss / area, name, type, need));
        }
    }
    if (!rows.empty()) {
        page.table({"Wall", "Condition of nut", "Least y⁺", "Mean", "Greatest"}, rows);
    }
}

void checkBackflow(const State& state, Worries& worries)
{
    for (Index n = 0; n < std::ssize(state.mesh.patches()); ++n) {
        double entering = 0;
        double leaving = 0;
        for (Index b = state.mesh.faces(n).first; b < state.mesh.faces(n).end(); ++b) {
            (state.phi.boundary[b] < 0 ? entering : leaving) +=
                state.U.prescribed[b] == 0 ? std::abs(state.phi.boundary[b]) : 0;
        }
        // A far field lets in as much as it lets out.
        if (entering > 0.01 * leaving && entering < 0.7 * leaving
            && !state.U.typeOf(n).starts_with("freestream")) {
            worries.push_back(
                fmt::format("Fluid flows back in through {}, at {:.0f}% of the rate at which it "
                            "leaves. An outlet is best placed beyond all eddies.",
                            state.mesh.patches()[n].name, 100 * entering / leaving));
        }
    }
}

void checkCells(const Mesh& mesh, Worries& worries)
{
    const Grid& cells = mesh.cells();
    Index count = 0;
    std::pair<double, Index> worst{0, 0};
    for (Index f = 0; cells.indexed && f < cells.faceSlots; ++f) {
        const FaceShape shape = cells.indexed->shape(f);
        const Vector delta = difference(shape.arm(true), shape.arm(false));
        const double angle = std::acos(std::min(dot(shape.normal, delta) / magnitude(delta), 1.0))
                             * 180 / std::numbers::pi;
        count += angle > 70 ? 1 : 0;
        worst = std::max(worst, {angle, cells.indexed->owner[f]});
    }
    if (count > 0) {
        worries.push_back(fmt::format(
            "{} faces are more than 70° from orthogonal. The worst, at {:.0f}°, is near {}.", count,
            worst.first, formatValue(mesh.centre(worst.second), 4)));
    }
}

} // namespace

void addWorries(Page& page, const Flow& flow)
{
    Worries worries;
    if (flow.state().nut) {
        checkWalls(page, flow, worries);
    }
    checkBackflow(flow.state(), worries);
    checkCells(flow.state().mesh, worries);
    for (const std::string& worry : worries) {
        page.paragraph("⚠ " + worry);
    }
    if (worries.empty()) {
        page.paragraph(
            "Nothing was found in y⁺, in backflow at outlets or in the mesh's orthogonality.");
    }
}

} // namespace couplet
