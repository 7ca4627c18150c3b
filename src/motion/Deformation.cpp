// The points follow a prescribed motion of the boundary, by Laplace's equation. A displacement is
// solved for on the mesh at rest, so its matrix is constant, and a periodic motion cannot drift. A
// velocity is solved for on the mesh as it is, which bears a far greater stroke.
#include "core/dictionary/Choice.hpp"
#include "fields/io/PatchEntries.hpp"
#include "finiteVolume/Calculus.hpp"
#include "motion/PointConditions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

PolyMesh atRest(const MeshShape& shape)
{
    PolyMesh lists = shape.lists;
    lists.points = shape.restingPoints;
    return lists;
}

std::optional<int> componentOf(const MotionSetup& setup)
{
    if (setup.type.find("Component") == std::string::npos) {
        return std::nullopt;
    }
    return chosen<int>(setup.settings.at("component"), {"x", "y", "z"});
}

/// In the cell on one side of a face, or between two, and along a normal.
using Diffusivity = std::function<double(Index first, Index second, const Vector& normal)>;

Diffusivity readDiffusivity(const MeshShape& shape, const Mesh& mesh, std::span<const Entry> words)
{
    enum class Kind : std::uint8_t {
        uniform,
        inverseVolume,
        directional,
        quadratic,
        exponential,
        inverseDistance
    };
    const std::vector<std::string> names{
        "uniform",     "inverseVolume",   "directional",         "quadratic",
        "exponential", "inverseDistance", "inverseFaceDistance", "inversePointDistance"};
    const auto name = words.front().as<std::string>();
    const auto kind =
        static_cast<Kind>(std::min<Index>(std::ranges::find(names, name) - names.begin(), 5));
    if (std::ranges::count(names, name) == 0) {
        words.front().fail(unknownName("motion diffusivity", name, names));
    }
    if (std::ssize(words) < (kind == Kind::exponential ? 3 : kind > Kind::inverseVolume ? 2 : 1)) {
        words.front().fail(fmt::format("{} lacks its arguments", name));
    }
    if (kind == Kind::uniform || kind == Kind::directional) {
        return [factors = kind == Kind::uniform ? Vector{1, 1, 1} : words[1].as<Vector>()](
                   Index, Index, const Vector& n) {
            return dot(factors, {n[0] * n[0], n[1] * n[1], n[2] * n[2]});
        };
    }
    if (kind == Kind::quadratic || kind == Kind::exponential) {
        const double rate = kind == Kind::exponential ? words[1].as<double>() : 0;
        return [=, inner = readDiffusivity(shape, mesh,
                                           words.subspan(kind == Kind::quadratic ? 1 : 2))](
                   Index a, Index b, const Vector& n) {
            const double value = inner(a, b, n);
            return kind == Kind::quadratic ? value * value
                                           : std::max(std::exp(-rate / value), 1e-30);
        };
    }
    const Grid& cells = mesh.cells();
    Array inverse = cells.volumes;
    if (kind == Kind::inverseDistance) {
        std::vector<Vector> centres(cells.activeNodes);
        for (Index node = 0; node < cells.activeNodes; ++node) {
            centres[node] = mesh.centre(node);
        }
        std::ranges::copy(distancesTo(shape, patchesNamed(mesh.patches(), words.back()), centres),
                          inverse.begin());
    }
    inverse.resize(cells.size);
    cells.exchange(inverse);
    return
        [=](Index a, Index b, const Vector& /*normal*/) { return 2 / (inverse[a] + inverse[b]); };
}

class Deformation : public PointMotion
{
public:
    explicit Deformation(const MotionSetup& setup)
        : type_(setup.type),
          shape_(setup.shape),
          shared_(setup.shared),
          component_(componentOf(setup)),
          conditions_(setup, fieldName(), type_.starts_with("velocity"), component_),
          resting_(type_.starts_with("velocity")
                       ? nullptr
                       : std::make_unique<PolyhedralMesh>(atRest(shape_), "")),
          mesh_(resting_ ? *resting_ : setup.flow.state().mesh),
          diffusivity_(readDiffusivity(shape_, mesh_, setup.settings.at("diffusivity").items()))
    {
        setup.settings.refuse({"frozenPointsZone"});
        setup.settings.ignore({"interpolation"});
        for (int d = 0; d < mesh_.dimensions(); ++d) {
            if (const int c = mesh_.component(d); c == component_.value_or(c)) {
                assemble(*equations_.emplace_back(std::make_unique<Equation>(mesh_, c)));
            }
        }
        findShares();
        weighShares();
    }

    std::string description() const override
    {
        return fmt::format("deformation after {}", fieldName());
    }

    void displace(std::span<Vector> displacements) override
    {
        std::vector<Vector> start(displacements.size());
        if (!resting_) {
            std::ranges::copy(displacements, start.begin());
            for (const auto& equation : equations_) {
                equation->solver.followMesh(mesh_.cells().indexed->overlaps.has_value());
                assemble(*equation);
            }
            weighShares();
        }
        conditions_.advance(displacements);
        std::vector<Vector> given(displacements.size());
        std::ranges::transform(displacements, start, given.begin(), difference);
        std::vector<Vector> found(displacements.size());
        for (const auto& equation : equations_) {
            solve(*equation, given, found);
        }
        shared_.addUp(numbersIn(found), 3);
        for (Index point = 0; point < std::ssize(found); ++point) {
            displacements[point] = conditions_.allowed(point, sum(start[point], found[point]))
                                       .value_or(displacements[point]);
        }
    }

