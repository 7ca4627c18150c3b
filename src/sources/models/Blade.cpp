#include "sources/models/Blade.hpp"

#include "core/dictionary/Choice.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace couplet {

namespace {

constexpr double radiansPerDegree = std::numbers::pi / 180;

/// The two rows of a rising column that a value lies between.
struct Bracket
{
    Bracket(std::span<const double> column, double value)
        : high(std::min(std::ranges::lower_bound(column, value) - column.begin(),
                        std::ssize(column) - 1)),
          low(std::max<Index>(high - 1, 0)),
          part(high > low
                   ? std::clamp((value - column[low]) / (column[high] - column[low]), 0.0, 1.0)
                   : 0)
    {}

    double operator()(std::span<const double> column) const
    {
        return std::lerp(column[low], column[high], part);
    }

    Index high;
    Index low;
    double part;
};

void requireRising(std::span<const double> column, const Entry& table, const char* what)
{
    if (column.empty()
        || std::ranges::adjacent_find(column, std::greater_equal()) != column.end()) {
        table.fail(std::string("the table needs rows, in rising order of the ") + what);
    }
}

} // namespace

Blade::Polar Blade::readPolar(const Dictionary& profile)
{
    profile.refuse({"file"}, "Give the profile's data here, or #include them");
    if (chosen<int>(profile.at("type"), {"lookup", "series"}) == 1) {
        return [drag = profile.get<std::vector<double>>("CdCoeffs"),
                lift = profile.get<std::vector<double>>("ClCoeffs")](double angle) {
            std::array<double, 2> total{};
            for (double n = 0; const double amplitude : drag) {
                total[0] += amplitude * std::cos(n++ * angle);
            }
            for (double n = 0; const double amplitude : lift) {
                total[1] += amplitude * std::sin(n++ * angle);
            }
            return total;
        };
    }
    std::array<std::vector<double>, 3> columns;
    for (const Entry& row : profile.at("data").list()) {
        for (int c = 0; const double value : row.as<Vector>()) {
            columns[c++].push_back(value);
        }
    }
    requireRising(columns[0], profile.at("data"), "angle of attack");
    return [columns](double angle) {
        const Bracket between(columns[0], angle / radiansPerDegree);
        return std::array{between(columns[1]), between(columns[2])};
    };
}

Blade::Blade(const Dictionary& settings)
{
    const Dictionary& profiles = settings.subDictionary("profiles");
    profiles.ignoreRest(); // A blade need not use them all.
    const Entry& table = settings.subDictionary("blade").at("data");
    for (const Entry& row : table.list()) {
        const std::vector<Entry> pair = row.list();
        if (pair.size() != 2) {
            row.fail("each row must be (profile (radius twist chord))");
        }
        const auto [radius, twist, chord] = pair[1].as<Vector>();
        radii_.push_back(radius);
        twists_.push_back(twist * radiansPerDegree);
        chords_.push_back(chord);
        polars_.push_back(readPolar(profiles.subDictionary(pair[0].as<std::string>())));
    }
    requireRising(radii_, table, "radius");
}

Blade::Loads Blade::at(double radius, double angle) const
{
    const Bracket between(radii_, radius);
    const double attack = std::remainder(angle + between(twists_), 2 * std::numbers::pi);
    const auto inner = polars_[between.low](attack);
    const auto outer = polars_[between.high](attack);
    const double chord = between(chords_);
    return {.drag = chord * std::lerp(inner[0], outer[0], between.part),
            .lift = chord * std::lerp(inner[1], outer[1], between.part)};
}

} // namespace couplet
