#include "flow/StaggeredVelocity.hpp"

#include "mesh/Loops.hpp"

#include <cmath>

namespace couplet {

StaggeredVelocity::StaggeredVelocity(State& state, const Openings& openings)
    : mesh(dynamic_cast<const RectilinearMesh&>(state.mesh)), state_(state), openings_(openings)
{
    for (int d = 0; d < mesh.dimensions(); ++d) {
        components_[d].resize(mesh.cells().size);
        densities_[d].resize(state.kinematic ? 0 : mesh.cells().size, 1.0);
    }
}

void StaggeredVelocity::updateDensity()
{
    if (state_.kinematic) {
        return;
    }
    for (int d = 0; d < mesh.dimensions(); ++d) {
        forFaces(mesh.cells(), d, [&, &density = densities_[d]](const auto& face) {
            density[face.owner] = face.interpolate(state_.rho.values);
        });
    }
    for (const BoundaryFace& face : mesh.cells().boundary) {
        densities_[face.direction][mesh.nodeOn(face)] = state_.rho.boundary.value[face.meshFace];
    }
}

double StaggeredVelocity::capacity(const BoundaryFace& face) const
{
    return mesh.signedArea(face) * state_.rho.boundary.value[face.meshFace];
}

void StaggeredVelocity::boundaryFlux(Array& flux) const
{
    for (const BoundaryFace& face : mesh.cells().boundary) {
        const Index b = face.meshFace;
        const int d = face.direction;
        const Boundary& condition = state_.U[mesh.component(d)].boundary;
        const Index node = mesh.nodeOn(face);
        double value = condition.reference[b];
        if (openings_[b] == Opening::free) {
            value = components_[d][node];
        } else if (openings_[b] == Opening::extrapolated) {
            const Index step = mesh.box().stride[d];
            value = components_[d][mesh.isHigh(face) ? node - step : node + step]
                    + 2 * face.distance * condition.gradient[b];
        }
        flux[b] = capacity(face) * value;
    }
}

void StaggeredVelocity::holdBoundary()
{
    heldFlux_.resize(mesh.boundarySize());
    boundaryFlux(heldFlux_);
    for (const BoundaryFace& face : mesh.cells().boundary) {
        heldFlux_[face.meshFace] = capacity(face) * components_[face.direction][mesh.nodeOn(face)]
                                   - heldFlux_[face.meshFace];
    }
}

void StaggeredVelocity::interiorFlux(int direction, const Array& component, Array& flux) const
{
    if (state_.kinematic) {
        forFaces(mesh.cells(), direction,
                 [&](const auto& face) { flux[face.index] = face.area * component[face.owner]; });
    } else {
        forFaces(mesh.cells(), direction, [&, &density = densities_[direction]](const auto& face) {
            flux[face.index] = density[face.owner] * face.area * component[face.owner];
        });
    }
}

void StaggeredVelocity::updateFlux()
{
    Array& outward = state_.phi.boundary;
    boundaryFlux(outward);
    for (Index face = 0; face < std::ssize(heldFlux_); ++face) {
        outward[face] += heldFlux_[face];
    }
    openings_.balance(outward);
    followBoundaryFlux();
}

void StaggeredVelocity::updateSolvedFlux()
{
    for (const Label b : openings_.freeFaces()) {
        const BoundaryFace& face = mesh.cells().boundary[b];
        state_.phi.boundary[b] = capacity(face) * components_[face.direction][mesh.nodeOn(face)];
    }
    followBoundaryFlux();
}

void StaggeredVelocity::followBoundaryFlux()
{
    const Array& outward = state_.phi.boundary;
    for (const BoundaryFace& face : mesh.cells().boundary) {
        if (openings_[face.meshFace] != Opening::free) {
            components_[face.direction][mesh.nodeOn(face)] =
                outward[face.meshFace] == 0 ? 0 : outward[face.meshFace] / capacity(face);
        }
    }
    exchange();
    for (int d = 0; d < mesh.dimensions(); ++d) {
        interiorFlux(d, components_[d], state_.phi.interior);
    }
}

void StaggeredVelocity::exchange()
{
    mesh.cells().exchange({components_[0].data(), components_[1].data(), components_[2].data()});
}

void StaggeredVelocity::updateCells()
{
    for (int d = 0; d < mesh.dimensions(); ++d) {
        forNodes(mesh.cells(), [faces = components_[d].data(), step = mesh.box().stride[d],
                                cells = state_.U[mesh.component(d)].values.data()](Node node) {
            cells[node.index] = 0.5 * (faces[node.index - step] + faces[node.index]);
        });
    }
    state_.U.updateBoundary(state_);
}

void StaggeredVelocity::takeFlux(const FaceField& flux)
{
    for (int d = 0; d < mesh.dimensions(); ++d) {
        forFaces(mesh.cells(), d, [&, &component = components_[d]](const auto& face) {
            component[face.owner] =
                flux.interior[face.index] / (face.area * face.interpolate(state_.rho.values));
        });
    }
    for (const BoundaryFace& face : mesh.cells().boundary) {
        components_[face.direction][mesh.nodeOn(face)] =
            face.area == 0 ? 0 : flux.boundary[face.meshFace] / capacity(face);
    }
}

bool StaggeredVelocity::matchesCells() const
{
    double mismatch = 0;
    double largest = 0;
    for (int d = 0; d < mesh.dimensions(); ++d) {
        const Array& faces = components_[d];
        for (const Label cell : mesh.cellNodes()) {
            const double mean = 0.5 * (faces[cell - mesh.box().stride[d]] + faces[cell]);
            mismatch =
                std::max(mismatch, std::abs(mean - state_.U[mesh.component(d)].values[cell]));
            largest = std::max(largest, std::abs(faces[cell]));
        }
    }
    // Loose enough for files of four digits, and far below what an edit or another solver leaves.
    return !mesh.cells().anywhere(mismatch > 2e-3 * mesh.cells().highest(largest));
}

void StaggeredVelocity::start(const std::optional<FaceField>& storedFlux)
{
    updateDensity();
    if (storedFlux) {
        takeFlux(*storedFlux);
        if (matchesCells()) {
            state_.phi = *storedFlux;
            exchange();
            return;
        }
    }
    for (int d = 0; d < mesh.dimensions(); ++d) {
        const Array& cells = state_.U[mesh.component(d)].values;
        forFaces(mesh.cells(), d, [&, &component = components_[d]](const auto& face) {
            component[face.owner] = face.interpolate(cells);
        });
    }
    for (const BoundaryFace& face : mesh.cells().boundary) {
        components_[face.direction][mesh.nodeOn(face)] =
            state_.U[mesh.component(face.direction)].boundary.value[face.meshFace];
    }
    updateFlux();
}

} // namespace couplet
