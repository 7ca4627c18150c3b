#include "core/code/Snippet.hpp"

#include "core/Case.hpp"
#include "core/Log.hpp"
#include "core/code/Compiler.hpp"
#include "core/syntax/Lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <utility>

namespace couplet {

namespace {

constexpr const char* permission = "COUPLET_ALLOW_CODE";

/// SnippetHost.hpp and the headers of etc/snippets, as CMake has joined them.
constexpr const char* snippetHeaders =
#include <SnippetHeaders.inc>
    ;

/// The case's own file that a line includes, from the case's folder or that of the including file.
std::optional<std::string> ownHeader(const Case& files, const std::string& line,
                                     const std::string& from)
{
    const std::size_t open = line.find('"');
    const std::size_t close = line.rfind('"');
    const std::string name = open < close ? line.substr(open + 1, close - open - 1) : "";
    for (const std::string& folder : {from.substr(0, from.rfind('/') + 1), std::string()}) {
        if (std::error_code error;
            std::filesystem::is_regular_file(files.path(folder + name), error)) {
            return folder + name;
        }
    }
    return std::nullopt;
}

/// Code, marked with its place. The case's own headers are put in, so that a change to one is
/// compiled. OpenFOAM's are left out, since ours stand for them.
std::string placed(const Case& files, std::istream& lines, const Location& start, int depth = 0)
{
    if (constexpr int deepest = 16; depth > deepest) {
        throw InputError(start, "this file includes itself");
    }
    std::string file = start.file;
    std::erase_if(file,
                  [](char letter) { return letter == '"' || letter == '\\' || letter == '\n'; });
    const auto mark = [&](int line) { return fmt::format("#line {} \"{}\"\n", line, file); };
    int number = std::max(start.line, 1);
    std::string text = mark(number);
    for (std::string line; std::getline(lines, line); ++number) {
        const bool includes =
            trimmed(line).starts_with("#include")
            && (line.find('"') != std::string::npos || line.find(".H>") != std::string::npos);
        if (const auto header = includes ? ownHeader(files, line, start.file) : std::nullopt) {
            std::ifstream contents(files.path(*header));
            text += placed(files, contents, {*header, 1}, depth + 1) + mark(number + 1);
        } else {
            text += (includes ? "" : line) + "\n";
        }
    }
    return text;
}

std::string placed(const Case& files, const Entry* entry)
{
    if (entry == nullptr) {
        return {};
    }
    std::istringstream lines(entry->as<std::string>());
    return placed(files, lines, {entry->location().file, entry->tokens().front().line});
}

} // namespace

bool codeIsAllowed()
{
    const char* value = std::getenv(permission);
    return value != nullptr && std::string_view(value) == "1";
}

void allowCode()
{
    setenv(permission, "1", 1);
}

void Snippet::requirePermission(const Location& where, const Use& use)
{
    if (!codeIsAllowed()) {
        throw InputError(where,
                         fmt::format("{} is not supported without -allowCode, which compiles "
                                     "and runs the case's C++. Give that flag if you trust "
                                     "the case, or use {}",
                                     use.what, use.instead));
    }
}

Snippet::Snippet(const Case& files, const Dictionary& settings, const Entry& code, const Use& use)
    : where_(code.location())
{
    requirePermission(where_, use);
    settings.ignore({"name", "redirectType", "codeOptions", "codeLibs", "verbose"});
    const std::string source =
        fmt::format("{0}\n{1}\nnamespace Foam {{\n{2}\n"
                    "struct Snippet : {3} {{\nusing Base = {3};\nusing "
                    "Base::Base;\nusing Base::operator=;\n{4}\n"
                    "void run() {{\n{5}}}\n}};\n}}\n"
                    "extern \"C\" [[gnu::visibility(\"default\")]] void "
                    "runSnippet(couplet::SnippetCall& call)\n"
                    "{{ Foam::runSnippet<Foam::Snippet>(call); }}\n",
                    snippetHeaders, placed(files, settings.find("codeInclude")),
                    placed(files, settings.find("localCode")), use.base,
                    placed(files, settings.find("codeData")), placed(files, &code));
    function_ = reinterpret_cast<void (*)(SnippetCall&)>(
        compileAndLoad(source, "runSnippet", files.path("dynamicCode"), where_));
}

void Snippet::run(SnippetCall& call)
{
    function_(call);
    std::istringstream lines(std::exchange(call.printed, {}));
    if (std::exchange(printedAt_, call.time) != call.time) {
        for (std::string line; std::getline(lines, line);) {
            log::line(line);
        }
    }
}

std::vector<std::string> CaseHost::patchNames() const
{
    CaseHost::fail("there is no mesh here");
}

std::vector<double> CaseHost::numbers(Ask /*what*/, int /*patch*/, const std::string& /*field*/,
                                      int /*components*/) const
{
    CaseHost::fail("there is no mesh here");
}

std::vector<double> CaseHost::setting(const std::vector<std::string>& path) const
{
    const std::string& file = path.front();
    Dictionary scope =
        file.empty() ? settings_
                     : files_.read((files_.has("system/" + file) ? "system/" : "constant/") + file);
    for (const std::string& key : std::span(path).subspan(1, path.size() - 2)) {
        scope = Dictionary(scope.subDictionary(key));
    }
    const Entry* entry = scope.find(path.back());
    if (entry == nullptr) {
        return {};
    }
    const Entry last = entry->items().back();
    return last.isList() ? last.as<std::vector<double>>() : std::vector{last.as<double>()};
}

void CaseHost::fail(const std::string& message) const
{
    throw InputError(where_, "in this code: " + message);
}

StreamHostMaker& streamHostMaker()
{
    static StreamHostMaker maker = [](const Case& files, const Dictionary& settings,
                                      const Location& where) {
        return std::make_unique<CaseHost>(files, settings, where);
    };
    return maker;
}

std::string runCodeStream(const Case& files, const Dictionary& settings, const Dictionary& around)
{
    const Snippet::Use use{
        .base = "codeStream", .what = "#codeStream", .instead = "#eval or exprFixedValue"};
    Snippet::requirePermission(settings.location(), use);
    const Entry& code = settings.at("code");
    const std::unique_ptr<SnippetHost> host = streamHostMaker()(files, around, code.location());
    SnippetCall call{.host = host.get()};
    Snippet(files, settings, code, use).run(call);
    return call.text;
}

} // namespace couplet
