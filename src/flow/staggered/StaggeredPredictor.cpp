#include "flow/staggered/StaggeredPredictor.hpp"

#include "finiteVolume/Calculus.hpp"
#include "finiteVolume/Convection.hpp"
#include "finiteVolume/Scalar.hpp"
#include "flow/momentum/ExplicitStress.hpp"
#include "thermo/fluids/Buoyancy.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace couplet {

namespace detail {

/// A length or an area along a run: an array for direction 0, times a number for the others.
struct RunFactor
{
    const double* along;
    double across;

    double operator[](Index i) const { return across * along[i]; }
};

/// Whether the cells below and above a node hold fluid.
struct NodeEnds
{
    double low = 1;
    double high = 1;
};

} // namespace detail

namespace {

using detail::NodeEnds;
using detail::RunFactor;

/// Beyond this many, the matrices with their stronger solvers are sooner done.
constexpr int mostJacobiSweeps = 25;
constexpr int stepsAfterSlowSweeps = 100;

/// One node's equation, as its sides add to it.
struct RowSum
{
    double own;
    double floor; ///< 0 if coefficients must not be negative, and otherwise far below that.
    double defect;
    double diagonal;
    double aboutMean;

    [[gnu::always_inline]] float add(double outflow, double conductance, double farWeight,
                                     double far)
    {
        const double central = conductance - farWeight * outflow;
        const double coefficient = std::max(central, std::max(-outflow, 0.0) + floor);
        defect += central * (far - own);
        diagonal += coefficient;
        aboutMean -= coefficient * (far - own);
        return static_cast<float>(coefficient);
    }
};

} // namespace

StaggeredPredictor::StaggeredPredictor(Parts parts)
    : parts_(std::move(parts)), mesh_(parts_.velocity.mesh), ones_(mesh_.box().cells[0] + 2, 1.0)
{
    const auto model = std::ranges::find_if(parts_.models, &Model::drive);
    drive_ = model != parts_.models.end() ? (*model)->drive() : nullptr;
    for (int d = 0; drive_ != nullptr && d < mesh_.dimensions(); ++d) {
        if (std::abs(drive_->direction[mesh_.component(d)]) == 1) {
            driven_ = d;
            zone_.resize(mesh_.cells().size);
            parts_.integrate(d, drive_->zone, zone_);
        }
    }
}

bool StaggeredPredictor::suits()
{
    const State& state = parts_.state;
    const auto blend = parts_.components[0]->discretisation.convection->blend();
    const double inertia = state.stepping.centralInertia;
    stepsToWait_ = std::max(stepsToWait_ - 1, 0);
    return blend && blend->central == 1 && !mesh_.axis() && (drive_ == nullptr || driven_)
           && (inertia == 0 || inertia == Stepping::ample) && stepsToWait_ == 0;
}

