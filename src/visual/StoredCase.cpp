#include "visual/StoredCase.hpp"

#include "core/Log.hpp"
#include "core/io/Staging.hpp"
#include "mesh/moving/MovingMesh.hpp"
#include "postProcessing/Table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace couplet {

namespace {

using Polygon = std::vector<Label>;

Vector unit(const Vector& vector)
{
    return scaled(vector, 1 / std::max(magnitude(vector), 1e-300));
}

/// The point outside `base` that an edge joins to `corner`.
Label pointAbove(Label corner, const Polygon& base, std::span<const Polygon> faces)
{
    for (const Polygon& face : faces) {
        for (std::size_t n = 0; n < face.size(); ++n) {
            const Label next = face[(n + 1) % face.size()];
            if (face[n] == corner && std::ranges::find(base, next) == base.end()) {
                return next;
            }
        }
    }
    return corner;
}

Shape shapeOf(std::span<const Polygon> faces, std::size_t points)
{
    const auto triangles = std::ranges::count(faces, 3U, &Polygon::size);
    const auto quadrilaterals = std::ranges::count(faces, 4U, &Polygon::size);
    const auto has = [&](int withThree, int withFour, std::size_t corners) {
        return triangles == withThree && quadrilaterals == withFour
               && std::ssize(faces) == withThree + withFour && points == corners;
    };
    if (has(0, 6, 8)) {
        return Shape::hexahedron;
    }
    if (has(2, 3, 6)) {
        return Shape::prism;
    }
    if (has(4, 1, 5)) {
        return Shape::pyramid;
    }
    return has(4, 0, 4) ? Shape::tetrahedron : Shape::polyhedron;
}

void removeNormalPart(double* vector, const Vector& normal)
{
    const double part = dot({vector[0], vector[1], vector[2]}, normal);
    for (int c = 0; c < 3; ++c) {
        vector[c] -= part * normal[c];
    }
}

} // namespace

StoredCase::StoredCase(const Case& files) : files_(files), mesh_(PolyMesh::read(files))
{
    std::vector<std::vector<Label>> faces(mesh_.cells);
    for (Label face = 0; face < mesh_.faceCount(); ++face) {
        faces[mesh_.owner[face]].push_back(face);
        if (face < mesh_.internalFaces()) {
            faces[mesh_.neighbour[face]].push_back(face);
        }
    }
    cells_.name = "internal";
    for (Label cell = 0; cell < mesh_.cells; ++cell) {
        addCell(cell, faces[cell]);
    }
    findCentres();
    findSymmetry();
}

void StoredCase::findCentres()
{
    cells_.points = mesh_.points;
    centres_.assign(mesh_.cells, {});
    std::vector<int> counts(mesh_.cells);
    for (const auto& [cell, point] : cellPoints_) {
        Vector& centre = centres_[cell];
        centre = sum(centre, scaled(difference(mesh_.points[point], centre), 1.0 / ++counts[cell]));
    }
}

void StoredCase::moveTo(const std::string& timeName)
{
    const std::string name = pointsFileAt(files_, timeName);
    if (std::exchange(pointsFile_, name) == name) {
        return;
    }
    ListFile file(files_, name);
    std::vector<Vector> points = file.readVectors();
    if (points.size() != mesh_.points.size()) {
        file.fail("a mesh whose topology changes is not supported");
    }
    mesh_.points = std::move(points);
    findCentres();
}

