// The explicit sources of the staggered momentum equations.
#include "flow/StaggeredMomentum.hpp"

#include "finiteVolume/Calculus.hpp"
#include "flow/Drive.hpp"

#include <algorithm>

namespace couplet {

/// div(μ (∇U)ᵀ) - ⅔ ∇(μ div U), which vanishes when viscosity and density are uniform.
void StaggeredMomentum::findStress(int direction, const Array& conductance, Array& sources) const
{
    const Grid& cells = mesh_.cells();
    const Grid& grid = mesh_.staggered(direction);
    const Index shift = mesh_.box().stride[direction];
    const Array& viscosity = state_.muEff().values;
    const Array& u = velocity_[direction];

    // The stresses that hold a derivative along `direction`, times the distance that it spans.
    auto shear = grid.borrowFaces();
    grid.clearClosedFaces(shear);
    for (int d = 0; d < grid.dimensions; ++d) {
        if (d != direction) {
            forFaces(grid, d, [&, shift, &v = velocity_[d]](const auto& face) {
                shear[face.index] = conductance[face.index] * face.distance
                                    * (v[face.owner + shift] - v[face.owner]);
            });
        }
    }
    auto sheared = grid.borrowNodes();
    forNodes(grid, [&](Node node) { sheared[node.index] = 0; });
    for (int d = 0; d < grid.dimensions; ++d) {
        if (d != direction) {
            forNodes(grid, [&, high = shear.data() + d * grid.size,
                            step = mesh_.box().stride[d]](Node node) {
                sheared[node.index] += high[node.index] - high[node.index - step];
            });
        }
    }
    for (const BoundaryFace& face : grid.boundary) {
        if (face.direction != direction) {
            const Array& v = velocity_[face.direction];
            const Index node = mesh_.nodeOn(face);
            sheared[face.node] += mesh_.signedArea(face) * boundary_.viscosity()[face.meshFace]
                                  * (v[node + shift] - v[node]);
        }
    }

    // Only nodes between two cells get a stress: an outlet's stays free of it.
    const double* normal = conductance.data() + direction * grid.size;
    forFaces(cells, direction, [&, normal, shift](const auto& face) {
        const Index i = face.owner;
        sources[i] = sheared[i] * face.inverseDistance + normal[i] * (u[i + shift] - u[i])
                     - normal[i - shift] * (u[i] - u[i - shift]);
    });
    if (mesh_.axis() && direction == 1) {
        forHoopStress([&](Index node, double stiffness) { sources[node] -= stiffness * u[node]; });
    }
    if (state_.kinematic) {
        return;
    }

    auto volumeFlux = cells.borrowFaces();
    auto bulkStress = cells.borrowNodes();
    cells.clearClosedFaces(volumeFlux);
    for (int d = 0; d < grid.dimensions; ++d) {
        forFaces(cells, d, [&, &v = velocity_[d]](const auto& face) {
            volumeFlux[face.index] = face.area * v[face.owner];
        });
    }
    forNodes(cells, [&](Node node) { bulkStress[node.index] = 0; });
    for (const BoundaryFace& face : cells.boundary) {
        bulkStress[face.node] +=
            state_.phi.boundary[face.meshFace] / state_.rho.boundary.value[face.meshFace];
    }
    forCells(cells, [&](const auto& cell) {
        double expansion = bulkStress[cell.index];
        cell.forSides([&](Side side) { expansion += side.outward(volumeFlux); });
        bulkStress[cell.index] = 2.0 / 3 * viscosity[cell.index] * expansion / cell.volume;
    });
    cells.exchange(bulkStress);
    forFaces(cells, direction,
             [&](const auto& face) { sources[face.owner] -= face.area * face.jump(bulkStress); });
}

void StaggeredMomentum::addResistance(int direction)
{
    Array& diagonal = matrices_[direction].diagonal;
    for (const auto& model : models_) {
        const Array* resistance = model->resistance(mesh_.component(direction));
        if (resistance == nullptr) {
            continue;
        }
        // Each cell resists over its share of the way between the centres.
        forFaces(mesh_.cells(), direction, [&, &cells = *resistance](const auto& face) {
            diagonal[face.owner] +=
                face.area * face.distance * (cells[face.owner] + face.weight * face.jump(cells));
        });
        for (const Label b : openings_.freeFaces()) {
            if (const BoundaryFace& face = mesh_.cells().boundary[b]; face.direction == direction) {
                diagonal[mesh_.nodeOn(face)] +=
                    face.area * face.distance * (*resistance)[face.node];
            }
        }
    }
}

void StaggeredMomentum::addDamping(int direction)
{
    if (state_.damping.empty()) {
        return;
    }
    forFaces(mesh_.cells(), direction,
             [&, &matrix = matrices_[direction], &u = velocity_[direction]](const auto& face) {
                 const double inertia =
                     face.area * face.distance * face.interpolate(state_.damping);
                 matrix.diagonal[face.owner] += inertia;
                 matrix.source[face.owner] += inertia * u[face.owner];
             });
}

void StaggeredMomentum::holdMeanVelocity()
{
    const auto model = std::ranges::find_if(models_, &Model::drive);
    if (model == models_.end()) {
        return;
    }
    Drive& drive = *(*model)->drive();
    const Grid& cells = mesh_.cells();
    std::array volumes{cells.borrowNodes(), cells.borrowNodes(), cells.borrowNodes()};
    std::vector<DrivenComponent> parts;
    for (int d = 0; d < mesh_.dimensions(); ++d) {
        std::ranges::fill(volumes[d], 0.0);
        forFaces(cells, d, [&, &volume = volumes[d], &zone = drive.zone](const auto& face) {
            volume[face.owner] =
                face.area * face.distance * (zone[face.owner] + face.weight * face.jump(zone));
        });
        for (const Label b : openings_.freeFaces()) {
            if (const BoundaryFace& face = cells.boundary[b]; face.direction == d) {
                volumes[d][mesh_.nodeOn(face)] = face.area * face.distance * drive.zone[face.node];
            }
        }
        parts.push_back({.variable = *components_[d],
                         .matrix = matrices_[d],
                         .volume = volumes[d],
                         .cosine = drive.direction[mesh_.component(d)]});
    }
    applyDrive(drive, cells, parts);
}

void StaggeredMomentum::findSources(int direction, const Array& conductance, Array& sources) const
{
    std::ranges::fill(sources, 0.0);
    if (state_.variableViscosity || !state_.kinematic) {
        findStress(direction, conductance, sources);
    }
    if (!force_) {
        return;
    }
    // The volume is the one on which the pressure difference acts, so that the two can balance.
    forFaces(mesh_.cells(), direction, [&](const auto& face) {
        sources[face.owner] += force_->interior[face.index] * face.area * face.distance;
    });
    for (const Label b : openings_.freeFaces()) {
        if (const BoundaryFace& face = mesh_.cells().boundary[b]; face.direction == direction) {
            sources[mesh_.nodeOn(face)] +=
                force_->boundary[b] * mesh_.signedArea(face) * face.distance;
        }
    }
}

} // namespace couplet
