// A porous medium, whose resistance may depend on the direction.
#include "finiteVolume/Scalar.hpp"
#include "thermo/VolumeSource.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

using Tensor = std::array<Vector, 3>;

/// The unit vectors of a Cartesian system that is given by two of e1, e2 and e3.
Tensor readAxes(const Case& files, const Dictionary& settings)
{
    const Entry& entry = settings.at("coordinateSystem");
    Dictionary system =
        entry.isDictionary()
            ? entry.dictionary()
            : files.read("constant/coordinateSystems").subDictionary(entry.as<std::string>());
    if (system.get<std::string>("type", "cartesian") != "cartesian") {
        system.at("type").fail("only a cartesian coordinate system is supported");
    }
    const Tensor identity{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    if (const Entry* rotation =
            system.find(system.has("rotation") ? "rotation" : "coordinateRotation")) {
        const auto type = rotation->isDictionary() ? rotation->dictionary().get<std::string>("type")
                                                   : rotation->as<std::string>();
        if (type == "none") {
            return identity;
        }
        if (type != "axes" && type != "axesRotation") {
            rotation->fail(fmt::format("the rotation \"{}\" is not supported; use axes", type));
        }
        system = rotation->isDictionary() ? Dictionary(rotation->dictionary()) : system;
    }
    // The first of the pair is kept, and the second is made normal to it.
    const int first = !system.has("e3") ? 0 : system.has("e1") ? 2 : 1;
    const auto given = [&](int n) { return system.get<Vector>(fmt::format("e{}", n % 3 + 1)); };
    const Vector normal = cross(given(first), given(first + 1));
    if (!(magnitude(normal) > 0)) {
        system.fail("the two axes must not be parallel");
    }
    Tensor axes;
    axes[first] = scaled(given(first), 1 / magnitude(given(first)));
    axes[(first + 2) % 3] = scaled(normal, 1 / magnitude(normal));
    axes[(first + 1) % 3] = cross(axes[(first + 2) % 3], axes[first]);
    return axes;
}

/// A negative coefficient stands for that multiple of the largest.
Tensor readResistance(const Entry& entry, const Dimensions& units, const Tensor& axes)
{
    const Vector given = entry.vector(units);
    const double largest = std::ranges::max(given);
    if (largest < 0) {
        entry.fail(fmt::format("at least one component of {} must not be negative", entry.key()));
    }
    Tensor tensor{};
    for (int n = 0; n < 3; ++n) {
        const double principal = given[n] < 0 ? -given[n] * largest : given[n];
        for (int i = 0; i < 3; ++i) {
            tensor[i] = sum(tensor[i], scaled(axes[n], principal * axes[n][i]));
        }
    }
    return tensor;
}

/// Darcy and Forchheimer's force, -(μ D + ½ ρ |U| F) U. The tensors' diagonals are implicit.
class Porosity : public VolumeSource
{
public:
    explicit Porosity(const SourceSetup& setup) : VolumeSource(setup)
    {
        const Entry& type = setup.settings.at("type");
        if (type.as<std::string>() != "DarcyForchheimer") {
            type.fail(fmt::format("the porosity model \"{}\" is not supported; give the source's "
                                  "Coeffs dictionary the type DarcyForchheimer",
                                  type.as<std::string>()));
        }
        const Dictionary* own = setup.settings.findDictionary("DarcyForchheimerCoeffs");
        const Dictionary& settings = own != nullptr ? *own : setup.settings;
        const Tensor axes = readAxes(setup.state.setup.files, settings);
        darcy_ = readResistance(settings.at("d"), dim::none / dim::area, axes);
        forchheimer_ = readResistance(settings.at("f"), dim::none / dim::length, axes);
        const Mesh& mesh = setup.state.mesh;
        const int across = mesh.component(2);
        if (mesh.dimensions() == 2
            && (couples(across, mesh.component(0)) || couples(across, mesh.component(1)))) {
            settings.at("coordinateSystem")
                .fail("on a planar mesh or a wedge, one of the axes must be normal to the plane");
        }
        prepare();
    }

    Porosity(State& coarse, const Porosity& fine)
        : VolumeSource(coarse, fine), darcy_(fine.darcy_), forchheimer_(fine.forchheimer_)
    {
        prepare();
    }

    void describe() const override { announce("Darcy-Forchheimer porosity"); }
    bool followsVelocity() const override { return true; }
    const Array* resistance(int component) const override { return &resistances_[component]; }

    void update() override
    {
        const Mesh& mesh = state().mesh;
        for (int c = 0; c < 3; ++c) {
            assignCells(mesh.cells(), resistances_[c], coefficient(c, c));
        }
        if (swirl_ != nullptr) { // Its equation is that of the angular momentum.
            forNodes(mesh.cells(), [&, &own = resistances_[mesh.component(2)]](Node node) {
                swirl_->addedSink[node.index] += std::abs(radius_[node.index]) * own[node.index];
            });
        }
    }

    bool exertsForce() const override { return couples(0, 1) || couples(1, 2) || couples(2, 0); }

    void addForce(FaceField& force) const override
    {
        if (!exertsForce()) {
            return;
        }
        const State& flow = state();
        const Grid& cells = flow.mesh.cells();
        auto vectors = cells.borrowVectors();
        for (int d = 0; d < cells.dimensions; ++d) {
            const int c = flow.mesh.component(d);
            const int a = (c + 1) % 3;
            const int b = (c + 2) % 3;
            const auto drag = coefficient(c, a) * flow.U[a] + coefficient(c, b) * flow.U[b];
            forNodes(cells, [&, part = vectors.data() + d * cells.size](Node node) {
                part[node.index] = -drag.at(node.index);
            });
        }
        cells.exchangeVectors(vectors);
        forFaces(cells,
                 [&](const auto& face) { force.interior[face.index] += face.slopeAlong(vectors); });
        for (const BoundaryFace& face : cells.boundary) {
            for (int d = 0; d < cells.dimensions; ++d) {
                force.boundary[face.meshFace] +=
                    vectors[d * cells.size + face.node]
                    * flow.mesh.faceNormal(face.meshFace)[flow.mesh.component(d)];
            }
        }
    }

    std::unique_ptr<Model> coarsened(State& coarse) const override
    {
        return std::make_unique<Porosity>(coarse, *this);
    }

private:
    /// One element of μ D + ½ ρ |U| F.
    struct Coefficient
    {
        const State& flow;
        const Array& zone;
        double darcy;
        double forchheimer;

        double operator()(Index node) const
        {
            const auto speed = sqrt(sqr(flow.U[0]) + sqr(flow.U[1]) + sqr(flow.U[2]));
            return zone[node] * (darcy * flow.mu + 0.5 * forchheimer * flow.rho * speed).at(node);
        }
    };

    Formula<Coefficient> coefficient(int i, int j) const
    {
        return {{.flow = state(),
                 .zone = zone_,
                 .darcy = darcy_[i][j],
                 .forchheimer = forchheimer_[i][j]}};
    }

    bool couples(int i, int j) const
    {
        const auto inTensor = [&](const Tensor& t) {
            return std::abs(t[i][j]) > 1e-12 * (t[i][i] + t[j][j]);
        };
        return inTensor(darcy_) || inTensor(forchheimer_);
    }

    void prepare()
    {
        const Mesh& mesh = state().mesh;
        resistances_.fill(Array(zone_.size()));
        if (mesh.axis()) {
            swirl_ = claim(std::string("U") + "xyz"[mesh.component(2)]);
            radius_ = signedRadius(mesh).values;
        }
    }

    Tensor darcy_{};
    Tensor forchheimer_{};
    std::array<Array, 3> resistances_;
    Scalar* swirl_ = nullptr;
    Array radius_;
};

const bool added = VolumeSources::add<Porosity>({"explicitPorositySource", "porosityForce"});

} // namespace

} // namespace couplet
