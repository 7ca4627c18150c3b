// PISO (Issa, 1986): a predictor, and correctors that bring in the neighbours' changes explicitly.
// Equations as in Jang, Jetli and Acharya (1986).
#include "flow/Algorithm.hpp"

static void piso(couplet::Flow& flow)
{
    const bool twoStage = flow.scalarTreatment() == couplet::ScalarTreatment::twoStage;
    auto& momentum = flow.assembleMomentum();

    momentum.predict();     // u*           eq. 25
    flow.correctPressure(); // p*, u**      eqs. 24, 27
    if (twoStage) {
        flow.solveScalars();
    }

    for (int corrector = 2; corrector <= flow.correctors(); ++corrector) {
        momentum.addNeighbourCorrection(); //              eq. 31
        flow.correctPressure();            // p**, u***    eqs. 24, 30
    }
    if (twoStage) {
        flow.correctScalars();
    } else {
        flow.solveScalars();
    }
}

int main(int argc, char** argv)
{
    return couplet::run(argc, argv, {.name = "PISO", .iterate = piso, .splitsOperators = true});
}
