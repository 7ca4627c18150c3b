#include "acceleration/LocalSteps.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace couplet {

namespace {

/// A correction of the pressure misses a short wave by the factor 1 + Courant, and a long wave of
/// the velocity moves by that many cells. The two rates meet near this number.
constexpr double flowCourant = 10;
constexpr double scalarCourant = 30;
/// Turbulence that keeps pace with the shear of a first guess overshoots, and the wake of a body
/// then takes long to shed it. A plane mesh has more cells along the flow, and gains more than it
/// loses.
constexpr double turbulenceCourantIn3D = 3;

/// In a layer of constant stress the shear falls as the eddy viscosity rises, and the next eddy
/// viscosity follows the shear. With whole updates, the two would swing for ever.
constexpr double turbulenceShare = 0.8;

/// A first guess is far from any solution, so the steps grow over about ten iterations. They start
/// shorter where the turbulence is fast.
constexpr double growth = 1.2;
constexpr double firstBoldness = 0.1;
constexpr double firstBoldnessIn3D = 0.2;

/// Damping bears longer steps, which make up for its drag on slow changes. By the time that it
/// starts, the turbulence has also left the shear of the first guess behind.
constexpr int fullStepsBeforeDamping = 3;
constexpr double dampedFlowCourant = 20;
constexpr double dampedTurbulenceCourant = 9;

double courantOf(const Variable& variable, bool longer)
{
    if (variable.field == "U") {
        return longer ? dampedFlowCourant : flowCourant;
    }
    if (variable.positive && variable.grid.dimensions == 3) {
        return longer ? dampedTurbulenceCourant : turbulenceCourantIn3D;
    }
    return scalarCourant;
}

} // namespace

void LocalSteps::adopt(double boldness)
{
    mostBoldness_ = boldness;
    State& state = flow_.state();
    boldness_ = boldness * (state.mesh.dimensions() == 3 ? firstBoldnessIn3D : firstBoldness);
    state.throughflow.resize(state.mesh.cells().size);
    state.stepping.throughflow = &state.throughflow;
    state.stepping.accelerated = true;
    // SIMPLE's own response would need a relaxation of the pressure as small as the inertia.
    flow_.respondConsistently(true);
    flow_.smoothPressure(true);
    // Aggregation can need many steps where cells are a thousand times longer than wide.
    flow_.pressure().control = {.method = Method::smooth, .sweeps = 30, .relativeTolerance = 0.25};
    flow_.pressure().finalControl = flow_.pressure().control;
    setControls();
}

/// Where nothing flows, a little relaxation is the only inertia. It grows fast as the steps shrink,
/// so that the most careful way is safe for a fluid at rest too. A staggered velocity needs more,
/// since its response to the pressure does not feel the walls.
void LocalSteps::setControls()
{
    const bool staggered = !flow_.state().mesh.cells().indexed;
    const bool longer = damping_ && !damping_->swingsPersist() && mostBoldness_ == 1;
    for (Variable* variable : flow_.variables()) {
        const bool isVelocity = variable->field == "U";
        const double inertia = (isVelocity && staggered ? 0.01 : 0) + 1e-5 / std::pow(boldness_, 5);
        variable->iteration = {.relaxation = 1 / (1 + std::min(inertia, 3.0)),
                               .solver = {.method = Method::lineTDMA, .sweeps = isVelocity ? 3 : 2},
                               .localCourant = boldness_ * courantOf(*variable, longer),
                               .share = variable->positive ? turbulenceShare : 1};
    }
}

void LocalSteps::skipAhead(double part)
{
    boldness_ = std::max(boldness_, part * mostBoldness_);
    setControls();
}

void LocalSteps::dampSwings(bool on)
{
    dampsSwings_ = on;
    fullSteps_ = 0;
    damping_.reset();
    setControls();
}

void LocalSteps::settleTurbulence()
{
    const double usual = std::exchange(boldness_, mostBoldness_);
    setControls();
    constexpr int passes = 10;
    for (int pass = 0; pass < passes; ++pass) {
        flow_.solveTurbulence();
    }
    boldness_ = usual;
    setControls();
}

void LocalSteps::iterate()
{
    algorithm_.iterate(flow_);
    // Turbulence that lags at the start lets an airfoil stall, and it is slow to recover.
    if (flow_.state().mesh.finer() != nullptr) {
        flow_.solveTurbulence();
    }
    if (!isAtFullLength()) {
        boldness_ = std::min(growth * boldness_, mostBoldness_);
        setControls();
    } else if (damping_) {
        damping_->apply();
        setControls();
    } else if (dampsSwings_ && ++fullSteps_ == fullStepsBeforeDamping) {
        damping_.emplace(flow_);
        setControls();
    }
}

} // namespace couplet
