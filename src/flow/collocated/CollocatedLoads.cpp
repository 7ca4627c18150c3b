// What the collocated momentum equations exchange with the boundary beyond μ ΔU / d and the
// pressure's boundary value.
#include "fields/Formula.hpp"
#include "finiteVolume/operators/PackedVelocity.hpp"
#include "flow/collocated/CollocatedStress.hpp"
#include "flow/momentum/BoundaryLoads.hpp"
#include "flow/momentum/ExplicitStress.hpp"

#include <algorithm>
#include <limits>

namespace couplet {

namespace {

/// Whether a vector differs between the faces of a patch, on any ranks.
bool varies(const Grid& cells, FaceRange faces, const auto& vectorOn)
{
    double spread = 0;
    double size = 0;
    for (int d = 0; d < cells.dimensions; ++d) {
        double least = std::numeric_limits<double>::max();
        double most = -least;
        for (Index b = faces.first; b < faces.end(); ++b) {
            least = std::min(least, vectorOn(b, d));
            most = std::max(most, vectorOn(b, d));
        }
        least = cells.lowest(least);
        most = cells.highest(most);
        spread = std::max(spread, most - least);
        size = std::max({size, most, -least});
    }
    return spread > 1e-6 * size;
}

/// The angular velocity of a patch, if it moves as a rigid body.
std::optional<Vector> rigidRotation(const State& state, FaceRange faces)
{
    const Mesh& mesh = state.mesh;
    const auto mean = [&](const auto& of) {
        std::array<double, 4> total{};
        for (Index b = faces.first; b < faces.end(); ++b) {
            const double area = mesh.cells().boundary[b].area;
            const Vector value = scaled(of(mesh.faceCentre(b), state.U.onBoundary(b)), area);
            total = {total[0] + value[0], total[1] + value[1], total[2] + value[2],
                     total[3] + area};
        }
        mesh.cells().addUp(total);
        return scaled({total[0], total[1], total[2]}, 1 / total[3]);
    };
    const Vector centroid = mean([](const Vector& x, const Vector& /*u*/) { return x; });
    const Vector drift = mean([](const Vector& /*x*/, const Vector& u) { return u; });
    const Vector momentum =
        mean([&](const Vector& x, const Vector& u) { return cross(difference(x, centroid), u); });
    std::array<Vector, 3> inertia{};
    for (int c = 0; c < 3; ++c) {
        inertia[c] = mean([&](const Vector& x, const Vector& /*u*/) {
            Vector unit{};
            unit[c] = 1;
            return cross(difference(x, centroid), cross(unit, difference(x, centroid)));
        });
    }
    Vector omega{};
    for (int c = 0; c < 3; ++c) {
        const Vector across = cross(inertia[(c + 1) % 3], inertia[(c + 2) % 3]);
        omega[c] = dot(across, momentum) / dot(across, inertia[c]);
    }
    const Vector squares = mean([&](const Vector& x, const Vector& u) {
        const Vector miss = difference(difference(u, drift), cross(omega, difference(x, centroid)));
        return Vector{dot(miss, miss), dot(u, u), 0};
    });
    return squares[0] < 1e-6 * squares[1] ? std::optional(omega) : std::nullopt;
}

/// With one viscosity the equations leave μ (∇U)ᵀ out, because it moves no fluid. On a wall it is
/// zero, unless the wall slides round a curve. There it adds to the torque. On a rigid body it is
/// -μ Ω × n, which is added here. Returns the other faces, which need the cells' gradient.
std::vector<Index> addTurning(const State& state, std::span<Vector> stresses)
{
    const Mesh& mesh = state.mesh;
    const Grid& cells = mesh.cells();
    const auto velocity = [&](Index b, int d) {
        const Boundary& condition = state.U[mesh.component(d)].boundary;
        return condition.fraction[b] * condition.reference[b];
    };
    const auto normal = [&](Index b, int d) { return cells.indexed->boundaryNormal[b][d]; };
    const auto slides = [&](Index b) {
        const auto isGiven = [&](int d) {
            return state.U[mesh.component(d)].boundary.fraction[b] == 1;
        };
        return isGiven(0) && isGiven(1) && magnitude(state.U.onBoundary(b)) > 0;
    };
    std::vector<Index> turning;
    for (Index n = 0; n < std::ssize(mesh.patches()); ++n) {
        const FaceRange faces = mesh.faces(n);
        const auto all = std::views::iota(faces.first, faces.end());
        if (mesh.patches()[n].kind == PatchKind::wall
            && cells.anywhere(std::ranges::any_of(all, slides)) && varies(cells, faces, normal)
            && varies(cells, faces, velocity)) {
            const std::optional<Vector> omega =
                mesh.axis() ? std::nullopt : rigidRotation(state, faces);
            if (!omega) {
                std::ranges::copy_if(all, std::back_inserter(turning), slides);
                continue;
            }
            for (const Index b : all) {
                stresses[b] = sum(stresses[b], scaled(cross(mesh.faceNormal(b), *omega),
                                                      state.mu.boundary.value[b]));
            }
        }
    }
    return turning;
}

} // namespace

void collocated::addStresses(const Flow& flow, std::span<Vector> stresses)
{
    const State& state = flow.state();
    const Mesh& mesh = state.mesh;
    const Grid& cells = mesh.cells();
    const Array& mu = state.muEff().boundary.value;
    std::vector<Index> transposed;
    if (hasExplicitStress(state)) {
        std::ranges::copy(std::views::iota(Index{0}, mesh.boundarySize()),
                          std::back_inserter(transposed));
    } else {
        transposed = addTurning(state, stresses);
    }
    const Variable& first = *flow.variables().front();
    if (!first.correctsNonOrthogonality() && !cells.anywhere(!transposed.empty())) {
        return;
    }

    // A wedge's swirl is the third.
    const int count = mesh.axis() ? 3 : cells.dimensions;
    const Lanes* slopes = state.packedVelocity->gradient(first.discretisation.gradient);
    std::array stores{cells.borrowVectors(), cells.borrowVectors(), cells.borrowVectors()};
    const std::array<Array*, 3> gradients{stores.data(), &stores[1], &stores[2]};
    const auto along = [&](int d) { return &state.U[mesh.component(d)]; };
    const std::array fields{along(0), along(1), along(2)};
    for (int d = 0; d < count; ++d) {
        state.packedVelocity->unpack(slopes, d, stores[d]);
    }
    for (const Variable* variable : flow.variables()) {
        for (int d = 0; d < count; ++d) {
            if (&variable->values != &fields[d]->values) {
                continue;
            }
            for (const BoundaryFace& face : cells.boundary) {
                stresses[face.meshFace][mesh.component(d)] +=
                    mu[face.meshFace] * skewDerivative(*variable, stores[d], face);
            }
        }
    }

    Array inverseRadius(mesh.axis() ? cells.size : 0);
    if (mesh.axis()) {
        assignCells(cells, inverseRadius, 1 / signedRadius(mesh));
    }
    auto expansion = cells.borrowNodes();
    findExpansion(cells, gradients, fields[1]->values, inverseRadius, expansion);
    for (const Index b : transposed) {
        const BoundaryFace& face = cells.boundary[b];
        const auto slopeOf = [&](int d) { return vectorAt(cells, stores[d], face.node); };
        const Vector strain = transposedStrain(state.U, slopeOf, expansion[face.node], face);
        for (int d = 0; d < cells.dimensions; ++d) {
            stresses[b][mesh.component(d)] += mu[b] * strain[d];
        }
    }
}

/// Least squares carry the pressure along the boundary, from behind the cell's centre to the
/// face's.
void collocated::addPressures(const Flow& flow, Array& pressures)
{
    const State& state = flow.state();
    const Grid& cells = state.mesh.cells();
    const GradientScheme scheme = state.setup.schemes.gradient(state.p.name);
    // With gravity, State::p is by now p_rgh, and no longer the pressure that was solved for.
    if (!scheme.leastSquares || scheme.limit > 0 || flow.models().front()->exertsForce()) {
        return;
    }
    const Field& p = state.p[0];
    FaceField force(state.mesh);
    findForce(flow.models(), force);
    Array rises(state.mesh.boundarySize());
    for (const BoundaryFace& face : cells.boundary) {
        const Index b = face.meshFace;
        rises[b] = p.boundary.excess(face, p.values[face.node])
                   - p.boundary.fraction[b] * force.boundary[b] * face.distance;
    }
    auto slope = cells.borrowVectors();
    fvc::grad(cells,
              {.values = p.values,
               .boundary = rises,
               .fraction = p.boundary.fraction,
               .slope = &force.interior},
              slope, scheme);
    for (const BoundaryFace& face : cells.boundary) {
        const Index b = face.meshFace;
        const Vector offset = difference(widened(cells.indexed->boundaryDelta[b]),
                                         scaled(cells.indexed->boundaryNormal[b], face.distance));
        pressures[b] +=
            (1 - p.boundary.fraction[b]) * dot(vectorAt(cells, slope, face.node), offset);
    }
}

} // namespace couplet
