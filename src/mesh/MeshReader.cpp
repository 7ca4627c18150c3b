#include "mesh/MeshReader.hpp"

#include "core/Choice.hpp"
#include "core/Communicator.hpp"
#include "mesh/PolyhedralMesh.hpp"
#include "mesh/RectilinearMesh.hpp"

namespace couplet {

namespace {

enum class Arrangement : std::uint8_t { automatic, staggered, collocated };

/// A lattice, or else a polyMesh and the reason why it is none.
struct Description
{
    Lattice lattice;
    PolyMesh mesh;
    std::string reason;
};

Description read(const Case& files)
{
    const Dictionary solution = files.readIfPresent("system/fvSolution").value_or(Dictionary());
    const Entry* entry = solution.find("arrangement");
    const Arrangement arrangement =
        entry != nullptr ? chosen<Arrangement>(*entry, {"auto", "staggered", "collocated"})
                         : Arrangement::automatic;

    PolyMesh mesh = PolyMesh::read(files);
    if (arrangement == Arrangement::collocated) {
        mesh.checkCells();
        return {.lattice = {}, .mesh = std::move(mesh), .reason = "fvSolution says so"};
    }
    try {
        return {.lattice = recogniseLattice(mesh), .mesh = {}, .reason = {}};
    } catch (const NotRectilinear& refusal) {
        if (arrangement == Arrangement::staggered) {
            throw;
        }
        return {.lattice = {},
                .mesh = std::move(mesh),
                .reason = refusal.cause.substr(0, refusal.cause.find(". "))};
    }
}

/// From the first rank, which alone has read the large files.
void broadcast(Description& whole, const Case& files, const Communicator& ranks)
{
    const auto sendLists = [&](auto&... lists) { (ranks.broadcast(lists), ...); };
    const auto sendValues = [&](auto&... values) {
        (ranks.broadcastBytes(std::as_writable_bytes(std::span(&values, 1))), ...);
    };
    Lattice& lattice = whole.lattice;
    PolyMesh& mesh = whole.mesh;
    sendLists(whole.reason, mesh.points, mesh.faces.offsets, mesh.faces.points, mesh.owner,
              mesh.neighbour, lattice.cellSites, lattice.faceSites, lattice.faceSides);
    sendValues(mesh.cells, lattice.dimensions, lattice.wedge, lattice.internalFaces);
    for (Axis& axis : lattice.axes) {
        sendLists(axis.lines);
        sendValues(axis.component, axis.periodic);
    }
    const Dictionary boundary =
        ListFile(files, std::string(meshDirectory) + "/boundary").readNamedDictionaries();
    if (whole.reason.empty()) {
        lattice.patches =
            readPatches(boundary, lattice.internalFaces, std::ssize(lattice.faceSites));
    } else {
        mesh.patches = readPatches(boundary, mesh.internalFaces(), mesh.faceCount());
    }
}

} // namespace

std::unique_ptr<Mesh> readMesh(const Case& files, const Communicator* ranks)
{
    Description whole = ranks == nullptr || ranks->rank() == 0 ? read(files) : Description{};
    if (ranks != nullptr) {
        broadcast(whole, files, *ranks);
    }
    if (whole.reason.empty()) {
        return ranks != nullptr ? RectilinearMesh::shareOf(whole.lattice, *ranks)
                                : std::make_unique<RectilinearMesh>(std::move(whole.lattice));
    }
    auto mesh = std::make_unique<PolyhedralMesh>(whole.mesh, whole.reason);
    whole = {};
    return ranks != nullptr ? std::make_unique<PolyhedralMesh>(*mesh, *ranks) : std::move(mesh);
}

} // namespace couplet
