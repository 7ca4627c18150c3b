// A case's mesh and stored fields as pieces for VTK. Any polyMesh and any solver's results will do.
#pragma once

#include "fields/io/FieldFile.hpp"
#include "mesh/polyMesh/PolyMesh.hpp"
#include "visual/Piece.hpp"

namespace couplet {

class StoredCase
{
public:
    explicit StoredCase(const Case& files);

    /// Puts the points where they are at that time.
    void moveTo(const std::string& timeName);

    const PolyMesh& mesh() const { return mesh_; }
    const std::optional<WedgeFrame>& wedge() const { return wedge_; }
    /// The Cartesian axis across a planar or axisymmetric mesh.
    std::optional<int> flatAxis() const { return flatAxis_; }

    /// The fields of cell values in a time directory: those named, or all. Without names, a file
    /// that cannot be read is left out with a warning.
    std::vector<FieldFile> readFields(const std::string& timeName,
                                      const std::vector<std::string>& names = {}) const;

    /// With values in the cells, and interpolated to the points.
    Piece interior(std::span<const FieldFile> fields) const;

    /// With values on the faces.
    Piece patch(std::size_t index, std::span<const FieldFile> fields) const;

private:
    void findSymmetry();
    void findCentres();
    void addCell(Label cell, std::span<const Label> faces);
    std::vector<double> onPatch(std::size_t index, const FieldFile& field) const;
    Values atPoints(const FieldFile& field) const;

    const Case& files_;
    PolyMesh mesh_;
    std::string pointsFile_ = "constant/polyMesh/points";
    Piece cells_;
    std::vector<Vector> centres_;
    /// Each pair of a cell and one of its points.
    std::vector<std::pair<Label, Label>> cellPoints_;
    std::optional<WedgeFrame> wedge_;
    std::optional<int> flatAxis_;
};

} // namespace couplet
