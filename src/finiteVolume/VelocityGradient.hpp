// The gradient of the velocity in the cells, with the terms that curvature adds on a wedge, and the
// invariants of it that turbulence models use.
#pragma once

#include "fields/VolField.hpp"
#include "finiteVolume/Calculus.hpp"
#include "mesh/Loops.hpp"

namespace couplet {

/// rows[i][j] is the derivative along direction i of the component along direction j. Directions
/// are the mesh's: see Mesh::component.
struct GradientTensor
{
    std::array<Vector, 3> rows;

    double divergence() const { return rows[0][0] + rows[1][1] + rows[2][2]; }

    /// The rate of strain without its trace.
    double shear(int i, int j) const
    {
        return 0.5 * (rows[i][j] + rows[j][i]) - (i == j ? divergence() / 3 : 0);
    }

    /// 2 S:S for that S. Times the eddy viscosity, it is the production of k.
    double shearSquared() const
    {
        const Vector normal{shear(0, 0), shear(1, 1), shear(2, 2)};
        const Vector tangential{shear(1, 2), shear(2, 0), shear(0, 1)};
        return 2 * dot(normal, normal) + 4 * dot(tangential, tangential);
    }

    /// 2 S:S for the whole rate of strain.
    double strainSquared() const { return shearSquared() + 2.0 / 3 * divergence() * divergence(); }

    /// The trace of S³, which is three times the determinant since S has no trace.
    double shearCubed() const
    {
        const auto row = [this](int i) { return Vector{shear(i, 0), shear(i, 1), shear(i, 2)}; };
        return 3 * dot(row(0), cross(row(1), row(2)));
    }

    double vorticitySquared() const
    {
        const Vector curl{rows[1][2] - rows[2][1], rows[2][0] - rows[0][2],
                          rows[0][1] - rows[1][0]};
        return dot(curl, curl);
    }
};

class VelocityGradient
{
public:
    explicit VelocityGradient(const VolField& velocity, const GradientScheme& scheme = {})
        : velocity_(velocity), scheme_(scheme)
    {
        if (velocity.mesh().axis()) {
            radius_ = signedRadius(velocity.mesh()).values;
        }
    }

    /// Calls kernel(Index node, const GradientTensor&) for every cell, from the present velocity.
    template <class Kernel>
    void forEach(const Kernel& kernel) const
    {
        const Mesh& mesh = velocity_.mesh();
        const Grid& cells = mesh.cells();
        const Index n = cells.size;
        const Field& second = velocity_[mesh.component(1)];
        const Field& third = velocity_[mesh.component(2)];
        auto u = cells.borrowVectors();
        auto v = cells.borrowVectors();
        const Field& first = velocity_[mesh.component(0)];
        if (cells.dimensions == 2 && !mesh.axis()) {
            fvc::grad(std::array{&first, &second}, std::array<Array*, 2>{&u, &v}, scheme_);
            forNodes(cells, [&, n](Node node) {
                const Index i = node.index;
                kernel(i, GradientTensor{{{{u[i], v[i], 0}, {u[n + i], v[n + i], 0}, {}}}});
            });
            return;
        }
        auto w = cells.borrowVectors();
        fvc::grad(std::array{&first, &second, &third}, std::array<Array*, 3>{&u, &v, &w}, scheme_);
        const auto withLastRow = [&](const auto& lastRow) {
            forNodes(cells, [&, n](Node node) {
                const Index i = node.index;
                kernel(i, GradientTensor{
                              {{{u[i], v[i], w[i]}, {u[n + i], v[n + i], w[n + i]}, lastRow(i)}}});
            });
        };
        if (mesh.axis()) {
            withLastRow([&](Index i) {
                return scaled({0, -third.values[i], second.values[i]}, 1 / radius_[i]);
            });
        } else {
            withLastRow(
                [&, n](Index i) { return Vector{u[2 * n + i], v[2 * n + i], w[2 * n + i]}; });
        }
    }

private:
    const VolField& velocity_;
    GradientScheme scheme_;
    Array radius_;
};

} // namespace couplet
