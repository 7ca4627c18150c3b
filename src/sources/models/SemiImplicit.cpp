#include "sources/models/SemiImplicit.hpp"

#include "core/dictionary/Choice.hpp"
#include "core/dictionary/Conventions.hpp"
#include "core/io/Joined.hpp"

#include <fmt/core.h>

namespace couplet {

SourceParts::SourceParts(const Entry& entry, int components)
{
    if (!entry.isDictionary()) {
        const std::vector<Entry> pair = entry.list();
        if (pair.size() != 2) {
            entry.fail(components == 1 ? "a source is a pair of numbers: (Su Sp)"
                                       : "a source of U is a vector and a number: ((x y z) Sp)");
        }
        const std::string first = components == 1
                                      ? fmt::format("{}", pair[0].as<double>())
                                      : fmt::format("({})", joined(pair[0].as<Vector>(), " "));
        settings = Dictionary::parseAt(
            fmt::format("explicit {}; implicit {};", first, pair[1].as<double>()),
            entry.location());
        return;
    }
    settings = entry.dictionary();
    if (!settings.has(constant) && !settings.has(slope)) {
        if (!settings.has("Su") && !settings.has("Sp")) {
            entry.fail("a source needs an explicit or an implicit part");
        }
        constant = "Su";
        slope = "Sp";
    }
    for (const std::string_view key : {constant, slope}) {
        if (!settings.has(key)) {
            settings.set(Dictionary::parseAt(
                             fmt::format("{} {};", key,
                                         key == constant && components == 3 ? "(0 0 0)" : "0"),
                             entry.location())
                             .at(key));
        }
    }
}

const Dictionary& sourcesByField(const Dictionary& settings)
{
    constexpr std::string_view former = "injectionRateSuSp";
    const bool hasBoth =
        settings.findExact("sources") != nullptr && settings.findExact(former) != nullptr;
    const bool takesSources =
        hasBoth ? takesOrgMeaning(settings.dialect(), 8, settings.location(),
                                  "openfoam.org reads sources, and openfoam.com injectionRateSuSp",
                                  Fork::org)
                : settings.findExact(former) == nullptr;
    return settings.subDictionary(takesSources ? "sources" : former);
}

Entry fieldOfCodedSource(const Dictionary& settings)
{
    if (settings.has("field")) {
        return settings.at("field");
    }
    const Entry& fields = settings.at(settings.has("fieldNames") ? "fieldNames" : "fields");
    if (fields.list().size() != 1) {
        fields.fail("a coded source must name one field");
    }
    return fields.list().front();
}

bool isForWholeZone(const Dictionary& settings)
{
    return chosen<int>(settings.at("volumeMode"), {"absolute", "specific"}) == 0;
}

bool isZero(const Entry& entry)
{
    const std::span<const Token> tokens = entry.tokens();
    return !tokens.empty() && tokens.back().kind == Token::Kind::number
           && tokens.back().number == 0;
}

} // namespace couplet
