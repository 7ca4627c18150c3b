// LIMPO (Semião and Carvalho, 1997): PISO with swirl and turbulence inside the splitting.
#include "flow/Algorithm.hpp"

static void limpo(couplet::Flow& flow)
{
    auto& momentum = flow.assembleMomentum();

    momentum.predict();     // u*            eq. 9
    flow.correctPressure(); // p*, u**       eqs. 11, 12
    flow.solveScalars();    // w*, k*, ε*

    momentum.refreshSources();         // S*
    momentum.addNeighbourCorrection(); //               eq. 15
    flow.correctPressure();            // p**, u***     eq. 16
    flow.solveScalars();               // w**, k**, ε**
}

int main(int argc, char** argv)
{
    return couplet::run(argc, argv, {.name = "LIMPO", .iterate = limpo, .splitsOperators = true});
}
