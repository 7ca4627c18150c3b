#include "fields/FaceFieldFile.hpp"

#include "fields/VolField.hpp"

#include <algorithm>

namespace couplet {

FieldFile toFile(const Mesh& mesh, const FaceField& field, std::string name,
                 const Dimensions& dimensions)
{
    const auto interior = [&](Index userFace) {
        const FaceAddress address = mesh.faceAddress(userFace);
        return address.sign * field.interior[address.slot];
    };
    FieldFile file;
    file.name = std::move(name);
    file.fieldClass = FieldClass::surfaceScalar;
    file.dimensions = dimensions;
    file.internal.resize(mesh.internalFaceCount());
    for (Index face = 0; face < mesh.internalFaceCount(); ++face) {
        file.internal[face] = interior(face);
    }
    for (Index n = 0; n < std::ssize(mesh.patches()); ++n) {
        const Patch& patch = mesh.patches()[n];
        PatchRecord& record = file.patches.emplace_back();
        record.name = patch.name;
        record.settings = calculatedSettings(patch);
        if (patch.kind == PatchKind::empty) {
            continue;
        }
        std::vector<double>& values = record.value.emplace(patch.size);
        const FaceRange faces = mesh.faces(n);
        std::copy_n(field.boundary.begin() + faces.first, faces.count, values.begin());
        for (Index face = 0; patch.kind == PatchKind::cyclic && face < patch.size; ++face) {
            values[face] = interior(patch.start + face);
        }
    }
    return file;
}

std::optional<FaceField> readFaceField(const Mesh& mesh, const Case& files, const std::string& file,
                                       const Dimensions& dimensions)
{
    if (!files.has(file)) {
        return std::nullopt;
    }
    const FieldFile contents = FieldFile::read(files, file, FieldClass::surfaceScalar,
                                               mesh.internalFaceCount(), mesh.patches());
    if (contents.dimensions != dimensions) {
        return std::nullopt;
    }
    FaceField field(mesh);
    const auto setInterior = [&](Index userFace, double value) {
        const FaceAddress address = mesh.faceAddress(userFace);
        field.interior[address.slot] = address.sign * value;
    };
    for (Index face = 0; face < mesh.internalFaceCount(); ++face) {
        setInterior(face, contents.internal[face]);
    }
    for (Index n = 0; n < std::ssize(mesh.patches()); ++n) {
        const Patch& patch = mesh.patches()[n];
        const Entry* entry = contents.patches[n].settings.find("value");
        if (entry == nullptr || patch.kind == PatchKind::empty) {
            continue;
        }
        const std::vector<double> values = entry->fieldValues(patch.size, 1, dimensions);
        const FaceRange faces = mesh.faces(n);
        std::copy_n(values.begin(), faces.count, field.boundary.begin() + faces.first);
        for (Index face = 0; patch.kind == PatchKind::cyclic && face < patch.size; ++face) {
            setInterior(patch.start + face, values[face]);
        }
    }
    return field;
}

} // namespace couplet
