#include "fields/FieldSet.hpp"

#include "fields/VolField.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

VolField* FieldSet::find(std::string_view name) const
{
    const auto found = std::ranges::find(fields_, name, &VolField::name);
    return found == fields_.end() ? nullptr : *found;
}

const VolField& FieldSet::require(std::string_view name, const Location& where) const
{
    const VolField* field = find(name);
    if (field == nullptr) {
        throw InputError(
            where, fmt::format("this needs the field {}, which the case's models lack", name));
    }
    return *field;
}

} // namespace couplet
