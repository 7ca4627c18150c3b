// Fields that follow from the motion alone: vorticity, Q, magnitudes and the stream function.
#include "mesh/PolyMesh.hpp"
#include "postProcessing/FunctionObject.hpp"
#include "postProcessing/Gradients.hpp"

#include "flow/Physics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

const VolField& operandOf(Snapshot& now, const Dictionary& settings)
{
    const auto name = settings.get<std::string>("field", "U");
    const VolField* field = now.find(name);
    if (field == nullptr) {
        settings.at("field").fail("there is no field " + name);
    }
    return *field;
}

/// Vorticity, or Q: half the excess of the rotation's square over the strain's.
class Rotation : public FieldFunction
{
public:
    explicit Rotation(const FunctionSetup& setup)
        : FieldFunction(setup, usualName(setup)), invariant_(setup.type == "Q")
    {}

private:
    static std::string usualName(const FunctionSetup& setup)
    {
        const auto field = setup.settings.get<std::string>("field", "U");
        return field == "U" ? setup.type : fmt::format("{}({})", setup.type, field);
    }

    std::vector<double> of(const Tensor& g) const
    {
        if (!invariant_) {
            return {g[1][2] - g[2][1], g[2][0] - g[0][2], g[0][1] - g[1][0]};
        }
        return {g[0][0] * g[1][1] + g[1][1] * g[2][2] + g[2][2] * g[0][0] - g[0][1] * g[1][0]
                - g[1][2] * g[2][1] - g[2][0] * g[0][2]};
    }

    const VolField& compute(Snapshot& now, const std::string& resultName) override
    {
        const VolField& velocity = operandOf(now, settings());
        if (velocity.components() != 3) {
            settings().at("field").fail("the field must be a vector");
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

    bool invariant_;
};

class Magnitude : public FieldFunction
{
public:
    explicit Magnitude(const FunctionSetup& setup)
        : FieldFunction(setup, "mag(" + setup.settings.get<std::string>("field") + ")")
    {}

private:
    const VolField& compute(Snapshot& now, const std::string& resultName) override
    {
        return now.keepMagnitude(resultName, operandOf(now, settings()));
    }
};

/// At the mesh's points, in the units of the flux. Between two points it differs by the flux that
/// passes between them, so it is exact for the discrete flow.
class StreamFunction : public FunctionObject
{
public:
    explicit StreamFunction(const FunctionSetup& setup)
        : FunctionObject(setup), resultName_(resultNameOf(setup, "streamFunction"))
    {
        const State& state = setup.flow.state();
        if (state.mesh.dimensions() != 2) {
            settings().fail("a stream function needs a planar or axisymmetric mesh");
        }
        planWalk(state.mesh, PolyMesh::read(state.setup.files));
    }

    void write(Snapshot& now) override
    {
        const std::vector<double> psi = integrate(now.state.phi);
        const auto [least, most] = std::ranges::minmax(psi);
        addRow(now, "streamFunction.dat", "Stream function", {"min", "max"},
               {text(least), text(most)});
    }

    void writeFields(Snapshot& now, const std::string& directory,
                     const WriteFormat& format) override
    {
        OutputFile file(directory + "/" + resultName_, format);
        file.header("pointScalarField", resultName_);
        file.entry("dimensions", toString(fluxUnits(now.state)));
        file.field("internalField", integrate(now.state.phi), 1);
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
        bool onBoundary = false;
        Index slot = 0;
    };

    static void addEdges(const PolyMesh& poly, Index face, const Vector& across, Step flux,
                         std::vector<std::vector<Step>>& edges)
    {
        // u = ∂ψ/∂y and v = -∂ψ/∂x, in the plane that is normal to z.
        const Vector rising = cross(across, poly.faceArea(face));
        const std::span<const Label> corners = poly.face(face);
        const auto height = [&](Label point) { return dot(poly.points[point], rising); };
        const auto [low, high] = std::ranges::minmax(corners, {}, height);
        const double extent = height(high) - height(low);
        const double sign = flux.sign;
        for (std::size_t n = 0; extent > 0 && n < corners.size(); ++n) {
            const Label a = corners[n];
            const Label b = corners[(n + 1) % corners.size()];
            flux.sign = sign * std::round((height(b) - height(a)) / extent);
            edges[a].push_back({a, b, flux.sign, flux.onBoundary, flux.slot});
            edges[b].push_back({b, a, -flux.sign, flux.onBoundary, flux.slot});
        }
    }

    /// A spanning tree of the edges, from a point of the first patch, where ψ is zero.
    void planWalk(const Mesh& mesh, const PolyMesh& poly)
    {
        Vector across{};
        across[mesh.component(2)] = 1;
        points_ = poly.points.size();
        std::vector<std::vector<Step>> edges(points_);
        const auto addInterior = [&](Index face) {
            const FaceAddress address = mesh.faceAddress(face);
            addEdges(poly, face, across, {.sign = address.sign, .slot = address.slot}, edges);
        };
        for (Index face = 0; face < poly.internalFaces(); ++face) {
            addInterior(face);
        }
        std::vector<Label> roots;
        for (Index n = 0; const Patch& patch : poly.patches) {
            const FaceRange faces = mesh.faces(n++);
            for (Index i = 0; i < patch.size; ++i) {
                if (patch.kind == PatchKind::cyclic) {
                    addInterior(patch.start + i);
                } else if (faces.count == patch.size) {
                    addEdges(poly, patch.start + i, across,
                             {.sign = 1, .onBoundary = true, .slot = faces.first + i}, edges);
                    roots.push_back(poly.face(patch.start + i).front());
                }
            }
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

    std::vector<double> integrate(const FaceField& phi) const
    {
        std::vector<double> psi(points_);
        for (const Step& step : walk_) {
            psi[step.to] = psi[step.from]
                           + step.sign * (step.onBoundary ? phi.boundary : phi.interior)[step.slot];
        }
        return psi;
    }

    std::string resultName_;
    std::size_t points_ = 0;
    std::vector<Step> walk_;
};

const bool added = FunctionObjects::add<Rotation>({"vorticity", "Q"})
                   && FunctionObjects::add<Magnitude>({"mag"})
                   && FunctionObjects::add<StreamFunction>({"streamFunction"});

} // namespace

} // namespace couplet
