// Between one rank's values and the lists of the user's files, `width` for each cell or face. Such
// a list is cut into one slice for each rank, so none holds it all. A whole mesh has one slice.
#pragma once

#include "core/io/ListParts.hpp"
#include "mesh/Mesh.hpp"

namespace couplet {

/// Own values are in the order of Mesh::cellNodes.
std::vector<double> sliceOfCells(const Mesh& mesh, std::vector<double> own, int width);
Wanted ownCells(const Mesh& mesh);

/// This rank's nodes of the cells that any rank names.
std::vector<Label> nodesOfCells(const Mesh& mesh, std::span<const Label> userCells);

/// Own values are in the order of the patch's boundary faces.
std::vector<double> sliceOfPatch(const Mesh& mesh, Index patch, std::vector<double> own, int width);
/// From the whole list of a patch.
std::vector<double> ownFaces(const Mesh& mesh, FaceRange faces, std::vector<double> all, int width);
Index userFaceOf(const Mesh& mesh, Index patch, Index boundaryFace);

/// From a face array, with the user's signs. `userFaces` are the internal ones or those of a patch.
/// Faces that have no slot get zero.
std::vector<double> sliceOfFaces(const Mesh& mesh, const Array& slots, FaceRange userFaces);
/// Which of them a subdomain has. Empty for a whole mesh.
std::vector<Label> placesAmong(const Mesh& mesh, FaceRange userFaces);
/// The way back, from the values at those places.
void scatterFaces(const Mesh& mesh, FaceRange userFaces, std::span<const double> own, Array& slots);

/// This rank's slice of a list of `count` items, from those at `places`. Any that no rank has is
/// zero.
std::vector<double> toSlice(const Communicator& ranks, std::span<const Label> places, Index count,
                            std::span<const double> own, int width);

/// A face of a cyclic patch.
struct CoupledFace
{
    Index place; ///< In the user's patch.
    FaceAddress address;
};
std::vector<CoupledFace> coupledFacesOf(const Mesh& mesh, const Patch& patch);

/// The text of the lowest rank that has one, on every rank.
std::optional<std::string> fromAnyRank(const Grid& grid, std::optional<std::string> own);

/// Whether all cells on all ranks hold the same value.
bool isUniform(const Mesh& mesh, const Array& values);

} // namespace couplet
