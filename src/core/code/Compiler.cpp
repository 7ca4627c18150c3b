#include "core/code/Compiler.hpp"

#include "core/io/Process.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <memory>
#include <sstream>

#include <dlfcn.h>
#include <sys/file.h>

namespace couplet {

namespace {

namespace fs = std::filesystem;

std::string contentsOf(const fs::path& file)
{
    std::ostringstream text;
    text << std::ifstream(file, std::ios::binary).rdbuf();
    return text.str();
}

/// The same code stands at another line once a field has been written.
std::string withoutPlaces(const std::string& source)
{
    std::istringstream lines(source);
    std::string text;
    for (std::string line; std::getline(lines, line);) {
        text += line.starts_with("#line ") ? "" : line + "\n";
    }
    return text;
}

/// The first error, at the first line of the user's file that the compiler names for it.
InputError firstError(const std::string& source, const std::string& output, const Location& where)
{
    const auto marks = [&](const std::string& file) {
        return source.find(" \"" + file + "\"\n") != std::string::npos;
    };
    std::istringstream lines(output);
    Location place;
    std::string cause;
    for (std::string line; (cause.empty() || place.line == 0) && std::getline(lines, line);) {
        const std::string file = line.substr(0, line.find(':'));
        if (place.line == 0 && file.size() < line.size() && marks(file)) {
            place = {file, static_cast<int>(std::strtol(&line[file.size() + 1], nullptr, 10))};
        }
        if (const std::size_t mark = line.find("error: ");
            cause.empty() && mark != std::string::npos) {
            cause = line.substr(mark + std::string_view("error: ").size());
        }
    }
    return {place.line > 0 ? place : where,
            fmt::format("the code does not compile: {}. docs/code.md lists what it may use",
                        cause.empty() ? output : cause)};
}

void compile(const std::string& source, const fs::path& stem, const Location& where)
{
    const char* chosen = std::getenv("CXX");
    const std::string compiler = chosen != nullptr && chosen[0] == '/'
                                     ? chosen
                                     : findProgram(chosen != nullptr ? chosen : "c++");
    if (compiler.empty()) {
        throw InputError(where, "this code needs a C++ compiler: c++ on the PATH, or that of CXX");
    }
    const std::string name = stem.filename();
    fs::remove(stem.string() + ".so");
    std::ofstream(stem.string() + ".cpp", std::ios::binary) << source;
    const ProcessResult result =
        runProcess({compiler, "-std=c++17", "-O1", "-w", "-fPIC", "-shared", "-fvisibility=hidden",
                    name + ".cpp", "-o", name + ".part"},
                   {"LC_ALL=C"}, stem.parent_path());
    if (result.status != 0) {
        fs::remove(stem.string() + ".cpp");
        throw firstError(source, result.output, where);
    }
    fs::rename(stem.string() + ".part", stem.string() + ".so");
}

} // namespace

void* compileAndLoad(const std::string& source, const char* symbol, const std::string& folder,
                     const Location& where)
{
    const std::string key = withoutPlaces(source);
    const fs::path stem =
        fs::path(folder) / fmt::format("couplet{:016x}", std::hash<std::string>{}(key));
    const std::string library = stem.string() + ".so";
    const auto isReady = [&] {
        return fs::exists(library) && withoutPlaces(contentsOf(stem.string() + ".cpp")) == key;
    };
    if (!isReady()) {
        // The ranks of a parallel run take turns, so that only the first compiles.
        std::error_code ignored;
        fs::create_directories(folder, ignored);
        const std::unique_ptr<std::FILE, int (*)(std::FILE*)> lock(
            std::fopen((folder + "/lock").c_str(), "we"), std::fclose);
        if (!lock) {
            throw InputError(where, "cannot write to " + folder + ", where this code is compiled");
        }
        flock(fileno(lock.get()), LOCK_EX);
        if (!isReady()) {
            compile(source, stem, where);
        }
    }
    void* handle = dlopen(library.c_str(), RTLD_NOW);
    void* address = handle != nullptr ? dlsym(handle, symbol) : nullptr;
    if (address == nullptr) {
        throw InputError(where, fmt::format("cannot load this code: {}", dlerror()));
    }
    return address;
}

} // namespace couplet
