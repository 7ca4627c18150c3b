// Writes stored times as compressed .vtu files, and a .pvd file that makes a series of them.
#include "core/Log.hpp"
#include "core/io/Staging.hpp"
#include "core/time/TimeSelection.hpp"
#include "postProcessing/Table.hpp"
#include "visual/Page.hpp"
#include "visual/StoredCase.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace couplet {

namespace {

namespace fs = std::filesystem;

/// Zero if the mesh is to stay as it is.
int sectorCount(const CommandLine& command, const StoredCase& stored)
{
    const std::optional<std::string> given = command.find("revolve");
    if (!given) {
        return 0;
    }
    const double count = parseNumber(*given, "-revolve");
    if (count < 3 || count > 3600 || count != std::floor(count)) {
        throw InputError({"-revolve"}, "the number of sectors must be whole, from 3 to 3600");
    }
    if (!stored.wedge()) {
        throw InputError({"-revolve"}, "the mesh is not a wedge");
    }
    return static_cast<int>(count);
}

/// Returns its lines of the .pvd file.
std::string writeTime(const StoredCase& stored, std::span<const FieldFile> fields, int sectors,
                      const TimeDirectory& time, const std::string& output)
{
    const Stage stage(output);
    const std::string staged = stage.path() + "/time";
    fs::create_directories(staged + "/boundary");
    std::string lines;
    int part = 0;
    const auto write = [&](const Piece& piece, const std::string& folder) {
        const std::string file = fmt::format("/{}{}.vtu", folder, asFileName(piece.name));
        writeVtu(sectors > 0 ? revolved(piece, *stored.wedge(), sectors) : piece, staged + file);
        lines += fmt::format("<DataSet timestep=\"{}\" part=\"{}\" name=\"{}\" file=\"{}\"/>\n",
                             time.time, part++, escaped(piece.name), escaped(time.name + file));
    };
    write(stored.interior(fields), "");
    for (std::size_t n = 0; n < stored.mesh().patches.size(); ++n) {
        const Patch& patch = stored.mesh().patches[n];
        if (patch.size > 0 && patch.kind != PatchKind::empty && patch.kind != PatchKind::wedge) {
            write(stored.patch(n, fields), "boundary/");
        }
    }
    publishDirectory(staged, output + "/" + time.name);
    return lines;
}

void convert(const CommandLine& command)
{
    const Case files(command.caseDirectory());
    const std::vector<TimeDirectory> times = selectTimes(files, command);
    StoredCase stored(files);
    const int sectors = sectorCount(command, stored);
    const std::vector<std::string> names = splitList(command.find("fields").value_or(""));
    const std::string output = command.find("output").value_or(files.path("VTK"));
    for (const std::string& name : names) {
        if (std::ranges::none_of(
                times, [&](const auto& time) { return files.has(time.name + "/" + name); })) {
            throw InputError({"-fields"},
                             unknownName("field", name, namesIn(files.path(times.back().name))));
        }
    }

    fs::create_directories(output);
    std::string series;
    for (double done = 0; const TimeDirectory& time : times) {
        log::progress(done++ / static_cast<double>(times.size()), "time " + time.name);
        stored.moveTo(time.name);
        series += writeTime(stored, stored.readFields(time.name, names), sectors, time, output);
    }
    const std::string path =
        fmt::format("{}/{}.pvd", output, fs::path(files.directory()).filename().native());
    writeFile(path,
              fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"
                          "<Collection>\n{}</Collection>\n</VTKFile>\n",
                          series));
    log::line(
        fmt::format("Wrote {} time{} to {}", times.size(), times.size() == 1 ? "" : "s", path));
}

} // namespace

} // namespace couplet

int main(int argc, char** argv)
{
    return couplet::runApplication(
        argc, argv,
        {.summary = "Writes a case's stored times as compressed .vtu files and a .pvd series.",
         .options = couplet::withTimeOptions(
             {{.name = "fields", .value = "LIST", .help = "only these, as in U,p"},
              {.name = "revolve", .value = "N", .help = "turn a wedge into a body of N sectors"},
              {.name = "output", .value = "DIR", .help = "the folder, if not VTK in the case"}})},
        couplet::convert);
}
