// Fields on cutting planes and on patches.
#include "core/dictionary/Conventions.hpp"
#include "core/parallel/Communicator.hpp"
#include "mesh/decomposition/Gather.hpp"
#include "postProcessing/FunctionObject.hpp"
#include "postProcessing/sampling/Interpolation.hpp"
#include "postProcessing/sampling/WholeMesh.hpp"
#include "postProcessing/surfaces/PolyData.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace couplet {

namespace {

/// A place at which a surface takes its values, and the user's cell that holds it.
struct Station
{
    Vector position;
    Index cell;
};

class PlaneCut
{
public:
    explicit PlaneCut(const Dictionary& settings)
    {
        settings.refuseUnless("planeType", "pointAndNormal");
        settings.refuse({"bounds", "zone", "zones", "offsets", "coordinateSystem"});
        const Dictionary* own = settings.findDictionary("pointAndNormalDict");
        const Dictionary& plane = own != nullptr ? *own : settings;
        point_ = plane.at(plane.has("basePoint") ? "basePoint" : "point").vector(dim::length);
        normal_ = directionOf(plane.at(plane.has("normalVector") ? "normalVector" : "normal"));
    }

    /// One polygon for each cell, between the places where its edges pass through the plane.
    std::vector<Station> cut(const PolyMesh& mesh, PolyData& surface) const
    {
        std::map<std::pair<Label, Label>, Label> onEdges;
        std::map<Label, std::vector<Label>> byCell;
        std::vector<Station> atPoints;
        for (Index f = 0; f < mesh.faceCount(); ++f) {
            const std::span<const Label> corners = mesh.face(f);
            for (std::size_t n = 0; n < corners.size(); ++n) {
                const std::pair<Label, Label> edge =
                    std::minmax(corners[n], corners[(n + 1) % corners.size()]);
                const std::optional<Vector> place =
                    crossing(mesh.points[edge.first], mesh.points[edge.second]);
                if (!place) {
                    continue;
                }
                const auto [found, isNew] =
                    onEdges.emplace(edge, static_cast<Label>(atPoints.size()));
                if (isNew) {
                    atPoints.push_back({surface.points.emplace_back(*place), mesh.owner[f]});
                }
                byCell[mesh.owner[f]].push_back(found->second);
                if (f < mesh.internalFaces()) {
                    byCell[mesh.neighbour[f]].push_back(found->second);
                }
            }
        }
        std::vector<Station> atPieces;
        for (auto& [cell, piece] : byCell) {
            putInTurn(surface, piece);
            atPieces.push_back({surface.middleOf(surface.pieces.emplace_back(piece)), cell});
        }
        return surface.valuesAtPoints ? atPoints : atPieces;
    }

private:
    /// A vertex in the plane counts as lying in front of it.
    std::optional<Vector> crossing(const Vector& from, const Vector& to) const
    {
        const double slack = 1e-9 * magnitude(point_) + 1e-14;
        const double first = dot(difference(from, point_), normal_) + slack;
        const double second = dot(difference(to, point_), normal_) + slack;
        return (first < 0) != (second < 0)
                   ? std::optional(between(from, to, first / (first - second)))
                   : std::nullopt;
    }

    void putInTurn(const PolyData& surface, std::vector<Label>& piece) const
    {
        std::ranges::sort(piece);
        piece.erase(std::unique(piece.begin(), piece.end()), piece.end());
        const Vector middle = surface.middleOf(piece);
        const Vector first = difference(surface.points[piece.front()], middle);
        std::ranges::sort(piece, {}, [&](Label point) {
            const Vector arm = difference(surface.points[point], middle);
            return std::atan2(dot(cross(first, arm), normal_), dot(first, arm));
        });
    }

    Vector point_{};
    Vector normal_{};
};

class Surface
{
public:
    Surface(const State& state, const Entry& entry, Interpolation::Scheme scheme)
        : name(entry.key())
    {
        const Dictionary& settings = entry.dictionary();
        settings.ignore(
            {"triangulate", "regularise", "filtering", "isoMethod", "mergeTol", "store"});
        const bool interpolates = settings.get("interpolate", false);
        if (settings.get<std::string>("type").starts_with("patch")) {
            followPatches(state, selectPatches(state.mesh, settings.at("patches")));
            return;
        }
        shape.valuesAtPoints = interpolates;
        const PlaneCut plane(settings);
        std::vector<Station> stations;
        withWholeMesh(state.mesh, state.setup.files,
                      [&](const PolyMesh& whole) { stations = plane.cut(whole, shape); });
        if (const Communicator* ranks = state.mesh.cells().communicator) {
            ranks->broadcast(stations);
        }
        if (stations.empty()) {
            entry.fail(fmt::format("the plane \"{}\" does not cut the mesh", name));
        }
        std::vector<SamplePoint> points;
        for (const auto& [position, cell] : stations) {
            points.push_back({.position = position, .node = state.mesh.nodeOfCell(cell)});
        }
        interpolation_ =
            Interpolation(state.mesh, state.setup.files,
                          interpolates ? scheme : Interpolation::Scheme::cell, std::move(points));
    }

