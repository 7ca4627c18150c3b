#include "flow/acceleration/Anderson.hpp"

#include "core/Ranks.hpp"
#include "mesh/Loops.hpp"

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

/// Solves a small symmetric positive system in place. Returns false if it is singular.
bool solveDense(std::vector<double>& matrix, std::vector<double>& x)
{
    const Index n = std::ssize(x);
    for (Index k = 0; k < n; ++k) {
        if (!(matrix[k * n + k] > 0)) {
            return false;
        }
        for (Index i = 0; i < n; ++i) {
            const double factor = i == k ? 0 : matrix[i * n + k] / matrix[k * n + k];
            for (Index j = k; j < n; ++j) {
                matrix[i * n + j] -= factor * matrix[k * n + j];
            }
            x[i] -= factor * x[k];
        }
    }
    for (Index k = 0; k < n; ++k) {
        x[k] /= matrix[k * n + k];
    }
    return true;
}

/// What a difference counts for, where an iteration has gone from `start` to `result`.
double weighed(const Unknown& unknown, double difference, double result, double start)
{
    return unknown.weight * difference / (unknown.positive ? std::max(result + start, 1e-300) : 1);
}

} // namespace

Anderson::Anderson(std::span<const Unknown> unknowns, int depth)
    : depth_(depth), gram_(depth * depth)
{
    for (const Unknown& unknown : unknowns) {
        const std::size_t size = unknown.values->size();
        const std::size_t weighed = unknown.weight > 0 ? size : 0;
        Part& part = parts_.emplace_back();
        part.unknown = unknown;
        part.start = *unknown.values;
        part.change.resize(weighed);
        for (int n = 0; n < depth; ++n) {
            part.resultSteps.emplace_back(size);
            part.changeSteps.emplace_back(weighed);
        }
    }
}

/// The slot's result step already holds the last mixing's shift, which the change completes.
void Anderson::record(Part& part) const
{
    const Array& result = *part.unknown.values;
    Floats& resultStep = part.resultSteps[slot_];
    Floats& changeStep = part.changeSteps[slot_];
    forSlots(std::ssize(result),
             [&](Index i) { resultStep[i] += static_cast<float>(result[i] - part.start[i]); });
    forSlots(std::ssize(part.change), [&, unknown = part.unknown](Index i) {
        const auto change = static_cast<float>(
            weighed(unknown, result[i] - part.start[i], result[i], part.start[i]));
        changeStep[i] = change - part.change[i];
        part.change[i] = change;
    });
}

std::vector<double> Anderson::coefficients()
{
    const int count = std::min(iterations_, depth_);
    std::vector<double> gamma(count);
    std::vector<double> all;
    for (int j = 0; j < count; ++j) {
        Sums<2> products;
        for (const Part& part : parts_) {
            products +=
                forSlots(std::ssize(part.change), [&, &other = part.changeSteps[j],
                                                   &last = part.changeSteps[slot_]](Index i) {
                    return sums(double{other[i]} * last[i], double{other[i]} * part.change[i]);
                });
        }
        all.insert(all.end(), {products[0], products[1]});
    }
    if (world() != nullptr) {
        world()->addUp(all); // Ghosts count too, which only gives their cells more weight.
    }
    for (Index j = 0; j < count; ++j) {
        gram_[j * depth_ + slot_] = gram_[Index{slot_} * depth_ + j] = all[2 * j];
        gamma[j] = all[2 * j + 1];
    }
    std::vector<double> matrix(count * count);
    for (int i = 0; i < count; ++i) {
        std::copy_n(gram_.begin() + i * depth_, count, matrix.begin() + i * count);
        matrix[i * count + i] *= 1 + 1e-6; // The steps are only this exact.
    }
    if (!solveDense(matrix, gamma)) {
        std::ranges::fill(gamma, 0.0);
    }
    return gamma;
}

double Anderson::findShift(Part& part, std::span<const double> gamma, int nextSlot) const
{
    const Array& values = *part.unknown.values;
    const Index size = std::ssize(values);
    Floats& shift = part.resultSteps[nextSlot];
    const auto own = static_cast<float>(nextSlot < std::ssize(gamma) ? -gamma[nextSlot] : 0);
    forSlots(size, [&, own](Index i) { shift[i] *= own; });
    for (int j = 0; j < std::ssize(gamma); ++j) {
        if (j != nextSlot) {
            forSlots(size, [&, &step = part.resultSteps[j], factor = static_cast<float>(gamma[j])](
                               Index i) { shift[i] -= factor * step[i]; });
        }
    }
    if (part.unknown.positive) {
        forSlots(size, [&](Index i) {
            const auto value = static_cast<float>(values[i]);
            shift[i] = std::min(std::max(shift[i], -0.5F * value), value);
        });
    }
    return forSlots(std::ssize(part.change), [&, unknown = part.unknown](Index i) {
        return part.change[i]
               * (part.change[i] + weighed(unknown, shift[i], values[i], part.start[i]));
    });
}

void Anderson::mix()
{
    for (Part& part : parts_) {
        record(part);
    }
    const std::vector<double> gamma = coefficients();
    const int nextSlot = iterations_ % depth_;
    double headway = 0;
    for (Part& part : parts_) {
        headway += findShift(part, gamma, nextSlot);
    }
    if (world() != nullptr) {
        world()->addUp({&headway, 1});
    }
    // A step against the iteration's own leads to a state that the flow is leaving: an unstable
    // one, such as conduction above the critical Rayleigh number.
    const float taken = headway > 0 ? 1 : 0;
    for (Part& part : parts_) {
        forSlots(std::ssize(part.start), [&, taken, &values = *part.unknown.values,
                                          &shift = part.resultSteps[nextSlot]](Index i) {
            shift[i] *= taken;
            part.start[i] = values[i] += shift[i];
        });
    }
    slot_ = nextSlot;
    ++iterations_;
}

} // namespace couplet
