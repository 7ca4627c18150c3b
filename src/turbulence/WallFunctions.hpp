// Wall functions (Launder and Spalding, 1974). Those on nut give the wall its shear stress. Those
// on epsilon and omega set that quantity, and the production of k, in the cells beside the wall.
#pragma once

#include "finiteVolume/Scalar.hpp"

namespace couplet {

/// The law of the wall: u+ = y+ in the viscous sublayer, and ln(E y+) / κ above it.
struct WallLaw
{
    /// Takes Cmu, kappa and E from the settings, where they are given.
    void read(const Dictionary& settings);

    double cMu = 0.09;
    double kappa = 0.41;
    double e = 9.8;
    double cMuQuarter = 0;   ///< Times √k, the friction velocity.
    double sublayerEdge = 0; ///< The y+ at which the two parts meet.
};

class DissipationWallFunction;

/// The cells that a field's wall functions govern. One with several wall faces takes their mean.
class WallCells
{
public:
    /// `dissipation` is epsilon or omega. Its solves then leave these cells alone.
    WallCells(Scalar& dissipation, const Scalar& k);

    /// Sets the dissipation from k.
    void setDissipation() const;

    /// Replaces the production of k per unit mass by that of the log law.
    void setProduction(Array& production) const;

private:
    struct Face
    {
        BoundaryFace geometry;
        double weight;
        const DissipationWallFunction* function;
    };

    Scalar& dissipation_;
    const Scalar& k_;
    std::vector<Face> faces_;
};

} // namespace couplet
