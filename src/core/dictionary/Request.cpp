#include "core/dictionary/Request.hpp"

#include "core/Log.hpp"
#include "core/OutputFile.hpp"
#include "core/dictionary/Accounting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace couplet {

namespace {

/// The names that #includeFunc knows beside the types themselves.
constexpr std::string_view shorthands = R"(
    "flowRatePatch|patchFlowRate" { type surfaceFieldValue; operation sum; fields (phi); }
    patchAverage { type surfaceFieldValue; operation areaAverage; }
    patchIntegrate { type surfaceFieldValue; operation areaIntegrate; }
    cellMin { type volFieldValue; operation min; fields (U p); }
    cellMax { type volFieldValue; operation max; fields (U p); }
    cellMinMag { type volFieldValue; operation minMag; }
    cellMaxMag { type volFieldValue; operation maxMag; }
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
        type sets; writeControl writeTime; interpolationScheme cellPoint; fields (U p);
        setConfig { type lineCell; }
    }
    graphFace { $graphCell; setConfig { type lineFace; } }
    graphCellFace { $graphCell; setConfig { type lineCellFace; } }
    staticPressure { type pressure; writeControl writeTime; }
    totalPressureIncompressible { $staticPressure; calcTotal yes; }
    totalPressureCompressible { $staticPressure; calcTotal yes; }
    "forces(Incompressible|Compressible)?" { type forces; }
    "forceCoeffs(Incompressible|Compressible)?" { type forceCoeffs; }
)";

/// What openfoam.com fills in where openfoam.org demands an argument.
constexpr std::string_view comDefaults = R"(
    "staticPressure|totalPressureIncompressible" { rhoInf 1.2; }
    forcesCompressible { CofR (0 0 0); }
    forcesIncompressible { CofR (0 0 0); rhoInf 1.225; }
    forceCoeffsIncompressible
    {
        CofR (0 0 0); magUInf 20; lRef 1; Aref 1; liftDir (0 0 1); dragDir (1 0 0);
    }
    forceCoeffsCompressible { $forceCoeffsIncompressible; rhoInf 1.225; }
)";

std::optional<std::string> textOf(std::string_view templates, const std::string& name)
{
    const accounting::Pause ours;
    const Dictionary known = Dictionary::parse(templates, "templates");
    const Dictionary* found = known.findDictionary(name);
    return found != nullptr ? std::optional(toString(*found)) : std::nullopt;
}

/// Entries that the user did not write, and so cannot have left over.
Dictionary implied(std::string text, const Location& where)
{
    std::ranges::replace(text, '\n', ' '); // So that any fault is reported on the call's line.
    Dictionary entries = Dictionary::parseAt(text, where);
    entries.ignoreRest();
    return entries;
}

Dictionary defaultsOf(const Case& files, const std::string& name, const Location& where)
{
    if (auto own = files.readIfPresent("system/" + name)) {
        own->remove("FoamFile");
        // Such a file may hold its settings bare, or within one dictionary.
        const bool wrapped = own->entries().size() == 1 && own->entries()[0].isDictionary();
        return wrapped ? own->entries()[0].dictionary() : *own;
    }
    std::string text = textOf(shorthands, name).value_or("writeControl writeTime;");
    if (files.dialect().fork == Fork::com) {
        text += textOf(comDefaults, name).value_or("");
    }
    return implied(text, where);
}

Token textToken(Token::Kind kind, const std::string& text, const Location& where)
{
    return {.kind = kind, .line = where.line, .text = text};
}

/// The arguments without a name, and those named `field` or `fields`, all go into one list. The
/// first is also the `field`, since a type reads one keyword or the other.
void setFields(Dictionary& settings, const FunctionCall& call, const Location& where)
{
    std::string fields;
    for (const std::string& argument : call.arguments) {
        fields += " " + argument;
    }
    for (const std::string_view key : {"field", "fields"}) {
        if (const Entry* entry = call.settings.findExact(key)) {
            const std::span<const Token> tokens = entry->tokens();
            const bool bracketed = tokens.size() > 1 && tokens.front().is('(');
            for (const Token& token : bracketed ? tokens.subspan(1, tokens.size() - 2) : tokens) {
                fields += " " + toString(token);
            }
        }
    }
    const Entry list = implied("fields (" + fields + ");", where).entries().front();
    if (const std::vector<Entry> items = list.list(); !items.empty()) {
        const Entry& first = items.front();
        const std::string name = first.isDictionary() ? first.key() : first.as<std::string>();
        const Entry field("field", where, {textToken(Token::Kind::word, name, where)});
        accounting::noteRead(field);
        settings.set(list);
        settings.set(field);
    }
}

Request expand(const Case& files, const Entry& entry, FunctionCall call)
{
    const Location where = entry.location();
    std::erase(call.name, '"');
    std::string name = entry.key();
    std::erase_if(name, [](char c) { return c == '"' || (c >= 0 && c <= ' '); });

    const Dictionary defaults = defaultsOf(files, call.name, where);
    Dictionary settings(call.name, defaults.location(), files.sharedDialect());
    for (const Dictionary* source : {&defaults, &std::as_const(call.settings)}) {
        for (const Entry& setting : source->entries()) {
            settings.merge(setting);
        }
    }
    setFields(settings, call, where);
    if (!settings.has("type")) {
        settings.set(Entry("type", where, {textToken(Token::Kind::word, call.name, where)}));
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
        const auto replaced = std::ranges::find(requests, request.name, &Request::name);
        if (replaced != requests.end()) {
            replaced->settings.ignoreRest();
            requests.erase(replaced);
        }
        if (request.settings.get("enabled", true)) {
            requests.push_back(request);
        } else {
            request.settings.ignoreRest();
        }
    } catch (const InputError& error) {
        accounting::noteHarmless(entry);
        log::warning(fmt::format("{} (this function object is left out)", error.what()));
    }
}

} // namespace

std::vector<Request> readRequests(const Case& files)
{
    std::vector<Request> requests;
    Dictionary controlDict = files.read("system/controlDict");
    Dictionary separate;
    if (const Entry* other = controlDict.find("functionsFrom")) {
        if (const Entry* own = controlDict.find("functions")) {
            accounting::noteHarmless(*own);
        }
        const auto name = other->as<std::string>();
        const accounting::Pause glance; // It may be another controlDict.
        controlDict = name == "none" ? Dictionary() : files.read(name);
    } else {
        separate = files.readIfPresent("system/functions").value_or(Dictionary());
    }
    separate.ignore({"libs", "errors", "useNamePrefix"});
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
