#include "flow/collocated/JumpFaces.hpp"

#include "mesh/decomposition/Gather.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

JumpFaces::JumpFaces(const State& state) : state_(state), lists_(*state.mesh.cells().indexed)
{
    const std::span<const Patch> patches = state.mesh.patches();
    const auto jumpOn = [&](Index n) {
        return dynamic_cast<const PressureJump*>(state.p.conditions()[n].get());
    };
    for (Index n = 0; n < std::ssize(patches); ++n) {
        const PressureJump* jump = jumpOn(n);
        if (jump == nullptr) {
            continue;
        }
        const Index other =
            std::ranges::find(patches, patches[n].neighbour, &Patch::name) - patches.begin();
        if (jumpOn(other) == nullptr) {
            jump->patch().fail(state.p.location(n),
                               fmt::format("its neighbour \"{}\" must have the same condition",
                                           patches[other].name));
        }
        if (!jump->law()) {
            continue;
        }
        Pair& pair = pairs_.emplace_back(Pair{.law = &jump->law()});
        for (const Index side : {n, other}) {
            for (const auto [place, address] : coupledFacesOf(state.mesh, patches[side])) {
                pair.faces.push_back(
                    {.slot = address.slot, .place = place, .sign = side == n ? 1.0 : -1.0});
            }
        }
    }
}

void JumpFaces::forAll(const auto& visit)
{
    for (Pair& pair : pairs_) {
        std::ranges::for_each(pair.faces, visit);
    }
}

void JumpFaces::linearise(Pair& pair) const
{
    const auto mean = [&](const Face& face, const Field& field) {
        return 0.5
               * (field.values[lists_.owner[face.slot]]
                  + field.values[lists_.neighbour[face.slot]]);
    };
    std::array<double, 2> totals{};
    for (Face& face : pair.faces) {
        face.held = face.present = face.felt = state_.phi.interior[face.slot];
        totals[0] += 0.5 * face.sign * face.held / mean(face, state_.rho);
        totals[1] += 0.5 * lists_.shape(face.slot).area;
    }
    state_.mesh.cells().addUp(totals);
    const auto [flowRate, area] = totals;
    for (Face& face : pair.faces) {
        const FaceShape shape = lists_.shape(face.slot);
        const double rho = mean(face, state_.rho);
        const double mu = mean(face, state_.mu);
        const double speed = face.sign * face.held / (rho * shape.area);
        const auto jumpWith = [&, flowRate = flowRate, area = area](double more) {
            return (*pair.law)({.place = face.place,
                                .speed = speed + more,
                                .meanSpeed = flowRate / area + more,
                                .flowRate = flowRate + area * more,
                                .rho = rho,
                                .mu = mu},
                               state_.time);
        };
        const double jump = jumpWith(0);
        // Far from the answer, the law may ask for many times the jump that the pressure has. Such
        // a force would throw the cells beside it about, so it is left to the pressure equation.
        const Array& p = state_.p[0].values;
        const double rise = p[lists_.neighbour[face.slot]] - p[lists_.owner[face.slot]];
        const double wanted = face.sign * jump;
        if (!state_.steady || !state_.stepping.accelerated
            || !(std::abs(wanted - rise) > 2 * std::abs(face.jump - rise))) {
            face.jump = wanted;
        }
        face.lag = wanted - face.jump;
        face.unfelt = 0;
        const double nudge = 1e-3 * (std::abs(speed) + mu / rho * shape.inverseDistance);
        face.resistance = std::max(jump - jumpWith(nudge), 0.0) / (nudge * rho * shape.area);
    }
}

void JumpFaces::linearise()
{
    for (Pair& pair : pairs_) {
        linearise(pair);
    }
}

void JumpFaces::addForce(Array& force)
{
    forAll([&](const Face& face) {
        force[face.slot] += face.jump * lists_.shape(face.slot).inverseDistance;
    });
}

void JumpFaces::resist(Array& conductances)
{
    forAll([&](Face& face) {
        face.yielding = 1 / (1 + conductances[face.slot] * face.resistance);
        face.conductance = conductances[face.slot] *= face.yielding;
    });
}

void JumpFaces::holdBack(Array& flux)
{
    forAll([&](Face& face) {
        face.present = flux[face.slot] =
            std::lerp(face.held, flux[face.slot], face.yielding) + face.conductance * face.lag;
        face.felt = face.held;
        face.unfelt = face.lag;
    });
}

void JumpFaces::findChange(const Array& conductances, const Array& correction, Array& change)
{
    std::ranges::fill(change, 0.0);
    forAll([&](Face& face) {
        const Index f = face.slot;
        const double rise = correction[lists_.neighbour[f]] - correction[lists_.owner[f]];
        face.step = face.present - conductances[f] * rise - face.felt;
        face.change = face.unfelt - face.resistance * face.step;
        change[f] = face.change * lists_.shape(f).inverseDistance;
    });
}

void JumpFaces::correct()
{
    forAll([](Face& face) {
        face.present = face.felt += face.step;
        face.unfelt = 0;
    });
}

void JumpFaces::follow(double factor, Array& force)
{
    forAll([&](Face& face) {
        face.held += factor * face.step;
        face.jump += factor * face.change;
        face.lag -= factor * (face.change + face.resistance * face.step);
        force[face.slot] += factor * face.change * lists_.shape(face.slot).inverseDistance;
    });
}

double JumpFaces::largestHead() const
{
    double largest = 0;
    for (const Pair& pair : pairs_) {
        for (const Face& face : pair.faces) {
            largest = std::max(largest, std::abs((*pair.law)({.place = face.place}, state_.time)));
        }
    }
    return state_.mesh.cells().highest(largest);
}

} // namespace couplet
