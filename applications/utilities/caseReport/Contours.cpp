// Pictures of the fields in planes: about the body, if there is one, and of the whole domain.
#include "Sections.hpp"

#include "finiteVolume/State.hpp"
#include "postProcessing/Snapshot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

void extend(Box& box, const Vector& point)
{
    for (int c = 0; c < 3; ++c) {
        box[c].add(point[c]);
    }
}

Box boxOfPatches(const PolyMesh& mesh, std::span<const Index> patches)
{
    Box box;
    for (const Index n : patches) {
        for (Index face = 0; face < mesh.patches[n].size; ++face) {
            for (const Label point : mesh.face(mesh.patches[n].start + face)) {
                extend(box, mesh.points[point]);
            }
        }
    }
    return box;
}

/// A part of the domain, and the point that its sections pass through.
struct View
{
    Box box;
    Vector middle;
    Box subject; ///< The body, or else the same.
};

Vector middleOf(const Box& box)
{
    return {box[0].middle(), box[1].middle(), box[2].middle()};
}

/// With more room towards where the fluid goes. None unless it is much smaller than the domain.
std::optional<View> closeUp(const StoredCase& stored, const FieldFile* velocity)
{
    const Box whole = boxOf(stored.mesh());
    const std::vector<Index> patches = bodyPatches(stored);
    if (patches.empty()) {
        return std::nullopt;
    }
    const Box body = boxOfPatches(stored.mesh(), patches);
    View view{.box = body, .middle = middleOf(body), .subject = body};
    Vector stream{};
    for (std::size_t i = 0; velocity != nullptr && i < velocity->internal.size(); ++i) {
        stream[i % 3] += velocity->internal[i];
    }
    Vector sizes{};
    for (int c = 0; c < 3; ++c) {
        sizes[c] = c == stored.flatAxis() ? 0 : view.box[c].width();
    }
    // A blunt body has a longer wake.
    const double length = std::ranges::max(sizes);
    const double breadth =
        stored.flatAxis() ? sizes[0] + sizes[1] + sizes[2] - length : std::ranges::min(sizes);
    double share = 1;
    for (int c = 0; c < 3; ++c) {
        const double wake = (0.3 * length + 4 * breadth * breadth / length) * stream[c]
                            / (magnitude(stream) + 1e-300);
        const double margin = 0.25 * length + 0.8 * breadth * breadth / length;
        view.box[c] = {std::max(whole[c].low, view.box[c].low - margin + std::min(wake, 0.0)),
                       std::min(whole[c].high, view.box[c].high + margin + std::max(wake, 0.0))};
        share *= view.box[c].width() / whole[c].width();
    }
    return share < 0.5 ? std::optional(view) : std::nullopt;
}

View overview(const StoredCase& stored, const std::optional<View>& close)
{
    const Box whole = boxOf(stored.mesh());
    return {.box = whole, .middle = close ? close->middle : middleOf(whole), .subject = whole};
}

int normalOf(const StoredCase& stored, const Box& box, std::optional<int> chosen)
{
    int normal = 2;
    for (const int axis : {1, 0}) {
        normal = box[axis].width() < 0.999 * box[normal].width() ? axis : normal;
    }
    return stored.flatAxis().value_or(chosen.value_or(normal));
}

Raster planeOf(const Vector& up, const View& view, int normal, double pixels)
{
    Raster raster;
    raster.axes = {normal == 0 ? 1 : 0, normal == 2 ? 1 : 2};
    // Gravity points down the page. Without it, a page is wider than it is high.
    const double rise = std::abs(up[raster.axes[0]]) - std::abs(up[raster.axes[1]]);
    if (rise != 0 ? rise > 0
                  : view.box[raster.axes[1]].width() > 2.5 * view.box[raster.axes[0]].width()) {
        std::swap(raster.axes[0], raster.axes[1]);
    }
    const double width = view.box[raster.axes[0]].width();
    const double height = view.box[raster.axes[1]].width();
    raster.spacing = std::max(width, height / (height > 1.2 * width ? 0.64 : 0.44)) / pixels;
    raster.corner[normal] = view.middle[normal];
    for (const int n : {0, 1}) {
        const Range& range = view.box[raster.axes[n]];
        raster.size[n] = std::max(2, static_cast<int>(std::lround(range.width() / raster.spacing)));
        raster.corner[raster.axes[n]] =
            range.middle() - 0.5 * (raster.size[n] - 1) * raster.spacing;
    }
    return raster;
}

