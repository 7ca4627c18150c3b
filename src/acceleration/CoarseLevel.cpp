#include "acceleration/CoarseLevel.hpp"

#include "finiteVolume/Scalar.hpp"

#include <algorithm>

namespace couplet {

namespace {

/// Calls `use` while each variable has a work array, of zeros, to find its defect in.
void withDefects(std::span<Variable* const> variables, const std::function<void()>& use)
{
    if (variables.empty()) {
        use();
        return;
    }
    Variable& variable = *variables.front();
    auto room = variable.grid.borrowNodes();
    std::ranges::fill(room, 0.0);
    variable.defect.swap(room);
    withDefects(variables.subspan(1), use);
    variable.defect.swap(room);
}

} // namespace

CoarseLevel::CoarseLevel(Flow& fine, std::unique_ptr<Transfer> transfer)
    : fine_(fine), transfer_(std::move(transfer))
{
    const std::vector<BoundaryFace>& faces = fine.state().mesh.cells().boundary;
    std::vector<int> children(mesh().boundarySize());
    for (const BoundaryFace& face : faces) {
        ++children[transfer_->parentOf(face.meshFace)];
    }
    for (const BoundaryFace& face : faces) {
        const Index parent = transfer_->parentOf(face.meshFace);
        const double area = mesh().cells().boundary[parent].area;
        areaFractions_.push_back(area > 0 ? face.area / area : 1.0 / children[parent]);
    }

    flow_ = std::make_unique<Flow>(mesh(), fine, [&](State& coarse) { startState(coarse); });
    for (Variable* coarse : flow_->variables()) {
        Variable* twin = *std::ranges::find(fine.variables(), coarse->name, &Variable::name);
        pairs_.push_back({.fine = twin, .coarse = coarse});
        coarse->positive = twin->positive;
        // Corrections for crooked faces would cost more than they give an approximate problem.
        coarse->discretisation.correctionLimit = 0;
    }
    flow_->state().stepping.unmonitored = true;
}

void CoarseLevel::startState(State& coarse) const
{
    const State& fine = fine_.state();
    coarse.kinematic = fine.kinematic;
    coarse.variableViscosity = fine.variableViscosity;
    coarse.p.name = fine.p.name;
    coarse.p.dimensions = fine.p.dimensions;
    if (fine.nut) {
        coarse.nut = std::make_unique<VolField>(mesh(), fine.nut->name, fine.nut->dimensions);
    }
    for (Index face = 0; face < fine.mesh.boundarySize(); ++face) {
        coarse.U.prescribed[transfer_->parentOf(face)] = fine.U.prescribed[face];
        coarse.p.prescribed[transfer_->parentOf(face)] = fine.p.prescribed[face];
    }
    restrictField(fine.mu, coarse.mu);
    restrictProperties(coarse);
    coarse.updateViscosity();
}

void CoarseLevel::restrictField(const Field& fine, Field& coarse) const
{
    transfer_->average(mesh().cells(), fine.values, coarse.values);
    restrictBoundary(fine.boundary, coarse.boundary);
}

void CoarseLevel::restrictBoundary(const Boundary& fine, Boundary& coarse) const
{
    for (Array* values : {&coarse.value, &coarse.fraction, &coarse.reference, &coarse.gradient}) {
        std::ranges::fill(*values, 0.0);
    }
    for (Index face = 0; face < std::ssize(areaFractions_); ++face) {
        const Index parent = transfer_->parentOf(face);
        const double part = areaFractions_[face];
        coarse.value[parent] += part * fine.value[face];
        coarse.fraction[parent] += part * fine.fraction[face];
        coarse.reference[parent] += part * fine.fraction[face] * fine.reference[face];
        coarse.gradient[parent] += part * fine.gradient[face];
    }
    for (Index face = 0; face < std::ssize(coarse.value); ++face) {
        coarse.reference[face] /= std::max(coarse.fraction[face], 1e-300);
    }
}

void CoarseLevel::restrictProperties(State& coarse) const
{
    const State& fine = fine_.state();
    if (!fine.kinematic) {
        restrictField(fine.rho, coarse.rho);
    }
    if (!fine.kinematic || fine.viscosityFollowsStrain) {
        restrictField(fine.mu, coarse.mu);
    }
    if (fine.nut) {
        restrictField((*fine.nut)[0], (*coarse.nut)[0]);
        restrictWallViscosity(coarse);
    }
    // The frames' flux is part of the one that the level is given.
    if (fine.frames && !coarse.frames) {
        coarse.frames = std::make_unique<FrameMotion>(mesh());
    }
    for (int c = 0; c < 3 && fine.frames; ++c) {
        transfer_->average(mesh().cells(), fine.frames->spin[c], coarse.frames->spin[c]);
    }
    if (fine.variableViscosity) {
        coarse.updateViscosity();
    }
}

/// A wall function's viscosity holds only out to the fine cell's centre. From there to the coarse
/// one's, the eddy viscosity of the cell lies in series with it.
void CoarseLevel::restrictWallViscosity(State& coarse) const
{
    const Field& mu = fine_.state().muEff();
    Array& nut = (*coarse.nut)[0].boundary.value;
    std::ranges::fill(nut, 0.0);
    for (const BoundaryFace& face : mu.mesh.cells().boundary) {
        const Index parent = transfer_->parentOf(face.meshFace);
        const double distance = mesh().cells().boundary[parent].distance;
        const double resistance = face.distance / mu.boundary.value[face.meshFace]
                                  + (distance - face.distance) / mu.values[face.node];
        nut[parent] += areaFractions_[face.meshFace]
                       * (distance / resistance - coarse.mu.boundary.value[parent])
                       / coarse.rho.boundary.value[parent];
    }
}

void CoarseLevel::takeState()
{
    const State& fine = fine_.state();
    State& coarse = flow_->state();
    coarse.time = fine.time;
    restrictProperties(coarse);
    for (int c = 0; c < 3; ++c) {
        restrictBoundary(fine.U[c].boundary, coarse.U[c].boundary);
    }
    restrictField(fine.p[0], coarse.p[0]);
    for (VolField* field : coarse.fields()) {
        if (const VolField* twin = fine.find(field->name)) {
            for (int c = 0; c < field->components(); ++c) {
                restrictField((*twin)[c], (*field)[c]);
            }
        }
    }
    for (const Pair& pair : pairs_) {
        transfer_->average(pair.coarse->grid, pair.fine->values, pair.coarse->values);
        pair.coarse->forcing.clear();
    }
    transfer_->collectFlux(fine.phi.interior, coarse.phi.interior);
    std::ranges::fill(coarse.phi.boundary, 0.0);
    for (Index face = 0; face < std::ssize(areaFractions_); ++face) {
        coarse.phi.boundary[transfer_->parentOf(face)] += fine.phi.boundary[face];
    }
    coarse.massGain.clear();
    flow_->refresh(Boundaries::asTheyAre);
}

void CoarseLevel::takeStateAndDefects()
{
    takeState();
    const Grid& cells = mesh().cells();
    State& state = flow_->state();
    if (!state.kinematic) {
        // Mean fluxes are not the fluxes of mean velocities and densities.
        auto fineImbalance = fine_.state().mesh.cells().borrowNodes();
        auto imbalance = cells.borrowNodes();
        fine_.pressure().findImbalance(fine_.state().phi, fineImbalance);
        flow_->pressure().findImbalance(state.phi, imbalance);
        state.massGain.resize(cells.size);
        transfer_->collect(cells, fineImbalance, state.massGain);
        forNodes(cells, [&](Node node) { state.massGain[node.index] -= imbalance[node.index]; });
    }

    std::vector<Variable*> variables;
    for (const Pair& pair : pairs_) {
        variables.insert(variables.end(), {pair.fine, pair.coarse});
    }
    withDefects(variables, [&] { findForcing(); });
}

void CoarseLevel::findForcing()
{
    fine_.measure(*flow_);
    flow_->measure(*flow_);
    for (const Pair& pair : pairs_) {
        Variable& coarse = *pair.coarse;
        pair.fine->grid.exchange(pair.fine->defect);
        coarse.forcing.resize(coarse.grid.size);
        transfer_->collect(coarse.grid, pair.fine->defect, coarse.forcing);
        forNodes(coarse.grid,
                 [&](Node node) { coarse.forcing[node.index] -= coarse.defect[node.index]; });
    }
}

void CoarseLevel::correct(const Grid& fineGrid, Array& fine, const Grid& grid, const Array& coarse,
                          double damping, const Variable* variable)
{
    auto change = grid.borrowNodes();
    auto correction = fineGrid.borrowNodes();
    std::ranges::fill(change, 0.0);
    transfer_->average(grid, fine, change);
    forNodes(grid,
             [&](Node node) { change[node.index] = coarse[node.index] - change[node.index]; });
    grid.exchange(change);
    transfer_->interpolate(grid, change, correction);

    if (variable != nullptr) {
        // Towards a boundary that fixes the value, the correction falls to zero.
        for (const BoundaryFace& face : fineGrid.boundary) {
            if (face.meshFace >= std::ssize(areaFractions_)) {
                continue; // It is borrowed from another rank.
            }
            const BoundaryFace& parent =
                mesh().cells().boundary[transfer_->parentOf(face.meshFace)];
            if (face.gradientWeight != 0 && variable->boundary.fraction[face.meshFace] > 0.5) {
                const double ratio = face.distance / parent.distance;
                correction[face.node] *= face.share == 1 ? ratio : std::sqrt(ratio);
            }
        }
    }
    const double floor = variable != nullptr && variable->positive ? 0.5 : 0;
    forNodes(fineGrid, [&, damping, floor](Node node) {
        const double value = fine[node.index] + damping * correction[node.index];
        fine[node.index] = floor > 0 ? std::max(value, floor * fine[node.index]) : value;
    });
}

void CoarseLevel::correctFine(double damping)
{
    fine_.momentum().moveVelocity([&] {
        for (const Pair& pair : pairs_) {
            correct(pair.fine->grid, pair.fine->values, pair.coarse->grid, pair.coarse->values,
                    damping, pair.fine);
        }
    });
    correct(fine_.state().mesh.cells(), fine_.state().p[0].values, mesh().cells(),
            flow_->state().p[0].values, damping, nullptr);
    fine_.refresh();
}

} // namespace couplet
