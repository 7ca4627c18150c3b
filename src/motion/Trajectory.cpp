#include "motion/Trajectory.hpp"

#include "core/time/Integral.hpp"
#include "fields/conditions/Spin.hpp"
#include "motion/PointMotion.hpp"

#include <cmath>

namespace couplet {

namespace {

constexpr double degree = std::numbers::pi / 180;
constexpr Dimensions perTime = dim::none / dim::time;

/// About x, and then about the new y and z.
Placement byEulerAngles(const Vector& origin, const Vector& angles)
{
    return composed(
        composed(turnAbout(origin, {angles[0], 0, 0}), turnAbout(origin, {0, angles[1], 0})),
        turnAbout(origin, {0, 0, angles[2]}));
}

Vector originOf(const Dictionary& settings)
{
    return settings.at("origin").vector(dim::length);
}

Trajectory rotating(const Dictionary& settings)
{
    return [origin = originOf(settings), axis = unitAxis(settings), spin = Spin(settings),
            last = 0.0, angle = 0.0](double time) mutable {
        angle += integralOver(spin, std::exchange(last, time), time);
        return turnAbout(origin, scaled(axis, angle));
    };
}

Trajectory aboutAxis(const Dictionary& settings)
{
    const Vector omega = settings.has("omega")
                             ? settings.at("omega").vector(perTime)
                             : scaled(settings.get<Vector>("radialVelocity"), degree);
    return [=, origin = originOf(settings)](double time) {
        return turnAbout(origin, scaled(omega, time));
    };
}

Trajectory straight(const Dictionary& settings)
{
    return [velocity = settings.at("velocity").vector(dim::velocity)](double time) {
        return Placement{.shift = scaled(velocity, time)};
    };
}

Trajectory shaking(const Dictionary& settings)
{
    const auto optional = [&](const char* key, int components,
                              const Dimensions& units) -> std::function<Vector(double)> {
        if (settings.has(key)) {
            return TimeFunction(settings, key, components, units);
        }
        return [](double /*time*/) { return Vector{}; };
    };
    return [amplitude = TimeFunction(settings, "amplitude", 3, dim::length),
            omega = TimeFunction(settings, "omega", 1, perTime),
            lead = optional("phaseShift", 1, dim::time),
            middle = optional("verticalShift", 3, dim::length)](double time) {
        return Placement{
            .shift = sum(middle(time), scaled(amplitude(time),
                                              std::sin(omega(time)[0] * (time + lead(time)[0]))))};
    };
}

Trajectory rocking(const Dictionary& settings)
{
    return [origin = originOf(settings), amplitude = settings.get<Vector>("amplitude"),
            omega = settings.at("omega").scalar(perTime)](double time) {
        return byEulerAngles(origin, scaled(amplitude, degree * std::sin(omega * time)));
    };
}

Trajectory tabulated(const Dictionary& settings)
{
    return [origin = settings.at("CofG").vector(dim::length),
            translation = TimeFunction(settings, "translation", 3, dim::length),
            rotation = TimeFunction(settings, "rotation", 3, dim::none)](double time) {
        return composed({.shift = translation(time)},
                        byEulerAngles(origin, scaled(rotation(time), degree)));
    };
}

/// The last is the innermost.
Trajectory combined(const Dictionary& settings)
{
    std::vector<Trajectory> parts;
    for (const Entry& entry : settings.entries()) {
        if (entry.isDictionary() && entry.key() != "FoamFile") {
            parts.push_back(readTrajectory(settings.subDictionary(entry.key())));
        }
    }
    return [=](double time) {
        Placement whole;
        for (const Trajectory& part : parts) {
            whole = composed(whole, part(time));
        }
        return whole;
    };
}

} // namespace

Trajectory readTrajectory(const Dictionary& settings)
{
    constexpr auto kinds =
        std::to_array<std::pair<std::string_view, Trajectory (*)(const Dictionary&)>>(
            {{"rotatingMotion", rotating},
             {"axisRotationMotion", aboutAxis},
             {"linearMotion", straight},
             {"oscillatingLinearMotion", shaking},
             {"oscillatingRotatingMotion", rocking},
             {"sixDoFMotion", tabulated},
             {"multiMotion", combined}});
    const Entry& entry = settings.at("solidBodyMotionFunction");
    const auto type = entry.as<std::string>();
    std::vector<std::string> names;
    for (const auto& [name, read] : kinds) {
        if (name == type) {
            return read(settings.coefficients(type));
        }
        names.emplace_back(name);
    }
    entry.fail(unknownName("solid-body motion", type, names));
}

} // namespace couplet