template <int Dimensions, bool Stress>
void StaggeredPredictor::findRows(int direction, const Array* force)
{
    const State& state = parts_.state;
    const Variable& component = *parts_.components[direction];
    const Grid& grid = component.grid;
    const IndexBox& box = mesh_.box();
    const std::array<Spacing, 3>& spacing = mesh_.cells().strided.spacing;
    const TimeStep& step = state.stepping.step;
    const History& history = component.content;
    const Array& conductance = parts_.conductance.empty() ? plainConductance_ : parts_.conductance;

    // Returns the kernel for the nodes of a run. That returns |diagonal × value|.
    const auto rowsOf = [&](const Run& run) {
        const auto factor = [&](int d, const Array& values, int offset = 0) {
            const double* first = values.data() + run.site[d] + offset;
            return d == 0 ? RunFactor{first, 1} : RunFactor{ones_.data(), *first};
        };
        struct Across
        {
            Index stride;
            const double* flux;
            const double* conductance;
            const double* velocity;
            float* low;
            float* high;
            RunFactor weight, weightBelow, distance, distanceBelow;
        };
        std::array<Across, Dimensions - 1> others{};
        RunFactor area{ones_.data(), Dimensions == 2 ? spacing[2].measure[run.site[2]] : 1};
        for (int n = 0; n < Dimensions - 1; ++n) {
            const int d = (direction + 1 + n) % Dimensions;
            const RunFactor width = factor(d, spacing[d].measure);
            area = {d == 0 ? width.along : area.along, area.across * width.across};
            others[n] = {box.stride[d],
                         &state.phi.interior[d * grid.size],
                         &conductance[d * grid.size],
                         parts_.velocity[d].data(),
                         coefficients_[2 * Index{d}].data(),
                         coefficients_[2 * d + 1].data(),
                         factor(d, spacing[d].weight),
                         factor(d, spacing[d].weightBelow),
                         factor(d, spacing[d].distance),
                         factor(d, spacing[d].distance, -1)};
        }
        const Spacing& own = spacing[direction];
        return [others, area, first = run.first, shift = box.stride[direction],
                volumes = RunFactor{&grid.volumes[run.site[0]], run.volumeFactor},
                thinBelow = factor(direction, own.inverseWidth),
                thinAbove = factor(direction, own.inverseWidth, 1),
                near = factor(direction, own.inverseDistance), u = component.values.data(),
                old = history.old.data(),
                rate = (history.rate.empty() ? history.old : history.rate).data(),
                pushed = (force != nullptr ? *force : history.old).data(),
                pushes = force != nullptr ? 1.0 : 0.0, p = state.p[0].values.data(),
                mu = state.muEff().values.data(),
                uniform = state.mu.values[mesh_.cellNodes().front()], implicit = step.implicit,
                memory = step.memory, mean = mean_, floor = -state.stepping.centralInertia,
                low = coefficients_[2 * Index{direction}].data(),
                high = coefficients_[2 * direction + 1].data(), defect = defect_.data(),
                diagonal = diagonal_.data(), aboutMean = aboutMean_.data()](
                   Index i, NodeEnds ends, auto stressed) __attribute__((always_inline)) {
            const Index n = first + i;
            const double mass = volumes[i];
            RowSum row{.own = u[n],
                       .floor = floor,
                       .defect = mass * (implicit * (old[n] - u[n]) + memory * rate[n])
                                 + pushes * pushed[n]
                                 - area[i] * (ends.high * p[n + shift] - ends.low * p[n]),
                       .diagonal = mass * implicit,
                       .aboutMean = mass * implicit * (u[n] - mean)};
            const double areaBelow = ends.low * area[i];
            const double areaAbove = ends.high * area[i];
            const double below = (Stress ? mu[n] : uniform) * areaBelow * thinBelow[i];
            const double above = (Stress ? mu[n + shift] : uniform) * areaAbove * thinAbove[i];
            low[n] = row.add(-0.5 * areaBelow * (u[n - shift] + u[n]), below, 0.5, u[n - shift]);
            high[n] = row.add(0.5 * areaAbove * (u[n] + u[n + shift]), above, 0.5, u[n + shift]);
            double stress = below * (u[n - shift] - u[n]) + above * (u[n + shift] - u[n]);
#pragma GCC unroll 2
            for (const Across& other : others) {
                const Index before = n - other.stride;
                const auto both = [shift](const double* faces, Index face) {
                    return 0.5 * (faces[face] + faces[face + shift]);
                };
                const double lower = both(other.conductance, before);
                const double upper = both(other.conductance, n);
                other.low[n] =
                    row.add(-both(other.flux, before), lower, other.weightBelow[i], u[before]);
                other.high[n] =
                    row.add(both(other.flux, n), upper, 1 - other.weight[i], u[n + other.stride]);
                const double* v = other.velocity;
                stress += near[i]
                          * (upper * other.distance[i] * (v[n + shift] - v[n])
                             - lower * other.distanceBelow[i] * (v[before + shift] - v[before]));
            }
            defect[n] = static_cast<float>(stressed ? row.defect + stress : row.defect);
            diagonal[n] = static_cast<float>(row.diagonal);
            aboutMean[n] = static_cast<float>(row.aboutMean);
            return std::abs(row.diagonal * u[n]);
        };
    };

    scale_ =
        grid.total(detail::threadedLoop(std::ssize(grid.nodeRuns), grid.activeNodes, [&](Index r) {
            const auto rows = rowsOf(grid.nodeRuns[r]);
            return detail::vectorLoop(grid.nodeRuns[r].count, [&](Index i) {
                return rows(i, {}, std::bool_constant<Stress>{});
            });
        }));

    // A node on an opening has one cell, and no explicit stress.
    for (const Label b : parts_.openings.freeFaces()) {
        const BoundaryFace& face = mesh_.cells().boundary[b];
        if (face.direction != direction) {
            continue;
        }
        const Index node = mesh_.nodeOn(face);
        const Site site = box.site(node);
        const Run alone{.first = node,
                        .count = 1,
                        .site = site,
                        .volumeFactor = face.area * face.distance / grid.volumes[site[0]]};
        rowsOf(alone)(0, mesh_.isHigh(face) ? NodeEnds{.high = 0} : NodeEnds{.low = 0},
                      std::false_type{});
        defect_[node] -= static_cast<float>(mesh_.signedArea(face) * state.p[0].boundary.value[b]);
        diagonal_[node] += static_cast<float>(parts_.openings.stiffness(b));
    }
}

