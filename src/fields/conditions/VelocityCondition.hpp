// Lets the condition of a pressure ask for that of the velocity.
#pragma once

#include "fields/BoundaryCondition.hpp"
#include "fields/VolField.hpp"

namespace couplet {

/// The condition that the solved velocity has on the same patch, if it is of that class. In a
/// single frame U is derived, and has none.
template <class Condition>
const Condition* velocityCondition(const PatchField& patch, const FieldSet& flow)
{
    const VolField& velocity = *flow.find(flow.velocityName);
    const Index index = &patch.patch() - patch.mesh().patches().data();
    return dynamic_cast<const Condition*>(velocity.conditions()[index].get());
}

} // namespace couplet
