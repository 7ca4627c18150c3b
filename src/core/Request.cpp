#include "core/Request.hpp"

#include "core/Log.hpp"
#include "core/OutputFile.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

/// The names that #includeFunc knows beside the types themselves.
constexpr std::string_view shorthands = R"(
    "flowRatePatch|patchFlowRate" { type surfaceFieldValue; operation sum; fields (phi); }
    patchAverage { type surfaceFieldValue; operation areaAverage; }
    patchIntegrate { type surfaceFieldValue; operation areaIntegrate; }
    cellMin { type volFieldValue; operation min; fields (U p); }
    cellMax { type volFieldValue; operation max; fields (U p); }
    volAverage { type volFieldValue; operation volAverage; }
    volIntegrate { type volFieldValue; operation volIntegrate; }
    "fieldMinMax|minMaxMagnitude" { type fieldMinMax; fields (U p); }
    minMaxComponents { type fieldMinMax; mode component; fields (U p); }
    probes { type probes; fields (p U); }
    "residuals|solverInfo" {}
    "singleGraph|graphUniform"
    {
        type sets; writeControl writeTime; interpolationScheme cellPoint; fields (U p);
        setConfig { type uniform; nPoints 100; }
    }
    graphCell
    {
        type sets; writeControl writeTime; interpolationScheme cell; fields (U p);
        setConfig { type midPoint; }
    }
    "forces(Incompressible|Compressible)?" { type forces; }
    "forceCoeffs(Incompressible|Compressible)?" { type forceCoeffs; }
)";

Dictionary defaultsOf(const Case& files, const std::string& name, const Location& where)
{
    if (auto own = files.readIfPresent("system/" + name)) {
        own->remove("FoamFile");
        // Such a file may hold its settings bare, or within one dictionary.
        const bool wrapped = own->entries().size() == 1 && own->entries()[0].isDictionary();
        return wrapped ? own->entries()[0].dictionary() : *own;
    }
    const Dictionary known = Dictionary::parse(shorthands, where.file);
    const Dictionary* found = known.findDictionary(name);
    std::string text = found != nullptr ? toString(*found) : "writeControl writeTime;";
    std::ranges::replace(text, '\n', ' '); // So that any fault is reported on the call's line.
    return Dictionary::parseAt(text, where);
}

Token textToken(Token::Kind kind, const std::string& text, const Location& where)
{
    return {.kind = kind, .line = where.line, .text = text};
}

Request expand(const Case& files, const Entry& entry, FunctionCall call)
{
    const Location where = entry.location();
    std::erase(call.name, '"');
    std::string name = entry.key();
    std::erase_if(name, [](char c) { return c == '"' || (c >= 0 && c <= ' '); });

    Dictionary settings = defaultsOf(files, call.name, where);
    if (!settings.has("type")) {
        settings.set(Entry("type", where, {textToken(Token::Kind::word, call.name, where)}));
    }
    if (!call.arguments.empty()) {
        std::string fields;
        for (const std::string& argument : call.arguments) {
            fields += " " + argument;
        }
        settings.set(Dictionary::parseAt("fields (" + fields + ");", where).at("fields"));
        settings.set(
            Entry("field", where, {textToken(Token::Kind::word, call.arguments[0], where)}));
    }
    for (const Entry& setting : call.settings.entries()) {
        settings.merge(setting);
    }
    // `name` is the patch to openfoam.com, and the function's own name to openfoam.org.
    const auto type = settings.get<std::string>("type");
    if (type != "surfaceFieldValue" || settings.has("patch") || settings.has("patches")) {
        name = call.settings.get("name", name);
    }
    return {.name = settings.get("funcName", name), .type = type, .settings = settings};
}

void addRequest(const Case& files, const Entry& entry, std::vector<Request>& requests)
{
    try {
        Request request;
        if (const std::optional<FunctionCall> call = entry.functionCall()) {
            request = expand(files, entry, *call);
        } else if (entry.isDictionary() && entry.key() != "FoamFile") {
            request = {.name = entry.key(),
                       .type = entry.dictionary().get<std::string>("type"),
                       .settings = entry.dictionary()};
        } else {
            return;
        }
        std::erase_if(requests, [&](const Request& other) { return other.name == request.name; });
        if (request.settings.get("enabled", true)) {
            requests.push_back(request);
        }
    } catch (const InputError& error) {
        log::warning(fmt::format("{} (this function object is left out)", error.what()));
    }
}

} // namespace

std::vector<Request> readRequests(const Case& files)
{
    std::vector<Request> requests;
    const Dictionary controlDict = files.read("system/controlDict");
    const Dictionary separate = files.readIfPresent("system/functions").value_or(Dictionary());
    for (const Entry& entry : separate.entries()) {
        if (entry.key() != "functions") {
            addRequest(files, entry, requests);
        }
    }
    for (const Dictionary* file : {&separate, &controlDict}) {
        const Entry* functions = file->find("functions");
        if (functions == nullptr) {
            continue;
        }
        const std::vector<Entry> listed =
            functions->isDictionary() ? std::vector<Entry>{} : functions->list();
        for (const Entry& entry :
             functions->isDictionary() ? functions->dictionary().entries() : std::span(listed)) {
            addRequest(files, entry, requests);
        }
    }
    return requests;
}

Request requestOfCall(const Case& files, const std::string& call)
{
    const Dictionary parsed = Dictionary::parse("#includeFunc " + call + "\n", "-func");
    if (parsed.entries().size() != 1) {
        throw InputError({"-func"},
                         "name one function object, as in \"patchAverage(p, patch=inlet)\"");
    }
    const Entry& entry = parsed.entries().front();
    return expand(files, entry, entry.functionCall().value());
}

} // namespace couplet
