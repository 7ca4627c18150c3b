// Between one rank's values and those of the user's whole mesh, `width` for each cell or face.
// What is gathered is empty on all ranks but the first. On a whole mesh, nothing changes.
#pragma once

#include "mesh/Mesh.hpp"

namespace couplet {

/// Own values are in the order of Mesh::cellNodes.
std::vector<double> gatherCells(const Mesh& mesh, std::vector<double> own, int width);
std::vector<double> ownCells(const Mesh& mesh, std::vector<double> all, int width);

/// Own values are in the order of the patch's boundary faces.
std::vector<double> gatherPatch(const Mesh& mesh, Index patch, std::vector<double> own, int width);
std::vector<double> ownFaces(const Mesh& mesh, FaceRange faces, std::vector<double> all, int width);

/// By user's face, from a face array, with the user's signs. Faces that have no slot get zero.
std::vector<double> gatherFaces(const Mesh& mesh, const Array& slots);
/// The way back, for the faces of this rank.
void scatterFaces(const Mesh& mesh, std::span<const double> all, Array& slots);

/// The text of the lowest rank that has one, on every rank.
std::optional<std::string> fromAnyRank(const Grid& grid, std::optional<std::string> own);

/// Whether all cells on all ranks hold the same value.
bool isUniform(const Mesh& mesh, const Array& values);

} // namespace couplet