void StoredCase::addCell(Label cell, std::span<const Label> faces)
{
    std::vector<Polygon> outward;
    std::set<Label> points;
    for (const Label face : faces) {
        Polygon& polygon = outward.emplace_back(mesh_.face(face).begin(), mesh_.face(face).end());
        if (mesh_.owner[face] != cell) {
            std::ranges::reverse(polygon);
        }
        points.insert(polygon.begin(), polygon.end());
    }
    for (const Label point : points) {
        cellPoints_.emplace_back(cell, point);
    }

    const Shape shape = shapeOf(outward, points.size());
    Polygon corners;
    if (shape == Shape::polyhedron) {
        corners.push_back(static_cast<Label>(outward.size()));
        for (const Polygon& polygon : outward) {
            corners.push_back(static_cast<Label>(polygon.size()));
            corners.insert(corners.end(), polygon.begin(), polygon.end());
        }
    } else {
        const bool onTriangle = shape == Shape::prism || shape == Shape::tetrahedron;
        Polygon base = *std::ranges::find(outward, onTriangle ? 3U : 4U, &Polygon::size);
        if (shape != Shape::prism) { // Of VTK's shapes, only the prism's base faces outwards.
            std::ranges::reverse(base);
        }
        corners = base;
        for (std::size_t n = 0; corners.size() < points.size(); ++n) {
            corners.push_back(pointAbove(base[n], base, outward));
        }
    }
    cells_.addCell(shape, corners);
}

void StoredCase::findSymmetry()
{
    std::vector<Index> sides;
    double largestEmpty = 0;
    for (const Patch& patch : mesh_.patches) {
        if (patch.size > 0 && patch.kind == PatchKind::wedge) {
            sides.push_back(patch.start + patch.size - 1);
        }
        for (Index i = 0; patch.kind == PatchKind::empty && i < patch.size; ++i) {
            const Vector area = mesh_.faceArea(patch.start + i);
            for (int c = 0; c < 3; ++c) {
                if (std::abs(area[c]) > largestEmpty) {
                    largestEmpty = std::abs(area[c]);
                    flatAxis_ = c;
                }
            }
        }
    }
    if (sides.size() != 2) {
        return;
    }
    const Vector front = unit(mesh_.faceArea(sides[0]));
    const Vector back = unit(mesh_.faceArea(sides[1]));
    WedgeFrame& frame = wedge_.emplace();
    frame.tangential = unit(difference(front, back));
    frame.radial = scaled(unit(sum(front, back)), -1);
    frame.axial = cross(frame.radial, frame.tangential);
    // The axis is where the two planes meet.
    const double first = dot(front, mesh_.faceMiddle(sides[0]));
    const double second = dot(back, mesh_.faceMiddle(sides[1]));
    frame.origin =
        difference(scaled(frame.radial, 0.5 * (first + second) / dot(front, frame.radial)),
                   scaled(frame.tangential, 0.5 * (second - first) / dot(front, frame.tangential)));
    for (const Vector& point : mesh_.points) {
        frame.roundOff = std::max(frame.roundOff, 1e-12 * magnitude(point));
    }
    flatAxis_ = std::ranges::max_element(frame.tangential, {}, [](double x) { return std::abs(x); })
                - frame.tangential.begin();
}

std::vector<FieldFile> StoredCase::readFields(const std::string& timeName,
                                              const std::vector<std::string>& names) const
{
    std::set<std::string> wanted(names.begin(), names.end());
    for (const std::string& folder : {timeName, timeName + ".orig"}) {
        for (const std::string& file : names.empty() ? namesIn(files_.path(folder)) : names) {
            const std::string name = withoutGz(file);
            wanted.insert(name.ends_with(".orig") ? name.substr(0, name.size() - 5) : name);
        }
    }
    std::vector<FieldFile> fields;
    for (const std::string& name : wanted) {
        const std::string file = fmt::format("{}/{}", timeName, name);
        if (!files_.has(file) || name.ends_with('~')) {
            continue;
        }
        try {
            if (auto field = FieldFile::readCells(files_, file, mesh_.cells, mesh_.patches)) {
                fields.push_back(std::move(*field));
            }
        } catch (const InputError& error) {
            if (!names.empty()) {
                throw;
            }
            log::warning(fmt::format("{} (this file is left out)", error.what()));
        }
    }
    return fields;
}

