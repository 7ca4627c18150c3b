// Lines along the velocity, by the midpoint rule in each cell's linear reconstruction.
#include "core/dictionary/Bounds.hpp"
#include "core/dictionary/Conventions.hpp"
#include "fields/conditions/BoundaryData.hpp"
#include "flow/checks/Courant.hpp"
#include "postProcessing/FunctionObject.hpp"
#include "postProcessing/quantities/Gradients.hpp"
#include "postProcessing/sampling/PointSet.hpp"
#include "postProcessing/surfaces/PolyData.hpp"

#include <algorithm>
#include <numeric>

namespace couplet {

namespace {

/// For each point, the way along the flow that crosses about one cell. All ranks get all of them.
class Strides
{
public:
    explicit Strides(const VolField& velocity)
        : velocity_(velocity), gradients_(cellGradients(velocity))
    {}

    /// `rates` are the cells' Courant numbers for a step of unit length.
    std::vector<Vector> at(std::span<const std::optional<SamplePoint>> points,
                           const Array& rates) const
    {
        const Mesh& mesh = velocity_.mesh();
        std::vector<double> all(3 * points.size());
        for (std::size_t n = 0; n < points.size(); ++n) {
            const std::optional<SamplePoint>& point = points[n];
            if (!point || !point->node) {
                continue;
            }
            const Index node = *point->node;
            const Vector arm = difference(point->position, mesh.centre(node));
            const Tensor& g = gradients_[node];
            for (int d = 0; d < mesh.dimensions() && rates[node] > 0; ++d) {
                const int c = mesh.component(d);
                all[3 * n + c] = velocity_[c].values[node] + dot(arm, {g[0][c], g[1][c], g[2][c]});
                all[3 * n + c] /= rates[node];
            }
        }
        mesh.cells().addUp(all);
        return asVectors(all, 3);
    }

private:
    const VolField& velocity_;
    std::vector<Tensor> gradients_;
};

class Streamlines : public FunctionObject
{
public:
    explicit Streamlines(const FunctionSetup& setup)
        : FunctionObject(setup),
          fields_(settings().at("fields")),
          steps_(positiveOr(settings(), "lifeTime", 10000)),
          perCell_(std::max(positiveOr(settings(), "nSubCycle", 5), 2.0)),
          seeds_(PointSet(setup.flow.state().mesh, "seedSampleSet", seedSettings()).points)
    {
        settings().refuseUnless("U", "U");
        settings().refuse({"bounds"});
        settings().ignore({"cloud", "cloudName", "trackLength", "interpolationScheme",
                           "formatOptions", "outside"});
        if (settings().get<std::string>("setFormat", "vtk") != "vtk") {
            warnAt(settings().at("setFormat"), "streamlines are written as vtk");
        }
        const Entry* direction = settings().find("direction");
        const int way =
            direction != nullptr
                ? std::min(
                      chosen<int>(*direction, {"forward", "backward", "both", "bidirectional"}), 2)
            : settings().get("trackForward", true) ? 0
                                                   : 1;
        senses_ = way == 2 ? std::vector{1.0, -1.0} : std::vector{way == 0 ? 1.0 : -1.0};
    }

    void followMesh(const State& state) override
    {
        seeds_ = PointSet(state.mesh, "seedSampleSet", seedSettings()).points;
    }

    void write(Snapshot& now) override
    {
        PolyData lines{.points = {}, .pieces = {}, .areLines = true, .valuesAtPoints = true};
        std::vector<SamplePoint> points;
        const Strides strides(now.state.U);
        auto rates = now.mesh.cells().borrowNodes();
        findCourantRates(now.state, rates);
        for (const double sense : senses_) {
            for (const std::vector<SamplePoint>& track : follow(now.mesh, strides, rates, sense)) {
                std::vector<Label>& piece = lines.pieces.emplace_back();
                for (const SamplePoint& point : track) {
                    piece.push_back(static_cast<Label>(points.size()));
                    lines.points.push_back(points.emplace_back(point).position);
                }
            }
        }
        std::vector<PolyData::Values> values;
        for (const VolField* field : now.select(fields_)) {
            values.push_back({field, sample(*field, points, true)});
        }
        writeText(now, "tracks.vtk", lines.asVtk(values));
    }

private:
    /// Old versions name the type, and give its settings beside it.
    Dictionary seedSettings() const
    {
        const Entry& entry = settings().at("seedSampleSet");
        return entry.isDictionary() ? entry.dictionary()
                                    : settings().subDictionary(entry.as<std::string>() + "Coeffs");
    }

    /// A track ends where it leaves the mesh, or stands still.
    std::vector<std::vector<SamplePoint>> follow(const Mesh& mesh, const Strides& strides,
                                                 const Array& rates, double sense) const
    {
        std::vector<std::vector<SamplePoint>> tracks(seeds_.size());
        std::vector<std::size_t> alive(seeds_.size());
        std::iota(alive.begin(), alive.end(), 0);
        std::vector<std::optional<SamplePoint>> heads(seeds_.begin(), seeds_.end());
        std::vector<Vector> places;
        for (const SamplePoint& seed : seeds_) {
            places.push_back(seed.position);
        }
        for (int step = 0; step < steps_ && !alive.empty(); ++step) {
            const std::vector<Vector> first = strides.at(heads, rates);
            std::vector<Vector> ahead(places.size());
            for (std::size_t n = 0; n < alive.size(); ++n) {
                ahead[n] = sum(places[n], scaled(first[n], 0.5 * sense / perCell_));
            }
            const std::vector<Vector> second = strides.at(locateNear(mesh, ahead, heads), rates);
            for (std::size_t n = 0; n < alive.size(); ++n) {
                const double length = magnitude(first[n]) / (magnitude(second[n]) + 1e-300);
                ahead[n] = sum(places[n], scaled(second[n], length * sense / perCell_));
            }
            const std::vector<std::optional<SamplePoint>> found = locateNear(mesh, ahead, heads);
            std::size_t kept = 0;
            for (std::size_t n = 0; n < alive.size(); ++n) {
                tracks[alive[n]].push_back(heads[n].value_or(SamplePoint{}));
                if (found[n] && ahead[n] != places[n]) {
                    alive[kept] = alive[n];
                    heads[kept] = found[n];
                    places[kept++] = ahead[n];
                }
            }
            alive.resize(kept);
            heads.resize(kept);
            places.resize(kept);
        }
        return tracks;
    }

    Entry fields_;
    double steps_;
    double perCell_;
    std::vector<SamplePoint> seeds_;
    std::vector<double> senses_;
};

const bool addedStreamlines =
    FunctionObjects::add<Streamlines>({"streamLine", "streamlines", "streamLines"});

} // namespace

} // namespace couplet
