#include "finiteVolume/Schemes.hpp"

#include "finiteVolume/Convection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace couplet {

namespace {

std::string joined(std::span<const std::string> words)
{
    std::string text;
    for (const std::string& word : words) {
        text += (text.empty() ? "" : " ") + word;
    }
    return text;
}

/// The entry's words without `bounded`: every equation here is written in that form.
std::vector<std::string> wordsOf(const Entry& entry)
{
    std::vector<std::string> words = entry.words();
    std::erase(words, "bounded");
    if (words.empty()) {
        entry.fail(fmt::format("{} names no scheme", entry.key()));
    }
    return words;
}

/// The word as a number from 0 to 1.
double fractionIn(const Entry& entry, const std::string& word)
{
    double value = -1;
    std::from_chars(word.data(), word.data() + word.size(), value);
    if (value < 0 || value > 1) {
        entry.fail(fmt::format(R"(the scheme needs a number from 0 to 1 in place of "{}")", word));
    }
    return value;
}

/// Refuses each entry of a section that is not `none` and does not begin with `expected`.
void requireAll(const Dictionary& file, std::string_view section, std::string_view expected)
{
    const Dictionary* entries = file.findDictionary(section);
    if (entries == nullptr) {
        return;
    }
    for (const Entry& entry : entries->entries()) {
        const std::string scheme = joined(wordsOf(entry)) + " ";
        if (scheme != "none " && !scheme.starts_with(std::string(expected) + " ")) {
            entry.fail(fmt::format(R"("{}" is not supported in {}; use "{}")",
                                   joined(wordsOf(entry)), section, expected));
        }
    }
}

/// Refuses the normal-gradient schemes that are not a two-point difference on an orthogonal mesh.
/// In each entry of the section, that scheme's name is the word at `position`.
void requireTwoPoint(const Dictionary& file, std::string_view section, std::size_t position)
{
    const Dictionary* entries = file.findDictionary(section);
    if (entries == nullptr) {
        return;
    }
    const std::vector<std::string> names{"corrected", "uncorrected", "orthogonal", "limited",
                                         "none"};
    for (const Entry& entry : entries->entries()) {
        const std::vector<std::string> words = wordsOf(entry);
        if (words.size() > position && std::ranges::find(names, words[position]) == names.end()) {
            entry.fail(unknownName("normal-gradient scheme", words[position], names));
        }
    }
}

} // namespace

Schemes::Schemes(Dictionary file) : file_(std::move(file))
{
    readTime();
    requireAll(file_, "laplacianSchemes", "Gauss linear");
    requireAll(file_, "interpolationSchemes", "linear");
    requireTwoPoint(file_, "laplacianSchemes", 2);
    requireTwoPoint(file_, "snGradSchemes", 0);
}

const Entry* Schemes::lookUp(std::string_view section, std::string_view key) const
{
    const Dictionary* entries = file_.findDictionary(section);
    if (entries == nullptr) {
        return nullptr;
    }
    if (const Entry* entry = entries->find(key)) {
        return entry;
    }
    const Entry* fallback = entries->find("default");
    return fallback != nullptr && wordsOf(*fallback).front() != "none" ? fallback : nullptr;
}

void Schemes::readTime()
{
    const Dictionary& section = file_.subDictionary("ddtSchemes");
    const Entry* found = lookUp("ddtSchemes", "ddt(U)");
    const Entry& entry = found != nullptr ? *found : section.at("ddt(U)");
    const std::vector<std::string> words = wordsOf(entry);
    timeDescription_ = joined(words);
    for (const Entry& other : section.entries()) {
        if (wordsOf(other) != words && wordsOf(other).front() != "none") {
            other.fail("all equations must share one time scheme");
        }
    }

    const std::vector<std::string> names{"steadyState", "Euler", "backward", "CrankNicolson"};
    const auto name = std::ranges::find(names, words.front());
    if (name == names.end()) {
        entry.fail(unknownName("time scheme", words.front(), names));
    }
    time_.kind = static_cast<TimeScheme::Kind>(name - names.begin());
    if (time_.kind == TimeScheme::Kind::crankNicolson && words.size() > 1) {
        time_.offCentring = -1;
        std::from_chars(words[1].data(), words[1].data() + words[1].size(), time_.offCentring);
        if (words.size() > 2 || time_.offCentring < 0 || time_.offCentring > 1) {
            entry.fail("CrankNicolson must be followed by one number from 0 to 1");
        }
    } else if (words.size() > 1) {
        entry.fail(fmt::format("unexpected \"{}\" after {}", words[1], words[0]));
    }
}

GradientScheme Schemes::gradientAt(std::string_view key) const
{
    GradientScheme scheme;
    const Entry* entry = lookUp("gradSchemes", key);
    if (entry == nullptr) {
        return scheme;
    }
    const std::vector<std::string> all = wordsOf(*entry);
    std::span<const std::string> words = all;
    if (words.front() == "cellLimited" && words.size() > 2) {
        scheme.limit = fractionIn(*entry, words.back());
        words = words.subspan(1, words.size() - 2);
    }
    scheme.leastSquares = joined(words) == "leastSquares";
    if (!scheme.leastSquares && joined(words) != "Gauss linear") {
        entry->fail(fmt::format(R"(the gradient scheme "{}" is not supported; use "Gauss linear" )"
                                R"(or "leastSquares", which may be cellLimited)",
                                joined(all)));
    }
    return scheme;
}

GradientScheme Schemes::gradient(std::string_view variable) const
{
    return gradientAt(fmt::format("grad({})", variable));
}

double Schemes::correctionLimit(std::string_view variable) const
{
    // The diffusivity's name in a key depends on the model, so any is accepted.
    const Entry* entry = lookUp("laplacianSchemes", fmt::format("laplacian(nuEff,{})", variable));
    if (const Dictionary* section = file_.findDictionary("laplacianSchemes")) {
        for (const Entry& other : section->entries()) {
            entry = other.key().ends_with(fmt::format(",{})", variable)) ? &other : entry;
        }
    }
    if (entry == nullptr) {
        return 1;
    }
    const std::vector<std::string> words = wordsOf(*entry);
    const std::string kind = words.size() > 2 ? words[2] : "";
    if (kind == "limited") {
        return fractionIn(*entry, words.back());
    }
    return kind == "uncorrected" || kind == "orthogonal" ? 0 : 1;
}

Discretisation Schemes::discretisation(std::string_view variable) const
{
    const std::string key = fmt::format("div(phi,{})", variable);
    const Entry* found = lookUp("divSchemes", key);
    const Entry& entry = found != nullptr ? *found : file_.subDictionary("divSchemes").at(key);
    const std::vector<std::string> words = wordsOf(entry);
    if (words.size() < 2 || words.front() != "Gauss") {
        entry.fail(fmt::format(R"({} must be "Gauss" and a scheme, such as "Gauss linear")", key));
    }
    const std::span<const std::string> arguments = std::span(words).subspan(2);
    Discretisation result{.convection = ConvectionSchemes::make(words[1], entry.location(),
                                                                arguments, entry.location()),
                          .description = joined(std::span(words).subspan(1))};
    const bool namesGradient =
        (words[1].starts_with("linearUpwind") || words[1] == "LUST") && !arguments.empty();
    result.gradient = gradient(variable);
    result.upwindGradient = namesGradient ? gradientAt(arguments.front()) : result.gradient;
    result.correctionLimit = correctionLimit(variable);
    return result;
}

Discretisation discretisationNamed(const std::string& name)
{
    return {.convection = ConvectionSchemes::make(name, {}, {}, {}), .description = name};
}

} // namespace couplet
