// The force and the moment that the fluid puts on patches, and their coefficients.
#include "core/Dialect.hpp"
#include "core/Log.hpp"
#include "core/dictionary/Bounds.hpp"
#include "flow/momentum/BoundaryLoads.hpp"
#include "postProcessing/FunctionObject.hpp"
#include "postProcessing/functions/ForceTables.hpp"
#include "postProcessing/quantities/Balance.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

enum Part : std::uint8_t { pressure, viscous, porous };

/// By Part.
using Load = std::array<Vector, 3>;

Vector totalOf(const Load& load)
{
    return sum(sum(load[pressure], load[viscous]), load[porous]);
}

/// The keywords that would have the forces come from other fields, or resolve them along other
/// axes.
void refuseOtherMeanings(const Dictionary& settings)
{
    settings.refuseUnless("directForceDensity", "false");
    settings.refuse({"phase"}, "A case has one phase");
    settings.ignore({"fD"});
    for (const std::string_view key : {"U", "UName"}) {
        settings.refuseUnless(key, "U", "The forces are those of the solved velocity");
    }
    settings.refuseUnless("pName", "p", "Name the pressure with p");
    for (const std::string_view key : {"rho", "rhoName"}) {
        if (settings.get<std::string>(key, "rhoInf") != "rhoInf") {
            settings.refuseUnless(key, "rho", "Use rho or rhoInf");
        }
    }
    if (!settings.has("CofR")) {
        settings.refuse({"coordinateSystem", "origin", "rotation", "coordinateRotation"},
                        "Give CofR");
    } else if (settings.dialect().isSince(Fork::com, 2206)) { // Elsewhere CofR comes first.
        settings.refuse({"coordinateSystem"}, "Give CofR alone");
    }
}

/// For an entry that asks for another layout of numbers that are right all the same.
void warnOfLayout(const Dictionary& settings, std::string_view key, std::string_view instead)
{
    if (const Entry* entry = settings.find(key)) {
        log::warning(fmt::format("{}: \"{}\" is not supported. {}", toString(entry->location()),
                                 key, instead));
        settings.ignore({key});
    }
}

class Forces : public FunctionObject
{
public:
    explicit Forces(const FunctionSetup& setup)
        : FunctionObject(setup),
          pressureName_(settings().get<std::string>("p", "p")),
          centre_(settings().get("CofR", Vector{})),
          reference_(settings().get("pRef", 0.0)),
          porosity_(settings().get("porosity", false)),
          writesFields_(settings().get("writeFields", false))
    {
        const State& state = setup.flow.state();
        const Entry* names = findAny(settings(), {"patches", "patch"});
        faces_ = facesOf(
            state.mesh,
            selectPatches(state.mesh, names != nullptr ? *names : settings().at("patches")));
        if (state.kinematic) {
            // It cancels in a coefficient.
            const bool needed = setup.type == "forces" || settings().has("rhoInf");
            density_ = needed ? positive(settings().at("rhoInf"), dim::density) : 1;
        }
        refuseOtherMeanings(settings());
        settings().ignore({"rhoInf", "pitchAxis"}); // OpenFOAM's templates give them to all.
        warnOfLayout(settings(), "binData", "Only the totals are written");
        const auto resists = [](const auto& model) { return model->resistance(0) != nullptr; };
        if (porosity_ && std::ranges::none_of(setup.flow.models(), resists)) {
            log::warning(toString(settings().at("porosity").location())
                         + ": the case has no porous zone, so the porous force is zero");
        }
    }

    void write(Snapshot& now) override
    {
        const auto [force, moment] = loads(now);
        const std::size_t count = porosity_ ? 4 : 3;
        const auto cells = [&](const Load& load) {
            std::vector row{text(totalOf(load)), text(load[pressure]), text(load[viscous]),
                            text(load[porous])};
            row.resize(count);
            return row;
        };
        for (const Row& row : forceRows(foreignLayout(), cells(force), cells(moment))) {
            addRow(now, row.file,
                   (row.file == "moment.dat" ? "Moment\n# CofR : " : "Force\n# CofR : ")
                       + toString(centre_),
                   row.columns, row.cells);
        }
    }

    void writeFields(Snapshot& now, const std::string& directory,
                     const WriteFormat& format) override
    {
        if (!writesFields_) {
            return;
        }
        // The cells, and then the boundary faces.
        const Index cells = now.mesh.cells().size;
        std::vector<Load> forces(cells + now.mesh.boundarySize());
        std::vector<Load> moments(forces.size());
        forLoads(now, [&](Part part, Index place, const Vector& force, const Vector& moment) {
            const Index slot = part == porous ? place : cells + place;
            forces[slot][part] = force;
            moments[slot][part] = moment;
        });
        const auto [forceUnit, momentUnit] = units();
        for (const auto& [unit, parts] :
             {std::pair(&forceUnit, &forces), std::pair(&momentUnit, &moments)}) {
            const auto at = [&](Index slot) {
                const Vector value = scaled(totalOf((*parts)[slot]), 1 / unit->size);
                return std::vector(value.begin(), value.end());
            };
            VolField field(now.mesh, unit->field, unit->dimensions, 3);
            fillField(field, at, [&](Index face) { return at(cells + face); });
            field.write(directory, format);
        }
    }

protected:
    /// What a written field is measured in.
    struct Unit
    {
        const char* field;
        Dimensions dimensions;
        double size;
    };

    virtual std::pair<Unit, Unit> units() const
    {
        const Dimensions newton = dim::pressure * dim::area;
        return {{.field = "force", .dimensions = newton, .size = 1},
                {.field = "moment", .dimensions = newton * dim::length, .size = 1}};
    }

