#include "core/Process.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <sstream>
#include <string_view>
#include <system_error>

#include <fcntl.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

namespace couplet {

namespace {

std::vector<char*> nullTerminated(std::vector<std::string>& words)
{
    std::vector<char*> pointers(words.size() + 1, nullptr);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    return pointers;
}

void inheritEnvironment(std::vector<std::string>& environment)
{
    const auto given = std::ssize(environment);
    for (char** variable = environ; *variable != nullptr; ++variable) {
        const std::string_view text = *variable;
        const std::string_view name = text.substr(0, text.find('=') + 1);
        if (std::none_of(environment.begin(), environment.begin() + given,
                         [&](const std::string& own) { return own.starts_with(name); })) {
            environment.emplace_back(text);
        }
    }
}

std::string readToEnd(int descriptor)
{
    std::string text;
    std::array<char, 4096> buffer{};
    for (;;) {
        const ssize_t count = read(descriptor, buffer.data(), buffer.size());
        if (count > 0) {
            text.append(buffer.data(), count);
        } else if (count == 0 || errno != EINTR) {
            return text;
        }
    }
}

} // namespace

std::string findProgram(const std::string& name)
{
    const char* path = std::getenv("PATH");
    std::istringstream folders(std::string(path != nullptr ? path : "") + ":/usr/bin");
    for (std::string file; std::getline(folders, file, ':');) {
        if (file.empty()) {
            continue;
        }
        file.append("/").append(name);
        struct stat status = {};
        if (stat(file.c_str(), &status) == 0 && S_ISREG(status.st_mode)
            && access(file.c_str(), X_OK) == 0) {
            return file;
        }
    }
    return {};
}

ProcessResult runProcess(std::vector<std::string> command, std::vector<std::string> environment,
                         const std::string& directory)
{
    inheritEnvironment(environment);
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
        throw std::system_error(errno, std::generic_category(), "cannot run " + command.at(0));
    }

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addchdir_np(&actions, directory.c_str());
    pid_t child = 0;
    const int error =
        posix_spawn(&child, command.at(0).c_str(), &actions, nullptr,
                    nullTerminated(command).data(), nullTerminated(environment).data());
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);

    ProcessResult result{0, readToEnd(ends[0])};
    close(ends[0]);
    if (error != 0) {
        throw std::system_error(error, std::generic_category(), "cannot run " + command[0]);
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    return result;
}

} // namespace couplet
