#include "fields/conditions/FanCurve.hpp"

#include <algorithm>
#include <numbers>

namespace couplet {

namespace {

/// An older case only names the table's file.
Dictionary withCurve(Dictionary settings, std::string_view key)
{
    if (!settings.has(key) && (settings.has("file") || settings.has("fileName"))) {
        settings.ignore({"readerType", "hasHeaderLine"});
        settings.set(
            Dictionary::parseAt(std::string(key) + " tableFile;", settings.location()).at(key));
    }
    return settings;
}

} // namespace

FanCurve::FanCurve(const Dictionary& settings, std::string_view key, const Dimensions& units,
                   bool scaled)
    : curve_(withCurve(settings, key), key, 1, scaled ? dim::none : units)
{
    if (scaled) {
        revolutions_.emplace(settings, "rpm", 1, dim::none);
        diameter_.emplace(settings, "dm", 1, dim::length);
    } else {
        settings.ignore({"rpm", "dm"});
    }
}

double FanCurve::operator()(double flow, double time) const
{
    flow = std::max(flow, 0.0);
    if (!revolutions_ || !diameter_) {
        return curve_(flow)[0];
    }
    // As openfoam.com defines the coefficients of flow and of pressure.
    constexpr double pi = std::numbers::pi;
    const double diameter = (*diameter_)(time)[0];
    const double tipSpeed = pi * diameter * (*revolutions_)(time)[0] / 60;
    const double swept = pi * pi * diameter * diameter * tipSpeed / 2;
    return swept != 0 ? 2 * pi * pi * tipSpeed * tipSpeed * curve_(flow / swept)[0] : 0;
}

} // namespace couplet
