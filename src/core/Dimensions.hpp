// Physical dimensions: exponents of mass, length, time, temperature, amount, current, luminosity.
#pragma once

#include <array>
#include <cstddef>
#include <string>

namespace couplet {

struct Dimensions
{
    std::array<double, 7> exponents{};

    friend constexpr bool operator==(const Dimensions&, const Dimensions&) = default;

    friend constexpr Dimensions operator*(Dimensions a, const Dimensions& b)
    {
        for (std::size_t i = 0; i < a.exponents.size(); ++i) {
            a.exponents[i] += b.exponents[i];
        }
        return a;
    }

    friend constexpr Dimensions operator/(Dimensions a, const Dimensions& b)
    {
        for (std::size_t i = 0; i < a.exponents.size(); ++i) {
            a.exponents[i] -= b.exponents[i];
        }
        return a;
    }
};

/// As a file spells them: "[0 1 -1 0 0 0 0]".
std::string toString(const Dimensions& dimensions);

namespace dim {
inline constexpr Dimensions none{};
inline constexpr Dimensions mass{{1, 0, 0, 0, 0, 0, 0}};
inline constexpr Dimensions length{{0, 1, 0, 0, 0, 0, 0}};
inline constexpr Dimensions time{{0, 0, 1, 0, 0, 0, 0}};
inline constexpr Dimensions temperature{{0, 0, 0, 1, 0, 0, 0}};
inline constexpr Dimensions area = length * length;
inline constexpr Dimensions volume = area * length;
inline constexpr Dimensions velocity = length / time;
inline constexpr Dimensions acceleration = velocity / time;
inline constexpr Dimensions density = mass / volume;
inline constexpr Dimensions kinematicPressure = velocity * velocity;
inline constexpr Dimensions pressure = density * kinematicPressure;
inline constexpr Dimensions kinematicViscosity = area / time;
inline constexpr Dimensions dynamicViscosity = density * kinematicViscosity;
} // namespace dim

} // namespace couplet
