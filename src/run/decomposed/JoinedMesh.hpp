// The meshes of a case's processor directories, as one. Its cells are theirs, end to end.
#pragma once

#include "mesh/polyMesh/PolyMesh.hpp"

namespace couplet {

struct ProcessorPatch
{
    std::string name;
    std::string type;
    Index start = 0;
    Index size = 0;
    /// The patch of the whole mesh that holds its faces. -1 if they are internal there.
    Index whole = -1;
    int neighbour = -1; ///< The processor beyond it, if any.
};

/// Where one processor's mesh lies in the whole.
struct ProcessorMesh
{
    std::string folder;
    Index firstCell = 0;
    Index cells = 0;
    Index internalFaces = 0;
    std::vector<ProcessorPatch> patches{};
    std::vector<Label> points{};
    std::vector<Label> faces{};
    std::vector<bool> isReversed{}; ///< By face.
};

struct JoinedMesh
{
    /// Throws InputError if the processors' meshes do not fit together.
    explicit JoinedMesh(const Case& files);

    /// With its zones and sets.
    void write(const Case& files, const std::string& directory) const;

    std::vector<ProcessorMesh> processors;
    PolyMesh whole;      ///< Its patches have only their names, types and faces.
    Dictionary boundary; ///< The first processor's.
};

} // namespace couplet
