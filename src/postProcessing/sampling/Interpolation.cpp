#include "postProcessing/sampling/Interpolation.hpp"

#include "core/Log.hpp"
#include "core/dictionary/Choice.hpp"
#include "mesh/decomposition/Gather.hpp"
#include "postProcessing/Snapshot.hpp"
#include "postProcessing/sampling/WholeMesh.hpp"

namespace couplet {

namespace {

std::vector<std::int64_t> userCellsOf(const Mesh& mesh, std::span<const SamplePoint> points)
{
    std::vector<Label> userCells(mesh.cells().size);
    for (Label cell = 0; const Label node : mesh.cellNodes()) {
        userCells[node] = mesh.subdomain() != nullptr ? mesh.subdomain()->userCells[cell] : cell;
        ++cell;
    }
    std::vector<std::int64_t> cells(points.size());
    std::ranges::transform(points, cells.begin(), [&](const SamplePoint& point) {
        return point.node ? userCells[*point.node] : 0;
    });
    if (const Communicator* ranks = mesh.cells().communicator) {
        ranks->maximise(cells);
    }
    return cells;
}

std::vector<StencilTerm> ownTerms(const Mesh& mesh, std::span<const StencilTerm> all)
{
    std::map<Index, std::optional<Index>> faces;
    for (Index patch = 0; patch < std::ssize(mesh.patches()); ++patch) {
        for (Index face = mesh.faces(patch).first; face < mesh.faces(patch).end(); ++face) {
            faces[userFaceOf(mesh, patch, face)] = face;
        }
    }
    std::vector<StencilTerm> own;
    for (const StencilTerm& term : all) {
        if (const auto source = term.isFace ? faces[term.source] : mesh.nodeOfCell(term.source)) {
            own.emplace_back(term).source = *source;
        }
    }
    return own;
}

std::vector<double> transformed(std::vector<double> value, const StencilTerm& term)
{
    if (value.size() == 3) {
        const Vector vector =
            rotated(term.projection, rotated(term.turn, {value[0], value[1], value[2]}));
        return {vector.begin(), vector.end()};
    }
    if (value.size() == 1 || term.turn == identityMatrix) {
        return value;
    }
    // R T Rᵀ. A symmetric tensor stores its upper triangle.
    const auto slot = [&](int i, int j) {
        constexpr std::array upper{0, 1, 2, 1, 3, 4, 2, 4, 5};
        return value.size() == upper.size() ? 3 * i + j : upper.at(3 * i + j);
    };
    Rotation tensor{};
    for (int i = 0; i < 3; ++i) {
        tensor[i] = {value[slot(i, 0)], value[slot(i, 1)], value[slot(i, 2)]};
    }
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            value[slot(i, j)] = dot(term.turn[i], rotated(tensor, term.turn[j]));
        }
    }
    return value;
}

} // namespace

Interpolation::Scheme Interpolation::readScheme(const Entry& entry)
{
    const auto name = entry.as<std::string>();
    if (name == "pointMVC" || name == "cellPointWallModified") {
        log::warning(toString(entry.location()) + ": the interpolationScheme " + name
                     + " is not supported, and cellPoint takes its place");
        return Scheme::cellPoint;
    }
    return chosen<Scheme>(
        entry, {"cell", "cellGradient", "cellPoint", "cellPointFace", "cellPatchConstrained"});
}

Interpolation::Interpolation(const Mesh& mesh, const Case& files, Scheme scheme,
                             std::vector<SamplePoint> points)
    : scheme_(scheme), points_(std::move(points))
{
    if (!hasStencils()) {
        return;
    }
    const std::vector<std::int64_t> cells = userCellsOf(mesh, points_);
    std::vector<StencilTerm> all;
    withWholeMesh(mesh, files, [&](PolyMesh whole) {
        using enum PointStencils::Scheme;
        const PointStencils stencils(std::move(whole), scheme == Scheme::cellPoint ? cellPoint
                                                       : scheme == Scheme::cellPointFace
                                                           ? cellPointFace
                                                           : cellPatchConstrained);
        for (Index n = 0; n < std::ssize(points_); ++n) {
            const SamplePoint& point = points_[n];
            const auto cell = static_cast<Label>(cells[n]);
            const Vector position = point.crossing
                                        ? stencils.ontoFace(point.position, *point.crossing, cell)
                                        : point.position;
            for (const StencilTerm& term : stencils.at(position, cell)) {
                all.emplace_back(term).point = n;
            }
        }
    });
    if (const Communicator* ranks = mesh.cells().communicator) {
        ranks->broadcast(all);
    }
    terms_ = ownTerms(mesh, all);
}

std::vector<std::vector<double>> Interpolation::of(const VolField& field) const
{
    if (!hasStencils()) {
        return sample(field, points_, scheme_ == Scheme::cellGradient);
    }
    const int width = field.components();
    std::vector<double> sums(points_.size() * width);
    for (const StencilTerm& term : terms_) {
        const std::vector<double> value =
            transformed((term.isFace ? valueOn : valueAt)(field, term.source), term);
        for (int c = 0; c < width; ++c) {
            sums[term.point * width + c] += term.weight * value[c];
        }
    }
    return sumOverRanks(field, std::move(sums));
}

} // namespace couplet
