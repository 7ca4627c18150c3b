// What holds a rigid body: its constraints, and the springs and dampers that OpenFOAM calls
// restraints.
#pragma once

#include "motion/body/Wrench.hpp"

#include <functional>

namespace couplet {

struct Pose
{
    Vector centre{}; ///< Of rotation.
    Rotation orientation{};
};

class Mounting
{
public:
    /// `flatAxis` is that across a plane mesh.
    Mounting(const Dictionary& settings, const Pose& atCentreOfMass, std::optional<int> flatAxis);

    /// As the mesh has the body. A constraint may have moved the centre.
    const Pose& rest() const { return rest_; }
    /// From there to a pose.
    Placement placementOf(const Pose& pose) const;

    /// Projects onto the motions that are free.
    const WrenchMatrix& freedom() const { return freedom_; }

    /// About the pose's centre.
    Wrench load(const Pose& pose, const Wrench& velocity) const;

private:
    using Restraint = std::function<Wrench(const Pose&, const Wrench& velocity)>;

    void constrain(const Dictionary& settings);
    void forbid(const Wrench& direction);
    Restraint readRestraint(const Dictionary& settings) const;

    Pose rest_;
    WrenchMatrix freedom_ = WrenchMatrix::Identity();
    std::vector<Restraint> restraints_;
};

} // namespace couplet
