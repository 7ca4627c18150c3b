#include "flow/pressure/Openings.hpp"

#include "core/Log.hpp"
#include "mesh/Loops.hpp"
#include "mesh/unstructured/Regions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace couplet {

namespace {

/// For a region that nothing can bring into balance. What is left must be as small as rounding.
void requireBalance(const State& state, double entering, double leaving, double stored)
{
    const Grid& cells = state.mesh.cells();
    const bool isWhole = regionCount(cells) == 1;
    const double excess = entering - leaving;
    double sliding = 0;
    for (const BoundaryFace& face : cells.boundary) {
        sliding += state.rho.boundary.value[face.meshFace] * face.area
                   * magnitude(state.U.onBoundary(face.meshFace));
    }
    if (state.mesh.moves()) {
        const double swept = forNodes(cells, [&](Node node) {
            return std::abs(state.massGain[node.index])
                   + 1e-6 * node.volume * state.stepping.step.implicit;
        });
        if (std::abs(excess) > 1e-3 * (swept + cells.total(sliding))) {
            throw InputError(state.U.location(),
                             fmt::format("at time {:g}, the domain's volume changes by {:.4g} in "
                                         "unit time, and no boundary is "
                                         "free to make up for it. Give an opening a fixed pressure",
                                         state.time, stored));
        }
    } else if (std::abs(excess) > 1e-6 * cells.total(sliding)) {
        throw InputError(
            state.U.location(),
            fmt::format("the boundaries {}let in a flow of {:.4g} and let out {:.4g}, "
                        "and none is free to make up the difference. Give an outlet "
                        "zeroGradient for U{}",
                        isWhole ? "" : "of one of the disconnected regions ", entering, leaving,
                        isWhole ? ""
                                : ". Blocks that are meant to touch must share their vertices"));
    }
}

} // namespace

Openings::Openings(const State& state) : state_(state)
{
    const Mesh& mesh = state.mesh;
    for (Index n = 0; const auto& condition : state.p.conditions()) {
        if (condition->prescribes() && state.U.conditions()[n]->prescribes()
            && mesh.faces(n).count > 0) {
            condition->patch().fail(
                state.p.location(n),
                fmt::format("both U and {0} are fixed here. Give {0} zeroGradient on a wall or an "
                            "inlet, or U zeroGradient on an outlet",
                            state.p.name));
        }
        ++n;
    }
    for (Label face = 0; face < mesh.boundarySize(); ++face) {
        if (state.U.prescribed[face] != 0) {
            kinds_.push_back(Opening::prescribed);
        } else if (state.p.prescribed[face] != 0) {
            kinds_.push_back(Opening::free);
            free_.push_back(face);
        } else {
            kinds_.push_back(Opening::extrapolated);
            extrapolated_.push_back(face);
        }
    }
    for (const auto& condition : state.p.conditions()) {
        if (condition->isTotalPressure() && !state.steady) {
            isTotal_.resize(mesh.boundarySize());
            std::fill_n(isTotal_.begin() + *condition->patch().faces().begin(),
                        condition->patch().faces().size(), 1);
        }
    }
    closed_ = !mesh.cells().anywhere(!free_.empty());
    findClosedRegions();
    if (mesh.cells().anywhere(!extrapolated_.empty())) {
        for (Index region = 0; region < regionCount(mesh.cells()); ++region) {
            warnOfUnsetSplit(region);
        }
    }
}

void Openings::findClosedRegions()
{
    const Grid& cells = state_.mesh.cells();
    Array open(regionCount(cells));
    for (const Label face : free_) {
        open[regionOf(cells, cells.boundary[face].node)] = 1;
    }
    cells.addUp(open);
    for (Label region = 0; region < std::ssize(open); ++region) {
        if (open[region] == 0) {
            closedRegions_.push_back(region);
        }
    }
    if (open.size() > 1 && !closedRegions_.empty() && (!state_.kinematic || state_.p.name != "p")) {
        throw InputError(state_.p.location(),
                         "the mesh has disconnected regions, and no boundary fixes the pressure in "
                         "one of them. With buoyancy or a variable density, that is not supported");
    }
}

