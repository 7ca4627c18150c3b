// A piece of physics beside mass and momentum: the fluid, swirl, turbulence, a source. It owns its
// fields and scalars, and tells the flow of them through the State.
#pragma once

#include "finiteVolume/State.hpp"

namespace couplet {

/// A uniform force in a zone, as strong as it takes to hold the zone's mean velocity.
struct MeanVelocityTarget
{
    Array zone;         ///< The fraction of each cell that belongs to it.
    Vector direction{}; ///< Of unit length.
    double speed = 0;
    double gradient = 0; ///< The force per unit volume, as momentum last found it.
};

class Model
{
public:
    explicit Model(State& state) : state_(state) {}
    Model(const Model&) = delete;
    Model& operator=(const Model&) = delete;
    virtual ~Model() = default;

    /// Writes its line of the log's header.
    virtual void describe() const {}

    /// One pass over its equations. State::stepping says what a solve then does.
    virtual void solve() {}

    /// Derives what the flow takes from it, such as density or viscosity, from its unknowns. It is
    /// called at the start, after a solve, and when acceleration has changed the unknowns, and must
    /// depend on nothing that an earlier call left.
    virtual void update() {}

    /// Whether PISO gives its equations an explicit corrector, as it does those of turbulence.
    virtual bool takesExplicitCorrector() const { return false; }

    /// Adds the part of a force per unit volume that is normal to each face.
    virtual bool exertsForce() const { return false; }
    virtual void addForce(FaceField& /*force*/) const {}

    /// The coefficient, in the cells, of a force per unit volume that opposes a Cartesian component
    /// of the velocity in proportion to it. Momentum takes it implicitly. Null for none.
    virtual const Array* resistance(int /*component*/) const { return nullptr; }

    virtual MeanVelocityTarget* drive() { return nullptr; }

    /// Whether update() reads State::U, and so must follow each change of the velocity.
    virtual bool followsVelocity() const { return false; }

    /// Its twin for a coarse level of multigrid, with scalars of the same names, which the caller
    /// fills. Without one, the level feels the model through the density and viscosity alone.
    virtual std::unique_ptr<Model> coarsened(State& /*coarse*/) const { return nullptr; }

    /// Once the whole flow is set up, and at the end of each step of a time-accurate run.
    virtual void start() {}
    virtual void endStep() {}

    /// After each move of the mesh, renews what it keeps of the geometry. An interface that slides
    /// also changes the number and order of the interior faces, and the ghosts.
    virtual void followMesh() {}

    /// Sets the fields that are only written.
    virtual void prepareOutput() {}

    /// Adds files other than fields to a time directory.
    virtual void write(const std::string& /*directory*/, const WriteFormat& /*format*/) const {}

protected:
    State& state() const { return state_; }

private:
    State& state_;
};

} // namespace couplet
