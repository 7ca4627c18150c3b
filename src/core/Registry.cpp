#include "core/Registry.hpp"

#include <functional>
#include <map>
#include <typeindex>

namespace couplet::detail {

namespace {

using Table = std::map<std::string, ErasedFactory, std::less<>>;

Table& tableOf(const std::type_info& family)
{
    static std::map<std::type_index, Table> tables;
    return tables[family];
}

} // namespace

void addFactory(const std::type_info& family, std::string_view name, ErasedFactory factory)
{
    tableOf(family).insert_or_assign(std::string(name), factory);
}

ErasedFactory findFactory(const std::type_info& family, std::string_view name)
{
    const Table& table = tableOf(family);
    const auto found = table.find(name);
    return found == table.end() ? nullptr : found->second;
}

std::vector<std::string> factoryNames(const std::type_info& family)
{
    std::vector<std::string> names;
    for (const auto& [name, factory] : tableOf(family)) {
        names.push_back(name);
    }
    return names;
}

} // namespace couplet::detail
