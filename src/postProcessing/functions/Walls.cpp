// What happens at walls: shear, y+, heat flux, the Nusselt number, separation and reattachment.
#include "fields/FieldFile.hpp"
#include "mesh/PolyMesh.hpp"
#include "postProcessing/Balance.hpp"
#include "postProcessing/FunctionObject.hpp"
#include "postProcessing/Gradients.hpp"
#include "postProcessing/Sampling.hpp"
#include "thermo/HeatTransfer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace couplet {

namespace {

/// A field that is zero but on the chosen patches, with a row of statistics for each of those.
class WallFunction : public FieldFunction
{
public:
    /// The last column of a row, after the least and the largest value.
    enum class Summary : std::uint8_t { none, average, areaAverage, integral };

    WallFunction(const FunctionSetup& setup, std::string title, Summary summary)
        : FieldFunction(setup, setup.type),
          patches_(selectWalls(setup.flow.state().mesh, setup.settings)),
          file_(setup.type + ".dat"),
          title_(std::move(title)),
          summary_(summary)
    {}

    void write(Snapshot& now) override
    {
        const VolField& field = result(now);
        for (const Index patch : patches_) {
            const FaceRange faces = now.mesh.faces(patch);
            if (faces.count == 0) {
                continue;
            }
            std::vector<double> least;
            std::vector<double> most;
            for (int c = 0; c < field.components(); ++c) {
                const auto values =
                    std::span(field[c].boundary.value).subspan(faces.first, faces.count);
                least.push_back(std::ranges::min(values));
                most.push_back(std::ranges::max(values));
            }
            std::vector<std::string> columns{"patch", "min", "max"};
            std::vector cells{now.mesh.patches()[patch].name, text(least), text(most)};
            if (summary_ != Summary::none) {
                columns.emplace_back(summary_ == Summary::integral ? "integral" : "average");
                cells.push_back(text(summarise(field[0], faces)));
            }
            addRow(now, file_, title_, columns, cells);
        }
    }

protected:
    VolField& onWalls(VolField& field,
                      const std::function<std::vector<double>(Index)>& ofFace) const
    {
        std::vector<bool> selected(field.mesh().boundarySize());
        for (const Index face : facesOf(field.mesh(), patches_)) {
            selected[face] = true;
        }
        const auto zero = [&](Index /*place*/) { return std::vector(field.components(), 0.0); };
        fillField(field, zero,
                  [&](Index face) { return selected[face] ? ofFace(face) : zero(face); });
        return field;
    }

    std::vector<Index> patches_;

private:
    double summarise(const Field& field, FaceRange faces) const
    {
        double sum = 0;
        double weights = 0;
        for (Index face = faces.first; face < faces.end(); ++face) {
            const double weight =
                summary_ == Summary::average ? 1 : field.mesh.cells().boundary[face].area;
            sum += weight * field.boundary.value[face];
            weights += weight;
        }
        return summary_ == Summary::integral ? sum : sum / weights;
    }

