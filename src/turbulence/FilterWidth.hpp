// The width Δ of the filter that separates the eddies of an LES from those that are modelled.
#pragma once

#include "core/Registry.hpp"
#include "finiteVolume/State.hpp"

namespace couplet {

class FilterWidth
{
public:
    static constexpr std::string_view family = "filter width";

    explicit FilterWidth(const Mesh& mesh) : width(mesh) {}
    virtual ~FilterWidth() = default;

    /// For one that depends on the flow. It may read State::U.
    virtual void update() {}
    /// As Model::followMesh. An update follows.
    virtual void followMesh() {}

    /// It is zero on the boundary, and so is an eddy viscosity that is `calculated` there from it.
    Field width;
};

/// Each is made from its own <name>Coeffs or, if there is none, from the dictionary that chose it.
using FilterWidths = Registry<FilterWidth, State&, const Dictionary&>;

/// The one that `key` names. It joins State::filterWidths.
std::unique_ptr<FilterWidth> selectFilterWidth(State& state, const Dictionary& settings,
                                               std::string_view key = "delta");

} // namespace couplet
