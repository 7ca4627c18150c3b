// The fields of one flow, as a boundary condition may consult them.
#pragma once

#include "core/Error.hpp"
#include "fields/Field.hpp"

#include <span>
#include <string_view>

namespace couplet {

class VolField;

class FieldSet
{
public:
    explicit FieldSet(const Mesh& on) : mesh(on), phi(on), rho(on, 1), mu(on) {}
    FieldSet(const FieldSet&) = delete;
    FieldSet& operator=(const FieldSet&) = delete;

    const Mesh& mesh;
    double time = 0;
    bool steady = false; ///< Then `time` counts iterations.

    /// In a case of constant density `rho` is 1: the mass flux `phi` is then a volume flux, and
    /// the molecular viscosity `mu` is kinematic, as is the pressure.
    FaceField phi;
    Field rho;
    Field mu;
    bool kinematic = true;

    /// Of the velocity that is solved for. It is "Urel" in a single rotating frame.
    std::string velocityName = "U";

    /// By boundary face, the velocity of the mesh. Empty until that has moved.
    std::vector<Vector> meshVelocity;

    /// Makes a field known by its name, and has it written at each write time.
    void add(VolField& field) { fields_.push_back(&field); }
    std::span<VolField* const> fields() const { return fields_; }
    VolField* find(std::string_view name) const;

    /// A field that the setting at `where` cannot do without.
    const VolField& require(std::string_view name, const Location& where) const;

private:
    std::vector<VolField*> fields_;
};

} // namespace couplet