    std::string file_;
    std::string title_;
    Summary summary_;
};

/// With OpenFOAM's sign: it points against the flow along the wall.
class WallShearStress : public WallFunction
{
public:
    explicit WallShearStress(const FunctionSetup& setup)
        : WallFunction(setup, "Wall shear stress", Summary::none)
    {}

private:
    const VolField& compute(Snapshot& now, const std::string& resultName) override
    {
        const std::vector<Vector> stresses = boundaryStresses(now.state);
        const Dimensions units = now.state.kinematic ? dim::kinematicPressure : dim::pressure;
        return onWalls(now.keep(resultName, units, 3), [&](Index face) {
            return std::vector(stresses[face].begin(), stresses[face].end());
        });
    }
};

/// From the friction velocity, or where the wall function works with k, from Cmu^¼ √k as it does.
class YPlus : public WallFunction
{
public:
    explicit YPlus(const FunctionSetup& setup) : WallFunction(setup, "y+", Summary::average)
    {
        const State& state = setup.flow.state();
        const Mesh& mesh = state.mesh;
        cMu_.resize(mesh.boundarySize());
        const std::string file = state.setup.startName + "/nut";
        if (state.find("k") == nullptr || !state.setup.files.has(file)) {
            return;
        }
        const FieldFile nut = FieldFile::read(state.setup.files, file, FieldClass::volScalar,
                                              std::ssize(mesh.cellNodes()), mesh.patches());
        for (const Index patch : patches_) {
            const Dictionary& condition = nut.patches[patch].settings;
            if (condition.get<std::string>("type").starts_with("nutk")) {
                std::fill_n(cMu_.begin() + mesh.faces(patch).first, mesh.faces(patch).count,
                            condition.get("Cmu", 0.09));
            }
        }
    }

private:
    const VolField& compute(Snapshot& now, const std::string& resultName) override
    {
        const State& state = now.state;
        const VolField* k = state.find("k");
        return onWalls(now.keep(resultName, dim::none, 1), [&](Index face) {
            const BoundaryFace& wall = now.mesh.cells().boundary[face];
            const double rho = state.rho.boundary.value[face];
            const double slip =
                magnitude(difference(state.U.onBoundary(face), state.U.at(wall.node)));
            const double speedSquared =
                cMu_[face] > 0 ? std::sqrt(cMu_[face]) * (*k)[0].values[wall.node]
                               : state.muEff().boundary.value[face] / rho * slip / wall.distance;
            return std::vector{wall.distance * std::sqrt(speedSquared) * rho
                               / state.mu.boundary.value[face]};
        });
    }

    std::vector<double> cMu_; ///< By face; zero without such a wall function.
};

const HeatTransfer& requireHeat(const Flow& flow, const Dictionary& settings)
{
    const HeatTransfer* heat = heatTransferOf(flow);
    if (heat == nullptr) {
        settings.at("type").fail("this case has no energy equation");
    }
    return *heat;
}

class WallHeatFlux : public WallFunction
{
public:
    explicit WallHeatFlux(const FunctionSetup& setup)
        : WallFunction(setup,
                       requireHeat(setup.flow, setup.settings).wattsPerUnit()
                           ? "Wall heat flux into the fluid, in W/m2"
                           : "Wall heat flux into the fluid over rho Cp, in K m/s",
                       Summary::integral)
    {}

private:
    const VolField& compute(Snapshot& now, const std::string& resultName) override
    {
        const HeatTransfer& heat = requireHeat(now.flow, settings());
        const std::optional<double> watts = heat.wattsPerUnit();
        const Dimensions units = watts ? dim::power / dim::area : dim::temperature * dim::velocity;
        return onWalls(now.keep(resultName, units, 1), [&](Index face) {
            return std::vector{watts.value_or(1) * heat.heatFlux(face)};
        });
    }
};

/// Nu = q L / (λ ΔT), positive where the wall heats the fluid.
class Nusselt : public WallFunction
{
public:
    explicit Nusselt(const FunctionSetup& setup)
        : WallFunction(setup, "Nusselt number", Summary::areaAverage),
          length_(positiveScalar(settings().at("length"), dim::length))
    {
        requireHeat(setup.flow, settings());
        if (const Entry* entry = settings().find("temperatureDifference")) {
            difference_ = positiveScalar(*entry, dim::temperature);
        }
        if (const Entry* entry = settings().find("kappa")) {
            conductivity_ = positiveScalar(*entry, dim::conductivity)
                            / requireWatts(*heatTransferOf(setup.flow), entry->location());
        }
    }

private:
    const VolField& compute(Snapshot& now, const std::string& resultName) override
    {
        const HeatTransfer& heat = requireHeat(now.flow, settings());
        const auto [coldest, hottest] = std::ranges::minmax(heat.temperature()[0].boundary.value);
        const double difference = difference_.value_or(hottest - coldest);
        if (difference == 0) {
            settings().fail(
                "the boundary has one temperature, so a temperatureDifference is needed");
        }
        return onWalls(now.keep(resultName, dim::none, 1), [&](Index face) {
            const double conductivity = conductivity_.value_or(heat.molecularConductivity(face));
            return std::vector{heat.heatFlux(face) * length_ / (conductivity * difference)};
        });
    }

