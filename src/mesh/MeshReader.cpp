#include "mesh/MeshReader.hpp"

#include "core/Choice.hpp"
#include "mesh/PolyhedralMesh.hpp"
#include "mesh/RectilinearMesh.hpp"

namespace couplet {

namespace {

enum class Arrangement : std::uint8_t { automatic, staggered, collocated };

} // namespace

std::unique_ptr<Mesh> readMesh(const Case& files)
{
    const Dictionary solution = files.readIfPresent("system/fvSolution").value_or(Dictionary());
    const Entry* entry = solution.find("arrangement");
    const Arrangement arrangement =
        entry != nullptr ? chosen<Arrangement>(*entry, {"auto", "staggered", "collocated"})
                         : Arrangement::automatic;

    PolyMesh mesh = PolyMesh::read(files);
    if (arrangement == Arrangement::collocated) {
        mesh.checkCells();
        return std::make_unique<PolyhedralMesh>(mesh, "fvSolution says so");
    }
    try {
        Lattice lattice = recogniseLattice(mesh);
        mesh = {};
        return std::make_unique<RectilinearMesh>(std::move(lattice));
    } catch (const NotRectilinear& refusal) {
        if (arrangement == Arrangement::staggered) {
            throw;
        }
        return std::make_unique<PolyhedralMesh>(mesh,
                                                refusal.cause.substr(0, refusal.cause.find(". ")));
    }
}

} // namespace couplet
