// A named scalar or vector field with its boundary conditions: what a file such as 0/U holds.
#pragma once

#include "fields/BoundaryCondition.hpp"

#include <functional>
#include <memory>
#include <string>

namespace couplet {

class Case;
struct WriteFormat;

class VolField
{
public:
    /// Zero everywhere. Until it is read it has no conditions, and is written as `calculated`.
    VolField(const Mesh& mesh, std::string fieldName, const Dimensions& units, int components = 1);
    VolField(const VolField&) = delete;
    VolField& operator=(const VolField&) = delete;

    std::string name;
    Dimensions dimensions;

    /// By boundary face: see BoundaryCondition::prescribes.
    std::vector<std::uint8_t> prescribed;

    const Mesh& mesh() const { return components_.front().mesh; }
    int components() const { return static_cast<int>(components_.size()); }

    /// By Cartesian component.
    Field& operator[](int component) { return components_[component]; }
    const Field& operator[](int component) const { return components_[component]; }
    Vector at(Index node) const;
    Vector onBoundary(Index face) const;

    /// Reads the file of its name in a time directory, and checks its class and dimensions.
    void read(const Case& files, const std::string& timeName);
    void write(const std::string& directory, const WriteFormat& format) const;

    /// The case that it is being read from, for a condition that has files of its own.
    const Case& files() const { return *files_; }
    /// Where the file gives the cells' values, and a patch's condition.
    const Location& location() const { return location_; }
    Location location(Index patch) const;

    std::span<const std::unique_ptr<BoundaryCondition>> conditions() const { return conditions_; }

    /// @cond INTERNAL
    /// The word that has chosen a patch's condition.
    std::string typeOf(Index patch) const { return settings_[patch].get<std::string>("type"); }
    const Dictionary& settingsOf(Index patch) const { return settings_[patch]; }
    /// If there is one, it has the last word in each updateConditions.
    std::function<void()> afterConditions;
    /// @endcond

    /// Lets the conditions follow the flow.
    void updateConditions(const FieldSet& flow);
    /// Finds the boundary values from the conditions and the cells.
    void evaluateBoundary();
    /// Both.
    void updateBoundary(const FieldSet& flow);

private:
    void closeAxis();

    std::vector<Field> components_;
    std::vector<std::unique_ptr<BoundaryCondition>> conditions_; ///< By patch.
    std::vector<Dictionary> settings_;
    Location location_;
    const Case* files_ = nullptr;
};

/// The settings of a patch on which a field has no condition of its own.
Dictionary calculatedSettings(const Patch& patch);

} // namespace couplet