    /// The force and the moment.
    std::pair<Load, Load> loads(Snapshot& now) const
    {
        std::pair<Load, Load> totals{};
        forLoads(now, [&](Part part, Index /*place*/, const Vector& force, const Vector& moment) {
            totals.first[part] = sum(totals.first[part], force);
            totals.second[part] = sum(totals.second[part], moment);
        });
        for (Load* load : {&totals.first, &totals.second}) {
            for (Vector& part : *load) {
                now.mesh.cells().addUp(part);
            }
        }
        return totals;
    }

private:
    /// Calls use(part, boundary face or porous node, force, moment).
    void forLoads(Snapshot& now,
                  const std::function<void(Part, Index, const Vector&, const Vector&)>& use) const
    {
        const auto add = [&](Part part, Index place, const Vector& point, const Vector& force) {
            use(part, place, force, cross(difference(point, centre_), force));
        };
        const VolField* found = now.find(pressureName_);
        if (found == nullptr && settings().has("p")) {
            settings().at("p").fail("there is no field " + pressureName_);
        }
        const Array& p = (found != nullptr ? *found : now.state.p)[0].boundary.value;
        const Array beyond = pressureBeyondCondition(now.flow);
        const std::vector<Vector> stresses = exertedStresses(now.flow);
        for (const Index face : faces_) {
            const double area = now.mesh.cells().boundary[face].area;
            const double push = density_ * (p[face] + beyond[face]) - reference_;
            const Vector& point = now.mesh.faceCentre(face);
            add(pressure, face, point, scaled(now.mesh.faceNormal(face), area * push));
            add(viscous, face, point, scaled(stresses[face], -area * density_));
        }
        if (porosity_) {
            const std::vector<Vector> forces = porousForces(now.flow);
            for (const Label node : now.mesh.cellNodes()) {
                add(porous, node, now.mesh.centre(node), scaled(forces[node], density_));
            }
        }
    }

    std::string pressureName_;
    Vector centre_;
    double reference_;   ///< In Pa.
    double density_ = 1; ///< What turns the flow's pressure into Pa.
    bool porosity_;
    bool writesFields_;
    std::vector<Index> faces_;
};

/// Whether an entry on which the forks disagree is taken as given, as openfoam.org takes it. Since
/// v1906, openfoam.com makes three axes at right angles from liftDir and dragDir.
bool isTakenAsGiven(const Dictionary& settings, std::string_view key, std::string_view difference)
{
    const Dialect& dialect = settings.dialect();
    return dialect.meaning(settings.at(key).location(), difference, Fork::org, Fork::org)
               == Fork::org
           || !dialect.isSince(Fork::com, 1906);
}

class ForceCoefficients : public Forces
{
public:
    explicit ForceCoefficients(const FunctionSetup& setup)
        : Forces(setup),
          drag_(directionOf(settings().at("dragDir"))),
          lift_(directionOf(settings().at("liftDir"))),
          side_(cross(lift_, drag_)),
          length_(positive(settings().at("lRef"), dim::length))
    {
        const double speed = positive(settings().at("magUInf"), dim::velocity);
        const bool cancels = setup.flow.state().kinematic && !settings().has("rhoInf");
        const double density = cancels ? 1 : positive(settings().at("rhoInf"), dim::density);
        unitForce_ = 0.5 * density * speed * speed * positive(settings().at("Aref"), dim::area);
        findAxes();
        warnOfLayout(settings(), "coefficients", "All the coefficients are written");
    }

    void write(Snapshot& now) override
    {
        const auto [forces, moments] = loads(now);
        const Vector force = scaled(totalOf(forces), 1 / unitForce_);
        const Vector moment = scaled(totalOf(moments), 1 / (unitForce_ * length_));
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
        const Row row = coefficientRow(foreignLayout(), cells);
        addRow(now, row.file,
               fmt::format("Force coefficients\n# dragDir : {}\n# liftDir : {}\n# pitchAxis : {}",
                           toString(drag_), toString(lift_), toString(pitch_)),
               row.columns, row.cells);
    }

protected:
    std::pair<Unit, Unit> units() const override
    {
        return {{.field = "forceCoeff", .dimensions = dim::none, .size = unitForce_},
                {.field = "momentCoeff", .dimensions = dim::none, .size = unitForce_ * length_}};
    }

private:
    void findAxes()
    {
        constexpr double slack = 1e-6; // For directions that were typed to a few digits.
        if (magnitude(side_) < slack) {
            settings().at("liftDir").fail("liftDir and dragDir must not be parallel");
        }
        pitch_ = side_ = scaled(side_, 1 / magnitude(side_));
        if (std::abs(dot(drag_, lift_)) > slack
            && !isTakenAsGiven(settings(), "dragDir",
                               "dragDir is not normal to liftDir. openfoam.com makes it so, and "
                               "openfoam.org does not")) {
            drag_ = cross(side_, lift_);
        }
        // A zero vector can only stand in for an axis that nobody reads.
        const Vector given = settings().get("pitchAxis", side_);
        if (magnitude(given) == 0 && settings().dialect().fork != Fork::org) {
            return;
        }
        if ((magnitude(given) == 0 || dot(given, side_) < (1 - slack * slack) * magnitude(given))
            && isTakenAsGiven(settings(), "pitchAxis",
                              "openfoam.org obeys pitchAxis, and openfoam.com takes liftDir × "
                              "dragDir, which differs here")) {
            pitch_ = directionOf(settings().at("pitchAxis"));
        }
    }

    Vector drag_;
    Vector lift_;
    Vector side_;
    Vector pitch_{};
    double length_;
    double unitForce_ = 1;
};

const bool addedForces = FunctionObjects::add<Forces>({"forces"})
                         && FunctionObjects::add<ForceCoefficients>({"forceCoeffs"});

} // namespace

} // namespace couplet
