#include "turbulence/walls/PeriodicImages.hpp"

#include "core/parallel/Communicator.hpp"
#include "mesh/decomposition/LatticePartition.hpp"
#include "mesh/structured/RectilinearMesh.hpp"

#include <algorithm>

namespace couplet {

namespace {

std::vector<Placement> shiftsOf(const RectilinearLattice& lattice)
{
    std::vector<Placement> shifts;
    for (const Axis& axis : lattice.partition ? lattice.partition->axes : lattice.axes) {
        for (const double sign : {-1.0, 1.0}) {
            if (axis.periodic) {
                shifts.emplace_back().shift[axis.component] =
                    sign * (axis.lines.back() - axis.lines.front());
            }
        }
    }
    return shifts;
}

/// One for each cyclic patch of which this rank has a face: it takes the cell beyond to its ghost.
std::vector<Placement> crossingsOf(const Mesh& mesh)
{
    const Grid& cells = mesh.cells();
    const Indexed& lists = *cells.indexed;
    std::array<Array, 3> centres;
    for (int c = 0; c < 3; ++c) {
        centres[c].resize(cells.size);
        for (Index node = 0; node < cells.activeNodes; ++node) {
            centres[c][node] = mesh.centre(node)[c];
        }
        cells.exchange(centres[c]);
    }

    std::vector<Placement> crossings;
    std::vector<bool> seen(mesh.patches().size());
    for (const Indexed::Ghost& ghost : lists.ghosts) {
        if (ghost.patch < 0 || seen[ghost.patch]) {
            continue;
        }
        seen[ghost.patch] = true;
        const Indexed::Link link = lists.links[lists.firstLink[ghost.node]];
        Placement& crossing = crossings.emplace_back();
        Vector place = mesh.centre(link.node);
        for (int d = 0; d < mesh.dimensions(); ++d) {
            place[mesh.component(d)] += lists.arms[link.face].delta[d];
            for (int e = 0; e < mesh.dimensions() && ghost.rotation >= 0; ++e) {
                crossing.turn[mesh.component(d)][mesh.component(e)] =
                    lists.rotations[ghost.rotation][d][e];
            }
        }
        const Index beyond = ghost.node;
        crossing.shift = difference(
            place, crossing({centres[0][beyond], centres[1][beyond], centres[2][beyond]}));
    }
    const Communicator* ranks = cells.communicator;
    return ranks != nullptr ? ranks->gatherToAll<Placement>(crossings) : crossings;
}

} // namespace

std::vector<Placement> periodicImages(const Mesh& mesh)
{
    if (std::ranges::none_of(mesh.patches(), isPeriodic)) {
        return {};
    }
    const auto* box = dynamic_cast<const RectilinearMesh*>(&mesh);
    const std::vector<Placement> steps =
        box != nullptr ? shiftsOf(box->lattice()) : crossingsOf(mesh);

    const double slack = 0.1 * mesh.smallestSpacing();
    std::vector<Placement> images{Placement{}};
    const auto isKnown = [&](const Placement& image) {
        return std::ranges::any_of(images, [&](const Placement& known) {
            double turned = 0;
            for (int i = 0; i < 3; ++i) {
                turned += magnitude(difference(image.turn[i], known.turn[i]));
            }
            return turned < 1e-5 && magnitude(difference(image.shift, known.shift)) < slack;
        });
    };
    for (int crossings = 0; crossings < mesh.dimensions(); ++crossings) {
        for (const Placement& image : std::vector(images)) {
            for (const Placement& step : steps) {
                if (const Placement next = composed(step, image); !isKnown(next)) {
                    images.push_back(next);
                }
            }
        }
    }
    images.erase(images.begin());
    return images;
}

} // namespace couplet
