// Values at points: probes over time, sets along lines, and the swirl number along an axis.
#include "core/Bounds.hpp"
#include "core/Choice.hpp"
#include "core/Log.hpp"
#include "postProcessing/FunctionObject.hpp"
#include "postProcessing/Sampling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace couplet {

namespace {

bool interpolates(const Dictionary& settings)
{
    const Entry* scheme = settings.find("interpolationScheme");
    return scheme != nullptr
           && chosen<int>(*scheme, {"cell", "cellPoint", "cellPointFace", "pointMVC",
                                    "cellPatchConstrained", "cellPointWallModified"})
                  != 0;
}

int pointCount(const Entry& entry)
{
    const auto count = entry.as<int>();
    if (count < 2 || count > 1000000) {
        entry.fail("nPoints must be from 2 to 1000000");
    }
    return count;
}

/// Leaves out, with a warning, those that are not in the mesh.
std::vector<SamplePoint> listedPoints(const Mesh& mesh, const Entry& list)
{
    std::vector<Vector> positions;
    for (const Entry& item : list.list()) {
        positions.push_back(item.as<Vector>());
    }
    std::vector<SamplePoint> points;
    for (auto position = positions.begin(); const auto& point : locate(mesh, positions)) {
        if (point) {
            points.push_back(*point);
        } else {
            log::warning(fmt::format("{}: the point {} is outside the mesh, and is left out",
                                     toString(list.location()), toString(*position)));
        }
        ++position;
    }
    return points;
}

class Probes : public FunctionObject
{
public:
    explicit Probes(const FunctionSetup& setup)
        : FunctionObject(setup), fields_(settings().at("fields")), linear_(interpolates(settings()))
    {
        const Entry& list = settings().at(settings().has("points") ? "points" : "probeLocations");
        points_ = listedPoints(setup.flow.state().mesh, list);
        if (points_.empty()) {
            list.fail("no probe is within the mesh");
        }
        for (const SamplePoint& point : points_) {
            columns_.push_back(std::to_string(columns_.size()));
            title_.push_back(fmt::format("Probe {} {}", columns_.back(), toString(point.position)));
        }
    }

    void write(Snapshot& now) override
    {
        for (const VolField* field : now.select(fields_)) {
            std::vector<std::string> cells;
            for (const std::vector<double>& value : sample(*field, points_, linear_)) {
                cells.push_back(text(value));
            }
            addRow(now, field->name, joined(title_, "\n# "), columns_, cells);
        }
    }

private:
    Entry fields_;
    bool linear_;
    std::vector<SamplePoint> points_;
    std::vector<std::string> title_;
    std::vector<std::string> columns_;
};

class PointSet
{
public:
    PointSet(const Mesh& mesh, std::string setName, const Dictionary& settings)
        : name(std::move(setName))
    {
        if (const Entry* axis = settings.find("axis")) {
            axis_ = chosen<Abscissa>(*axis, {"x", "y", "z", "xyz", "distance"});
        }
        const Entry& entry = settings.at("type");
        const std::vector<std::string> types{
            "uniform",  "lineUniform",     "midPoint",     "lineCell", "face",
            "lineFace", "midPointAndFace", "lineCellFace", "cloud",    "points"};
        // Each has a name from openfoam.com and one from openfoam.org.
        const auto kind = static_cast<Kind>(chosen<int>(entry, types) / 2);
        if (kind == Kind::cloud) {
            points = listedPoints(mesh, settings.at("points"));
            start_ = points.empty() ? start_ : points.front().position;
        } else {
            start_ = settings.get<Vector>("start");
            placeAlongLine(mesh, kind, settings);
        }
        if (points.empty()) {
            entry.fail(fmt::format("no point of the set \"{}\" is within the mesh", name));
        }
    }

    std::vector<std::string> coordinateNames() const
    {
        if (axis_ == Abscissa::xyz) {
            return {"x", "y", "z"};
        }
        return {axis_ == Abscissa::distance ? "distance"
                                            : std::string(1, "xyz"[static_cast<int>(axis_)])};
    }

    std::vector<double> coordinates(const Vector& position) const
    {
        if (axis_ == Abscissa::xyz) {
            return {position.begin(), position.end()};
        }
        return {axis_ == Abscissa::distance ? magnitude(difference(position, start_))
                                            : position.at(static_cast<std::size_t>(axis_))};
    }

    std::string name;
    std::vector<SamplePoint> points;

private:
    enum class Abscissa : std::uint8_t { x, y, z, xyz, distance };
    enum class Kind : std::uint8_t { uniform, cells, faces, cellsAndFaces, cloud };

