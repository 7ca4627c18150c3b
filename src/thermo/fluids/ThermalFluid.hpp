// What all fluids with a temperature share: T and its conditions, the turbulent heat flux, and
// buoyancy. Diffusivities here are conductivities over Cp.
#pragma once

#include "finiteVolume/Scalar.hpp"
#include "thermo/Fluid.hpp"
#include "thermo/HeatTransfer.hpp"
#include "thermo/fluids/Buoyancy.hpp"

namespace couplet {

/// A condition on T or alphat that depends on the fluid's properties.
class ThermalCondition : public BoundaryCondition
{
public:
    ThermalCondition(const PatchField& patch, const Dictionary& settings, std::string_view field);

    void attach(const HeatTransfer& heat) { heat_ = &heat; }
    /// Gives a condition on alphat the settings of nut on its patch.
    virtual void followShear(const Dictionary& /*nutCondition*/) {}
    virtual void endStep(double /*deltaT*/) {}

protected:
    const HeatTransfer& heat() const;
    const Location& location() const { return location_; }

private:
    const HeatTransfer* heat_ = nullptr;
    Location location_;
};

class ThermalFluid : public Fluid, public HeatTransfer
{
public:
    bool exertsForce() const override { return magnitude(buoyancy_->gravity()) > 0; }
    void addForce(FaceField& force) const override { buoyancy_->addForce(weight(), force); }
    void followMesh() override { buoyancy_->followMesh(); }
    void start() override { buoyancy_->start(weight()); }
    void endStep() override;
    void prepareOutput() override { buoyancy_->prepareOutput(weight(), std::nullopt); }

    const VolField& temperature() const override { return temperature_; }
    double conductivity(Index face) const override;
    double molecularConductivity(Index face) const override;
    double heatFlux(Index face) const override;
    double enthalpyOutflow(Index face) const override;
    double sourcePower() const override;
    double specificHeat() const override { return heat_.specificHeat; }
    std::optional<double> wattsPerUnit() const override { return heat_.wattsPerUnit; }
    double enthalpyPerUnit() const override { return heat_.specificHeat; }

protected:
    /// Reads U, p_rgh, T and g.
    ThermalFluid(State& state, bool kinematic);
    ThermalFluid(State& coarse, const ThermalFluid& fine);

    virtual const Scalar& solvedEnergy() const = 0;
    /// The density on which gravity acts.
    virtual const Field& weight() const { return state().rho; }

    /// The turbulent conductivity over Cp alphat, under a model of the turbulent heat flux.
    virtual double eddyHeatShare(bool /*unityLewis*/) const { return 1; }

    bool isCoarse() const { return coarse_; }
    void setMolecularDiffusivity(double uniform) { molecular_.fill(uniform); }
    /// With the turbulent part, as updateEddyDiffusivity last found it.
    const Field& diffusivity() const { return effective_ ? *effective_ : molecular_; }
    void updateEddyDiffusivity();

    /// One pass over the equation of a scalar that diffuses as heat does, with a source that is the
    /// same in each unit of volume.
    void transport(Scalar& scalar, double source = 0);

    /// The end of the log's line.
    std::string describeHeat() const;

    struct Constants
    {
        double specificHeat = 1;
        std::optional<double> turbulentPrandtl;
        std::optional<double> wattsPerUnit;
        double eddyShare = 1;
    };

    Constants heat_;
    VolField temperature_;
    Field molecular_;
    std::unique_ptr<Buoyancy> buoyancy_;

private:
    void attachTo(const VolField& field) const;
    void addEddyDiffusivity();
    void showShearToWalls() const;
    void dampGravityWaves();

    bool coarse_ = false;
    std::unique_ptr<VolField> alphat_; ///< Null in laminar flow, as is the next.
    std::unique_ptr<Field> effective_;
};

} // namespace couplet
