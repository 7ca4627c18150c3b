// Makes a folder with a small working solver, its build files and a case to test it on.
#include "core/CommandLine.hpp"
#include "core/Error.hpp"
#include "core/Log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace couplet {
namespace {

namespace fs = std::filesystem;

using Replacements = std::vector<std::pair<std::string, std::string>>;

std::string replaced(std::string text, const Replacements& replacements)
{
    for (const auto& [from, to] : replacements) {
        for (auto at = text.find(from); at != std::string::npos;
             at = text.find(from, at + to.size())) {
            text.replace(at, from.size(), to);
        }
    }
    return text;
}

void copyReplacing(const fs::path& from, const fs::path& to, const Replacements& replacements)
{
    fs::create_directories(to);
    for (const fs::directory_entry& item : fs::directory_iterator(from)) {
        const fs::path copy = to / replaced(item.path().filename(), replacements);
        if (item.is_directory()) {
            copyReplacing(item.path(), copy, replacements);
            continue;
        }
        std::ostringstream text;
        text << std::ifstream(item.path()).rdbuf();
        if (!(std::ofstream(copy) << replaced(text.str(), replacements) << std::flush)) {
            throw InputError({copy}, "cannot write this file");
        }
    }
}

/// The name becomes that of a file, a CMake target and a word in controlDict.
void checkName(const std::string& name)
{
    const auto isAllowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    if (name.empty() || std::isalpha(static_cast<unsigned char>(name.front())) == 0
        || !std::ranges::all_of(name, isAllowed)) {
        throw InputError({name}, "a solver's name is a letter, then letters, digits or _");
    }
    for (const std::string_view reserved :
         {"all", "clean", "help", "install", "test", "testCase"}) {
        if (name == reserved) {
            throw InputError({name}, "the build keeps this name for itself. Choose another");
        }
    }
}

void makeSolver(const CommandLine& command)
{
    fs::path folder =
        (fs::path(command.caseDirectory()) / *command.find("NAME")).lexically_normal();
    if (!folder.has_filename()) {
        folder = folder.parent_path();
    }
    const std::string name = folder.filename();
    checkName(name);
    if (fs::exists(fs::symlink_status(folder))) {
        throw InputError({folder}, "this is already there, and is left as it is");
    }

    const fs::path prefix = fs::canonical("/proc/self/exe").parent_path().parent_path();
    const fs::path shared = prefix / "share/couplet";
    copyReplacing(shared / "solverTemplate", folder, {{"mySolver", name}, {"@PREFIX@", prefix}});
    for (const char* part : {"0", "constant", "system"}) {
        copyReplacing(shared / "tutorials/cavity" / part, folder / "case" / part,
                      {{"simpleC;", name + ";"}, {"cells   128;", "cells   32;"}});
    }
    log::line(fmt::format("The algorithm is in {0}/{1}.cpp. To build and test it:\n\n"
                          "    cd '{0}'\n"
                          "    cmake -B build && cmake --build build && ctest --test-dir build",
                          folder.native(), name));
}

} // namespace
} // namespace couplet

int main(int argc, char** argv)
{
    return couplet::runApplication(
        argc, argv,
        {.summary = "Makes the folder NAME, with a working solver of that name and a test case.",
         .argument = "NAME"},
        couplet::makeSolver);
}
