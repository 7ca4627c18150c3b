// A rotor's blade: its twist, chord and section along the radius.
#pragma once

#include "core/Dictionary.hpp"

#include <functional>

namespace couplet {

class Blade
{
public:
    /// From the dictionaries `blade` and `profiles`.
    explicit Blade(const Dictionary& settings);

    /// The chord times the coefficients.
    struct Loads
    {
        double drag = 0;
        double lift = 0;
    };

    /// `angle` is that of attack, less the blade's own twist. Beyond its ends the blade stays the
    /// same.
    Loads at(double radius, double angle) const;

private:
    /// The coefficients of drag and lift, by the angle of attack.
    using Polar = std::function<std::array<double, 2>(double)>;

    static Polar readPolar(const Dictionary& profile);

    std::vector<double> radii_;
    std::vector<double> twists_;
    std::vector<double> chords_;
    std::vector<Polar> polars_;
};

} // namespace couplet
