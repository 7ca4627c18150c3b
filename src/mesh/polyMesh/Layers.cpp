#include "mesh/polyMesh/Layers.hpp"

#include "core/Log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

void mirrorEmptyPatches(std::span<Patch> patches, Index cells)
{
    Index faces = 0;
    for (const Patch& patch : patches) {
        faces += patch.kind == PatchKind::empty ? patch.size : 0;
    }
    if (faces == 0 || faces > cells || 2 * cells % faces != 0
        || std::ranges::count(patches, PatchKind::wedge, &Patch::kind) > 0) {
        return;
    }
    for (Patch& patch : patches) {
        patch.kind = patch.kind == PatchKind::empty ? PatchKind::symmetry : patch.kind;
    }
}

void checkLayers(const Mesh& mesh)
{
    const std::span<const Patch> patches = mesh.patches();
    const auto first = std::ranges::find_if(patches, [](const Patch& patch) {
        return patch.type == "empty" && patch.kind == PatchKind::symmetry && patch.size > 0;
    });
    if (first == patches.end()) {
        return;
    }
    // By component, the faces that would be amiss if the layers were normal to it.
    Vector amiss{};
    for (Index n = 0; n < std::ssize(patches); ++n) {
        const double wanted = patches[n].type == "empty" ? 1 : 0;
        for (Index face = mesh.faces(n).first; face < mesh.faces(n).end(); ++face) {
            for (int c = 0; c < 3; ++c) {
                amiss[c] += std::abs(std::abs(mesh.faceNormal(face)[c]) - wanted) > 0.02 ? 1 : 0;
            }
        }
    }
    mesh.cells().addUp(amiss);
    if (std::ranges::min(amiss) > 0) {
        throw InputError(
            first->location,
            fmt::format("patch \"{}\" is empty, but the mesh is not one cell thick, nor "
                        "are the empty faces its whole front and back. Faces that "
                        "blockMeshDict puts in no patch become empty",
                        first->name));
    }
    log::warning(
        fmt::format("{}: patch \"{}\" is empty, but the mesh is several cells thick. It is "
                    "taken as a plane of symmetry. One layer of cells would give the same "
                    "plane flow sooner",
                    toString(first->location), first->name));
}

} // namespace couplet
