#include "turbulence/WallDistance.hpp"

#include "core/Case.hpp"
#include "turbulence/walls/NearestWalls.hpp"

namespace couplet {

namespace {

/// The centre of a group of thin cells may lie inside a curved wall.
Field meanOverGroups(const Mesh& mesh)
{
    const Mesh& fine = *mesh.finer();
    if (fine.wallDistances.empty()) {
        wallDistance(fine);
    }
    Field distance(mesh);
    for (Index node = 0; const Label group : mesh.groupsOfFiner()) {
        distance.values[group] +=
            fine.wallDistances[node] * (fine.cells().volumes[node] / mesh.cells().volumes[group]);
        ++node;
    }
    distance.evaluateBoundary();
    return distance;
}

} // namespace

Field wallDistance(const Mesh& mesh, const Case& files)
{
    const Dictionary schemes = files.read("system/fvSchemes");
    const Dictionary* settings = schemes.findDictionary("wallDist");
    if (settings != nullptr && settings->get<std::string>("method", "") == "directionalMeshWave") {
        settings->at("method").fail(
            R"(the method "directionalMeshWave" is not supported; use "meshWave")");
    }
    return wallDistance(mesh);
}

Field wallDistance(const Mesh& mesh)
{
    const Grid& cells = mesh.cells();
    Field distance = mesh.finer() != nullptr ? meanOverGroups(mesh) : NearestWalls(mesh).distance;
    if (cells.indexed && cells.dimensions == 2) {
        mesh.wallDistances.assign(distance.values.begin(), distance.values.end());
    }
    return distance;
}

void renewWallDistance(Field& distance)
{
    distance.values = NearestWalls(distance.mesh).distance.values;
    distance.evaluateBoundary();
}

} // namespace couplet
