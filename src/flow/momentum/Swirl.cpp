#include "flow/momentum/Swirl.hpp"

#include "finiteVolume/Calculus.hpp"

#include <algorithm>

namespace couplet {

Swirl::Swirl(State& state)
    : Model(state),
      w_(state, state.U, state.mesh.component(2)),
      signedRadius_(signedRadius(state.mesh)),
      radius_(state.mesh),
      inertia_(state.mesh),
      flux_(state.mesh)
{
    assign(radius_, abs(signedRadius_));
    w_.density = &inertia_.values;
    w_.residualWeight = meanOf(state.mesh.cells(), radius_.values);
}

void Swirl::followMesh()
{
    assign(signedRadius_, signedRadius(state().mesh));
    assign(radius_, abs(signedRadius_));
    flux_.interior.resize(state().mesh.cells().faceSlots);
}

void Swirl::update()
{
    assign(inertia_, state().rho * radius_);
}

bool Swirl::isAtRest() const
{
    const auto isZero = [](const Array& values) {
        return forSlots(std::ssize(values), [&](Index i) { return std::abs(values[i]); }) == 0;
    };
    return !w_.grid.anywhere(!isZero(w_.boundary.reference) || !isZero(w_.boundary.gradient)
                             || !isZero(w_.values) || !isZero(w_.forcing)
                             || !isZero(w_.addedSource));
}

// The balance of angular momentum is d(ρ r w)/dt + div(ρ U r w - μ r² ∇(w / r)) = 0, and in this
// form it holds for the discrete fluxes too. Its viscous flux through a face is
//     μ A / d (r_neighbour w_owner - r_owner w_neighbour),
// which vanishes in solid-body rotation. That is diffusion with the smaller radius, plus a drift
// μ ∇r that carries the inner cell's w outwards, whatever the convection scheme. What continuity
// leaves of the divergence of the two fluxes is r times the source of Table I in Semião and
// Carvalho (1997): -ρ v w / r - (w / r²) ∂(r μ)/∂r.
void Swirl::solve()
{
    State& flow = state();
    if (flow.stepping.pass != Pass::measure && isAtRest()) {
        return;
    }
    const Grid& cells = flow.mesh.cells();
    const Field& mu = flow.muEff();
    const Array& r = radius_.values;

    auto conductance = cells.borrowFaces();
    auto drift = cells.borrowFaces();
    cells.clearClosedFaces(drift);
    conductanceOf(cells, mu.values, conductance);
    forFaces(cells, [&](const auto& face) {
        const double owner = r[face.owner];
        const double neighbour = r[face.neighbour];
        flux_.interior[face.index] = face.interpolate(r) * flow.phi.interior[face.index];
        drift[face.index] = conductance[face.index] * (neighbour - owner);
        conductance[face.index] *= std::min(owner, neighbour);
    });
    auto boundaryDiffusivity = cells.workspace->borrow(flow.mesh.boundarySize());
    for (const BoundaryFace& face : cells.boundary) {
        const Index b = face.meshFace;
        const double arm = radius_.boundary.value[b];
        boundaryDiffusivity[b] = mu.boundary.value[b] * arm;
        // Where w is not fixed, the boundary is free of stress.
        flux_.boundary[b] = arm * flow.phi.boundary[b]
                            + w_.boundary.fraction[b] * mu.boundary.value[b] * face.area
                                  * (arm - r[face.node]) / face.distance;
    }

    Matrix& matrix = flow.scalarMatrix();
    w_.Variable::assemble(matrix,
                          {.flux = flux_.interior,
                           .conductance = conductance,
                           .boundaryFlux = flux_.boundary,
                           .boundaryDiffusivity = boundaryDiffusivity},
                          flow.stepping);
    forFaces(cells, [&](const auto& face) {
        matrix.lower[face.index] += std::max(drift[face.index], 0.0);
        matrix.upper[face.index] += std::max(-drift[face.index], 0.0);
    });

    auto outflow = cells.borrowNodes();
    auto massOutflow = cells.borrowNodes();
    fvc::outflow(cells, flux_, outflow);
    fvc::outflow(cells, flow.phi, massOutflow);
    forCells(cells, [&](const auto& cell) {
        const Index i = cell.index;
        double sink = outflow[i] - r[i] * massOutflow[i];
        double driftIn = 0;
        cell.forSides([&](Side side) {
            sink += side.outward(drift);
            driftIn += std::max(-side.outward(drift), 0.0);
        });
        matrix.diagonal[i] += driftIn + std::max(sink, 0.0);
        matrix.source[i] -= std::min(sink, 0.0) * w_.values[i];
    });
    finish(matrix);
}

/// The inertia of a local time step needs the radius too.
void Swirl::finish(Matrix& matrix)
{
    Stepping& stepping = state().stepping;
    const Array* const plain = stepping.throughflow;
    if (plain != nullptr) {
        throughflow_.resize(plain->size());
        assignCells(w_.grid, throughflow_, radius_ * inCells(*plain));
        stepping.throughflow = &throughflow_;
    }
    w_.finish(matrix);
    stepping.throughflow = plain;
}

void Swirl::addForce(FaceField& force) const
{
    // ρ w² / r, which is ρ (w / r)² ∇(r² / 2). Solid-body rotation then has its exact pressure.
    const Grid& cells = state().mesh.cells();
    const Array& r = radius_.values;
    auto spin = cells.borrowNodes();
    assignCells(cells, spin, state().rho * sqr(w_ / radius_));
    forFaces(cells, [&](const auto& face) {
        force.interior[face.index] += face.interpolate(spin) * face.inverseDistance * face.jump(r)
                                      * 0.5 * (r[face.owner] + r[face.neighbour]);
    });
    for (const BoundaryFace& face : cells.boundary) {
        const double arm = radius_.boundary.value[face.meshFace];
        force.boundary[face.meshFace] +=
            spin[face.node] * 0.5 * (arm * arm - r[face.node] * r[face.node]) / face.distance;
    }
}

std::unique_ptr<Model> Swirl::coarsened(State& coarse) const
{
    return std::make_unique<Swirl>(coarse);
}

} // namespace couplet
