// libFuzzer's target for the readers. An input's first line names a file of the case in the current
// directory, and the rest takes that file's place. Anything but a result or an InputError is a bug.
#include "core/TimeControls.hpp"
#include "fields/FieldFile.hpp"
#include "mesh/MeshReader.hpp"
#include "mesh/PolyMesh.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace couplet {
namespace {

constexpr std::array<std::string_view, 7> replaceable{
    "system/controlDict",        "0/U",
    "constant/polyMesh/points",  "constant/polyMesh/faces",
    "constant/polyMesh/owner",   "constant/polyMesh/neighbour",
    "constant/polyMesh/boundary"};

void attempt(const auto& action)
{
    try {
        action();
    } catch (const InputError&) {
        return;
    }
}

void readValues(const Dictionary& dictionary)
{
    for (const Entry& entry : dictionary.entries()) {
        if (entry.isDictionary()) {
            readValues(entry.dictionary());
        }
        attempt([&] { entry.scalar(dim::kinematicViscosity); });
        attempt([&] { entry.as<int>(); });
        attempt([&] { entry.as<Dimensions>(); });
        attempt([&] { entry.list(); });
        entry.matches("UFinal");
    }
}

void read(const Case& files, const PolyMesh& mesh, const std::string& file)
{
    if (file.starts_with("system/")) {
        const Dictionary dictionary = files.read(file);
        readValues(dictionary);
        TimeControls::read(dictionary);
    } else if (file.starts_with("0/")) {
        FieldFile::read(files, file, FieldClass::volVector, mesh.cells, mesh.patches);
    } else {
        readMesh(files);
    }
}

} // namespace
} // namespace couplet

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size)
{
    using namespace couplet;
    static const Case files(".");
    static const PolyMesh mesh = PolyMesh::read(files);

    const std::string_view input(data, size);
    const std::string file(input.substr(0, input.find('\n')));
    if (file.size() == size || std::ranges::find(replaceable, file) == replaceable.end()) {
        return -1;
    }
    std::filesystem::rename(file, "original");
    std::ofstream(file, std::ios::binary) << input.substr(file.size() + 1);
    attempt([&] { read(files, mesh, file); });
    std::filesystem::rename("original", file);
    return 0;
}