    double length_;
    std::optional<double> difference_;
    std::optional<double> conductivity_;
};

/// Where the shear changes sign between two neighbouring faces. The flow along the wall meets
/// itself at a point of separation, and parts at one of reattachment.
class Separation : public FunctionObject
{
public:
    explicit Separation(const FunctionSetup& setup) : FunctionObject(setup)
    {
        const State& state = setup.flow.state();
        std::optional<Vector> direction;
        if (state.mesh.dimensions() == 3 || settings().has("direction")) {
            direction = directionOf(settings().at("direction"));
        }
        const PolyMesh poly = PolyMesh::read(state.setup.files);
        std::map<std::pair<Label, Label>, Index> faceOfEdge;
        for (const Index patch : selectWalls(state.mesh, settings())) {
            const FaceRange faces = state.mesh.faces(patch);
            for (Index i = 0; i < faces.count; ++i) {
                const std::span<const Label> corners = poly.face(poly.patches[patch].start + i);
                for (std::size_t n = 0; n < corners.size(); ++n) {
                    const auto [other, isNew] = faceOfEdge.emplace(
                        std::minmax(corners[n], corners[(n + 1) % corners.size()]),
                        faces.first + i);
                    if (!isNew) {
                        addPair(state.mesh, {other->second, faces.first + i, patch}, direction);
                    }
                }
            }
        }
    }

    void write(Snapshot& now) override
    {
        const std::vector<Vector> stresses = boundaryStresses(now.state);
        double noise = 0;
        for (const Pair& pair : pairs_) {
            noise = std::max(noise, 1e-9 * magnitude(stresses[pair.first]));
        }
        std::map<Vector, std::vector<std::string>> rows;
        for (const Pair& pair : pairs_) {
            const Vector& start = now.mesh.faceCentre(pair.first);
            const Vector& end = now.mesh.faceCentre(pair.second);
            const Vector step = difference(end, start);
            const double before = -dot(stresses[pair.first], step) / magnitude(step);
            const double after = -dot(stresses[pair.second], step) / magnitude(step);
            if ((before > 0) != (after > 0) && std::abs(before - after) > noise) {
                const Vector place = between(start, end, before / (before - after));
                rows[place] = {now.mesh.patches()[pair.patch].name,
                               before > 0 ? "separation" : "reattachment", text(place[0]),
                               text(place[1]), text(place[2])};
            }
        }
        if (rows.empty()) {
            rows[{}] = {"-", "attached", "nan", "nan", "nan"};
        }
        for (const auto& [place, cells] : rows) {
            addRow(now, "separation.dat", "Points of separation and reattachment",
                   {"patch", "kind", "x", "y", "z"}, cells);
        }
    }

private:
    struct Pair
    {
        Index first;
        Index second;
        Index patch;
    };

    /// Not round a corner, nor across the direction.
    void addPair(const Mesh& mesh, const Pair& pair, const std::optional<Vector>& direction)
    {
        const Vector step = difference(mesh.faceCentre(pair.second), mesh.faceCentre(pair.first));
        if (dot(mesh.faceNormal(pair.first), mesh.faceNormal(pair.second)) > 0.7
            && (!direction || std::abs(dot(step, *direction)) > 0.5 * magnitude(step))) {
            pairs_.push_back(pair);
        }
    }

    std::vector<Pair> pairs_;
};

const bool added = FunctionObjects::add<WallShearStress>({"wallShearStress"})
                   && FunctionObjects::add<YPlus>({"yPlus"})
                   && FunctionObjects::add<WallHeatFlux>({"wallHeatFlux"})
                   && FunctionObjects::add<Nusselt>({"Nusselt"})
                   && FunctionObjects::add<Separation>({"separation"});

} // namespace

} // namespace couplet
