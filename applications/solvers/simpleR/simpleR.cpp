// SIMPLER (Patankar, 1980): the pressure has an equation of its own, and p' corrects only the
// velocity. Equations as in Jang, Jetli and Acharya (1986).
#include "flow/Algorithm.hpp"

static void simpleR(couplet::Flow& flow)
{
    auto& momentum = flow.assembleMomentum();

    flow.solvePressure(momentum.pseudoVelocity()); // û, p     eqs. 22, 24
    momentum.predict();                            // u*       eq. 9
    flow.correctVelocity();                        // p', u    eqs. 17, 14
    flow.solveScalars();
}

int main(int argc, char** argv)
{
    return couplet::run(argc, argv, {.name = "SIMPLER", .iterate = simpleR});
}
