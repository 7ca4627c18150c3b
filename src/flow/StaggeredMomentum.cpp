#include "flow/StaggeredMomentum.hpp"

#include "finiteVolume/Scalar.hpp"
#include "linear/Smoothers.hpp"

#include <algorithm>

namespace couplet {

StaggeredMomentum::StaggeredMomentum(State& state, const Openings& openings, const Models& models)
    : state_(state),
      openings_(openings),
      models_(models),
      velocity_(state, openings),
      mesh_(velocity_.mesh),
      boundary_(state, mesh_)
{
    if (std::ranges::any_of(models, &Model::exertsForce)) {
        force_ = std::make_unique<FaceField>(mesh_);
    }
    const Discretisation discretisation = state.setup.schemes.discretisation("U");
    for (int d = 0; d < mesh_.dimensions(); ++d) {
        const Grid& grid = mesh_.staggered(d);
        const int c = mesh_.component(d);
        Variable& component = *components_.emplace_back(std::make_unique<Variable>(
            std::string("U") + "xyz"[c], "U", grid, velocity_[d], boundary_.condition(d)));
        component.discretisation = discretisation;
        component.density = state.kinematic ? nullptr : &velocity_.density(d);
        matrices_.emplace_back(grid);
        if (force_ || state.variableViscosity || !state.kinematic) {
            sources_[d].resize(grid.size);
        }
    }
    for (const BoundaryFace& face : mesh_.cells().boundary) {
        if (openings[face.meshFace] != Opening::free) {
            fixedNodes_[face.direction].push_back(static_cast<Label>(mesh_.nodeOn(face)));
        }
    }
    if (state.variableViscosity || !state.kinematic || mesh_.axis()
        || mesh_.cells().anywhere(mesh_.cells().activeNodes < mesh_.box().cellCount())) {
        viscousConductance_.resize(mesh_.cells().faceSlots);
    }
    if (mesh_.axis()) {
        const Field radius = signedRadius(mesh_);
        hoopFactor_.resize(mesh_.cells().size);
        forFaces(mesh_.cells(), 1, [&](const auto& face) {
            const double r = face.interpolate(radius.values);
            hoopFactor_[face.owner] = face.area * face.distance / (r * r);
        });
    }
}

void StaggeredMomentum::updateFlux(Boundaries boundaries)
{
    velocity_.updateDensity();
    if (boundaries == Boundaries::asTheyAre) {
        velocity_.holdBoundary();
    }
    velocity_.updateFlux();
}

void StaggeredMomentum::updateProperties()
{
    boundary_.update();
    if (!viscousConductance_.empty() && viscosityVersion_ != state_.viscosityVersion()) {
        viscosityVersion_ = state_.viscosityVersion();
        conductanceOf(mesh_.cells(), state_.muEff().values, viscousConductance_);
        mesh_.cells().exchangeVectors(viscousConductance_);
    }
    if (force_) {
        findForce(models_, *force_);
    }
}

void StaggeredMomentum::conductanceFor(int direction, Array& conductance) const
{
    const Grid& grid = mesh_.staggered(direction);
    const Index shift = mesh_.box().stride[direction];
    const Array& viscosity = state_.muEff().values;
    for (int d = 0; d < grid.dimensions; ++d) {
        if (d == direction) { // These faces pass through the cells' centres.
            forFaces(grid, d, [&](const auto& face) {
                conductance[face.index] =
                    viscosity[face.neighbour] * face.area * face.inverseDistance;
            });
        } else if (viscousConductance_.empty()) {
            forFaces(grid, d, [&, mu = viscosity[mesh_.cellNodes().front()]](const auto& face) {
                conductance[face.index] = mu * face.area * face.inverseDistance;
            });
        } else {
            forFaces(grid, d, [&, shift](const auto& face) {
                conductance[face.index] =
                    0.5
                    * (viscousConductance_[face.index] + viscousConductance_[face.index + shift]);
            });
        }
    }
}

void StaggeredMomentum::fluxFor(int direction, Array& flux) const
{
    const Grid& grid = mesh_.staggered(direction);
    const Index shift = mesh_.box().stride[direction];
    const FaceField& phi = state_.phi;
    forFaces(grid, [&, shift](const auto& face) {
        flux[face.index] = 0.5 * (phi.interior[face.index] + phi.interior[face.index + shift]);
    });
    const Array& outward = boundary_.flux();
    for (const auto faces : {std::span(mesh_.cells().boundary), mesh_.borrowedFaces(direction)}) {
        for (const BoundaryFace& face : faces) {
            if (face.direction == direction && outward[face.meshFace] != 0) {
                flux[direction * grid.size + face.node - shift] +=
                    (mesh_.isHigh(face) ? 0.5 : -0.5) * outward[face.meshFace];
            }
        }
    }
}

void StaggeredMomentum::addPressure(int direction, const Array& pressure, double factor)
{
    Array& source = matrices_[direction].source;
    forFaces(mesh_.cells(), direction, [&, factor](const auto& face) {
        source[face.owner] -= factor * face.area * face.jump(pressure);
    });
    for (const Label b : openings_.freeFaces()) {
        const BoundaryFace& face = mesh_.cells().boundary[b];
        if (face.direction == direction) {
            source[mesh_.nodeOn(face)] += factor * mesh_.signedArea(face) * pressure[face.node];
        }
    }
}

void StaggeredMomentum::followPressure(const Array& change, double factor)
{
    const double kept = pending_ ? 1 : 0;
    Array& pending = (pending_ ? *pending_ : pending_.emplace(mesh_.cells())).change;
    forSlots(std::ssize(change), [&, factor, kept](Index i) {
        pending[i] = (kept > 0 ? pending[i] : 0) + factor * change[i];
    });
}

void StaggeredMomentum::takeUpPressure()
{
    for (int d = 0; pending_ && d < mesh_.dimensions(); ++d) {
        addPressure(d, pending_->change, 1);
    }
    pending_.reset();
}

void StaggeredMomentum::assemble()
{
    pending_.reset();
    updateProperties();
    mesh_.cells().exchangeVectors(state_.phi.interior);
    Vector sourceSizes{};
    for (int d = 0; d < mesh_.dimensions(); ++d) {
        Variable& component = *components_[d];
        Matrix& matrix = matrices_[d];
        const Grid& grid = matrix.grid;
        // A scheme turns each face's flux and conductance into its two coefficients in place.
        Array& flux = matrix.lower;
        Array& conductance = matrix.upper;
        fluxFor(d, flux);
        conductanceFor(d, conductance);
        if (!sources_[d].empty()) {
            findSources(d, conductance, sources_[d]);
        }
        component.assemble(matrix,
                           {.flux = flux,
                            .conductance = conductance,
                            .boundaryFlux = boundary_.flux(),
                            .boundaryDiffusivity = boundary_.viscosity()},
                           state_.stepping);
        if (mesh_.axis() && d == 1) {
            forHoopStress(
                [&](Index node, double stiffness) { matrix.diagonal[node] += stiffness; });
        }
        addResistance(d);
        if (const Array& sources = sources_[d]; !sources.empty()) {
            sourceSizes[d] = forNodes(grid, [&](Node node) {
                matrix.source[node.index] += sources[node.index];
                return std::abs(sources[node.index]);
            });
        }
        addPressure(d, state_.p[0].values, 1);
        for (const Label b : openings_.freeFaces()) {
            if (const BoundaryFace& face = mesh_.cells().boundary[b]; face.direction == d) {
                matrix.source[mesh_.nodeOn(face)] -=
                    mesh_.signedArea(face) * state_.p[0].boundary.value[b];
            }
        }
        component.relax(matrix, state_.stepping);
        for (const Label node : fixedNodes_[d]) {
            matrix.fix(node, component.values[node]);
        }
    }
    holdMeanVelocity();
    for (int d = 0; d < mesh_.dimensions(); ++d) {
        Variable& component = *components_[d];
        component.measure(matrices_[d], state_.stepping);
        if (component.residual) {
            component.residual->scale += sourceSizes[d];
        }
        addDamping(d);
    }
}

void StaggeredMomentum::refreshSources()
{
    if (sources_[0].empty()) {
        return;
    }
    updateProperties();
    for (int d = 0; d < mesh_.dimensions(); ++d) {
        Matrix& matrix = matrices_[d];
        auto conductance = matrix.grid.borrowFaces();
        auto fresh = matrix.grid.borrowNodes();
        conductanceFor(d, conductance);
        findSources(d, conductance, fresh);
        forNodes(matrix.grid, [&, &sources = sources_[d]](Node node) {
            matrix.source[node.index] += fresh[node.index] - sources[node.index];
            sources[node.index] = fresh[node.index];
        });
    }
}

void StaggeredMomentum::predict()
{
    takeUpPressure();
    for (int d = 0; d < mesh_.dimensions(); ++d) {
        components_[d]->solve(matrices_[d], state_.stepping);
    }
    velocity_.updateFlux();
}

void StaggeredMomentum::addNeighbourCorrection()
{
    takeUpPressure();
    for (int d = 0; d < mesh_.dimensions(); ++d) {
        sweepJacobi(matrices_[d], matrices_[d].source, velocity_[d]);
    }
    // This velocity holds the first corrector's overshoot of the pressure, which the next corrector
    // takes back everywhere but on an extrapolated outlet. There it would grow.
    velocity_.updateSolvedFlux();
}

const FaceField& StaggeredMomentum::pseudoVelocity()
{
    takeUpPressure();
    if (!pseudoFlux_) {
        pseudoFlux_ = std::make_unique<FaceField>(mesh_);
    }
    pseudoFlux_->boundary = state_.phi.boundary;
    for (int d = 0; d < mesh_.dimensions(); ++d) {
        const Matrix& matrix = matrices_[d];
        auto pseudo = matrix.grid.borrowNodes();
        forCells(matrix.grid, [&, &u = velocity_[d]](const auto& cell) {
            pseudo[cell.index] = (matrix.source[cell.index] + matrix.neighbourSum(cell, u))
                                 / matrix.diagonal[cell.index];
        });
        matrix.grid.exchange(pseudo);
        velocity_.interiorFlux(d, pseudo, pseudoFlux_->interior);
        for (const Label b : openings_.freeFaces()) {
            if (const BoundaryFace& face = mesh_.cells().boundary[b]; face.direction == d) {
                pseudoFlux_->boundary[b] = velocity_.capacity(face) * pseudo[mesh_.nodeOn(face)];
            }
        }
    }
    return *pseudoFlux_;
}

void StaggeredMomentum::findResponse(Response response, PoissonMatrix& pressure)
{
    for (int d = 0; d < mesh_.dimensions(); ++d) {
        const Matrix& matrix = matrices_[d];
        auto consistent = matrix.grid.borrowNodes();
        Array& resistance = response == Response::consistent ? consistent : matrices_[d].diagonal;
        if (response == Response::consistent) {
            // Without relaxation or inertia the difference vanishes.
            forCells(matrix.grid, [&](const auto& cell) {
                const double diagonal = matrix.diagonal[cell.index];
                consistent[cell.index] =
                    std::max(diagonal - matrix.neighbourSum(cell), 1e-3 * diagonal);
            });
        }
        matrix.grid.exchange(resistance);
        if (const Array& density = velocity_.density(d); density.empty()) {
            forFaces(mesh_.cells(), d, [&](const auto& face) {
                pressure.interior[face.index] = face.area * face.area / resistance[face.owner];
            });
        } else {
            forFaces(mesh_.cells(), d, [&](const auto& face) {
                pressure.interior[face.index] =
                    density[face.owner] * face.area * face.area / resistance[face.owner];
            });
        }
        for (const Label b : openings_.freeFaces()) {
            if (const BoundaryFace& face = mesh_.cells().boundary[b]; face.direction == d) {
                pressure.boundary[b] =
                    std::abs(velocity_.capacity(face)) * face.area / resistance[mesh_.nodeOn(face)];
            }
        }
    }
}

void StaggeredMomentum::correct(const PoissonMatrix& pressure, const Array& correction)
{
    FaceField& phi = state_.phi;
    for (int d = 0; d < mesh_.dimensions(); ++d) {
        const auto correctWith = [&, &u = velocity_[d]](const auto& densityAt) {
            forFaces(mesh_.cells(), d, [&](const auto& face) {
                phi.interior[face.index] -= pressure.interior[face.index] * face.jump(correction);
                u[face.owner] = phi.interior[face.index] / (densityAt(face.owner) * face.area);
            });
        };
        if (const Array& density = velocity_.density(d); density.empty()) {
            correctWith([](Index /*node*/) { return 1.0; });
        } else {
            correctWith([&](Index node) { return density[node]; });
        }
    }
    for (const Label b : openings_.freeFaces()) {
        const BoundaryFace& face = mesh_.cells().boundary[b];
        phi.boundary[b] += pressure.boundary[b] * correction[face.node];
        velocity_[face.direction][mesh_.nodeOn(face)] = phi.boundary[b] / velocity_.capacity(face);
    }
    velocity_.exchange();
}

double StaggeredMomentum::smallestDominance() const
{
    return dominanceOf(matrices_);
}

} // namespace couplet
