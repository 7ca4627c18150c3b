#include "finiteVolume/State.hpp"

#include "fields/Formula.hpp"

namespace couplet {

Setup::Setup(const Case& caseFiles, std::string startTimeName)
    : files(caseFiles),
      startName(std::move(startTimeName)),
      schemes(files.read("system/fvSchemes")),
      solution(files.read("system/fvSolution"))
{}

State::State(const Mesh& on, const Setup& caseSetup)
    : FieldSet(on),
      setup(caseSetup),
      U(on, "U", dim::velocity, 3),
      p(on, "p", dim::kinematicPressure)
{
    stepping.step.scheme = setup.schemes.time();
}

void State::updateViscosity()
{
    ++viscosityVersion_;
    if (!nut) {
        return;
    }
    if (!muEff_) {
        muEff_ = std::make_unique<Field>(mesh);
    }
    assign(*muEff_, mu + rho * (*nut)[0]);
}

Matrix& State::scalarMatrix()
{
    if (!scalarMatrix_) {
        scalarMatrix_ = std::make_unique<Matrix>(mesh.cells());
    }
    return *scalarMatrix_;
}

void State::read(VolField& field)
{
    field.read(setup.files, setup.startName);
    add(field);
}

} // namespace couplet