void StaggeredPredictor::addBoundary(int direction)
{
    const Variable& component = *parts_.components[direction];
    const Array& viscosity = parts_.boundary.viscosity();
    const Index shift = mesh_.box().stride[direction];
    const bool hasStress = hasExplicitStress(parts_.state);
    for (const BoundaryFace& face : component.grid.boundary) {
        const Index b = face.meshFace;
        if (face.direction == direction && parts_.openings[b] != Opening::free) {
            continue; // Its node is fixed.
        }
        const double own = component.values[face.node];
        const double pull =
            viscosity[b] * face.area / face.distance - face.share * parts_.boundary.flux()[b];
        const double implicit = std::max(pull, 0.0) * component.boundary.fraction[b];
        double force = pull * component.boundary.excess(face, own);
        if (hasStress && face.direction != direction) {
            const Array& v = parts_.velocity[face.direction];
            const Index node = mesh_.nodeOn(face);
            if (const double rise = v[node + shift] - v[node];
                rise != 0 && mesh_.isFluid(face.node) && mesh_.isFluid(face.node + shift)) {
                const Spacing& spacing = mesh_.cells().strided.spacing[direction];
                force += mesh_.signedArea(face) * viscosity[b] * rise
                         * spacing.inverseDistance[mesh_.box().site(face.node)[direction]];
            }
        }
        defect_[face.node] += static_cast<float>(force);
        diagonal_[face.node] += static_cast<float>(implicit);
        aboutMean_[face.node] += static_cast<float>(implicit * (own - mean_));
    }
    const auto clear = [&](Floats& array) {
        for (const Label node : parts_.fixedNodes[direction]) {
            array[node] = 0;
        }
    };
    clear(defect_);
    clear(aboutMean_);
    std::ranges::for_each(std::span(coefficients_).first(2 * Index{mesh_.dimensions()}), clear);
}

/// As applyDrive does.
void StaggeredPredictor::addDrive(int direction)
{
    const Variable& component = *parts_.components[direction];
    const Sums<2> total = forNodes(component.grid, [&, &c = coefficients_](Node node) {
        const Index i = node.index;
        const double inertia =
            diagonal_[i] - (c[0][i] + c[1][i] + c[2][i] + c[3][i] + c[4][i] + c[5][i]);
        const double yield = zone_[i] / std::max(inertia, 1e-3 * diagonal_[i]);
        return sums(zone_[i] * component.values[i] + yield * defect_[i], yield * zone_[i]);
    });
    const double sign = drive_->direction[mesh_.component(direction)];
    const double shortfall =
        drive_->speed * integral(mesh_.cells(), drive_->zone) - sign * total[0];
    drive_->gradient = total[1] > 0 ? shortfall / total[1] : 0;
    forNodes(component.grid, [&, force = sign * drive_->gradient](Node node) {
        defect_[node.index] += static_cast<float>(force * zone_[node.index]);
    });
}

