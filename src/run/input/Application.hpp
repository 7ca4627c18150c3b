// The OpenFOAM solver that a case was written for. It does not choose our algorithm, but it tells
// which of the case's files were meant to count.
#pragma once

#include "core/Case.hpp"

#include <cstdint>

namespace couplet {

class Application
{
public:
    /// What not every solver of single-phase flow has.
    enum class Feature : std::uint8_t { meshMotion, radiation, rotatingFrame, combustion };

    /// From `solver` in controlDict, or else from `application`.
    explicit Application(const Case& files);

    const std::string& name() const { return name_; }
    const Location& location() const { return location_; }

    /// What a solver module of openfoam.org's computes, if that is not a flow that we solve.
    std::optional<std::string> otherPhysics() const;

    /// Whether it is known to have no time derivative.
    bool isSteady() const;

    /// Whether it is known never to read the file that sets this up.
    bool ignores(Feature feature) const;

    /// Warns where it would solve other equations than those that the files describe.
    void warnOfConflicts(bool steady, bool turbulent, bool hasSources) const;

private:
    std::string name_;
    Location location_;
    Dialect dialect_;
    bool isModule_ = false;
};

} // namespace couplet