    void placeAlongLine(const Mesh& mesh, Kind kind, const Dictionary& settings)
    {
        const auto end = settings.get<Vector>("end");
        if (kind == Kind::uniform) {
            const int count = pointCount(settings.at("nPoints"));
            std::vector<Vector> positions(count);
            for (int n = 0; n < count; ++n) {
                positions[n] = between(start_, end, n / (count - 1.0));
            }
            for (const std::optional<SamplePoint>& point : locate(mesh, positions)) {
                if (point) {
                    points.push_back(*point);
                }
            }
            return;
        }
        double reached = -1;
        const std::vector<Chord> line = chords(mesh, start_, {&end, 1}).front();
        for (const Chord& chord : line) {
            const auto add = [&](double fraction) {
                points.push_back({.position = between(start_, end, fraction), .node = chord.node});
            };
            if (kind != Kind::cells && chord.from > reached + 0.01 * (chord.to - chord.from)) {
                add(chord.from);
            }
            if (kind != Kind::faces) {
                add(0.5 * (chord.from + chord.to));
            }
            if (kind != Kind::cells) {
                add(chord.to);
            }
            reached = chord.to;
        }
    }

    Abscissa axis_ = Abscissa::distance;
    Vector start_{};
};

class Sets : public FunctionObject
{
public:
    explicit Sets(const FunctionSetup& setup)
        : FunctionObject(setup), fields_(settings().at("fields")), linear_(interpolates(settings()))
    {
        const auto format = settings().get<std::string>("setFormat", "raw");
        csv_ = format == "csv";
        if (!csv_ && format != "raw") {
            log::warning(fmt::format("{}: setFormat {} is not supported, so raw is written",
                                     toString(settings().at("setFormat").location()), format));
        }
        const Mesh& mesh = setup.flow.state().mesh;
        if (settings().has("setConfig") && (settings().has("start") || !settings().has("sets"))) {
            // A graph: one line, which the arguments of #includeFunc may move.
            Dictionary line = settings().subDictionary("setConfig");
            for (const Entry& entry : settings().entries()) {
                if (entry.key() != "type") {
                    line.set(entry);
                }
            }
            sets_.emplace_back(mesh, "line", line);
            return;
        }
        const Entry& sets = settings().at("sets");
        const std::vector<Entry> listed = sets.isDictionary() ? std::vector<Entry>{} : sets.list();
        for (const Entry& set :
             sets.isDictionary() ? sets.dictionary().entries() : std::span(listed)) {
            sets_.emplace_back(mesh, set.key(), set.dictionary());
        }
    }

    void write(Snapshot& now) override
    {
        const std::vector<const VolField*> fields = now.select(fields_);
        for (const int components : {1, 3, 6, 9}) {
            std::vector<const VolField*> alike = fields;
            std::erase_if(alike, [&](const VolField* f) { return f->components() != components; });
            for (std::size_t n = 0; !alike.empty() && n < sets_.size(); ++n) {
                writeSet(now, sets_[n], alike);
            }
        }
    }

private:
    void writeSet(const Snapshot& now, const PointSet& set,
                  std::span<const VolField* const> fields) const
    {
        std::string file = set.name;
        std::vector<std::string> columns = set.coordinateNames();
        std::vector<std::vector<std::string>> rows(set.points.size());
        const auto extend = [&](std::size_t row, const std::vector<double>& values) {
            for (const double value : values) {
                rows[row].push_back(text(value));
            }
        };
        for (std::size_t n = 0; n < rows.size(); ++n) {
            extend(n, set.coordinates(set.points[n].position));
        }
        for (const VolField* field : fields) {
            file += "_" + field->name;
            for (const std::string& column : componentNames(field->name, field->components())) {
                columns.push_back(csv_ ? asCsvText(column) : column);
            }
            for (std::size_t n = 0; const auto& value : sample(*field, set.points, linear_)) {
                extend(n++, value);
            }
        }
        const std::string_view separator = csv_ ? "," : "\t";
        std::string contents = (csv_ ? "" : "# ") + joined(columns, separator);
        for (const std::vector<std::string>& row : rows) {
            contents += "\n" + joined(row, separator);
        }
        writeText(now, file + (csv_ ? ".csv" : ".xy"), contents);
    }