bool StaggeredPredictor::sweep(int direction)
{
    Variable& component = *parts_.components[direction];
    const Grid& grid = component.grid;
    Floats& change = changes_[direction];
    const float* defect = defect_.data();
    const float* diagonal = diagonal_.data();
    const Sums<2> total =
        forNodes(grid, [=, x = change.data(), aboutMean = aboutMean_.data()](Node node) {
            const Index i = node.index;
            x[i] = defect[i] / diagonal[i];
            return sums(double{std::abs(defect[i])},
                        double{std::abs(aboutMean[i]) + std::abs(aboutMean[i] + defect[i])});
        });
    const Residual initial{.sum = total[0], .norm = total[1], .scale = scale_};
    component.residual = component.residual.value_or(initial);

    const IndexBox& box = mesh_.box();
    std::array<const float*, 6> sides{};
    std::ranges::transform(coefficients_, sides.begin(), [](const Floats& c) { return c.data(); });
    double before = initial.sum;
    for (int sweeps = 1; sweeps <= mostJacobiSweeps; ++sweeps) {
        box.exchange(change.data());
        // A sweep tells the defect that the one before it has left, and is taken to reduce it
        // alike.
        const double left = forNodes(grid, [=, x = change.data(), next = spare_.data(),
                                            row = box.stride[1], plane = box.stride[2]](Node node) {
            const Index i = node.index;
            const float pull = defect[i] + sides[0][i] * x[i - 1] + sides[1][i] * x[i + 1]
                               + sides[2][i] * x[i - row] + sides[3][i] * x[i + row]
                               + sides[4][i] * x[i - plane] + sides[5][i] * x[i + plane];
            next[i] = pull / diagonal[i];
            return std::abs(pull - diagonal[i] * x[i]);
        });
        std::swap(change, spare_);
        if (left * left
            <= std::exchange(before, left) * component.iteration.solver.target(initial)) {
            // Of the sweep before the last, which is the last that is known.
            component.firstSolve = component.firstSolve.value_or(
                SolveRecord{.remainder = left / (initial.sum + 1e-300), .iterations = sweeps});
            return true;
        }
    }
    return false;
}

bool StaggeredPredictor::predict(const std::array<Array, 3>* forces)
{
    const Grid& cells = mesh_.cells();
    if (diagonal_.empty()) {
        for (Floats* array : {&diagonal_, &defect_, &aboutMean_, &spare_}) {
            array->resize(cells.size);
        }
        coefficients_.fill(spare_);
        changes_.fill(spare_);
    }
    if (parts_.conductance.empty() && plainConductance_.empty()) {
        plainConductance_.resize(cells.faceSlots);
        conductanceOf(cells, parts_.state.mu.values, plainConductance_);
        cells.exchangeVectors(plainConductance_);
    }

    const bool stress = hasExplicitStress(parts_.state);
    using Self = StaggeredPredictor;
    const auto find = cells.dimensions == 2
                          ? (stress ? &Self::findRows<2, true> : &Self::findRows<2, false>)
                          : (stress ? &Self::findRows<3, true> : &Self::findRows<3, false>);
    for (int d = 0; d < cells.dimensions; ++d) {
        const Variable& component = *parts_.components[d];
        mean_ = means_[d] ? *means_[d] : meanOf(component.grid, component.values);
        (this->*find)(d, forces != nullptr ? &(*forces)[d] : nullptr);
        addBoundary(d);
        if (d == driven_) {
            addDrive(d);
        }
        if (!sweep(d)) {
            stepsToWait_ = stepsAfterSlowSweeps;
            coefficients_.fill(Floats(cells.size)); // They may have left nothing finite.
            changes_.fill(spare_ = Floats(cells.size));
            return false;
        }
    }
    for (int d = 0; d < cells.dimensions; ++d) {
        Variable& component = *parts_.components[d];
        const double total = forNodes(
            component.grid, [u = component.values.data(), change = changes_[d].data()](Node node) {
                return u[node.index] += change[node.index];
            });
        means_[d] = total / static_cast<double>(component.grid.totalNodes());
    }
    return true;
}

} // namespace couplet
