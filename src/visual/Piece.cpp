#include "visual/Piece.hpp"

#include <cmath>
#include <map>
#include <numbers>

namespace couplet {

namespace {

using Rotation = std::array<Vector, 3>;

Rotation rotationBy(double angle, const WedgeFrame& frame)
{
    const Vector& r = frame.radial;
    const Vector& t = frame.tangential;
    Rotation rotation{};
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            rotation[i][j] = frame.axial[i] * frame.axial[j]
                             + std::cos(angle) * (r[i] * r[j] + t[i] * t[j])
                             + std::sin(angle) * (t[i] * r[j] - r[i] * t[j]);
        }
    }
    return rotation;
}

Vector turned(const Rotation& rotation, const Vector& v)
{
    return {dot(rotation[0], v), dot(rotation[1], v), dot(rotation[2], v)};
}

void appendTurned(const Rotation& rotation, const Values& from, Index element, Values& to)
{
    const double* v = from.numbers.data() + element * from.components;
    if (from.components == 1) {
        to.numbers.push_back(*v);
    } else if (from.components == 3) {
        for (const double part : turned(rotation, {v[0], v[1], v[2]})) {
            to.numbers.push_back(part);
        }
    } else {
        const bool symmetric = from.components == 6;
        const Rotation tensor =
            symmetric ? Rotation{{{v[0], v[1], v[2]}, {v[1], v[3], v[4]}, {v[2], v[4], v[5]}}}
                      : Rotation{{{v[0], v[1], v[2]}, {v[3], v[4], v[5]}, {v[6], v[7], v[8]}}};
        for (int i = 0; i < 3; ++i) {
            for (int j = symmetric ? i : 0; j < 3; ++j) {
                to.numbers.push_back(dot(rotation[i], turned(tensor, rotation[j])));
            }
        }
    }
}

void appendTurned(const Rotation& rotation, const std::vector<Values>& from, Index element,
                  std::vector<Values>& to)
{
    for (std::size_t n = 0; n < from.size(); ++n) {
        if (to.size() == n) {
            to.push_back({.name = from[n].name, .components = from[n].components});
        }
        appendTurned(rotation, from[n], element, to[n]);
    }
}

} // namespace

Piece revolved(const Piece& wedge, const WedgeFrame& frame, int sectors)
{
    const double step = 2 * std::numbers::pi / sectors;
    Piece body;
    body.name = wedge.name;

    // A point of the wedge's front and its mirror image on the back become one ring.
    struct Place
    {
        Label ring = 0;
        int ringSize = 1;
        int side = 0;
    };
    std::vector<Place> places;
    std::map<std::pair<double, double>, Label> rings;
    for (const Vector& point : wedge.points) {
        const Vector offset = difference(point, frame.origin);
        const double along = dot(offset, frame.axial);
        const double across = dot(offset, frame.tangential);
        const double radius = std::hypot(dot(offset, frame.radial), across);
        const auto [ring, isNew] =
            rings.emplace(std::pair(std::round(0.001 * along / frame.roundOff),
                                    std::round(0.001 * radius / frame.roundOff)),
                          body.points.size());
        const int size = frame.isOnAxis(point) ? 1 : sectors;
        for (int k = 0; isNew && k < size; ++k) {
            const Rotation rotation = rotationBy(k * step, frame);
            const Vector centre = sum(frame.origin, scaled(frame.axial, along));
            body.points.push_back(sum(centre, turned(rotation, scaled(frame.radial, radius))));
            appendTurned(rotation, wedge.pointData, std::ssize(places), body.pointData);
        }
        places.push_back({.ring = ring->second, .ringSize = size, .side = across > 0 ? 1 : 0});
    }

    for (int k = 0; k < sectors; ++k) {
        const Rotation rotation = rotationBy((k + 0.5) * step, frame);
        for (std::size_t n = 0; n < wedge.shapes.size(); ++n) {
            std::vector<Label> corners(wedge.cell(n).begin(), wedge.cell(n).end());
            const bool counted = wedge.shapes[n] == Shape::polyhedron;
            std::size_t nextCount = counted ? 1 : corners.size();
            for (std::size_t at = counted ? 1 : 0; at < corners.size(); ++at) {
                if (at == nextCount) {
                    nextCount += corners[at] + 1;
                } else {
                    const Place& place = places[corners[at]];
                    corners[at] = place.ring + (k + place.side) % place.ringSize;
                }
            }
            body.addCell(wedge.shapes[n], corners);
            appendTurned(rotation, wedge.cellData, static_cast<Index>(n), body.cellData);
        }
    }
    return body;
}

} // namespace couplet
