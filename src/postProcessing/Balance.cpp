#include "postProcessing/Balance.hpp"

#include "thermo/HeatTransfer.hpp"

namespace couplet {

const HeatTransfer* heatTransferOf(const Flow& flow)
{
    for (const auto& model : flow.models()) {
        if (const auto* heat = dynamic_cast<const HeatTransfer*>(model.get())) {
            return heat;
        }
    }
    return nullptr;
}

Balance::Balance(const Flow& flow) : massUnit(flow.state().kinematic ? "m³/s" : "kg/s")
{
    const Mesh& mesh = flow.state().mesh;
    const HeatTransfer* heat = heatTransferOf(flow);
    double watts = 1;
    if (heat != nullptr) {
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
            if (heat != nullptr) {
                inflow.conducted += watts * heat->heatFlux(face) * mesh.cells().boundary[face].area;
                inflow.carried -= watts * heat->enthalpyOutflow(face);
            }
        }
        for (double* sum : {&inflow.mass, &inflow.conducted, &inflow.carried}) {
            *sum = mesh.cells().total(*sum);
        }
    }
}

} // namespace couplet
