#include "flow/setup/Arrangement.hpp"

#include "core/dictionary/Accounting.hpp"
#include "core/io/ListParts.hpp"
#include "fields/conditions/Frame.hpp"
#include "fields/conditions/Jumps.hpp"
#include "flow/frames/Frames.hpp"
#include "sources/VolumeSource.hpp"

#include <algorithm>

namespace couplet {

namespace {

bool namesJump(const Case& files, const std::string& timeName, const Mesh& mesh)
{
    const std::string file = timeName + (files.has(timeName + "/p_rgh") ? "/p_rgh" : "/p");
    if (std::ranges::count(mesh.patches(), PatchKind::cyclic, &Patch::kind) == 0
        || !files.has(file)) {
        return false;
    }
    const accounting::Pause glance;
    const Dictionary field =
        readInSlices(files, file, mesh.cells().communicator, mesh.userCellCount());
    return std::ranges::any_of(
        field.subDictionary("boundaryField").entries(), [](const Entry& patch) {
            return patch.isDictionary()
                   && isJumpType(patch.dictionary().get<std::string>("type", ""));
        });
}

} // namespace

std::unique_ptr<Mesh> readMeshFor(const Case& files, const std::string& timeName,
                                  const Communicator* ranks)
{
    if (hasSingleFrame(files, timeName) || !activeEntries(files, rotatingZonesFile).empty()) {
        return readMesh(files, ranks, "a frame rotates");
    }
    std::unique_ptr<Mesh> mesh = readMesh(files, ranks);
    if (mesh->cells().indexed || !namesJump(files, timeName, *mesh)) {
        return mesh;
    }
    mesh.reset();
    return readMesh(files, ranks, "the pressure jumps");
}

} // namespace couplet
