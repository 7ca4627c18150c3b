// SIMPLEC (Van Doormaal and Raithby, 1984): SIMPLE with a response d that needs no relaxation of
// the pressure. Equations as in Jang, Jetli and Acharya (1986).
#include "flow/Algorithm.hpp"

static void simpleC(couplet::Flow& flow)
{
    auto& momentum = flow.assembleMomentum(couplet::Response::consistent); // eq. 21

    momentum.predict();     // u*       eq. 9
    flow.correctPressure(); // p', u    eqs. 17, 14
    flow.solveScalars();
}

int main(int argc, char** argv)
{
    return couplet::run(argc, argv, {.name = "SIMPLEC", .iterate = simpleC});
}
