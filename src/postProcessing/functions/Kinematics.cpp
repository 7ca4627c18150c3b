// Fields that follow from the motion alone: vorticity, Q, magnitudes and the stream function.
#include "core/parallel/Communicator.hpp"
#include "fields/io/FaceFieldFile.hpp"
#include "linear/direct/Eigenvalues.hpp"
#include "mesh/polyMesh/PolyMesh.hpp"
#include "postProcessing/FunctionObject.hpp"
#include "postProcessing/quantities/Gradients.hpp"

#include "flow/setup/Physics.hpp"
#include "postProcessing/functions/Operand.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

/// The middle eigenvalue of S² + Ω², with the sign that makes a vortex positive (Jeong and Hussain,
/// 1995).
double lambda2(const Tensor& g)
{
    Tensor square{};
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            square[i][j] = dot(g[i], {g[0][j], g[1][j], g[2][j]});
        }
    }
    return -symmetricEigenvalues(square)[1];
}

/// Vorticity, enstrophy, Lambda2, or Q: half the excess of the rotation's square over the strain's.
class VortexField : public FieldFunction
{
public:
    explicit VortexField(const FunctionSetup& setup)
        : FieldFunction(setup, usualName(setup)),
          type_(setup.type),
          invariant_(setup.type != "vorticity")
    {}

private:
    static std::string usualName(const FunctionSetup& setup)
    {
        const auto field = operandEntry(setup.settings).as<std::string>();
        return field == "U" ? setup.type : fmt::format("{}({})", setup.type, field);
    }

    std::vector<double> of(const Tensor& g) const
    {
        const Vector curl{g[1][2] - g[2][1], g[2][0] - g[0][2], g[0][1] - g[1][0]};
        if (!invariant_) {
            return {curl.begin(), curl.end()};
        }
        if (type_ != "Q") {
            return {type_ == "Lambda2" ? lambda2(g) : 0.5 * dot(curl, curl)};
        }
        return {g[0][0] * g[1][1] + g[1][1] * g[2][2] + g[2][2] * g[0][0] - g[0][1] * g[1][0]
                - g[1][2] * g[2][1] - g[2][0] * g[0][2]};
    }

    const VolField& compute(Snapshot& now, const std::string& resultName) override
    {
        const VolField& velocity = operandOf(now, settings());
        if (velocity.components() != 3) {
            operandEntry(settings()).fail("the field must be a vector");
        }
        const std::vector<Tensor> cells = cellGradients(velocity);
        const Dimensions rate = velocity.dimensions / dim::length;
        VolField& result =
            now.keep(resultName, invariant_ ? rate * rate : rate, invariant_ ? 1 : 3);
        fillField(
            result, [&](Index node) { return of(cells[node]); },
            [&](Index face) { return of(boundaryGradient(velocity, cells, face)); });
        return result;
    }

    std::string type_;
    bool invariant_;
};

class Magnitude : public FieldFunction
{
public:
    explicit Magnitude(const FunctionSetup& setup)
        : FieldFunction(setup, "mag(" + setup.settings.get<std::string>("field") + ")")
    {
        operandEntry(settings());
    }

private:
    const VolField& compute(Snapshot& now, const std::string& resultName) override
    {
        return now.keepMagnitude(resultName, operandOf(now, settings()));
    }
};

/// At the mesh's points, in the units of the flux. Between two points it differs by the flux that
/// passes between them, so it is exact for the discrete flow. A subdomain does not know the user's
/// points, so the first rank does all the work.
class StreamFunction : public FunctionObject
{
public:
    explicit StreamFunction(const FunctionSetup& setup)
        : FunctionObject(setup), resultName_(resultNameOf(setup, "streamFunction"))
    {
        for (const std::string_view key : {"field", "phi"}) {
            settings().refuseUnless(key, "phi", "A stream function needs the faces' fluxes");
        }
        const State& state = setup.flow.state();
        if (state.mesh.dimensions() != 2) {
            settings().fail("a stream function needs a planar or axisymmetric mesh");
        }
        if (state.mesh.moves()
            || (state.mesh.cells().indexed && state.mesh.cells().indexed->overlaps)) {
            settings().fail(
                "a stream function is not supported on a mesh that moves or is not conformal");
        }
        std::vector<bool> bounding;
        for (Index n = 0; n < std::ssize(state.mesh.patches()); ++n) {
            bounding.push_back(state.mesh.cells().anywhere(state.mesh.faces(n).count > 0));
        }
        doOnce(state.mesh,
               [&] { planWalk(state.mesh, PolyMesh::read(state.setup.files), bounding); });
    }

    void write(Snapshot& now) override
    {
        const std::vector<double> psi = integrate(now.state);
        const auto [least, most] =
            psi.empty() ? std::ranges::minmax_result<double>{} : std::ranges::minmax(psi);
        addRow(now, "streamFunction.dat", "Stream function", {"min", "max"},
               {text(least), text(most)});
    }

