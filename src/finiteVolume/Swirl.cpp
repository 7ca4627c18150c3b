#include "finiteVolume/Swirl.hpp"

#include "finiteVolume/Calculus.hpp"
#include "finiteVolume/fvm.hpp"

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

void Swirl::update()
{
    assign(inertia_, state().rho * radius_);
}

bool Swirl::isAtRest() const
{
    const auto isZero = [](const Array& values) {
        return forSlots(std::ssize(values), [&](Index i) { return std::abs(values[i]); }) == 0;
    };
    return isZero(w_.boundary.reference) && isZero(w_.boundary.gradient) && isZero(w_.values)
           && isZero(w_.forcing);
}

// The balance of angular momentum, d(ρ r w)/dt + div(ρ U r w - μ r² ∇(w / r)) = 0, is
//     d(ρ r w)/dt + div((ρ U r + μ ∇r) w) - div(μ r ∇w) = 0.
// In this form it holds exactly for the discrete fluxes too. What continuity leaves of the new
// flux's divergence is r times the source of Table I in Semião and Carvalho (1997):
// -ρ v w / r - (w / r²) ∂(r μ)/∂r.
void Swirl::solve()
{
    State& flow = state();
    if (flow.stepping.pass != Pass::measure && isAtRest()) {
        return;
    }
    const Grid& cells = flow.mesh.cells();
    const Field& mu = flow.muEff();
    const Array& r = radius_.values;

    auto moment = cells.borrowNodes();
    assignCells(cells, moment, mu * radius_);
    forFaces(cells, [&](const auto& face) {
        const double arm = face.interpolate(r);
        flux_.interior[face.index] =
            arm * flow.phi.interior[face.index]
            + face.interpolate(moment) / arm * face.area * face.inverseDistance * face.jump(r);
    });
    for (const BoundaryFace& face : cells.boundary) {
        const Index b = face.meshFace;
        const double arm = radius_.boundary.value[b];
        // Where w is not fixed, the boundary is free of stress.
        flux_.boundary[b] = arm * flow.phi.boundary[b]
                            + w_.boundary.fraction[b] * mu.boundary.value[b] * face.area
                                  * (arm - r[face.node]) / face.distance;
    }

    auto sink = cells.borrowNodes();
    auto massOutflow = cells.borrowNodes();
    fvc::outflow(cells, flux_, sink);
    fvc::outflow(cells, flow.phi, massOutflow);
    forNodes(cells, [&](Node node) {
        const Index i = node.index;
        sink[i] = (sink[i] - r[i] * massOutflow[i]) / node.volume;
    });

    fvm::solve(fvm::ddt(inertia_, w_) + fvm::div(flux_, w_) - fvm::laplacian(mu * radius_, w_)
               == -fvm::Sp(inCells(sink), w_));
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
