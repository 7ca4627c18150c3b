// The modified SIMPLE of Asako and Faghri (2017), for a closed cavity whose density depends on the
// temperature alone. Its steps are SIMPLE's. The change is in the source of the pressure
// correction, where the fluid scales its old density to its new mass: see
// VariableDensity::findMassGain. `densityModification off;` gives the conventional algorithm.
#include "flow/Algorithm.hpp"

static void modifiedSimple(couplet::Flow& flow)
{
    auto& momentum = flow.assembleMomentum();

    momentum.predict();                              // u*, v*         eqs. 12, 13
    flow.correctPressure(flow.pressureRelaxation()); // p', u, v       eq. 26
    flow.solveScalars();                             // θ, ρ, ρ^mod    eqs. 14, 15, 25
}

int main(int argc, char** argv)
{
    return couplet::run(argc, argv,
                        {.name = "SIMPLE",
                         .iterate = modifiedSimple,
                         .defaults = "convergenceMeasure massImbalance;"}); // eqs. 17 to 20
}
