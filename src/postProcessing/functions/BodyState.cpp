// Where a rigid body is, and how it moves.
#include "motion/MeshMotion.hpp"
#include "postProcessing/FunctionObject.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace couplet {

namespace {

class BodyHistory : public FunctionObject
{
public:
    explicit BodyHistory(const FunctionSetup& setup) : FunctionObject(setup)
    {
        const Entry* units = findAny(settings(), {"angleFormat", "angleUnits"});
        if (units != nullptr && units->words().back().find("deg") != std::string::npos) {
            perRadian_ = 180 / std::numbers::pi;
        }
        settings().ignore({"angularVelocityUnits"});
        stateOf(setup.flow);
    }

    bool readsFields() const override { return false; }

    void write(Snapshot& now) override
    {
        const BodyState body = stateOf(now.flow);
        const Rotation& turn = body.orientation; // About x, then about the new y and z.
        const Vector angles{std::atan2(-turn[1][2], turn[2][2]),
                            std::asin(std::clamp(turn[0][2], -1.0, 1.0)),
                            std::atan2(-turn[0][1], turn[0][0])};
        addRow(now, "sixDoFRigidBodyState.dat",
               std::string("Motion State\n# Angle Units : ")
                   + (perRadian_ == 1 ? "radians" : "degrees"),
               {"centreOfRotation", "centreOfMass", "rotation", "velocity", "omega"},
               {text(body.centreOfRotation), text(body.centreOfMass),
                text(scaled(angles, perRadian_)), text(body.velocity),
                text(scaled(body.omega, perRadian_))});
    }

private:
    BodyState stateOf(const Flow& flow) const
    {
        const MeshMotion* motion = motionOf(flow);
        const std::optional<BodyState> body = motion != nullptr ? motion->body() : std::nullopt;
        if (!body) {
            settings().fail("no rigid body is being moved by the flow");
        }
        return *body;
    }

    double perRadian_ = 1;
};

const bool addedBodyHistory = FunctionObjects::add<BodyHistory>({"sixDoFRigidBodyState"});

} // namespace

} // namespace couplet
