#include "postProcessing/sampling/WholeMesh.hpp"

#include "mesh/moving/MovingMesh.hpp"
#include "postProcessing/FunctionObject.hpp"

#include <algorithm>

namespace couplet {

void withWholeMesh(const Mesh& mesh, const Case& files, const std::function<void(PolyMesh)>& work)
{
    std::vector<double> moved;
    if (mesh.moves()) {
        const PolyMesh& own = dynamic_cast<const MovingMesh&>(mesh).shape().lists;
        if (!own.piece) {
            work(own);
            return;
        }
        moved = own.piece->ranks->gather<double>(sliceOfPoints(own, numbersOf(own.points), 3));
    }
    doOnce(mesh, [&] {
        PolyMesh whole = PolyMesh::read(files);
        std::ranges::copy(moved, numbersIn(whole.points).begin());
        work(std::move(whole));
    });
}

} // namespace couplet