/// One component at each pixel, or the magnitude.
std::vector<double> partOf(const Values& values, std::optional<int> component)
{
    std::vector<double> result;
    for (std::size_t i = 0; i < values.numbers.size(); i += values.components) {
        const auto value = std::span(values.numbers).subspan(i, values.components);
        result.push_back(component ? value[*component] : magnitudeOf(value));
    }
    return result;
}

double largestOf(const FieldFile& field, int component)
{
    double largest = 0;
    for (std::size_t i = component; i < field.internal.size(); i += field.components()) {
        largest = std::max(largest, std::abs(field.internal[i]));
    }
    return largest;
}

/// `shown` are the first of the piece's fields.
void addPlane(Page& page, const Raster& raster, const Piece& piece,
              std::span<const FieldFile> shown, const std::string& where)
{
    const int across = 3 - raster.axes[0] - raster.axes[1];
    const std::vector<Values> probed = raster.probe(piece);
    for (std::size_t n = 0; n < shown.size(); ++n) {
        const FieldFile& field = shown[n];
        const auto show = [&](const std::string& name, std::optional<int> component,
                              const std::vector<Raster::Line>& lines) {
            page.figure(name + (lines.empty() ? "" : " and streamlines") + where,
                        draw(raster, partOf(probed[n], component), name + unitsOf(field.dimensions),
                             lines));
        };
        if (field.components() == 1) {
            show(field.name, 0, {});
            continue;
        }
        const double within =
            std::max(largestOf(field, raster.axes[0]), largestOf(field, raster.axes[1]));
        const bool crosses = field.components() == 3 && largestOf(field, across) > 1e-6 * within;
        if (!crosses || within > 0) {
            show("mag(" + field.name + ")", std::nullopt,
                 field.name == "U" && field.components() == 3 ? raster.streamlines(probed[n])
                                                              : std::vector<Raster::Line>{});
        }
        if (crosses && shown.size() > 1) {
            show(componentNames(field.name, 3)[across], across, {});
        }
    }
}

} // namespace

std::string unitsOf(const Dimensions& dimensions)
{
    if (dimensions == dim::pressure) {
        return " (Pa)";
    }
    constexpr std::array<std::string_view, 7> names{"kg", "m", "s", "K", "kmol", "A", "cd"};
    constexpr std::array<std::string_view, 3> powers{"", "²", "³"};
    std::array<std::vector<std::string>, 2> sides;
    for (std::size_t n = 0; n < names.size(); ++n) {
        const double power = std::abs(dimensions.exponents[n]);
        if (power != 0) {
            const bool usual = power == 1 || power == 2 || power == 3;
            sides[dimensions.exponents[n] < 0 ? 1 : 0].push_back(
                usual ? fmt::format("{}{}", names[n], powers[static_cast<int>(power) - 1])
                      : fmt::format("{}^{}", names[n], power));
        }
    }
    if (dimensions == dim::none) {
        return "";
    }
    return fmt::format(" ({}{}{})", sides[0].empty() ? "1" : joined(sides[0], " "),
                       sides[1].empty() ? "" : "/", joined(sides[1], "/"));
}

Box boxOf(const PolyMesh& mesh)
{
    Box box;
    for (const Vector& point : mesh.points) {
        extend(box, point);
    }
    return box;
}

