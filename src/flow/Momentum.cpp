#include "flow/Momentum.hpp"

#include "flow/StaggeredMomentum.hpp"

namespace couplet {

std::unique_ptr<Momentum> makeMomentum(State& state, const Openings& openings, const Models& models)
{
    return std::make_unique<StaggeredMomentum>(state, openings, models);
}

} // namespace couplet
