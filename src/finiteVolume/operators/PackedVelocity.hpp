// The velocity of an indexed grid with its components side by side, by the mesh's directions, and
// its gradients. Momentum and turbulence both ask for those, and each is found once: a request
// compares the velocity with the copy that the last answer was made from.
#pragma once

#include "fields/VolField.hpp"
#include "finiteVolume/Calculus.hpp"
#include "mesh/unstructured/Lanes.hpp"

#include <list>

namespace couplet {

class PackedVelocity
{
public:
    explicit PackedVelocity(const VolField& velocity) : velocity_(velocity) {}

    /// By node. The fourth lane holds 1, and on a planar mesh the third holds 0.
    const Lanes* values();

    /// By node, and then by the direction of the derivative. Every rank must ask.
    const Lanes* gradient(const GradientScheme& scheme);

    /// Gauss's, only in some cells and their ghosts. They must be ascending.
    void findGradientIn(const std::vector<Label>& some, Lanes* slopes);

    /// Gives the gradients' memory back, since the velocity is about to change.
    void release();

    /// As `values`, right after `gradient`.
    const Lanes* valuesOfGradient() const { return values_.data(); }

    /// One component's part of that, in the form that fvc::grad gives.
    void unpack(const Lanes* slopes, int component, Array& gradient) const;

private:
    struct Gradient
    {
        GradientScheme scheme;
        Array store; ///< On loan.
        Buffer<Lanes> boundaryRises;
        bool stale = true;

        Lanes* slopes() { return static_cast<Lanes*>(static_cast<void*>(store.data())); }
    };

    int components() const;
    const Field& along(int direction) const;
    /// Returns the cells of the faces where they have changed.
    std::vector<Label> updateRises(Buffer<Lanes>& rises) const;
    void findByComponents(Gradient& gradient) const;
    void exchange(Lanes* slopes) const;

    const VolField& velocity_;
    Buffer<Lanes> values_;
    std::list<Gradient> gradients_;
};

} // namespace couplet
