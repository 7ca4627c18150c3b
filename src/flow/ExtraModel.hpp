// A user's own piece of physics, such as a transported scalar. Each sub-dictionary of
// constant/extraModels selects one by its `type`.
#pragma once

#include "core/Registry.hpp"
#include "finiteVolume/Model.hpp"

namespace couplet {

class ExtraModel : public Model
{
public:
    static constexpr std::string_view family = "extra model";

    using Model::Model;
};

using ExtraModels = Registry<ExtraModel, State&, const Dictionary&>;

} // namespace couplet
