#include "run/input/MeshAtTime.hpp"

#include "core/dictionary/Accounting.hpp"
#include "flow/setup/Arrangement.hpp"
#include "mesh/MeshReader.hpp"
#include "motion/MeshMotion.hpp"
#include "run/input/Application.hpp"

namespace couplet {

bool movesMesh(const Case& files)
{
    const accounting::Pause glance;
    return motionSettings(files) && !Application(files).ignores(Application::Feature::meshMotion);
}

std::unique_ptr<Mesh> readMeshAt(const Case& files, const std::string& timeName,
                                 const Communicator* ranks)
{
    std::unique_ptr<Mesh> mesh =
        movesMesh(files) ? readMovingMesh(files, ranks) : readMeshFor(files, timeName, ranks);
    placeMesh(*mesh, files, timeName);
    return mesh;
}

void placeMesh(Mesh& mesh, const Case& files, const std::string& timeName)
{
    if (mesh.moves()) {
        dynamic_cast<MovingMesh&>(mesh).readPoints(files, timeName);
    }
}

} // namespace couplet