    void writeFields(Snapshot& now, const std::string& directory,
                     const WriteFormat& format) override
    {
        OutputFile file(directory + "/" + resultName_, format, now.mesh.cells().communicator);
        file.header("pointScalarField", resultName_);
        file.entry("dimensions", toString(fluxUnits(now.state)));
        file.field("internalField", integrate(now.state), 1);
        file.beginDictionary("boundaryField");
        for (const Patch& patch : now.mesh.patches()) {
            file.beginDictionary(patch.name);
            file.entries(calculatedSettings(patch));
            file.endDictionary();
        }
        file.endDictionary();
        file.close();
    }

private:
    /// ψ[to] = ψ[from] + sign × flux. An edge across the plane has sign 0.
    struct Step
    {
        Label from = 0;
        Label to = 0;
        double sign = 0;
        Index face = 0;
    };

    static void addEdges(const PolyMesh& poly, Index face, const Vector& across,
                         std::vector<std::vector<Step>>& edges)
    {
        // u = ∂ψ/∂y and v = -∂ψ/∂x, in the plane that is normal to z.
        const Vector rising = cross(across, poly.faceArea(face));
        const std::span<const Label> corners = poly.face(face);
        const auto height = [&](Label point) { return dot(poly.points[point], rising); };
        const auto [low, high] = std::ranges::minmax(corners, {}, height);
        const double extent = height(high) - height(low);
        for (std::size_t n = 0; extent > 0 && n < corners.size(); ++n) {
            const Label a = corners[n];
            const Label b = corners[(n + 1) % corners.size()];
            const double sign = std::round((height(b) - height(a)) / extent);
            edges[a].push_back({a, b, sign, face});
            edges[b].push_back({b, a, -sign, face});
        }
    }

    /// A spanning tree of the edges, from a point of the first patch, where ψ is zero. `bounding`
    /// says by patch whether the flow touches it.
    void planWalk(const Mesh& mesh, const PolyMesh& poly, const std::vector<bool>& bounding)
    {
        Vector across{};
        across[mesh.component(2)] = 1;
        points_ = poly.points.size();
        std::vector<std::vector<Step>> edges(points_);
        for (Index face = 0; face < poly.internalFaces(); ++face) {
            addEdges(poly, face, across, edges);
        }
        std::vector<Label> roots;
        for (auto bounds = bounding.begin(); const Patch& patch : poly.patches) {
            for (Index face = patch.start; face < patch.start + patch.size; ++face) {
                if (*bounds || patch.kind == PatchKind::cyclic) {
                    addEdges(poly, face, across, edges);
                }
                if (*bounds) {
                    roots.push_back(poly.face(face).front());
                }
            }
            ++bounds;
        }
        roots.push_back(poly.face(0).front());

        std::vector<bool> reached(points_);
        const auto leave = [&](Label point) {
            reached[point] = true;
            for (const Step& step : edges[point]) {
                if (!reached[step.to]) {
                    reached[step.to] = true;
                    walk_.push_back(step);
                }
            }
        };
        for (std::size_t done = 0; const Label root : roots) {
            for (leave(root); done < walk_.size(); ++done) {
                leave(walk_[done].to);
            }
        }
    }

    /// By user's face, on the first rank.
    static std::vector<double> fluxes(const State& state)
    {
        const Communicator* ranks = state.mesh.cells().communicator;
        const FieldFile slices = toFile(state.mesh, state.phi, "phi", dim::none);
        std::vector<double> all;
        const auto put = [&](Index start, const std::vector<double>& slice) {
            const std::vector<double> whole =
                ranks != nullptr ? ranks->gather<double>(slice) : slice;
            if (!whole.empty()) {
                all.resize(std::max(std::ssize(all), start + std::ssize(whole)));
                std::ranges::copy(whole, all.begin() + start);
            }
        };
        put(0, slices.internal);
        for (auto patch = state.mesh.patches().begin();
             const PatchRecord& record : slices.patches) {
            put(patch++->start, record.value.value_or(std::vector<double>()));
        }
        return all;
    }

    /// Empty on all ranks but the first.
    std::vector<double> integrate(const State& state) const
    {
        const std::vector<double> flux = fluxes(state);
        std::vector<double> psi(points_);
        for (const Step& step : walk_) {
            psi[step.to] = psi[step.from] + step.sign * flux[step.face];
        }
        return psi;
    }

    std::string resultName_;
    std::size_t points_ = 0;
    std::vector<Step> walk_;
};

const bool addedKinematics =
    FunctionObjects::add<VortexField>({"vorticity", "Q", "Lambda2", "enstrophy"})
    && FunctionObjects::add<Magnitude>({"mag"})
    && FunctionObjects::add<StreamFunction>({"streamFunction"});

} // namespace

} // namespace couplet
