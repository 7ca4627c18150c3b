// What happens at walls: shear, y+, heat flux and the Nusselt number.
#include "core/Bounds.hpp"
#include "fields/FieldFile.hpp"
#include "mesh/Gather.hpp"
#include "postProcessing/Balance.hpp"
#include "postProcessing/FunctionObject.hpp"
#include "postProcessing/Gradients.hpp"
#include "thermo/HeatTransfer.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace couplet {

namespace {

/// Over all ranks.
std::pair<double, double> rangeOf(const Grid& grid, std::span<const double> values)
{
    constexpr double far = std::numeric_limits<double>::infinity();
    return {grid.lowest(values.empty() ? far : std::ranges::min(values)),
            grid.highest(values.empty() ? -far : std::ranges::max(values))};
}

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
            if (!now.mesh.cells().anywhere(faces.count > 0)) {
                continue;
            }
            std::vector<double> least;
            std::vector<double> most;
            for (int c = 0; c < field.components(); ++c) {
                const auto values =
                    std::span(field[c].boundary.value).subspan(faces.first, faces.count);
                const auto [low, high] = rangeOf(now.mesh.cells(), values);
                least.push_back(low);
                most.push_back(high);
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
        const Grid& grid = field.mesh.cells();
        sum = grid.total(sum);
        return summary_ == Summary::integral ? sum : sum / grid.total(weights);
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
                                              mesh.userCellCount(), mesh.patches(), ownCells(mesh));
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
          length_(positive(settings().at("length"), dim::length))
    {
        requireHeat(setup.flow, settings());
        if (const Entry* entry = settings().find("temperatureDifference")) {
            difference_ = positive(*entry, dim::temperature);
        }
        if (const Entry* entry = settings().find("kappa")) {
            conductivity_ = positive(*entry, dim::conductivity)
                            / requireWatts(*heatTransferOf(setup.flow), entry->location());
        }
    }

private:
    const VolField& compute(Snapshot& now, const std::string& resultName) override
    {
        const HeatTransfer& heat = requireHeat(now.flow, settings());
        const auto [coldest, hottest] =
            rangeOf(now.mesh.cells(), heat.temperature()[0].boundary.value);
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

const bool added = FunctionObjects::add<WallShearStress>({"wallShearStress"})
                   && FunctionObjects::add<YPlus>({"yPlus"})
                   && FunctionObjects::add<WallHeatFlux>({"wallHeatFlux"})
                   && FunctionObjects::add<Nusselt>({"Nusselt"});

} // namespace

} // namespace couplet
