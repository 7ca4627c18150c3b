#include "core/syntax/Parser.hpp"

#include "core/code/Snippet.hpp"
#include "core/syntax/Lexer.hpp"
#include "core/syntax/Limits.hpp"
#include "core/syntax/Source.hpp"
#include "core/syntax/Values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <utility>

namespace couplet {
namespace {

namespace fs = std::filesystem;
using Kind = Token::Kind;

/// In the order of Parser::InputMode.
constexpr std::array<std::string_view, 5> modeNames{"merge", "overwrite", "protect", "warn",
                                                    "error"};

bool isInclude(std::string_view name)
{
    return name == "#include" || name == "#includeIfPresent" || name == "#sinclude"
           || name == "#includeEtc" || name == "#sincludeEtc";
}

bool opensCondition(std::string_view name)
{
    return name == "#if" || name == "#ifeq" || name == "#ifEq";
}

/// Gives each kind of constraint patch, through the group of that name, its own condition.
std::string constraintTypes(bool inField)
{
    std::string text;
    for (const std::string_view type :
         {"cyclic", "cyclicAMI", "cyclicACMI", "cyclicSlip", "empty", "nonuniformTransformCyclic",
          "overset", "processor", "processorCyclic", "symmetry", "symmetryPlane", "wedge"}) {
        const bool hasValue = inField && (type.starts_with("processor") || type == "cyclicACMI");
        text +=
            fmt::format("{0} {{ type {0}; {1} }} ", type, hasValue ? "value $internalField;" : "");
    }
    return text;
}

std::optional<std::string> findFile(const std::string& path)
{
    std::error_code error;
    for (const char* suffix : {"", ".gz"}) {
        if (fs::is_regular_file(path + suffix, error)) {
            return path + suffix;
        }
    }
    return std::nullopt;
}

std::optional<std::string> findInEtc(const std::string& name)
{
    for (const auto& [variable, folder] :
         {std::pair{"HOME", "/.OpenFOAM/"}, {"FOAM_ETC", "/"}, {"WM_PROJECT_DIR", "/etc/"}}) {
        if (const char* root = std::getenv(variable)) {
            if (auto file = findFile(root + (folder + name))) {
                return file;
            }
        }
    }
    return findFile("/usr/share/openfoam/etc/" + name);
}

/// What OpenFOAM's template of a model or a constraint holds beside the values that it asks for.
std::string sourceTemplate(const std::string& name)
{
    return fmt::format("type \"{}\"; {}", name == "limitLowPressure" ? "limitPressure" : name,
                       name.starts_with("limit") ? "cellZone all;" : "");
}

std::string refusal(const std::string& text)
{
    const std::string directive = text.substr(0, text.find(' '));
    if (directive == "#codeBlock" || directive == "#codeDict" || directive == "#calcInclude"
        || directive == "#codeInclude") {
        return directive
               + " is not supported. Use #eval, an expression, or #codeStream with -allowCode";
    }
    const std::vector<std::string> known{"#calc",         "#default",
                                         "#elif",         "#else",
                                         "#endif",        "#eval",
                                         "#if",           "#ifeq",
                                         "#include",      "#includeEtc",
                                         "#merge",        "#overwrite",
                                         "#includeFunc",  "#includeIfPresent",
                                         "#inputMode",    "#neg",
                                         "#remove",       "#sinclude",
                                         "#includeModel", "#includeConstraint"};
    if (std::ranges::find(known, directive) != known.end()) {
        return directive + " cannot stand here. Is a \";\" missing before it?";
    }
    return unknownName("directive", directive, known);
}

} // namespace

/// The next token of the branches that the conditions select.
Token Parser::next()
{
    while (true) {
        Token token = readToken(scanner());
        std::vector<int>& conditions = inputs_.back().conditions;
        if (token.kind == Kind::end && !conditions.empty()) {
            throw InputError({scanner().file(), conditions.back()}, "this #if has no #endif");
        }
        if (token.kind != Kind::directive) {
            return token;
        }
        if (opensCondition(token.text)) {
            conditions.push_back(token.line);
            if (!readCondition(token)) {
                skipBranches(false);
            }
        } else if (token.text != "#else" && token.text != "#elif" && token.text != "#endif") {
            return token;
        } else if (conditions.empty()) {
            fail(token, token.text + " has no #if");
        } else if (token.text == "#endif") {
            conditions.pop_back();
        } else {
            skipBranches(true);
        }
    }
}

Token Parser::readArgument(const Token& directive)
{
    const Level level(*this, directive);
    Token token = readToken(scanner());
    std::vector<Token> value;
    if (token.kind != Kind::end && token.kind != Kind::punctuation) {
        append(value, std::move(token));
    }
    if (value.size() != 1 || (!value[0].isText() && value[0].kind != Kind::number)) {
        fail(directive,
             fmt::format("expected a word, a string or a number after {}", directive.text));
    }
    return value[0];
}

bool Parser::readCondition(const Token& directive)
{
    const Token first = readArgument(directive);
    if (directive.text == "#if" || directive.text == "#elif") {
        return first.kind == Kind::number
                   ? first.number != 0
                   : Entry(directive.text, at(directive), {first}).as<bool>();
    }
    const Token second = readArgument(directive);
    return first.kind == Kind::number && second.kind == Kind::number ? first.number == second.number
                                                                     : first.text == second.text;
}

/// Stops after the directive that starts the branch to take, or after the #endif.
void Parser::skipBranches(bool oneWasTaken)
{
    for (int depth = 0; !scanner().atEnd();) {
        const Token token = readToken(scanner());
        if (token.kind != Kind::directive) {
            continue;
        }
        depth += opensCondition(token.text) ? 1 : 0;
        if (token.text == "#endif" && depth-- == 0) {
            inputs_.back().conditions.pop_back();
            return;
        }
        if (depth == 0 && !oneWasTaken
            && (token.text == "#else" || (token.text == "#elif" && readCondition(token)))) {
            return;
        }
    }
}

void Parser::readDirective(const Token& directive)
{
    const Level level(*this, directive);
    const std::string& name = directive.text;
    const auto modeNamed = [](std::string_view word) -> std::optional<InputMode> {
        const auto index = std::ranges::find(modeNames, word) - modeNames.begin();
        return index < std::ssize(modeNames) ? std::optional(static_cast<InputMode>(index))
                                             : std::nullopt;
    };
    if (isInclude(name)) {
        include(directive, [&] { readEntries({}); });
    } else if (name.starts_with("#includeModel ") || name.starts_with("#includeConstraint ")) {
        includeSource(directive);
    } else if (name == "#codeStream") {
        readCodeStream(directive, [&] { readEntries({}); });
    } else if (name == "#remove") {
        readRemoval(directive);
    } else if (name == "#inputMode") {
        const std::string word = readArgument(directive).text;
        const auto mode = modeNamed(word == "default" ? "merge" : word);
        if (!mode) {
            fail(directive,
                 unknownName("input mode", word,
                             std::vector<std::string>(modeNames.begin(), modeNames.end())));
        }
        mode_ = *mode;
    } else if (const auto mode = modeNamed(name == "#default" ? "protect" : name.substr(1))) {
        readEntry(next(), *mode);
    } else {
        // Whoever goes on after the error should not meet the block as an entry.
        if (scanner().peek() == '{') {
            scanner().advance(
                std::min(closingBracket(scanner().rest()), scanner().rest().size() - 1) + 1);
        }
        fail(directive, refusal(name));
    }
}

void Parser::readRemoval(const Token& directive)
{
    const bool listed = scanner().accept('(');
    while (!listed || !scanner().accept(')')) {
        const Token name = readArgument(directive);
        const Entry pattern(name.text, at(name), {}, name.kind == Kind::string);
        const Dictionary before = scopes_.back().dictionary;
        for (const Entry& entry : before.entries()) {
            if (pattern.matches(entry.key())) {
                scopes_.back().dictionary.remove(entry.key());
            }
        }
        if (name.kind == Kind::word && name.text.find('/') != std::string::npos) {
            fail(name, "#remove takes keys of the dictionary in which it stands, not paths");
        }
        if (!listed) {
            return;
        }
    }
}

/// `#includeModel name(key=value)` is the dictionary that constant/name or a template holds, with
/// those values in place of its own. #includeConstraint looks in system/.
void Parser::includeSource(const Token& directive)
{
    const std::string text = expandText(directive, false).substr(directive.text.find(' ') + 1);
    const Token callToken{.kind = Kind::call, .line = directive.line, .text = text};
    const FunctionCall call = Entry(text, at(directive), {callToken}).functionCall().value();
    if (!call.arguments.empty()) {
        fail(directive, fmt::format("write the argument \"{}\" as key=value", call.arguments[0]));
    }
    const std::string name = call.settings.get("name", call.settings.get("funcName", text));

    scopes_.push_back({emptyDictionary(name, at(directive)), name});
    for (const Entry& setting : call.settings.entries()) {
        if (setting.key().find('/') != std::string::npos) {
            fail(directive, fmt::format("a path such as \"{}\" is not supported as an argument",
                                        setting.key()));
        }
        if (setting.key() != "name" && setting.key() != "funcName") {
            scopes_.back().dictionary.set(setting);
        }
    }
    const std::string folder =
        directive.text.starts_with("#includeModel") ? "<constant>/" : "<system>/";
    const InputMode mode = std::exchange(mode_, InputMode::protect);
    if (const auto file = locate(folder + call.name)) {
        readNested(*file, directive, [&] { readEntries({}); });
    } else {
        const Dictionary standard = Dictionary::parseAt(sourceTemplate(call.name), at(directive));
        standard.ignoreRest();
        for (const Entry& entry : standard.entries()) {
            add(entry, mode_);
        }
    }
    mode_ = mode;
    const Token contents = dictionaryToken(scopes_.back().dictionary, directive.line);
    scopes_.pop_back();
    add(Entry(name, at(directive), {contents}, false, ++inputs_.back().entries), mode_);
}

/// A directive inside a value, or the minus sign of `-$a`.
void Parser::appendDirective(std::vector<Token>& value, const Token& directive)
{
    const Level level(*this, directive);
    const std::size_t first = value.size();
    if (isInclude(directive.text) || directive.text == "#codeStream") {
        (this->*(isInclude(directive.text) ? &Parser::include : &Parser::readCodeStream))(
            directive, [&] {
                readHeader();
                for (Token token = next(); token.kind != Kind::end; token = next()) {
                    if (!token.is(';')) {
                        append(value, std::move(token));
                    }
                }
            });
        for (std::size_t i = first; i < value.size(); ++i) {
            value[i].line = directive.line;
        }
    } else if (directive.is('-') || directive.text == "#neg") {
        append(value, readToken(scanner()));
        for (std::size_t i = first; i < value.size(); ++i) {
            if (value[i].kind == Kind::number) {
                value[i] = numberToken(-value[i].number, directive.line);
            } else if (value[i].kind != Kind::punctuation) {
                fail(directive, "only numbers can be negated");
            }
        }
    } else {
        fail(directive, refusal(directive.text));
    }
}

void Parser::include(const Token& directive, const std::function<void()>& readContents)
{
    const std::string name = expandText(readArgument(directive), false);
    const bool fromEtc = directive.text.ends_with("Etc");
    if (fromEtc && name == "caseDicts/setConstraintTypes") {
        const std::string text = constraintTypes(lookUp("internalField", directive).has_value());
        Scanner builtIn(text, name);
        readNested(builtIn, directive, readContents);
    } else if (const auto file = fromEtc ? findInEtc(name) : locate(name)) {
        readNested(*file, directive, readContents);
    } else if (directive.text == "#include" || directive.text == "#includeEtc") {
        fail(directive, fmt::format("cannot find the included file \"{}\"{}", name,
                                    fromEtc ? " in OpenFOAM's etc directory" : ""));
    }
}

void Parser::readCodeStream(const Token& directive, const std::function<void()>& readContents)
{
    if (!scanner().accept('{')) {
        fail(directive, "#codeStream must be followed by a dictionary that holds its code");
    }
    const Dictionary settings = readDictionary(directive, "#codeStream", true);
    settings.ignoreRest();
    if (files_ == nullptr) {
        fail(directive, "#codeStream is not supported outside the files of a case");
    }
    const std::string text = runCodeStream(*files_, settings, scopes_.back().dictionary);
    Scanner written(text, toString(at(directive)) + " (the output of #codeStream)");
    readNested(written, directive, readContents);
}

/// A relative name starts from the directory of the file that is being read.
std::optional<std::string> Parser::locate(const std::string& name) const
{
    fs::path path = fs::path(scanner().file()).parent_path() / name;
    for (const auto& [tag, folder] : {std::pair<std::string_view, std::string>{"<case>/", ""},
                                      {"<system>/", "system/"},
                                      {"<constant>/", "constant/"}}) {
        if (name.starts_with(tag)) {
            path = folder + name.substr(tag.size());
        }
    }
    if (name.starts_with("<etc>/")) {
        return findInEtc(name.substr(name.find('/') + 1));
    }
    // For OpenFOAM "./" is the working directory, which is the case.
    if (name.starts_with("./") && files_ != nullptr && files_->has(name.substr(2))) {
        path = name.substr(2);
    }
    if (name.starts_with("~/")) {
        path = environment("HOME").value_or("") + name.substr(1);
    }
    const auto find = [&](const fs::path& file) {
        return files_ != nullptr ? files_->locate(file.string()) : findFile(file.string());
    };
    // The tidy name is better in messages, but ".." after a link leads elsewhere.
    const auto exact = find(path);
    const auto tidy = find(path.lexically_normal());
    const fs::path root = files_ != nullptr ? files_->directory() : "";
    std::error_code error;
    return exact && !(tidy && fs::equivalent(root / *exact, root / *tidy, error)) ? exact : tidy;
}

void Parser::readNested(const std::string& file, const Token& cause,
                        const std::function<void()>& readContents)
{
    const Source source(files_ != nullptr ? files_->path(file) : file, file);
    Scanner nested(source, file);
    readNested(nested, cause, readContents);
}

void Parser::readNested(Scanner& nested, const Token& cause,
                        const std::function<void()>& readContents)
{
    std::string cycle;
    for (const Input& input : inputs_) {
        if (!cycle.empty() || input.scanner->file() == nested.file()) {
            cycle += input.scanner->file() + " -> ";
        }
    }
    if (!cycle.empty()) {
        fail(cause, "the files include each other: " + cycle + nested.file());
    }
    if (std::ssize(inputs_) > limits::includeDepth) {
        fail(cause, fmt::format("includes are nested more than {} deep", limits::includeDepth));
    }
    if (++includes_ > limits::includes) {
        fail(cause, fmt::format("more than {} files are included", limits::includes));
    }
    // The first reading of a file is no growth, however large the file is.
    if (!included_.insert(nested.file()).second) {
        grow(std::ssize(nested.rest()) / 16, cause);
    }
    inputs_.push_back({&nested});
    try {
        readContents();
    } catch (...) {
        inputs_.pop_back();
        throw;
    }
    inputs_.pop_back();
}

/// For `$file!a`: the file is read with no sight of this one's entries.
Dictionary Parser::readOtherFile(const std::string& file, const Token& cause)
{
    if (const auto known = otherFiles_.find(file); known != otherFiles_.end()) {
        return known->second;
    }
    std::deque<Scope> scopes{{Dictionary("", {file}), ""}};
    scopes_.swap(scopes);
    try {
        readNested(file, cause, [&] { readEntries({}); });
    } catch (...) {
        scopes_.swap(scopes);
        throw;
    }
    scopes_.swap(scopes);
    return otherFiles_[file] = scopes.front().dictionary;
}

} // namespace couplet