    Entry fields_;
    bool linear_;
    bool csv_ = false;
    std::vector<PointSet> sets_;
};

/// S = ∫ ρ u w r dA / (R ∫ ρ u² dA) over planes across an axis: eq. 32 of Jang, Jetli and Acharya
/// (1986). The integrals follow rays from the axis, so any mesh will do.
class SwirlNumber : public FunctionObject
{
public:
    explicit SwirlNumber(const FunctionSetup& setup) : FunctionObject(setup)
    {
        const Mesh& mesh = setup.flow.state().mesh;
        if (mesh.axis()) {
            origin_ = *mesh.axis();
            origin_[mesh.component(0)] = 0;
            axis_[mesh.component(0)] = 1;
            Vector outward{};
            outward[mesh.component(1)] = std::copysign(
                1.0, difference(mesh.centre(mesh.cellNodes()[0]), origin_)[mesh.component(1)]);
            rays_.push_back(outward);
        } else if (mesh.dimensions() == 2) {
            settings().fail("a swirl number needs a wedge or a 3D mesh");
        } else {
            origin_ = settings().get<Vector>("origin");
            axis_ = directionOf(settings().at("axis"));
            Vector first =
                cross(axis_, std::abs(axis_[0]) < 0.7 ? Vector{1, 0, 0} : Vector{0, 1, 0});
            first = scaled(first, 1 / magnitude(first));
            constexpr int count = 72;
            for (int n = 0; n < count; ++n) {
                const double angle = 2 * std::numbers::pi * (n + 0.5) / count;
                rays_.push_back(difference(scaled(first, std::cos(angle)),
                                           scaled(cross(first, axis_), std::sin(angle))));
            }
        }
        if (const Entry* entry = settings().find("radius")) {
            radius_ = positive(*entry, dim::length);
        }
        placeStations(mesh, settings().has("nPoints") ? pointCount(settings().at("nPoints")) : 50);
    }

    void write(Snapshot& now) override
    {
        std::vector<double> sums;
        for (const Station& station : stations_) {
            double angular = 0;
            double axial = 0;
            for (const Ring& ring : station.rings) {
                const Vector velocity = now.state.U.at(ring.node);
                const double u = dot(velocity, axis_);
                const double flux = now.state.rho.values[ring.node] * u * ring.area;
                angular += flux * dot(velocity, ring.arm);
                axial += flux * u;
            }
            sums.insert(sums.end(), {angular, axial});
        }
        now.mesh.cells().addUp(sums);
        std::string contents = "# distance\tswirlNumber";
        for (auto next = sums.begin(); const Station& station : stations_) {
            const double angular = *next++;
            const double axial = *next++;
            if (axial > 0) {
                contents += fmt::format("\n{}\t{}", text(station.distance),
                                        text(angular / (axial * radius_.value_or(station.radius))));
            }
        }
        writeText(now, "swirlNumber.xy", contents);
    }

private:
    struct Ring
    {
        Index node;
        double area; ///< Per radian.
        Vector arm;  ///< The tangential direction times the radius.
    };
    struct Station
    {
        double distance = 0;
        double radius = 0;
        std::vector<Ring> rings{}; ///< In this rank's cells.
    };

    void placeStations(const Mesh& mesh, int count)
    {
        double first = std::numeric_limits<double>::infinity();
        double last = -first;
        double reach = 0;
        for (const BoundaryFace& face : mesh.cells().boundary) {
            for (const Vector& vertex : mesh.faceVertices(face.meshFace)) {
                const Vector offset = difference(vertex, origin_);
                first = std::min(first, dot(offset, axis_));
                last = std::max(last, dot(offset, axis_));
                reach = std::max(reach, magnitude(cross(offset, axis_)));
            }
        }
        first = mesh.cells().lowest(first);
        last = mesh.cells().highest(last);
        reach = mesh.cells().highest(reach);
        for (int n = 0; n < count; ++n) {
            Station station{.distance = first + (last - first) * (n + 0.5) / count};
            const Vector centre = sum(origin_, scaled(axis_, station.distance));
            std::vector<Vector> ends(rays_.size());
            std::ranges::transform(rays_, ends.begin(), [&](const Vector& ray) {
                return sum(centre, scaled(ray, reach));
            });
            for (auto ray = rays_.begin(); const auto& line : chords(mesh, centre, ends, 8)) {
                const Vector tangent = cross(axis_, *ray++);
                for (const Chord& chord : line) {
                    const double r = 0.5 * reach * (chord.from + chord.to);
                    if (chord.node) {
                        station.rings.push_back({.node = *chord.node,
                                                 .area = r * reach * (chord.to - chord.from),
                                                 .arm = scaled(tangent, r)});
                    }
                    station.radius = std::max(station.radius, reach * chord.to);
                }
            }
            stations_.push_back(std::move(station));
        }
    }

    Vector origin_{};
    Vector axis_{};
    std::vector<Vector> rays_;
    std::optional<double> radius_;
    std::vector<Station> stations_;
};

const bool added = FunctionObjects::add<Probes>({"probes"}) && FunctionObjects::add<Sets>({"sets"})
                   && FunctionObjects::add<SwirlNumber>({"swirlNumber"});

} // namespace

} // namespace couplet
