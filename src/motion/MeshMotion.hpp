// Moves a flow's mesh from step to step. The equations are then those of moving control volumes:
// the flux is relative to the faces, and each cell gains what its faces sweep.
#pragma once

#include "motion/PointMotion.hpp"

namespace couplet {

inline constexpr const char* motionFile = "constant/dynamicMeshDict";

/// The dictionary that names the motion solver, if the case has one and it changes no topology.
std::optional<Dictionary> motionSettings(const Case& files);

class MeshMotion : public Model
{
public:
    MeshMotion(Flow& flow, MovingMesh& mesh);

    /// To the flow's time. To be called within Momentum::moveVelocity.
    void move();

    void describe() const override;
    void endStep() override { points_->endStep(); }
    void write(const std::string& directory, const WriteFormat& format) const override;

    std::optional<BodyState> body() const { return points_->body(); }

private:
    std::vector<Vector> placed(std::vector<Vector> displacements) const;
    void movePoints();
    void findBoundaryVelocity(std::span<const Vector> pointVelocities);
    void findWallInertia(std::span<const Vector> velocitiesBefore);
    void warnOfLeaks();
    void readRates();

    Flow& flow_;
    MovingMesh& mesh_;
    SharedPoints shared_;
    std::unique_ptr<PointMotion> points_;
    // The time scheme's memory, by face of the polyMesh and by point.
    std::vector<double> sweepRates_;
    std::vector<double> pointRates_;
    std::vector<Index> fixedWalls_; ///< Patches whose velocity does not follow the mesh.
};

/// Null if its mesh is at rest.
MeshMotion* motionOf(const Flow& flow);

} // namespace couplet