std::vector<double> StoredCase::onPatch(std::size_t index, const FieldFile& field) const
{
    if (field.patches[index].value) {
        return *field.patches[index].value;
    }
    const Patch& patch = mesh_.patches[index];
    const int components = field.components();
    const bool slips = patch.kind == PatchKind::symmetry
                       || field.patches[index].settings.get<std::string>("type") == "slip";
    std::vector<double> values;
    for (Index face = patch.start; face < patch.start + patch.size; ++face) {
        const double* inside = field.internal.data() + Index{mesh_.owner[face]} * components;
        values.insert(values.end(), inside, inside + components);
        if (slips && components == 3) {
            removeNormalPart(&values[values.size() - 3], unit(mesh_.faceArea(face)));
        }
    }
    return values;
}

/// By inverse distance, from the faces round a point of the boundary and else from the cells.
Values StoredCase::atPoints(const FieldFile& field) const
{
    const int components = field.components();
    Values result{field.name, components, std::vector<double>(mesh_.points.size() * components)};
    std::vector<double> weights(mesh_.points.size());
    const auto add = [&](Label point, const Vector& from, const double* value) {
        Vector offset = difference(mesh_.points[point], from);
        if (flatAxis_) {
            offset[*flatAxis_] = 0;
        }
        const double weight = 1 / std::max(magnitude(offset), 1e-100);
        weights[point] += weight;
        for (int c = 0; c < components; ++c) {
            result.numbers[Index{point} * components + c] += weight * value[c];
        }
    };
    for (std::size_t n = 0; n < mesh_.patches.size(); ++n) {
        const Patch& patch = mesh_.patches[n];
        if (isConstraint(patch.kind) && patch.kind != PatchKind::symmetry) {
            continue;
        }
        const std::vector<double> values = onPatch(n, field);
        for (Index i = 0; i < patch.size; ++i) {
            for (const Label point : mesh_.face(patch.start + i)) {
                add(point, mesh_.faceMiddle(patch.start + i), &values[i * components]);
            }
        }
    }
    const std::vector<double> ofBoundary = weights;
    for (const auto& [cell, point] : cellPoints_) {
        if (ofBoundary[point] == 0) {
            add(point, centres_[cell], &field.internal[Index{cell} * components]);
        }
    }
    for (std::size_t point = 0; point < weights.size(); ++point) {
        double* value = &result.numbers[point * components];
        std::for_each_n(value, components,
                        [&](double& x) { x /= std::max(weights[point], 1e-300); });
        if (wedge_ && components == 3 && wedge_->isOnAxis(mesh_.points[point])) {
            removeNormalPart(value, wedge_->radial);
            removeNormalPart(value, wedge_->tangential);
        }
    }
    return result;
}

Piece StoredCase::interior(std::span<const FieldFile> fields) const
{
    Piece piece = cells_;
    for (const FieldFile& field : fields) {
        piece.cellData.push_back({field.name, field.components(), field.internal});
        piece.pointData.push_back(atPoints(field));
    }
    return piece;
}

Piece StoredCase::patch(std::size_t index, std::span<const FieldFile> fields) const
{
    const Patch& patch = mesh_.patches[index];
    Piece piece;
    piece.name = patch.name;
    std::vector<Label> numbers(mesh_.points.size(), -1);
    for (Index face = patch.start; face < patch.start + patch.size; ++face) {
        Polygon corners;
        for (const Label point : mesh_.face(face)) {
            if (numbers[point] < 0) {
                numbers[point] = static_cast<Label>(piece.points.size());
                piece.points.push_back(mesh_.points[point]);
            }
            corners.push_back(numbers[point]);
        }
        piece.addCell(Shape::polygon, corners);
    }
    for (const FieldFile& field : fields) {
        piece.cellData.push_back({field.name, field.components(), onPatch(index, field)});
    }
    return piece;
}

} // namespace couplet
