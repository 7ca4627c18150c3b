// How the faces of non-conformal patches relate to the slots of a face array.
#pragma once

#include "mesh/Mesh.hpp"

namespace couplet {

/// What a face of such a patch has in common with one face of the other side.
struct InterfacePart
{
    Label patch = 0;
    Label place = 0;       ///< Of the face, in that.
    Label placeBeyond = 0; ///< Of the other.
    FaceAddress address{}; ///< Its sign makes a value point out of the patch.
    double area = 0;
    double sweep = 0; ///< See PolyGeometry::faceSweeps.

    std::array<Label, 3> key() const { return {patch, place, placeBeyond}; }
};

// All ranks must call these.

/// What leaves by each of a patch's faces: this rank's slice of that list.
std::vector<double> sliceOfInterface(const Mesh& mesh, Index patch, const Array& slots);

/// What leaves by each of its parts, on all ranks, in the order of their keys.
std::vector<double> gatherParts(const Mesh& mesh, Index patch, const Array& slots);
/// The way back. A list of another length is left out.
void scatterParts(const Mesh& mesh, Index patch, std::span<const double> all, Array& slots);

} // namespace couplet
