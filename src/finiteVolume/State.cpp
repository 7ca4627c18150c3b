#include "finiteVolume/State.hpp"

#include "fields/Formula.hpp"

#include <fmt/core.h>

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

Index State::referenceNode() const
{
    const Solution& solution = setup.solution;
    const std::span<const Label> nodes = mesh.cellNodes();
    for (const std::string& prefix : {p.name, std::string("p")}) {
        if (const Entry* entry = solution.find(prefix + "RefCell")) {
            const int cell = entry->as<int>();
            if (cell < 0 || cell >= std::ssize(nodes)) {
                entry->fail(fmt::format("{} must be from 0 to {}", entry->key(), nodes.size() - 1));
            }
            return nodes[cell];
        }
        if (const Entry* entry = solution.find(prefix + "RefPoint")) {
            const std::optional<Index> node = mesh.nodeAt(entry->vector(dim::length));
            if (!node) {
                entry->fail(fmt::format("{} lies outside the mesh", entry->key()));
            }
            return *node;
        }
    }
    return nodes.front();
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