    PolyData::Values of(const VolField& field) const
    {
        return {&field, faces_.empty() ? interpolation_.of(field) : sampleFaces(field, faces_)};
    }

    std::string name;
    PolyData shape; ///< On the first rank.

private:
    void followPatches(const State& state, std::span<const Index> all)
    {
        const Mesh& mesh = state.mesh;
        std::vector<Index> patches;
        for (const Index n : all) {
            if (!mesh.cells().anywhere(mesh.faces(n).count > 0)) {
                continue;
            }
            patches.push_back(n);
            const std::size_t first = faces_.size();
            faces_.resize(first + mesh.patches()[n].size);
            for (Index face = mesh.faces(n).first; face < mesh.faces(n).end(); ++face) {
                faces_[first + userFaceOf(mesh, n, face) - mesh.patches()[n].start] = face;
            }
        }
        withWholeMesh(mesh, state.setup.files, [&](const PolyMesh& whole) {
            std::map<Label, Label> numbers;
            for (const Index n : patches) {
                const Patch& patch = mesh.patches()[n];
                for (Index f = patch.start; f < patch.start + patch.size; ++f) {
                    std::vector<Label>& piece = shape.pieces.emplace_back();
                    for (const Label corner : whole.face(f)) {
                        const auto [found, isNew] =
                            numbers.emplace(corner, static_cast<Label>(numbers.size()));
                        if (isNew) {
                            shape.points.push_back(whole.points[corner]);
                        }
                        piece.push_back(found->second);
                    }
                }
            }
        });
    }

    Interpolation interpolation_;
    std::vector<std::optional<Index>> faces_;
};

class Surfaces : public FunctionObject
{
public:
    explicit Surfaces(const FunctionSetup& setup)
        : FunctionObject(setup), fields_(settings().at("fields"))
    {
        settings().ignore({"formatOptions", "writeFormat", "sampleOnExecute", "store", "verbose"});
        settings().refuseUnless("sampleScheme", "cell");
        const auto format = settings().get<std::string>("surfaceFormat", "vtk");
        isRaw_ = format == "raw";
        if (!isRaw_ && format != "vtk") {
            warnAt(settings().at("surfaceFormat"),
                   "surfaceFormat " + format + " is not supported, so vtk is written");
        }
        Surfaces::followMesh(setup.flow.state());
    }

    void followMesh(const State& state) override
    {
        surfaces_.clear();
        const Entry* named = settings().find("interpolationScheme");
        const auto scheme =
            named != nullptr ? Interpolation::readScheme(*named) : Interpolation::Scheme::cellPoint;
        const Entry& all = settings().at("surfaces");
        const std::vector<Entry> listed = all.isDictionary() ? std::vector<Entry>{} : all.list();
        for (const Entry& entry :
             all.isDictionary() ? all.dictionary().entries() : std::span(listed)) {
            const auto type = entry.dictionary().get<std::string>("type");
            if (type == "patch" || type == "plane" || type == "cuttingPlane"
                || type == "cutPlane") {
                surfaces_.emplace_back(state, entry, scheme);
            } else {
                entry.dictionary().ignoreRest();
                warnAt(entry,
                       fmt::format("a surface of type {} is not supported, so {} is left out", type,
                                   entry.key()));
            }
        }
    }

    void write(Snapshot& now) override
    {
        const std::vector<const VolField*> fields = now.select(fields_);
        for (const Surface& surface : surfaces_) {
            std::vector<PolyData::Values> values(fields.size());
            std::ranges::transform(fields, values.begin(),
                                   [&](const VolField* field) { return surface.of(*field); });
            const bool isFirst = !surface.shape.pieces.empty();
            if (!isRaw_) {
                writeText(now, surface.name + ".vtk", isFirst ? surface.shape.asVtk(values) : "");
                continue;
            }
            for (const PolyData::Values& one : values) {
                writeText(now, fmt::format("{}_{}.raw", one.field->name, surface.name),
                          isFirst ? surface.shape.asColumns(one) : "");
            }
        }
    }

private:
    Entry fields_;
    bool isRaw_ = false;
    std::vector<Surface> surfaces_;
};

const bool addedSurfaces = FunctionObjects::add<Surfaces>({"surfaces"});

} // namespace

} // namespace couplet
