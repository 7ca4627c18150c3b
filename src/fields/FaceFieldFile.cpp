#include "fields/FaceFieldFile.hpp"

#include "fields/VolField.hpp"
#include "mesh/Gather.hpp"

#include <algorithm>

namespace couplet {

FieldFile toFile(const Mesh& mesh, const FaceField& field, std::string name,
                 const Dimensions& dimensions)
{
    FieldFile file;
    file.name = std::move(name);
    file.fieldClass = FieldClass::surfaceScalar;
    file.dimensions = dimensions;
    std::vector<double> all = gatherFaces(mesh, field.interior);
    for (Index n = 0; n < std::ssize(mesh.patches()); ++n) {
        const Patch& patch = mesh.patches()[n];
        PatchRecord& record = file.patches.emplace_back();
        record.name = patch.name;
        record.settings = calculatedSettings(patch);
        if (patch.kind == PatchKind::empty) {
            continue;
        }
        const auto own = field.boundary.begin() + mesh.faces(n).first;
        record.value = gatherPatch(mesh, n, {own, own + mesh.faces(n).count}, 1);
        if (record.value->empty() && !all.empty()) {
            record.value->assign(all.begin() + patch.start, all.begin() + patch.start + patch.size);
        }
    }
    all.resize(std::min(std::ssize(all), mesh.internalFaceCount()));
    file.internal = std::move(all);
    return file;
}

std::optional<FaceField> readFaceField(const Mesh& mesh, const Case& files, const std::string& file,
                                       const Dimensions& dimensions)
{
    if (!files.has(file)) {
        return std::nullopt;
    }
    FieldFile contents = FieldFile::read(files, file, FieldClass::surfaceScalar,
                                         mesh.internalFaceCount(), mesh.patches());
    if (contents.dimensions != dimensions) {
        return std::nullopt;
    }
    FaceField field(mesh);
    std::vector<double> all = std::move(contents.internal);
    for (Index n = 0; n < std::ssize(mesh.patches()); ++n) {
        const Patch& patch = mesh.patches()[n];
        const Entry* entry = contents.patches[n].settings.find("value");
        if (entry == nullptr || patch.kind == PatchKind::empty) {
            continue;
        }
        std::vector<double> values = entry->fieldValues(patch.size, 1, dimensions);
        if (patch.kind == PatchKind::cyclic) {
            all.resize(patch.start);
            all.insert(all.end(), values.begin(), values.end());
        }
        const FaceRange faces = mesh.faces(n);
        std::ranges::copy(ownFaces(mesh, faces, std::move(values), 1),
                          field.boundary.begin() + faces.first);
    }
    scatterFaces(mesh, all, field.interior);
    return field;
}

} // namespace couplet
