#include "postProcessing/quantities/Balance.hpp"

#include "finiteVolume/Scalar.hpp"
#include "flow/momentum/BoundaryLoads.hpp"
#include "mesh/Loops.hpp"
#include "thermo/HeatTransfer.hpp"

namespace couplet {

namespace {

HeatTransfer* findHeatTransfer(const Models& models)
{
    for (const auto& model : models) {
        if (auto* heat = dynamic_cast<HeatTransfer*>(model.get())) {
            return heat;
        }
    }
    return nullptr;
}

/// Takes from each cell its part of a force that is given normal to the faces.
void subtractFaceForce(const Mesh& mesh, const FaceField& force, std::span<Vector> forces)
{
    const Grid& cells = mesh.cells();
    for (const Label node : mesh.cellNodes()) {
        forSidesOf(cells, node, [&](Side side) {
            Vector reach{}; // The normal, times the cell's volume behind the face.
            if (cells.indexed) {
                const FaceShape shape = cells.indexed->shape(side.face);
                reach = scaled(shape.normal,
                               shape.area * shape.farWeight(side.owned) / shape.inverseDistance);
            } else {
                const Site site = cells.strided.box.site(node);
                double& half = reach[side.face / cells.size] = 0.5;
                for (int d = 0; d < 3; ++d) {
                    half *= cells.strided.spacing[d].measure[site[d]];
                }
            }
            for (int d = 0; d < cells.dimensions; ++d) {
                forces[node][mesh.component(d)] -= reach[d] * force.interior[side.face];
            }
        });
    }
    for (const BoundaryFace& face : cells.boundary) {
        const double push = force.boundary[face.meshFace] * face.area * face.distance;
        forces[face.node] =
            difference(forces[face.node], scaled(mesh.faceNormal(face.meshFace), push));
    }
}

} // namespace

const HeatTransfer* heatTransferOf(const Flow& flow)
{
    return findHeatTransfer(flow.models());
}

Array conductedFlux(const Flow& flow)
{
    HeatTransfer& heat = *findHeatTransfer(flow.models());
    const Scalar& energy = heat.energy();
    auto gradient = energy.grid.borrowVectors();
    if (energy.correctsNonOrthogonality()) {
        fvc::grad(energy.cells, gradient, energy.discretisation.gradient);
    }
    const double kelvins = heat.enthalpyPerUnit() / heat.specificHeat();
    Array flux(energy.grid.boundary.size());
    for (const BoundaryFace& face : energy.grid.boundary) {
        const Index b = face.meshFace;
        flux[b] = heat.heatFlux(b)
                  + heat.conductivity(b) * kelvins * skewDerivative(energy, gradient, face);
    }
    return flux;
}

std::vector<Vector> porousForces(const Flow& flow)
{
    const State& state = flow.state();
    const Grid& cells = state.mesh.cells();
    std::vector<Vector> forces(cells.size);
    for (const auto& model : flow.models()) {
        if (model->resistance(0) == nullptr) {
            continue;
        }
        for (int c = 0; c < 3; ++c) {
            forNodes(cells, [&, &own = *model->resistance(c), &u = state.U[c].values](Node node) {
                forces[node.index][c] += node.volume * own[node.index] * u[node.index];
            });
        }
        if (model->exertsForce()) { // What the other components add in a slanting medium.
            FaceField force(state.mesh);
            model->addForce(force);
            subtractFaceForce(state.mesh, force, forces);
        }
    }
    return forces;
}

Balance::Balance(const Flow& flow) : massUnit(flow.state().kinematic ? "m³/s" : "kg/s")
{
    const Mesh& mesh = flow.state().mesh;
    const HeatTransfer* heat = heatTransferOf(flow);
    double watts = 1;
    Array conducted;
    if (heat != nullptr) {
        conducted = conductedFlux(flow);
        watts = heat->wattsPerUnit().value_or(1);
        heatUnit = heat->wattsPerUnit() ? "W" : "K m³/s";
        sourcePower = watts * heat->sourcePower();
    }
    for (Index n = 0; const Patch& patch : mesh.patches()) {
        const FaceRange faces = mesh.faces(n++);
        if (isConstraint(patch.kind)) {
            continue;
        }
        Inflow& inflow = patches.emplace_back(patch.name);
        for (Index face = faces.first; face < faces.end(); ++face) {
            inflow.mass -= flow.state().phi.boundary[face];
            entering += std::max(-flow.state().phi.boundary[face], 0.0);
            if (heat != nullptr) {
                inflow.conducted += watts * conducted[face] * mesh.cells().boundary[face].area;
                inflow.carried -= watts * heat->enthalpyOutflow(face);
            }
        }
        for (double* sum : {&inflow.mass, &inflow.conducted, &inflow.carried}) {
            *sum = mesh.cells().total(*sum);
        }
    }
    entering = mesh.cells().total(entering);
}

} // namespace couplet
