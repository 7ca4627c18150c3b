// system/fvSchemes. A scheme changes the answer, so one that we lack is refused by name.
#pragma once

#include "core/Dictionary.hpp"
#include "finiteVolume/TimeScheme.hpp"

#include <memory>
#include <string>

namespace couplet {

class ConvectionScheme;

/// How one variable is discretised in space.
struct Discretisation
{
    std::shared_ptr<const ConvectionScheme> convection;
    std::string description;
};

class Schemes
{
public:
    explicit Schemes(Dictionary file);

    const TimeScheme& time() const { return time_; }
    const std::string& timeDescription() const { return timeDescription_; }

    /// From the entry div(phi,<variable>).
    Discretisation discretisation(std::string_view variable) const;

private:
    const Entry* lookUp(std::string_view section, std::string_view key) const;
    void readTime();
    void checkGradient(std::string_view key) const;

    Dictionary file_;
    TimeScheme time_;
    std::string timeDescription_;
};

/// A scheme by its name alone, such as "upwind".
Discretisation discretisationNamed(const std::string& name);

} // namespace couplet
