// The features of a case that would change the answer, and that no model here provides.
#pragma once

#include "core/Case.hpp"

namespace couplet {

/// Refuses them all in one message.
void refuseUnsupported(const Case& files);

/// By ddtSchemes, before the case is read in earnest.
bool looksSteady(const Case& files);

} // namespace couplet
