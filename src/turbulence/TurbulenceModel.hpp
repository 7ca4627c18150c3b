// Eddy-viscosity models. One is chosen by name in the case's turbulence file, and acts on the flow
// through State::nut alone.
#pragma once

#include "core/Registry.hpp"
#include "finiteVolume/Model.hpp"
#include "finiteVolume/Scalar.hpp"
#include "finiteVolume/VelocityGradient.hpp"

namespace couplet {

namespace dim {
inline constexpr Dimensions kineticEnergy = velocity * velocity;
inline constexpr Dimensions dissipation = kineticEnergy / time;
inline constexpr Dimensions frequency = none / time;
} // namespace dim

class TurbulenceModel : public Model
{
public:
    static constexpr std::string_view family = "turbulence model";

    /// `settings` is the RAS or the LES dictionary. Reads nut.
    TurbulenceModel(State& state, const Dictionary& settings);

    void describe() const override;
    void followMesh() override;
    bool takesExplicitCorrector() const override { return true; }
    bool followsVelocity() const override { return true; }

    /// Warns of each entry of <model>Coeffs that the model has not asked for.
    void warnOfUnusedCoefficients() const;

    /// The model's Cmu. For one that has no such constant, any that its coefficients hold.
    std::optional<double> findCmu();

protected:
    /// A constant above 0 from <model>Coeffs or, if there is none, from the RAS dictionary itself.
    /// kMin, epsilonMin and omegaMin always stand in the latter.
    double coefficient(std::string_view name, double standard);
    /// The same for one of either sign, and for a switch.
    double signedCoefficient(std::string_view name, double standard);
    bool option(std::string_view name);
    bool option(std::string_view name, bool standard);
    /// Refuses a switch that would turn on a variant that the model lacks.
    void refuseOption(std::string_view name);
    /// Declares that these cannot change the answer.
    void ignoreCoefficients(std::initializer_list<std::string_view> names);

    /// For a setting that is neither a number nor a switch. Null if it is not there.
    const Entry* findCoefficient(std::string_view name);
    /// Whether the case says `turbulence off`. The fields then stay as they were read.
    bool isFrozen() const { return frozen_; }

    /// Sets nut in the cells and on its `calculated` patches, lets its wall functions follow, and
    /// passes the change on to the flow.
    void setEddyViscosity(const Operand auto& operand)
    {
        assignCells(nut.mesh.cells(), nut.values, operand);
        for (const auto value = formula(operand); const Label face : calculatedFaces_) {
            nut.boundary.reference[face] = value.at(OnBoundary{face});
        }
        state().nut->updateBoundary(state());
        state().updateViscosity();
    }

    /// Finds GradientTensor::shearSquared, and div U where the density varies.
    void findShear(Array& shear, Array& expansion) const;

    /// ∇a · ∇b in the cells.
    void gradientProduct(const Scalar& a, const Scalar& b, Array& product) const;

    const Grid& cells;
    const FaceField& phi;
    const Field& rho;
    const Field& mu;
    Field& nut;
    const VelocityGradient gradient;

private:
    void requireNewtonian();

    std::string name_;
    Dictionary settings_;
    Dictionary coefficients_;
    std::optional<double> cMu_;
    bool frozen_;
    std::vector<Entry> unused_;
    std::string changed_;
    std::vector<Label> calculatedFaces_;
};

using TurbulenceModels = Registry<TurbulenceModel, State&, const Dictionary&>;

/// @cond INTERNAL
bool markAsLES(std::string_view name);
/// @endcond

/// Adds a model for `simulationType LES`, as TurbulenceModels::add does one for RAS.
template <class Derived>
bool addLESModel(std::string_view name)
{
    return TurbulenceModels::add<Derived>({name}) && markAsLES(name);
}

/// Null for laminar flow, unless its viscosity follows the rate of strain.
std::unique_ptr<Model> selectTurbulence(State& state);

/// Whether a field of turbulence may start from zero.
enum class Zero : std::uint8_t { refused, allowed };

/// A transported quantity that is never negative, such as k, together with its field.
class TurbulentScalar : public Scalar
{
public:
    /// Reads it. `floor` is the case's kMin or the like.
    TurbulentScalar(State& flow, const std::string& fieldName, const Dimensions& units,
                    double floor, Zero zero = Zero::refused);

    /// The sources keep it positive, but cannot keep it from decaying until it underflows.
    void applyFloor();

private:
    TurbulentScalar(State& flow, std::unique_ptr<VolField> read, double floor);

    std::unique_ptr<VolField> field_;
    double floor_;
};

/// The default of kMin, epsilonMin and omegaMin, and what guards a quotient on the boundary.
inline constexpr double smallestTurbulence = 1e-15;

} // namespace couplet
