// The tangential velocity w of an axisymmetric flow, and its centrifugal force.
#pragma once

#include "finiteVolume/Model.hpp"
#include "finiteVolume/Scalar.hpp"

namespace couplet {

class Swirl : public Model
{
public:
    explicit Swirl(State& state);

    void solve() override;
    void update() override;
    void followMesh() override;
    bool exertsForce() const override { return true; }
    void addForce(FaceField& force) const override;
    std::unique_ptr<Model> coarsened(State& coarse) const override;

private:
    bool isAtRest() const;
    void finish(Matrix& matrix);

    Scalar w_;
    Field signedRadius_;
    Field radius_;
    Field inertia_; ///< ρ r
    FaceField flux_;
    Array throughflow_;
};

} // namespace couplet
