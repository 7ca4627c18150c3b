#include "core/syntax/Units.hpp"

#include "core/syntax/Limits.hpp"
#include "core/syntax/Scanner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numbers>
#include <vector>

namespace couplet {
namespace {

struct NamedUnits
{
    std::string_view name;
    Dimensions dimensions;
    double factor = 1;
};

constexpr Dimensions moles{{0, 0, 0, 0, 1, 0, 0}};
constexpr Dimensions current{{0, 0, 0, 0, 0, 1, 0}};
constexpr Dimensions luminousIntensity{{0, 0, 0, 0, 0, 0, 1}};
constexpr Dimensions rate = dim::none / dim::time;
constexpr Dimensions force = dim::mass * dim::acceleration;
constexpr Dimensions energy = force * dim::length;
constexpr Dimensions power = energy * rate;
constexpr double turn = 2 * std::numbers::pi;

// OpenFOAM's unit of amount is the kilomole.
// clang-format off
constexpr auto namedUnits = std::to_array<NamedUnits>({
    {"kg", dim::mass}, {"g", dim::mass, 1e-3},
    {"m", dim::length}, {"km", dim::length, 1e3}, {"cm", dim::length, 1e-2},
    {"mm", dim::length, 1e-3}, {"um", dim::length, 1e-6},
    {"in", dim::length, 0.0254}, {"ft", dim::length, 0.3048},
    {"s", dim::time}, {"ms", dim::time, 1e-3}, {"us", dim::time, 1e-6}, {"min", dim::time, 60},
    {"h", dim::time, 3600}, {"hr", dim::time, 3600}, {"day", dim::time, 86400},
    {"K", dim::temperature}, {"kmol", moles}, {"mol", moles, 1e-3},
    {"A", current}, {"Cd", luminousIntensity}, {"cd", luminousIntensity},
    {"l", dim::volume, 1e-3}, {"L", dim::volume, 1e-3}, {"ml", dim::volume, 1e-6},
    {"Hz", rate}, {"rpm", rate, turn / 60},
    {"rad", dim::none}, {"deg", dim::none, turn / 360}, {"rot", dim::none, turn},
    {"%", dim::none, 1e-2},
    {"N", force}, {"kN", force, 1e3}, {"J", energy}, {"kJ", energy, 1e3}, {"MJ", energy, 1e6},
    {"W", power}, {"kW", power, 1e3}, {"MW", power, 1e6},
    {"Pa", dim::pressure}, {"kPa", dim::pressure, 1e3}, {"MPa", dim::pressure, 1e6},
    {"mPa", dim::pressure, 1e-3}, {"bar", dim::pressure, 1e5}, {"mbar", dim::pressure, 1e2},
    {"atm", dim::pressure, 101325},
    {"St", dim::kinematicViscosity, 1e-4}, {"cSt", dim::kinematicViscosity, 1e-6},
    {"P", dim::dynamicViscosity, 0.1}, {"cP", dim::dynamicViscosity, 1e-3},

    {"dimless", dim::none}, {"mass", dim::mass}, {"length", dim::length}, {"time", dim::time},
    {"temperature", dim::temperature}, {"moles", moles}, {"current", current},
    {"luminousIntensity", luminousIntensity}, {"area", dim::area}, {"volume", dim::volume},
    {"rate", rate}, {"velocity", dim::velocity}, {"momentum", dim::mass * dim::velocity},
    {"acceleration", dim::acceleration}, {"density", dim::density}, {"force", force},
    {"energy", energy}, {"power", power}, {"pressure", dim::pressure},
    {"kinematicPressure", dim::kinematicPressure},
    {"kinematicViscosity", dim::kinematicViscosity}, {"dynamicViscosity", dim::dynamicViscosity},
    {"specificEnergy", energy / dim::mass},
    {"specificHeatCapacity", energy / dim::mass / dim::temperature},
    {"thermalConductivity", power / dim::length / dim::temperature},
    {"turbulentKineticEnergy", energy / dim::mass}, {"turbulentEpsilon", power / dim::mass},
    {"turbulentOmega", rate}, {"turbulentViscosity", dim::kinematicViscosity},
    {"volumetricFlux", dim::volume * rate}, {"massFlux", dim::mass * rate},
    {"heatFlux", power / dim::area},
});
// clang-format on

class UnitsParser
{
public:
    UnitsParser(std::string_view text, const Location& where)
        : text_(text), rest_(text), where_(where)
    {}

    Units parse()
    {
        std::vector<double> exponents;
        while (const auto exponent = number()) {
            exponents.push_back(*exponent);
        }
        if (!rest_.empty() || exponents == std::vector{1.0}) {
            rest_ = text_;
            return product(0);
        }
        if (!exponents.empty() && exponents.size() != 5 && exponents.size() != 7) {
            fail(fmt::format("expected 5 or 7 exponents, found {}", exponents.size()));
        }
        Units units;
        std::ranges::copy(exponents, units.dimensions.exponents.begin());
        return units;
    }

private:
    [[noreturn]] void fail(std::string_view cause) const
    {
        throw InputError(where_, fmt::format("in [{}]: {}", text_, cause));
    }

    void skipSpace() { rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size())); }

    bool accept(char mark)
    {
        skipSpace();
        const bool found = rest_.starts_with(mark);
        rest_.remove_prefix(found ? 1 : 0);
        return found;
    }

    std::optional<double> number()
    {
        skipSpace();
        double value = 0;
        const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
        if (error != std::errc() || !std::isfinite(value)) {
            return std::nullopt;
        }
        rest_.remove_prefix(end - rest_.data());
        return value;
    }

    Units product(int depth)
    {
        if (depth > limits::nesting) {
            fail("the brackets are nested too deeply");
        }
        Units result;
        while (depth > 0 ? !accept(')') : (skipSpace(), !rest_.empty())) {
            accept('*');
            double exponent = accept('/') ? -1 : 1;
            const Units base = accept('(') ? product(depth + 1) : named();
            // "m2" is "m^2".
            if ((!rest_.empty() && isDigit(rest_[0])) || accept('^')) {
                const auto given = number();
                if (!given) {
                    fail("expected a number after ^");
                }
                exponent *= *given;
            }
            result.factor *= std::pow(base.factor, exponent);
            for (std::size_t i = 0; i < result.dimensions.exponents.size(); ++i) {
                result.dimensions.exponents[i] += exponent * base.dimensions.exponents[i];
            }
        }
        if (!std::isnormal(result.factor)) {
            fail("the scale is out of range");
        }
        return result;
    }

    Units named()
    {
        if (accept('1')) {
            if (!rest_.empty() && rest_[0] != '/' && rest_[0] != ' ') {
                fail("expected exponents or units");
            }
            return {};
        }
        const std::string_view name = rest_.substr(0, rest_.find_first_of(" */^()0123456789"));
        if (name.empty()) {
            fail("expected exponents or units");
        }
        rest_.remove_prefix(name.size());
        std::vector<std::string> names;
        for (const NamedUnits& known : namedUnits) {
            if (known.name == name) {
                return {known.dimensions, known.factor};
            }
            names.emplace_back(known.name);
        }
        fail(unknownName("unit", name, names));
    }

    std::string_view text_;
    std::string_view rest_;
    const Location& where_;
};

} // namespace

Units parseUnits(std::string_view text, const Location& where)
{
    return UnitsParser(text, where).parse();
}

} // namespace couplet
