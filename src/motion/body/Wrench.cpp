#include "motion/body/Wrench.hpp"

#include <cmath>

namespace couplet {

Rotation readOrientation(const Dictionary& settings, std::string_view key)
{
    const Entry* entry = settings.find(key);
    if (entry == nullptr) {
        return Placement{}.turn;
    }
    const auto numbers = entry->as<std::vector<double>>();
    if (numbers.size() != 9) {
        entry->fail("an orientation has nine numbers");
    }
    const auto row = [&](std::size_t i) {
        return Vector{numbers[3 * i], numbers[3 * i + 1], numbers[3 * i + 2]};
    };
    const auto unit = [](const Vector& vector) { return scaled(vector, 1 / magnitude(vector)); };
    const Vector third = unit(cross(row(0), row(1)));
    const Rotation rotation{unit(row(0)), cross(third, unit(row(0))), third};
    for (std::size_t i = 0; i < 3; ++i) {
        if (!(magnitude(difference(rotation[i], row(i))) < 1e-3)) {
            entry->fail(
                "an orientation's rows must be unit vectors at right angles, and right-handed");
        }
    }
    return rotation;
}

Vector angleBetween(const Rotation& from, const Rotation& to)
{
    const Rotation turn = composed({.turn = to}, inverseOf({.turn = from})).turn;
    const Vector twiceSine{turn[2][1] - turn[1][2], turn[0][2] - turn[2][0],
                           turn[1][0] - turn[0][1]};
    const double length = magnitude(twiceSine);
    return scaled(twiceSine,
                  length > 0 ? std::atan2(length, turn[0][0] + turn[1][1] + turn[2][2] - 1) / length
                             : 0);
}

} // namespace couplet
