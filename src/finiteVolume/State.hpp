// The fields of a flow on one mesh, as its models and its algorithm share them. Multigrid has a
// State for each level, so nothing about a flow may live anywhere else.
#pragma once

#include "core/Case.hpp"
#include "fields/VolField.hpp"
#include "finiteVolume/Variable.hpp"

namespace couplet {

class FilterWidth;
class PackedVelocity;
class Scalar;

/// The case's files, and its settings for the numerics.
struct Setup
{
    Setup(const Case& caseFiles, std::string startTimeName);

    const Case& files;
    std::string startName;
    /// Whether the unknown is Urel. The settings for that then go by the name U.
    bool inSingleFrame;
    Schemes schemes;
    Solution solution;
};

/// @cond INTERNAL
/// The unit vector against constant/g. Zero without gravity.
Vector againstGravity(const Case& files);

/// What rotating frames, or the mesh's own motion, do to momentum.
struct FrameMotion
{
    explicit FrameMotion(const Mesh& mesh) : flux(mesh)
    {
        spin.fill(Array(mesh.moves() ? 0 : mesh.cells().size));
    }

    bool turns() const { return !spin[0].empty(); }

    /// The volume that they sweep through each face in unit time. State::phi is relative to that.
    FaceField flux;
    /// False for a single frame, where U is relative too, and `flux` stays zero.
    bool sweeps = true;
    /// By Cartesian component, w in the force -ρ w × U.
    std::array<Array, 3> spin;
};
/// @endcond

class State : public FieldSet
{
public:
    State(const Mesh& on, const Setup& caseSetup);

    const Setup& setup;
    Stepping stepping;

    /// At the cell centres. It is current whenever a model is called.
    VolField U;
    /// The pressure that the algorithm solves for. The fluid names it, and gives its dimensions.
    VolField p;

    /// The kinematic eddy viscosity. Null in laminar flow.
    std::unique_ptr<VolField> nut;
    /// The filter widths of LES, each under the keyword that chose it, such as "delta".
    std::vector<std::pair<std::string, const Field*>> filterWidths;
    /// Whether mu + rho nut differs from place to place.
    bool variableViscosity = false;

    /// mu + rho nut. Whoever changes one of the three calls updateViscosity.
    const Field& muEff() const { return muEff_ ? *muEff_ : mu; }
    void updateViscosity();
    /// @cond INTERNAL
    /// The same widths, each after those that it is made of.
    std::vector<FilterWidth*> widthsToRenew;
    bool viscosityFollowsStrain = false;
    /// Counts those calls, so that what depends on the viscosity knows when it is out of date.
    int viscosityVersion() const { return viscosityVersion_; }
    /// @endcond

    /// The mass that each cell gains in unit time, which the fluxes must bring. Empty for none.
    Array massGain;
    /// By boundary face, the rise in pressure that takes the half cell there along with its wall.
    /// Empty unless the mesh has moved.
    Array wallInertia;

    /// @cond INTERNAL
    /// Per unit volume, what holds the velocity near its last value beyond relaxation. It changes
    /// only the convergence. Empty for none.
    Array damping;
    /// Null unless something turns or moves. The grid is then indexed.
    std::unique_ptr<FrameMotion> frames;
    /// @endcond

    /// The mass that passes through each cell in unit time. Momentum fills it unless it is empty.
    Array throughflow;

    /// Null unless the grid is indexed.
    std::shared_ptr<PackedVelocity> packedVelocity;

    /// The transported scalars, which add themselves here.
    std::vector<Scalar*> scalars;

    /// The cell that has pRefValue, if no boundary fixes the level of the pressure.
    /// Only one rank has it, but all must ask.
    std::optional<Index> referenceNode() const;
    /// The value in that cell, on every rank.
    double atReference(const Array& values) const;

    /// @cond INTERNAL
    /// The matrix that the scalars take turns with.
    Matrix& scalarMatrix();
    /// When they have all had their turn.
    void giveBackScalarMatrix();
    /// @endcond

    /// Reads a field from the start time, and has it written.
    void read(VolField& field);

private:
    std::unique_ptr<Field> muEff_;
    int viscosityVersion_ = 0;
    std::unique_ptr<Matrix> scalarMatrix_;
};

} // namespace couplet
