// Run-time selection: models, schemes and boundary conditions add themselves under a name, and a
// case picks one by that name.
#pragma once

#include "core/Error.hpp"

#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <typeinfo>
#include <vector>

namespace couplet {

namespace detail {
using ErasedFactory = void (*)();
void addFactory(const std::type_info& family, std::string_view name, ErasedFactory factory);
ErasedFactory findFactory(const std::type_info& family, std::string_view name);
std::vector<std::string> factoryNames(const std::type_info& family);
} // namespace detail

/// The classes derived from Base that can be made from Arguments. One adds itself with
///
///     const bool added = BoundaryConditions::add<NoSlip>({"noSlip"});
template <class Base, class... Arguments>
class Registry
{
public:
    template <class Derived>
    static bool add(std::initializer_list<std::string_view> names)
    {
        const Factory factory = [](Arguments... arguments) -> std::unique_ptr<Base> {
            return std::make_unique<Derived>(arguments...);
        };
        for (const std::string_view name : names) {
            detail::addFactory(typeid(Base), name,
                               reinterpret_cast<detail::ErasedFactory>(factory));
        }
        return true;
    }

    static bool has(std::string_view name)
    {
        return detail::findFactory(typeid(Base), name) != nullptr;
    }

    static std::vector<std::string> names() { return detail::factoryNames(typeid(Base)); }

    /// An unknown name is an error at `where`, which calls it by Base::family.
    static std::unique_ptr<Base> make(std::string_view name, const Location& where,
                                      Arguments... arguments)
    {
        const detail::ErasedFactory factory = detail::findFactory(typeid(Base), name);
        if (factory == nullptr) {
            throw InputError(where, unknownName(Base::family, name, names()));
        }
        return reinterpret_cast<Factory>(factory)(arguments...);
    }

private:
    using Factory = std::unique_ptr<Base> (*)(Arguments...);
};

} // namespace couplet
