#include "core/CommandLine.hpp"

#include "core/Error.hpp"
#include "core/Log.hpp"
#include "core/code/Snippet.hpp"
#include "core/parallel/Ranks.hpp"

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/positional_options.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <span>

namespace couplet {

namespace {

namespace po = boost::program_options;
using Options = std::vector<CommandLine::Option>;

Options allOptions(const CommandLine::Usage& usage)
{
    Options options{{.name = "case", .value = "DIR", .help = "the case, if not this directory"}};
    options.insert(options.end(), usage.options.begin(), usage.options.end());
    options.push_back({.name = "allowCode", .help = "compile and run the C++ that the case holds"});
    options.push_back({.name = "help", .help = "show this text"});
    options.push_back({.name = "version", .help = "show the version"});
    return options;
}

CommandLine parse(const std::string& program, std::span<char*> arguments,
                  const CommandLine::Usage& usage)
{
    po::options_description described;
    po::positional_options_description positional;
    std::vector<std::string> names;
    for (const CommandLine::Option& option : allOptions(usage)) {
        described.add_options()(option.name.c_str(), new po::untyped_value(option.value.empty()));
        names.push_back("-" + option.name);
    }
    if (!usage.argument.empty()) {
        described.add_options()(usage.argument.c_str(), new po::untyped_value());
        positional.add(usage.argument.c_str(), 1);
    }
    namespace style = po::command_line_style;
    std::vector<std::pair<std::string, std::string>> given;
    try {
        const po::parsed_options parsed =
            po::command_line_parser(std::vector<std::string>(arguments.begin(), arguments.end()))
                .options(described)
                .positional(positional)
                .style((style::default_style | style::allow_long_disguise) & ~style::allow_guessing
                       & ~style::allow_sticky)
                .run();
        for (const po::option& option : parsed.options) {
            given.emplace_back(option.string_key, option.value.empty() ? "" : option.value.front());
        }
    } catch (const po::unknown_option& error) {
        throw InputError({.file = program}, unknownName("option", error.get_option_name(), names));
    } catch (const po::too_many_positional_options_error&) {
        throw InputError({.file = program}, "a word on the command line belongs to no option. Name "
                                            "a case with -case DIR, or see -help");
    } catch (const po::error& error) {
        throw InputError({.file = program}, fmt::format("{}. See -help", error.what()));
    }
    return CommandLine(std::move(given));
}

void printHelp(const std::string& program, const CommandLine::Usage& usage)
{
    log::line(
        fmt::format("Usage: {} [options] {}\n\n{}\n", program, usage.argument, usage.summary));
    for (const CommandLine::Option& option : allOptions(usage)) {
        log::line(fmt::format("  {:<22} {}", "-" + option.name + " " + option.value, option.help));
    }
}

int report(int status, std::string_view message)
{
    if (world() != nullptr) {
        world()->fail(status, message);
    }
    stopMpi();
    if (!isFirstRank()) {
        return 0; // A launcher would kill the first copy before that has given the cause.
    }
    log::error(message);
    return status;
}

} // namespace

std::optional<std::string> CommandLine::find(std::string_view name) const
{
    const auto found = std::ranges::find(given_.rbegin(), given_.rend(), name,
                                         &std::pair<std::string, std::string>::first);
    return found == given_.rend() ? std::nullopt : std::optional(found->second);
}

std::string_view version()
{
    return COUPLET_VERSION;
}

int runApplication(int argc, char** argv, const CommandLine::Usage& usage,
                   const std::function<void(const CommandLine&)>& body)
{
    std::string heading; // Of an error, for the tools that look for it.
    try {
        const std::string path = argv[0];
        const std::string program = path.substr(path.rfind('/') + 1);
        const CommandLine command = parse(program, std::span(argv + 1, argc - 1), usage);
        heading = command.has("as") || command.has("foamOutput") ? "\n--> FOAM FATAL ERROR:\n" : "";
        if (command.has("help")) {
            printHelp(program, usage);
        } else if (command.has("version")) {
            log::line(fmt::format("{} (Couplet) {}", program, version()));
        } else if (!usage.argument.empty() && !command.has(usage.argument)) {
            return report(1, fmt::format("{}: {} is missing. See -help", program, usage.argument));
        } else {
            if (command.has("allowCode")) {
                allowCode();
            }
            if (command.has("parallel")) {
                startMpi();
            } else {
                refuseCopies(
                    program,
                    std::ranges::count(usage.options, "parallel", &CommandLine::Option::name) > 0);
            }
            body(command);
            stopMpi();
        }
        return 0;
    } catch (const Divergence& error) {
        return report(2, heading + error.what());
    } catch (const std::bad_alloc&) {
        return report(1, heading + "The case needs more memory than there is.");
    } catch (const std::exception& error) {
        return report(1, heading + error.what());
    }
}

} // namespace couplet