std::vector<Index> bodyPatches(const StoredCase& stored)
{
    const PolyMesh& mesh = stored.mesh();
    const Box whole = boxOf(mesh);
    std::vector<Index> patches;
    for (Index n = 0; n < std::ssize(mesh.patches); ++n) {
        if (mesh.patches[n].kind != PatchKind::wall || mesh.patches[n].size == 0) {
            continue;
        }
        const Box own = boxOfPatches(mesh, {&n, 1});
        int narrow = 0;
        bool isOuter = false; // A flat piece of the domain's own boundary.
        for (int c = 0; c < 3; ++c) {
            const double slack = 1e-3 * whole[c].width();
            narrow += own[c].width() < 0.7 * whole[c].width() ? 1 : 0;
            isOuter =
                isOuter || own[c].high < whole[c].low + slack || own[c].low > whole[c].high - slack;
        }
        if (narrow >= 2 && !isOuter) {
            patches.push_back(n);
        }
    }
    return patches;
}

void addContours(Page& page, const Case& files, const StoredCase& stored,
                 std::span<const FieldFile> fields, std::optional<int> normal)
{
    std::vector<FieldFile> shown;
    for (const FieldFile& field : fields) {
        // A field that lives on walls alone has nothing to show in a plane.
        const bool zero = std::ranges::all_of(field.internal, [](double x) { return x == 0; });
        if (field.name == "U" || !zero) {
            shown.insert(field.name == "U" ? shown.begin() : shown.end(), field);
        }
    }
    if (shown.empty()) {
        return;
    }
    page.paragraph(
        "Grey is outside the mesh. Streamlines are those of the velocity within the plane. "
        "Isolated extremes take the colour at the end of the scale.");
    const Piece piece = stored.interior(shown);
    const std::optional<View> close =
        closeUp(stored, shown.front().name == "U" ? shown.data() : nullptr);
    const View whole = overview(stored, close);
    const View& main = close ? *close : whole;
    const int across = normalOf(stored, main.subject, normal);
    const auto where = [&](int axis) {
        return stored.flatAxis() ? ""
                                 : fmt::format(", at {} = {:.4g}", "xyz"[axis], main.middle[axis]);
    };
    const auto first = std::span(shown).first(1);
    const Vector up = againstGravity(files);
    if (close) {
        addPlane(page, planeOf(up, whole, across, 700), piece, first, ", in the whole domain");
    }
    for (int axis = 0; axis < 3 && !stored.flatAxis(); ++axis) {
        if (axis != across) {
            addPlane(page, planeOf(up, main, axis, 700), piece, first, where(axis));
        }
    }
    addPlane(page, planeOf(up, main, across, 1000), piece, shown, where(across));
}

void addAnimation(Page& page, const Case& files, StoredCase& stored, const TimeDirectory& time,
                  std::optional<int> normal)
{
    constexpr std::size_t mostFrames = 16;
    std::vector<TimeDirectory> times = listTimes(files);
    std::erase_if(times, [&](const TimeDirectory& one) {
        return one.time > time.time || one.time == 0 || !files.has(one.name + "/U");
    });
    if (times.size() < 3) {
        page.paragraph("An animation needs three stored times.");
        return;
    }
    const std::vector<FieldFile> last = stored.readFields(times.back().name, {"U"});
    const View view = closeUp(stored, last.data()).value_or(overview(stored, {}));
    const Raster raster =
        planeOf(againstGravity(files), view, normalOf(stored, view.subject, normal), 800);
    std::optional<Range> colours;
    std::vector<std::pair<std::string, Picture>> frames;
    for (auto one = times.rbegin(); one != times.rend() && frames.size() < mostFrames; ++one) {
        stored.moveTo(one->name);
        const std::vector<double> speeds =
            partOf(raster.probe(stored.interior(stored.readFields(one->name, {"U"}))).front(),
                   std::nullopt);
        colours = colours ? colours : colourRange(speeds);
        frames.emplace(frames.begin(), "mag(U) at time " + one->name,
                       draw(raster, speeds, "mag(U) (m/s)", {}, colours));
    }
    page.animation(frames);
}

} // namespace couplet
