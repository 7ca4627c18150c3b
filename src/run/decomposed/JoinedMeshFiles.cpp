// Writes a joined mesh as a polyMesh directory.
#include "core/OutputFile.hpp"
#include "core/io/Staging.hpp"
#include "mesh/moving/MovingMesh.hpp"
#include "run/decomposed/JoinedMesh.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <map>

namespace couplet {

namespace {

void writeMeshFile(const std::string& path, std::string_view className, bool binary,
                   const std::function<void(OutputFile&)>& fill)
{
    OutputFile file(path, {.binary = binary});
    file.header(className, path.substr(path.rfind('/') + 1));
    fill(file);
    file.close();
}

void writeBoundary(const JoinedMesh& mesh, OutputFile& file)
{
    file.text(fmt::format("{}\n(\n", mesh.whole.patches.size()));
    for (const Patch& patch : mesh.whole.patches) {
        Dictionary settings = mesh.boundary.subDictionary(patch.name);
        settings.remove("nFaces");
        settings.remove("startFace");
        file.beginDictionary(patch.name);
        file.entries(settings);
        file.entry("nFaces", std::to_string(patch.size));
        file.entry("startFace", std::to_string(patch.start));
        file.endDictionary();
    }
    file.text(")\n");
}

/// The members of a zone or set in the whole mesh, each with its entry of a flipMap.
class Members
{
public:
    explicit Members(bool ofFaces) : ofFaces_(ofFaces) {}

    template <class Number>
    void add(const ProcessorMesh& processor, const std::vector<Number>& labels,
             const Location& where, std::span<const double> flips = {})
    {
        for (std::size_t n = 0; n < labels.size(); ++n) {
            const auto own = static_cast<Index>(labels[n]);
            if (own < 0 || own >= (ofFaces_ ? std::ssize(processor.faces) : processor.cells)) {
                throw InputError(where, fmt::format("the label {} is out of range", own));
            }
            const bool isFlipped = n < flips.size() && (flips[n] != 0) != processor.isReversed[own];
            members_.emplace(ofFaces_ ? processor.faces[own] : processor.firstCell + own,
                             isFlipped);
        }
    }

    /// Of the labels, or of the flipMap.
    std::string text(bool flips = false) const
    {
        std::string list = fmt::format("{}\n(\n", members_.size());
        for (const auto& [label, isFlipped] : members_) {
            list += fmt::format("{}\n", flips ? Index{isFlipped} : label);
        }
        return list + ")";
    }

private:
    bool ofFaces_;
    std::map<Index, bool> members_;
};

void writeZones(const JoinedMesh& mesh, const Case& files, const std::string& directory,
                const std::string& kind)
{
    std::map<std::string, Members> zones;
    for (const ProcessorMesh& processor : mesh.processors) {
        const std::string name =
            fmt::format("{}/{}/{}Zones", processor.folder, meshDirectory, kind);
        const Dictionary own =
            files.has(name) ? ListFile(files, name).readNamedDictionaries() : Dictionary();
        for (const Entry& zone : own.entries()) {
            const Dictionary& lists = zone.dictionary();
            zones.try_emplace(zone.key(), kind == "face")
                .first->second.add(processor, lists.get<std::vector<double>>(kind + "Labels"),
                                   zone.location(), lists.get("flipMap", std::vector<double>{}));
        }
    }
    if (zones.empty()) {
        return;
    }
    writeMeshFile(fmt::format("{}/{}Zones", directory, kind), "regIOobject", false,
                  [&](OutputFile& file) {
                      file.text(fmt::format("{}\n(\n", zones.size()));
                      for (const auto& [name, members] : zones) {
                          file.beginDictionary(name);
                          file.entry("type", kind + "Zone");
                          file.entry(kind + "Labels", "List<label> " + members.text());
                          if (kind == "face") {
                              file.entry("flipMap", "List<bool> " + members.text(true));
                          }
                          file.endDictionary();
                      }
                      file.text(")\n");
                  });
}

void writeCellSets(const JoinedMesh& mesh, const Case& files, const std::string& directory)
{
    std::map<std::string, Members> sets;
    for (const ProcessorMesh& processor : mesh.processors) {
        const std::string folder = fmt::format("{}/{}/sets/", processor.folder, meshDirectory);
        std::error_code none;
        for (const auto& item : std::filesystem::directory_iterator(files.path(folder), none)) {
            const std::string name = withoutGz(item.path().filename());
            if (ListFile file(files, folder + name);
                file.header().get<std::string>("class", "") == "cellSet") {
                sets.try_emplace(name, false)
                    .first->second.add(processor, file.readLabels(), {folder + name});
            }
        }
    }
    for (const auto& [name, members] : sets) {
        makeDirectory(directory + "/sets");
        writeMeshFile(fmt::format("{}/sets/{}", directory, name), "cellSet", false,
                      [text = members.text()](OutputFile& file) { file.text(text + "\n"); });
    }
}

} // namespace

void JoinedMesh::write(const Case& files, const std::string& directory) const
{
    makeDirectory(directory);
    writeMeshFile(directory + "/points", "vectorField", true,
                  [&](OutputFile& file) { file.list(numbersOf(whole.points), 3); });
    writeMeshFile(directory + "/faces", "faceCompactList", true, [&](OutputFile& file) {
        file.list(whole.faces.offsets);
        file.list(whole.faces.points);
    });
    writeMeshFile(directory + "/owner", "labelList", true,
                  [&](OutputFile& file) { file.list(whole.owner); });
    writeMeshFile(directory + "/neighbour", "labelList", true,
                  [&](OutputFile& file) { file.list(whole.neighbour); });
    writeMeshFile(directory + "/boundary", "polyBoundaryMesh", false,
                  [&](OutputFile& file) { writeBoundary(*this, file); });
    writeZones(*this, files, directory, "cell");
    writeZones(*this, files, directory, "face");
    writeCellSets(*this, files, directory);
}

} // namespace couplet