    void write(const std::string& directory, const WriteFormat& format) const override
    {
        conditions_.write(directory, format);
    }

private:
    struct Equation
    {
        Equation(const Mesh& mesh, int of)
            : component(of), field(mesh), matrix(mesh.cells()), solver(matrix)
        {}

        int component;
        Field field;
        PoissonMatrix matrix;
        PoissonSolver solver;
        std::vector<std::pair<Index, Index>>
            given; ///< Boundary faces, and their faces of the polyMesh.
    };

    struct Share
    {
        Label point;
        Label node;
        double weight = 0;
        Vector arm{};
    };

    std::string fieldName() const
    {
        const std::string stem =
            type_.starts_with("velocity") ? "pointMotionU" : "pointDisplacement";
        return component_ ? stem + "xyz"[*component_] : stem;
    }

    void assemble(Equation& equation) const
    {
        const Grid& cells = mesh_.cells();
        equation.matrix.interior.resize(cells.faceSlots);
        equation.given.clear();
        forIndexedFaces(cells, [&](const IndexedFace& face) {
            Vector normal{};
            for (int d = 0; d < cells.dimensions; ++d) {
                normal[mesh_.component(d)] = face.normal()[d];
            }
            equation.matrix.interior[face.index] =
                diffusivity_(face.owner, face.neighbour, normal) * face.shape.areaOverDistance();
        });
        for (Index n = 0; n < std::ssize(mesh_.patches()); ++n) {
            const PointConditions::Kind kind = conditions_.kindOf(n);
            for (Index b = mesh_.faces(n).first; b < mesh_.faces(n).end(); ++b) {
                const BoundaryFace& face = cells.boundary[b];
                const Vector& normal = mesh_.faceNormal(b);
                if (kind == PointConditions::Kind::given) {
                    equation.given.emplace_back(b, shape_.lists.patches[n].start + b
                                                       - mesh_.faces(n).first);
                } else if (kind == PointConditions::Kind::free
                           || std::abs(normal[equation.component]) < 0.8) {
                    continue;
                }
                equation.field.boundary.fraction[b] = 1;
                equation.matrix.boundary[b] =
                    diffusivity_(face.node, face.node, normal) * face.area / face.distance;
            }
        }
        equation.solver.update();
        equation.solver.expectInertial(true);
    }

    void findShares()
    {
        const PolyMesh& lists = shape_.lists;
        std::vector<std::array<Label, 2>> pairs;
        for (Index face = 0; face < lists.faceCount(); ++face) {
            for (const Label point : lists.face(face)) {
                pairs.push_back({point, mesh_.cellNodes()[lists.owner[face]]});
                if (face < lists.internalFaces()) {
                    pairs.push_back({point, mesh_.cellNodes()[lists.neighbour[face]]});
                }
            }
        }
        std::ranges::sort(pairs);
        pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
        for (const auto [point, node] : pairs) {
            shares_.push_back({.point = point, .node = node});
        }
    }

    void weighShares()
    {
        std::vector<Vector> points = resting_ ? shape_.restingPoints : shape_.lists.points;
        for (Vector& point : points) {
            point = shape_.geometry.project(point);
        }
        std::vector<double> totals(points.size());
        for (Share& share : shares_) {
            share.arm = difference(points[share.point], mesh_.centre(share.node));
            totals[share.point] += share.weight = 1 / magnitude(share.arm);
        }
        shared_.addUp(totals);
        for (Share& share : shares_) {
            share.weight /= totals[share.point];
        }
    }

    /// A point takes its cells' values along their gradients. Their plain mean would fold thin
    /// cells.
    void solve(Equation& equation, std::span<const Vector> given, std::span<Vector> found) const
    {
        const Grid& cells = mesh_.cells();
        Field& field = equation.field;
        Array source(cells.size);
        double size = 0;
        for (const auto& [b, face] : equation.given) {
            const std::span<const Label> corners = shape_.lists.face(face);
            double& mean = field.boundary.reference[b] = 0;
            for (const Label corner : corners) {
                mean += given[corner][equation.component] / static_cast<double>(corners.size());
            }
            source[cells.boundary[b].node] += equation.matrix.boundary[b] * mean;
            size += equation.matrix.boundary[b] * std::abs(mean);
        }
        if (size = cells.total(size); size == 0) {
            return;
        }
        equation.solver.solve(source, field.values, {.maxIterations = 200},
                              (resting_ ? 1e-11 : 1e-9) * size);
        auto gradient = cells.borrowVectors();
        fvc::grad(field, gradient, {.leastSquares = true});
        for (const auto& [point, node, weight, arm] : shares_) {
            double value = field.values[node];
            for (int d = 0; d < cells.dimensions; ++d) {
                value += gradient[d * cells.size + node] * arm[mesh_.component(d)];
            }
            found[point][equation.component] += weight * value;
        }
    }

    std::string type_;
    const MeshShape& shape_;
    const SharedPoints& shared_;
    std::optional<int> component_;
    PointConditions conditions_;
    std::unique_ptr<PolyhedralMesh> resting_; ///< Null for a velocity.
    const Mesh& mesh_;
    Diffusivity diffusivity_;
    std::vector<std::unique_ptr<Equation>> equations_;
    std::vector<Share> shares_;
};

const bool addedDeformation = PointMotions::add<Deformation>(
    {"displacementLaplacian", "displacementComponentLaplacian", "velocityLaplacian",
     "velocityComponentLaplacian", "displacementSBRStress"});

} // namespace

} // namespace couplet
