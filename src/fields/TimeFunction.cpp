#include "fields/TimeFunction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace couplet {

namespace {

using Function = std::function<Vector(double)>;

/// A function's entry, and what it must give.
struct Source
{
    const Entry& entry;
    Dictionary coefficients;
    int components;
    Dimensions dimensions;

    Vector valueOf(const Entry& item) const
    {
        return components == 1 ? Vector{item.scalar(dimensions)} : item.vector(dimensions);
    }

    /// What follows the type, or else the coefficient of that name.
    Entry argument(std::string_view name) const
    {
        if (entry.isDictionary() || entry.tokens().size() == 1) {
            return coefficients.at(name);
        }
        return {entry.key(), entry.location(), {entry.tokens().begin() + 1, entry.tokens().end()}};
    }
};

std::vector<Entry> pairOf(const Entry& row)
{
    std::vector<Entry> pair = row.list();
    if (pair.size() != 2) {
        row.fail(fmt::format("each row of {} must be a pair in brackets", row.key()));
    }
    return pair;
}

Function table(const Source& source)
{
    std::vector<double> times;
    std::vector<Vector> values;
    for (const Entry& row : source.argument("values").list()) {
        const std::vector<Entry> pair = pairOf(row);
        times.push_back(pair[0].as<double>());
        values.push_back(source.valueOf(pair[1]));
        if (times.size() > 1 && times.back() <= times[times.size() - 2]) {
            row.fail("the times of a table must increase");
        }
    }
    if (times.empty()) {
        source.entry.fail("the table is empty");
    }
    const auto beyond = source.coefficients.get<std::string>("outOfBounds", "clamp");
    if (beyond != "clamp" && beyond != "warn" && beyond != "repeat") {
        source.coefficients.at("outOfBounds").fail("outOfBounds must be clamp, warn or repeat");
    }
    if (source.coefficients.get<std::string>("interpolationScheme", "linear") != "linear") {
        source.coefficients.at("interpolationScheme").fail("tables are interpolated linearly only");
    }
    return [times, values, repeats = beyond == "repeat" && times.size() > 1](double time) {
        if (repeats) {
            const double period = times.back() - times.front();
            time -= period * std::floor((time - times.front()) / period);
        }
        const Index next = std::ranges::upper_bound(times, time) - times.begin();
        if (next == 0 || next == std::ssize(times)) {
            return next == 0 ? values.front() : values.back();
        }
        const double part = (times[next] - time) / (times[next] - times[next - 1]);
        return difference(values[next], scaled(difference(values[next], values[next - 1]), part));
    };
}

Function polynomial(const Source& source)
{
    std::vector<std::array<Vector, 2>> terms;
    for (const Entry& row : source.argument("coeffs").list()) {
        const std::vector<Entry> pair = pairOf(row);
        terms.push_back({source.valueOf(pair[0]), source.valueOf(pair[1])});
    }
    return [terms](double time) {
        Vector sum{};
        for (const auto& [factor, exponent] : terms) {
            for (int c = 0; c < 3; ++c) {
                sum[c] += factor[c] * std::pow(time, exponent[c]);
            }
        }
        return sum;
    };
}

Function sine(const Source& source)
{
    const Dictionary& settings = source.coefficients;
    // Where there is a scale, it holds the direction and the amplitude is a number.
    const bool hasScale = settings.has("scale");
    const TimeFunction shape(settings, hasScale ? "scale" : "amplitude", source.components,
                             source.dimensions);
    std::optional<TimeFunction> amplitude;
    if (hasScale && settings.has("amplitude")) {
        amplitude.emplace(settings, "amplitude", 1, dim::none);
    }
    const TimeFunction level(settings, "level", source.components, source.dimensions);
    const TimeFunction frequency(settings, "frequency", 1, dim::none / dim::time);
    const double start = settings.get("t0", settings.get("start", 0.0));
    return [=](double time) {
        const double wave = std::sin(2 * std::numbers::pi * frequency(time)[0] * (time - start));
        const double factor = wave * (amplitude ? (*amplitude)(time)[0] : 1);
        return sum(level(time), scaled(shape(time), factor));
    };
}

Function constant(const Vector& value)
{
    return [value](double /*time*/) { return value; };
}

} // namespace

TimeFunction::TimeFunction(const Dictionary& settings, std::string_view key, int components,
                           const Dimensions& dimensions)
{
    const Entry& entry = settings.at(key);
    const Dictionary* separate = settings.findDictionary(std::string(key) + "Coeffs");
    const Dictionary& beside = separate != nullptr ? *separate : settings;
    const Source source{.entry = entry,
                        .coefficients = entry.isDictionary() ? entry.dictionary() : beside,
                        .components = components,
                        .dimensions = dimensions};
    if (!entry.isDictionary()
        && (entry.tokens().empty() || entry.tokens().front().kind != Token::Kind::word)) {
        function_ = constant(source.valueOf(entry));
        return;
    }
    const std::string type = entry.isDictionary() ? entry.dictionary().get<std::string>("type")
                                                  : entry.tokens().front().text;
    if (type == "constant" || type == "uniform") {
        function_ = constant(source.valueOf(source.argument("value")));
    } else if (type == "table") {
        function_ = table(source);
    } else if (type == "polynomial") {
        function_ = polynomial(source);
    } else if (type == "sine") {
        function_ = sine(source);
    } else {
        const std::vector<std::string> known{"constant", "table", "polynomial", "sine"};
        entry.fail(unknownName("function of time", type, known));
    }
}

} // namespace couplet
