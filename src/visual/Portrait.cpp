#include "visual/Portrait.hpp"

#include <algorithm>
#include <limits>

namespace couplet {

namespace {

/// A picture, with the height above its plane of what each pixel shows.
struct Canvas
{
    explicit Canvas(const std::array<int, 2>& size)
        : portrait{.size = size},
          heights(Index{size[0]} * size[1], -std::numeric_limits<double>::infinity())
    {
        portrait.values.assign(heights.size(), std::numeric_limits<double>::quiet_NaN());
        portrait.darkness.resize(heights.size());
    }

    /// The corners are in pixels.
    void paint(const Vector& a, const Vector& b, const Vector& c, double value)
    {
        const Vector normal = cross(difference(b, a), difference(c, a));
        if (!(normal[2] < 0)) {
            return;
        }
        const auto pixelsAlong = [&](int axis) {
            const auto [low, high] = std::minmax({a[axis], b[axis], c[axis]});
            return std::pair{std::max(0, static_cast<int>(std::ceil(low))),
                             std::min(portrait.size[axis] - 1, static_cast<int>(high))};
        };
        for (int y = pixelsAlong(1).first; y <= pixelsAlong(1).second; ++y) {
            for (int x = pixelsAlong(0).first; x <= pixelsAlong(0).second; ++x) {
                const auto share = [&](const Vector& p, const Vector& q) {
                    return ((p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x)) / normal[2];
                };
                const Vector shares{share(b, c), share(c, a), share(a, b)};
                const double height = dot(shares, {a[2], b[2], c[2]});
                if (const Index pixel = Index{y} * portrait.size[0] + x;
                    std::ranges::min(shares) > -1e-9 && height > heights[pixel]) {
                    heights[pixel] = height;
                    portrait.values[pixel] = value;
                    portrait.darkness[pixel] = 0.4 * (1 + normal[2] / magnitude(normal));
                }
            }
        }
    }

    /// Darkens the far side of each step in height, which shows one part against another.
    void outline()
    {
        constexpr double step = 12;
        const Index row = portrait.size[0];
        for (Index pixel = row; pixel + row < std::ssize(heights); ++pixel) {
            if (std::max({heights[pixel - 1], heights[pixel + 1], heights[pixel - row],
                          heights[pixel + row]})
                > heights[pixel] + step) {
                portrait.darkness[pixel] = 0.7;
            }
        }
    }

    Portrait portrait;
    std::vector<double> heights;
};

} // namespace

Portrait portray(std::span<const ColouredFace> faces, const Vector& eye, const Vector& up)
{
    std::array axes{cross(up, eye), cross(eye, cross(up, eye)), eye};
    for (Vector& axis : axes) {
        axis = scaled(axis, 1 / magnitude(axis));
    }
    std::array<Range, 2> ranges;
    for (const ColouredFace& face : faces) {
        for (const Vector& corner : face.corners) {
            ranges[0].add(dot(corner, axes[0]));
            ranges[1].add(dot(corner, axes[1]));
        }
    }
    const double spacing = std::max(ranges[0].width() / 430, ranges[1].width() / 400);
    Canvas canvas({static_cast<int>(ranges[0].width() / spacing) + 5,
                   static_cast<int>(ranges[1].width() / spacing) + 5});
    const auto inPixels = [&](const Vector& point) {
        return Vector{(dot(point, axes[0]) - ranges[0].low) / spacing + 2,
                      (dot(point, axes[1]) - ranges[1].low) / spacing + 2,
                      dot(point, axes[2]) / spacing};
    };
    for (const auto& [corners, value] : faces) {
        for (std::size_t n = 2; n < corners.size(); ++n) {
            canvas.paint(inPixels(corners[0]), inPixels(corners[n - 1]), inPixels(corners[n]),
                         value);
        }
    }
    canvas.outline();
    return std::move(canvas.portrait);
}

} // namespace couplet
