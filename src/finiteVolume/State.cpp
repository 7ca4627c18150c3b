#include "finiteVolume/State.hpp"

#include "core/parallel/Communicator.hpp"
#include "fields/Formula.hpp"
#include "fields/conditions/Frame.hpp"
#include "finiteVolume/controls/CellSelection.hpp"
#include "finiteVolume/controls/ControlSection.hpp"
#include "finiteVolume/operators/PackedVelocity.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

/// With U in the place of Urel, in keys and in words.
Dictionary forRelativeVelocity(const Dictionary& file)
{
    const auto renamed = [](std::string text) {
        for (std::size_t at = 0; (at = text.find("Urel", at)) != std::string::npos;) {
            text.erase(++at, 3);
        }
        return text;
    };
    Dictionary result = file;
    for (const Entry& entry : file.entries()) {
        std::vector<Token> tokens(entry.tokens().begin(), entry.tokens().end());
        for (Token& token : tokens) {
            token = token.dictionary
                        ? dictionaryToken(forRelativeVelocity(*token.dictionary), token.line)
                        : token;
            token.text = renamed(token.text);
        }
        result.set(Entry(renamed(entry.key()), entry.location(), std::move(tokens),
                         entry.hasQuotedKey(), entry.ordinal()));
    }
    return result;
}

Dictionary inTermsOfU(const Dictionary& file, bool inSingleFrame)
{
    return inSingleFrame ? forRelativeVelocity(file) : file;
}

} // namespace

Vector againstGravity(const Case& files)
{
    const std::optional<Dictionary> file = files.readIfPresent("constant/g");
    const Vector gravity = file ? file->at("value").vector(dim::acceleration) : Vector{};
    return magnitude(gravity) > 0 ? scaled(gravity, -1 / magnitude(gravity)) : Vector{};
}

Setup::Setup(const Case& caseFiles, std::string startTimeName)
    : files(caseFiles),
      startName(std::move(startTimeName)),
      inSingleFrame(hasSingleFrame(files, startName)),
      schemes(inTermsOfU(files.read("system/fvSchemes"), inSingleFrame)),
      solution(inTermsOfU(solutionInForce(files, schemes.time().isSteady()), inSingleFrame))
{}

State::State(const Mesh& on, const Setup& caseSetup)
    : FieldSet(on),
      setup(caseSetup),
      U(on, setup.inSingleFrame ? "Urel" : "U", dim::velocity, 3),
      p(on, "p", dim::kinematicPressure)
{
    if (on.cells().indexed) {
        packedVelocity = std::make_shared<PackedVelocity>(U);
    }
    velocityName = U.name;
    stepping.step.scheme = setup.schemes.time();
    steady = stepping.step.scheme.isSteady();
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

std::optional<Index> State::referenceNode() const
{
    const Solution& solution = setup.solution;
    for (const std::string& prefix : {p.name, std::string("p")}) {
        if (const Entry* entry = solution.find(prefix + "RefCell")) {
            const int cell = entry->as<int>();
            if (cell < 0 || cell >= mesh.userCellCount()) {
                entry->fail(
                    fmt::format("{} must be from 0 to {}", entry->key(), mesh.userCellCount() - 1));
            }
            return mesh.nodeOfCell(cell);
        }
        if (const Entry* entry = solution.find(prefix + "RefPoint")) {
            return nodeHolding(mesh, *entry);
        }
    }
    return mesh.nodeOfCell(0);
}

double State::atReference(const Array& values) const
{
    const std::optional<Index> node = referenceNode();
    return mesh.cells().total(node ? values[*node] : 0);
}

Matrix& State::scalarMatrix()
{
    if (!scalarMatrix_) {
        scalarMatrix_ = std::make_unique<Matrix>(mesh.cells());
    }
    return *scalarMatrix_;
}

void State::giveBackScalarMatrix()
{
    if (scalarMatrix_) {
        scalarMatrix_->giveBack();
    }
}

void State::read(VolField& field)
{
    field.read(setup.files, setup.startName);
    add(field);
}

} // namespace couplet
