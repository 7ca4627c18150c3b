// SIMPLE (Patankar and Spalding, 1972). Equations as in Jang, Jetli and Acharya (1986).
#include "flow/Algorithm.hpp"

static void simple(couplet::Flow& flow)
{
    auto& momentum = flow.assembleMomentum();

    momentum.predict();                              // u*       eq. 9
    flow.correctPressure(flow.pressureRelaxation()); // p', u    eqs. 17, 14
    flow.solveScalars();
}

int main(int argc, char** argv)
{
    return couplet::run(argc, argv, {.name = "SIMPLE", .iterate = simple});
}
