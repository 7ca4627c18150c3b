// The wall functions of k, epsilon and omega (Launder and Spalding, 1974). They set the
// dissipation, and the production of k, in the cells beside the wall.
#pragma once

#include "finiteVolume/Scalar.hpp"

namespace couplet {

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

    /// Warns if the dialect cannot be told, and the forks would treat the present flow differently.
    /// All ranks must call it.
    void warnIfForksDiffer() const;

private:
    struct Face
    {
        Label node;
        Label boundaryFace;
        double weight;
        const DissipationWallFunction* function;
    };

    Scalar& dissipation_;
    const Scalar& k_;
    std::vector<Face> faces_;
    std::vector<const DissipationWallFunction*> ambiguous_;
};

} // namespace couplet