/// The global balance sets the flow through one extrapolated opening, but not through two, nor
/// through one beside a fixed pressure.
void Openings::warnOfUnsetSplit(Index region) const
{
    const Grid& cells = state_.mesh.cells();
    bool another = std::ranges::count(closedRegions_, region) == 0;
    for (Index n = 0; const auto& condition : state_.p.conditions()) {
        const bool extrapolated =
            cells.anywhere(std::ranges::any_of(condition->patch().faces(), [&](Index face) {
                return kinds_[face] == Opening::extrapolated && cells.boundary[face].area > 0
                       && regionOf(cells, cells.boundary[face].node) == region;
            }));
        if (extrapolated && std::exchange(another, true)) {
            log::warning(fmt::format(
                "{0}: patch \"{1}\": neither U nor {2} is fixed here, and there is another outlet, "
                "so nothing sets how the flow divides between them. The result depends on the "
                "start and on the algorithm. Give {2} a fixedValue on each outlet",
                toString(state_.p.location(n)), condition->patch().patch().name, state_.p.name));
        }
        ++n;
    }
}

double Openings::yielding(Index face, double conductance) const
{
    const double area = state_.mesh.cells().boundary[face].area;
    return 1
           / (1 + conductance * stiffness(face) / (state_.rho.boundary.value[face] * area * area));
}

void Openings::balance(Array& flux) const
{
    for (const Label region : closedRegions_) {
        balance(region, flux);
    }
}

void Openings::balance(Label region, Array& flux) const
{
    const Grid& cells = state_.mesh.cells();
    const bool isWhole = regionCount(cells) == 1;
    const auto isIn = [&](Index face) {
        return isWhole || regionOf(cells, cells.boundary[face].node) == region;
    };
    const Array& gain = state_.massGain;
    const auto capacity = [&](Label face) {
        return isIn(face) ? state_.rho.boundary.value[face] * cells.boundary[face].area : 0;
    };
    // A face whose condition holds its inflow for now, as a free stream's does, yields only if no
    // other can.
    const auto isHeld = [&](Label face) { return state_.U[0].boundary.fraction[face] == 1; };
    std::array<double, 5> totals{};
    auto& [leaving, entering, stored, free, held] = totals;
    for (Index face = 0; face < std::ssize(flux); ++face) {
        (flux[face] > 0 ? leaving : entering) += isIn(face) ? std::abs(flux[face]) : 0;
    }
    stored = gain.empty() ? 0 : forOwnNodes(cells, [&](Node node) {
        return isWhole || regionOf(cells, node.index) == region ? gain[node.index] : 0;
    });
    for (const Label face : extrapolated_) {
        (isHeld(face) ? held : free) += capacity(face);
    }
    cells.addUp(totals);

    if (const double total = free > 0 ? free : held; total > 0) {
        for (const Label face : extrapolated_) {
            if (free == 0 || !isHeld(face)) {
                flux[face] += (entering - leaving - stored) * capacity(face) / total;
            }
        }
        return;
    }

    // Profiles sampled at face centres balance only to within the discretisation error, which the
    // outflow takes up. More than that is a fault of the case.
    constexpr double largestMismatch = 0.05;
    if (state_.mesh.moves()) {
        entering -= stored;
    }
    const double excess = entering - leaving;
    if (excess == 0 || (!gain.empty() && state_.stepping.step.scheme.isSteady())) {
        return;
    }
    if (leaving > 0 && std::abs(excess) <= largestMismatch * std::max(entering, leaving)) {
        for (Index face = 0; face < std::ssize(flux); ++face) {
            flux[face] *= flux[face] > 0 && isIn(face) ? entering / leaving : 1;
        }
        return;
    }
    requireBalance(state_, entering, leaving, stored);
}

} // namespace couplet
