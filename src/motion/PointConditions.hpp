// The conditions of a field such as pointDisplacement: where the boundary's points go.
#pragma once

#include "motion/PointMotion.hpp"

#include <functional>
#include <map>

namespace couplet {

class PointConditions
{
public:
    enum class Kind : std::uint8_t { free, slipping, given };

    /// Reads a field of displacements or of velocities. With `component`, it has that one alone.
    PointConditions(const MotionSetup& setup, std::string field, bool isVelocity,
                    std::optional<int> component = {});

    Kind kindOf(Index patch) const { return kinds_[patch]; }

    /// Takes the displacements that are given on to the flow's time.
    void advance(std::span<Vector> displacements) const;
    /// Of a point that no condition holds, takes the part that would leave a slipping patch.
    std::optional<Vector> allowed(Index point, Vector displacement) const;

    /// As OpenFOAM needs it to go on.
    void write(const std::string& directory, const WriteFormat& format) const;

private:
    /// The displacement at the end of a step, from the point at rest and its displacement before.
    using Law = std::function<Vector(const Vector& rest, const Vector& before)>;
    /// For the step between two times.
    using Plan = std::function<Law(double from, double to)>;

    Plan planOf(const Dictionary& settings) const;
    Plan planOfValue(const Dictionary& settings) const;
    void addSlip(const MotionSetup& setup, const Patch& patch, const Dictionary& settings);

    const State& state_;
    const MeshShape& shape_;
    std::string field_;
    bool isVelocity_;
    std::optional<int> component_;

    // By patch.
    std::vector<Dictionary> settings_;
    std::vector<Kind> kinds_;
    std::vector<Plan> plans_;

    std::vector<double> holders_; ///< By point, the last patch that gives it a value, or -1.
    std::multimap<Index, Vector> normals_; ///< By point. Those of one are orthonormal.
};

} // namespace couplet
