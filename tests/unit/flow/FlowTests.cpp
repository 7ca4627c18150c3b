// The pressure equation, and sources in the momentum equations.
#include "acceleration/FrequencyDamping.hpp"
#include "flow/Flow.hpp"
#include "flow/setup/Controls.hpp"
#include "sources/MomentumSource.hpp"
#include "support/SmallCase.hpp"

namespace couplet {
namespace {

/// Su = (push + slope × x, 0, 0), and Sp = (drag, 3 drag, 0).
class Pusher : public MomentumSource
{
public:
    explicit Pusher(const SourceSetup& setup)
        : MomentumSource(setup, {.explicitPart = true, .implicitPart = true}),
          push_(setup.settings.get("push", 0.0)),
          slope_(setup.settings.get("slope", 0.0)),
          drag_(setup.settings.get("drag", 0.0))
    {}

private:
    void findExplicitPart(int component, Array& su) const override
    {
        for (const Label i : state().mesh.cellNodes()) {
            su[i] = component == 0 ? push_ + slope_ * state().mesh.centre(i)[0] : 0;
        }
    }

    void findImplicitPart(int component, Array& sp) const override
    {
        std::ranges::fill(sp, std::array{drag_, 3 * drag_, 0.0}.at(component));
    }

    double push_;
    double slope_;
    double drag_;
};

const bool addedPusher = VolumeSources::add<Pusher>({"pusher"});

/// A duct without friction, of area 2, with centres at x = 0.5, 2, 5 and 7.5. The fluid enters at a
/// speed of 3, and leaves at x = 8 against a pressure of 0.
class Duct : public ::testing::TestWithParam<GridKind>
{
protected:
    /// With that velocity in the cells, and that gradient of the pressure out of the inlet.
    Flow& start(const std::string& velocity, const std::string& sources = "",
                const std::string& gradient = "0")
    {
        small.write("constant/transportProperties", "nu 0.1;");
        small.write("constant/fvOptions", sources);
        small.writeField("U", "[0 1 -1 0 0 0 0]", velocity,
                         "left { type fixedValue; value uniform (3 0 0); }"
                         "bottom { type slip; } top { type slip; }");
        small.writeField("p", "[0 2 -2 0 0 0 0]", "0",
                         "right { type fixedValue; value uniform 0; }"
                         "left { type fixedGradient; gradient uniform "
                             + gradient + "; }");
        flow_.emplace(small.mesh, small.setup(), 0);
        applyCaseControls(*flow_, {.relaxation = 0.8, .solver = {.relativeTolerance = 1e-12}});
        flow_->pressure().control = flow_->pressure().finalControl = {.relativeTolerance = 1e-12};
        return *flow_;
    }

    void converge()
    {
        for (int iteration = 0; iteration < 200; ++iteration) {
            flow_->startIteration();
            flow_->assembleMomentum(Response::consistent).predict();
            flow_->correctPressure();
            flow_->solveScalars();
        }
    }

    SmallCase small{GetParam(), {.x = {0, 1, 3, 7, 8}, .y = {0, 2}}};

private:
    std::optional<Flow> flow_;
};
INSTANTIATE_TEST_SUITE_P(, Duct, bothGrids());

TEST_P(Duct, ThePressureDrivesTheInflowThroughConductancesInSeries)
{
    // Only the inlet has a flux, of 6. Each face needs a difference of 6 over its conductance.
    Flow& flow = start("(0 0 0)");
    PressureEquation& pressure = flow.pressure();
    PoissonMatrix& matrix = pressure.rebuild();
    for (const auto& [face, conductance] : {std::pair{0, 1.0}, {1, 2.0}, {2, 3.0}}) {
        matrix.interior[small.mesh.faceAddress(face).slot] = conductance;
    }
    matrix.boundary[small.mesh.faces(1).first] = 6;

    Array values(small.cells.size);
    pressure.findImbalance(flow.state().phi, values);
    small.expectCells(values, {-6, 0, 0, 0});
    EXPECT_NEAR(pressure.continuityError(), 1, 1e-12);
    pressure.solve(flow.state().phi, values);
    small.expectCells(values, {12, 6, 3, 1});
}

TEST_P(Duct, FrequencyDampingLeavesASteadyFlowAndDrawsAJumpBack)
{
    Flow& flow = start("(3 0 0)");
    Array& u = flow.momentum().components()[0]->values;
    const Index node = small.mesh.cellNodes()[1];
    FrequencyDamping damping(flow);
    damping.apply();
    EXPECT_EQ(u[node], 3);
    // The mean follows a jump of 4 by a quarter, and 0.15 of the gap that is left is closed.
    u[node] = 7;
    damping.apply();
    EXPECT_NEAR(u[node], 7 - 0.15 * 3, 1e-6);
}

TEST_P(Duct, OneCorrectionConservesMass)
{
    Flow& flow = start("(1 0 0)");
    flow.assembleMomentum().predict();
    flow.correctPressure();
    for (const Index face : {0, 1, 2}) {
        EXPECT_NEAR(small.across(flow.state().phi.interior, face), 6, 1e-9);
    }
    EXPECT_NEAR(flow.state().phi.boundary[small.mesh.faces(1).first], 6, 1e-9);
}

TEST_P(Duct, AnExplicitSourceIsInterpolatedToTheFaces)
{
    const Flow& flow = start("(3 0 0)", "a { type pusher; selectionMode all; push 1; slope 2; }");
    FaceField force(small.mesh);
    findForce(flow.models(), force);
    for (const auto& [face, x] : {std::pair{0, 1.0}, {1, 3.0}, {2, 7.0}}) {
        EXPECT_NEAR(small.across(force.interior, face), 1 + 2 * x, 15 * geometryError);
    }
    // On the boundary it is the cell's, outwards.
    EXPECT_NEAR(force.boundary[small.mesh.faces(0).first], -2, geometryError);
    EXPECT_NEAR(force.boundary[small.mesh.faces(1).first], 16, geometryError);
    EXPECT_EQ(force.boundary[small.mesh.faces(2).first], 0);
}

TEST_P(Duct, ThePressureBalancesTheSumOfTheExplicitSources)
{
    // dp/dx = 7 - 2
    Flow& flow = start("(1 0 0)", "a { type pusher; selectionMode all; push 7; }"
                                  "b { type pusher; selectionMode all; push -2; }");
    converge();
    small.expectCells(flow.state().U[0].values, {3, 3, 3, 3});
    small.expectCells(flow.state().p[0].values, {-37.5, -30, -15, -2.5});
}

TEST_P(Duct, ThePressureBalancesTheImplicitSourceAlongTheFlow)
{
    // dp/dx = 2 - 4 × 3, whatever the resistance across the duct. A collocated cell beside the
    // inlet takes from the condition whatever gradient the explicit source does not hold up.
    Flow& flow = start("(1 0 0)", "a { type pusher; selectionMode all; push 2; drag 4; }", "12");
    converge();
    small.expectCells(flow.state().U[0].values, {3, 3, 3, 3});
    small.expectCells(flow.state().p[0].values, {75, 60, 30, 5});
}

} // namespace
} // namespace couplet
