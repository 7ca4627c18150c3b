// Stands in for the solver of OpenFOAM's by whose name it is called. It chooses one of our
// programs, and becomes that.
#include "core/Log.hpp"
#include "core/io/Process.hpp"
#include "core/time/TimeSelection.hpp"
#include "run/input/Application.hpp"
#include "run/input/OpenCase.hpp"
#include "run/input/Unsupported.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <sstream>

namespace couplet {

namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

fs::path self()
{
    return fs::canonical("/proc/self/exe");
}

/// This one lies in openfoam/ of a build, or in lib/couplet/openfoam/ of an installation.
std::string ourProgram(const std::string& name)
{
    const fs::path beside = self().parent_path().parent_path() / "bin" / name;
    return fs::exists(beside) ? beside
                              : (self().parent_path() / "../../../bin" / name).lexically_normal();
}

/// The first of that name after our own folder on the PATH.
std::string theirProgram(const std::string& name)
{
    const char* path = std::getenv("PATH");
    std::istringstream folders(path != nullptr ? path : "");
    std::string found;
    for (std::string folder; std::getline(folders, folder, ':');) {
        const fs::path program = fs::path(folder) / name;
        if (std::error_code absent; fs::equivalent(program, self(), absent)) {
            found.clear();
        } else if (found.empty() && access(program.c_str(), X_OK) == 0) {
            found = program;
        }
    }
    return found;
}

[[noreturn]] void become(Words command)
{
    std::vector<char*> words;
    std::ranges::transform(command, std::back_inserter(words),
                           [](std::string& word) { return word.data(); });
    words.push_back(nullptr);
    execv(words.front(), words.data());
    throw InputError({command.front()}, "cannot start this program");
}

/// Takes an option out of the words. Returns its value, or empty text for one that has none.
std::optional<std::string> take(Words& words, std::string_view option, bool hasValue)
{
    const auto found = std::ranges::find(words, option);
    if (found == words.end() || (hasValue && found + 1 == words.end())) {
        return std::nullopt;
    }
    std::string value = hasValue ? found[1] : "";
    words.erase(found, found + (hasValue ? 2 : 1));
    return value;
}

std::optional<std::string> peek(Words words, std::string_view option, bool hasValue = false)
{
    return take(words, option, hasValue);
}

bool hasProcessors(const Case& files)
{
    return std::ranges::any_of(fs::directory_iterator(files.directory()),
                               [](const fs::directory_entry& item) {
                                   const std::string name = item.path().filename();
                                   return name == "processor0" || name.starts_with("processors");
                               });
}

/// Ours, with its arguments.
Words chooseCommand(const std::string& name, Words words)
{
    take(words, "-decomposeParDict", true);
    if (peek(words, "-fileHandler", true) == "uncollated") {
        take(words, "-fileHandler", true);
    }
    std::string program = name == "potentialFoam" ? "potentialFlow" : "simpleC";
    std::string solver = take(words, "-solver", true).value_or(name);
    if (!peek(words, "-help") && !peek(words, "-version")) {
        Case files(peek(words, "-case", true).value_or("."));
        solver = solver == "foamRun" ? files.read("system/controlDict").get<std::string>("solver")
                                     : solver;
        const log::Silence quiet;
        actAs(files, solver);
        program = name == "potentialFoam" || looksSteady(files) ? program : "piso";
        if (peek(words, "-parallel") && hasProcessors(files)) {
            words.emplace_back("-decomposed");
        }
    }
    words.insert(words.begin(), {ourProgram(program), "-as", solver});
    return words;
}

/// Why we would refuse the case. Each of several ranks decides for itself, so those read no mesh.
std::optional<std::string> refusalOf(Words command)
{
    if (!peek(command, "-parallel")) {
        command.emplace_back("-check");
        const ProcessResult result = runProcess(command);
        constexpr std::string_view heading = "FATAL ERROR:\n";
        const std::size_t start = result.output.find(heading);
        return result.status == 0 ? std::nullopt
                                  : std::optional(result.output.substr(
                                        start == std::string::npos ? 0 : start + heading.size()));
    }
    try {
        Case files(peek(command, "-case", true).value_or("."));
        const log::Silence quiet;
        actAs(files, command[2]);
        refuseUnsupported(files.set("system/controlDict", "solveAsIs yes;"));
        return std::nullopt;
    } catch (const InputError& fault) {
        return fmt::format("{}\n", fault.what());
    }
}

void standIn(const std::string& name, Words words)
{
    const char* wish = std::getenv("COUPLET_HAND_OVER");
    const bool handsOver =
        take(words, "-handOver", false) || (wish != nullptr && std::string_view(wish) == "1");
    const Words ours = chooseCommand(name, words);
    const std::optional<std::string> refusal =
        handsOver && !peek(words, "-postProcess") ? refusalOf(ours) : std::nullopt;
    if (!refusal) {
        become(ours);
    }
    words.insert(words.begin(), theirProgram(name));
    if (words.front().empty()) {
        throw InputError({}, fmt::format("{}There is no other {} on the PATH to hand the case to",
                                         *refusal, name));
    }
    log::line(fmt::format("Couplet {} cannot run this case:\n{}So it is handed to {}\n", version(),
                          *refusal, words.front()));
    become(words);
}

} // namespace

} // namespace couplet

int main(int argc, char** argv)
{
    try {
        couplet::standIn(std::filesystem::path(argv[0]).filename(), {argv + 1, argv + argc});
    } catch (const std::exception& error) {
        couplet::log::error(std::string("\n--> FOAM FATAL ERROR:\n") + error.what());
    }
    return 1;
}
