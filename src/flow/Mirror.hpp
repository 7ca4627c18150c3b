// Observers of a parallel run. They watch a copy of the whole flow on the first rank, which is
// gathered only when they read its fields, and so need know nothing of ranks.
#pragma once

#include "flow/Observer.hpp"

namespace couplet {

std::vector<std::unique_ptr<Observer>> makeObservers(const Flow& flow, const CommandLine& command);

/// The same for a flow that ranks share.
std::vector<std::unique_ptr<Observer>> mirrorObservers(Flow& flow, const CommandLine& command);

} // namespace couplet
