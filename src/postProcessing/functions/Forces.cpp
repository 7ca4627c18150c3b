// The force and the moment that the fluid puts on patches, and their coefficients.
#include "core/Bounds.hpp"
#include "postProcessing/FunctionObject.hpp"
#include "postProcessing/Gradients.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

struct Load
{
    Vector pressure{};
    Vector viscous{};

    Vector total() const { return sum(pressure, viscous); }
};

class Forces : public FunctionObject
{
public:
    explicit Forces(const FunctionSetup& setup)
        : FunctionObject(setup),
          pressureName_(settings().get<std::string>("p", "p")),
          centre_(settings().get("CofR", Vector{})),
          reference_(settings().get("pRef", 0.0))
    {
        const State& state = setup.flow.state();
        faces_ = facesOf(state.mesh, selectPatches(state.mesh, settings().at("patches")));
        if (state.kinematic) {
            // It cancels in a coefficient.
            const bool needed = setup.type == "forces" || settings().has("rhoInf");
            density_ = needed ? positive(settings().at("rhoInf"), dim::density) : 1;
        }
        if (const Entry* system = settings().find("coordinateSystem");
            system != nullptr && !settings().has("CofR")) {
            system->fail("coordinateSystem is not supported: give CofR");
        }
    }

    void write(Snapshot& now) override
    {
        const auto [force, moment] = loads(now);
        const std::vector<std::string> columns{"(total_x total_y total_z)",
                                               "(pressure_x pressure_y pressure_z)",
                                               "(viscous_x viscous_y viscous_z)"};
        const auto cells = [&](const Load& load) {
            return std::vector{text(load.total()), text(load.pressure), text(load.viscous)};
        };
        const std::string about = "\n# CofR : " + toString(centre_);
        addRow(now, "force.dat", "Force" + about, columns, cells(force));
        addRow(now, "moment.dat", "Moment" + about, columns, cells(moment));
    }

protected:
    /// The force and the moment.
    std::pair<Load, Load> loads(Snapshot& now) const
    {
        const VolField* found = now.find(pressureName_);
        if (found == nullptr && settings().has("p")) {
            settings().at("p").fail("there is no field " + pressureName_);
        }
        const Array& p = (found != nullptr ? *found : now.state.p)[0].boundary.value;
        const std::vector<Vector> stresses = boundaryStresses(now.state);
        Load force;
        Load moment;
        for (const Index face : faces_) {
            const double area = now.mesh.cells().boundary[face].area;
            const Vector arm = difference(now.mesh.faceCentre(face), centre_);
            const Vector push =
                scaled(now.mesh.faceNormal(face), area * (density_ * p[face] - reference_));
            const Vector drag = scaled(stresses[face], -area * density_);
            force = {sum(force.pressure, push), sum(force.viscous, drag)};
            moment = {sum(moment.pressure, cross(arm, push)),
                      sum(moment.viscous, cross(arm, drag))};
        }
        for (Vector* part : {&force.pressure, &force.viscous, &moment.pressure, &moment.viscous}) {
            now.mesh.cells().addUp(*part);
        }
        return {force, moment};
    }

private:
    std::string pressureName_;
    Vector centre_;
    double reference_;   ///< In Pa.
    double density_ = 1; ///< What turns the flow's pressure into Pa.
    std::vector<Index> faces_;
};

class ForceCoefficients : public Forces
{
public:
    explicit ForceCoefficients(const FunctionSetup& setup)
        : Forces(setup),
          drag_(directionOf(settings().at("dragDir"))),
          lift_(directionOf(settings().at("liftDir"))),
          side_(cross(lift_, drag_)),
          pitch_(settings().has("pitchAxis") ? directionOf(settings().at("pitchAxis")) : side_),
          length_(positive(settings().at("lRef"), dim::length))
    {
        const double speed = positive(settings().at("magUInf"), dim::velocity);
        const bool cancels = setup.flow.state().kinematic && !settings().has("rhoInf");
        const double density = cancels ? 1 : positive(settings().at("rhoInf"), dim::density);
        unitForce_ = 0.5 * density * speed * speed * positive(settings().at("Aref"), dim::area);
    }

    void write(Snapshot& now) override
    {
        const auto [forces, moments] = loads(now);
        const Vector force = scaled(forces.total(), 1 / unitForce_);
        const Vector moment = scaled(moments.total(), 1 / (unitForce_ * length_));
        const Vector along{dot(force, drag_), dot(force, side_), dot(force, lift_)};
        const Vector about{dot(moment, drag_), dot(moment, pitch_), dot(moment, lift_)};
        std::vector<std::string> cells;
        for (const double value : {along[0], along[1], along[2], about[0], about[1], about[2]}) {
            cells.push_back(text(value));
        }
        // The shares of a front and a rear axle, lRef apart.
        for (const auto& [f, m] : {std::pair(0, 0), std::pair(1, 2), std::pair(2, 1)}) {
            cells.insert(cells.end(),
                         {text(0.5 * along[f] + about[m]), text(0.5 * along[f] - about[m])});
        }
        addRow(now, "coefficient.dat",
               fmt::format("Force coefficients\n# dragDir : {}\n# liftDir : {}\n# pitchAxis : {}",
                           toString(drag_), toString(lift_), toString(pitch_)),
               {"Cd", "Cs", "Cl", "CmRoll", "CmPitch", "CmYaw", "Cd(f)", "Cd(r)", "Cs(f)", "Cs(r)",
                "Cl(f)", "Cl(r)"},
               cells);
    }

private:
    Vector drag_;
    Vector lift_;
    Vector side_;
    Vector pitch_;
    double length_;
    double unitForce_ = 1;
};

const bool added = FunctionObjects::add<Forces>({"forces"})
                   && FunctionObjects::add<ForceCoefficients>({"forceCoeffs"});

} // namespace

} // namespace couplet
