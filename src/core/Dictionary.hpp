// An OpenFOAM dictionary with its macros and directives expanded. Every entry remembers where it
// was written, so that whoever finds a value wrong can say where it stands.
#pragma once

#include "core/Dimensions.hpp"
#include "core/Error.hpp"
#include "core/Types.hpp"

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace couplet {

class Dictionary;

/// A keyword with a value or a sub-dictionary. Accessors throw InputError on anything else.
class Entry
{
public:
    const std::string& key() const;
    Location location() const;
    bool isDictionary() const;
    const Dictionary& dictionary() const;

    /// The value as double, int, bool, std::string (a word or a quoted string), Vector,
    /// Dimensions, std::vector<double> or std::vector<std::string>.
    template <class T>
    T as() const;

    /// A dimensioned value in SI units. Dimensions, where the file gives them, must be these.
    double scalar(const Dimensions& expected) const;
    Vector vector(const Dimensions& expected) const;

    /// `uniform v` or `nonuniform List<T> ...` as count × components numbers, interleaved.
    std::vector<double> fieldValues(Index count, int components, const Dimensions& expected) const;

    /// Each token as text: {"bounded", "Gauss", "limitedLinear", "1"}.
    std::vector<std::string> words() const;

    [[noreturn]] void fail(std::string_view message) const;
};

/// Copies are cheap and share their entries.
class Dictionary
{
public:
    Dictionary();

    /// Parses text that is not in a file. `name` stands for the file in messages.
    static Dictionary parse(std::string_view text, std::string_view name);

    Location location() const;
    std::span<const Entry> entries() const;

    /// The exact key, else the last regular expression that matches, else nullptr.
    const Entry* find(std::string_view key) const;
    const Dictionary* findDictionary(std::string_view key) const;
    bool has(std::string_view key) const { return find(key) != nullptr; }

    /// As find, but a missing key is an error that names the nearest key present.
    const Entry& at(std::string_view key) const;
    const Dictionary& subDictionary(std::string_view key) const { return at(key).dictionary(); }

    template <class T>
    T get(std::string_view key) const
    {
        return at(key).as<T>();
    }

    template <class T>
    T get(std::string_view key, T fallback) const
    {
        const Entry* entry = find(key);
        return entry != nullptr ? entry->as<T>() : fallback;
    }

    /// Warns of each key that is not one of `known` but looks like a misspelling of one.
    void warnOfMisspellings(std::span<const std::string_view> known) const;

    [[noreturn]] void fail(std::string_view message) const;
};

} // namespace couplet
