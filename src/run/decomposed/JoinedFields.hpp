// Field files of any class and with any conditions, between the processors' meshes and the whole.
#pragma once

#include "core/OutputFile.hpp"
#include "run/decomposed/JoinedMesh.hpp"

namespace couplet {

/// Joins each processor's `file`, such as "0/U", into `path`. One that is no field is left out.
void joinField(const JoinedMesh& mesh, const Case& files, const std::string& file,
               const std::string& path);

/// Writes each processor's share of a field, or of moved points, to its own of `paths`.
void splitField(const JoinedMesh& mesh, const Case& joined, const std::string& file,
                std::span<const std::string> paths, const WriteFormat& format);

} // namespace couplet
