// What a loop hands to its kernel: a node, a cell with its sides, or a face. The strided and the
// indexed kind of each have the same members, so that one kernel serves both.
#pragma once

#include "mesh/Grid.hpp"

namespace couplet {

struct Node
{
    Index index;
    double volume;
};

/// One face of a cell, seen from inside. A side that leads nowhere has zeros in face arrays.
struct Side
{
    Index face;
    Index neighbour;
    bool owned;

    double outward(const Array& faceValues) const
    {
        return owned ? faceValues[face] : -faceValues[face];
    }
};

template <int Dimensions>
struct StridedCell : Node
{
    Index size;
    std::array<Index, 3> stride;

    template <class Visit>
    void forSides(const Visit& visit) const
    {
#pragma GCC unroll 3
        for (int d = 0; d < Dimensions; ++d) {
            const Index step = d == 0 ? 1 : stride[d];
            visit(Side{.face = d * size + index - step, .neighbour = index - step, .owned = false});
            visit(Side{.face = d * size + index, .neighbour = index + step, .owned = true});
        }
    }
};

/// i + 1, hidden from the vectoriser: a loop over a cell's few faces ends before vector code has
/// paid for its set-up.
inline Index nextScalar(Index i)
{
    asm("" : "+r"(i));
    return i + 1;
}

struct IndexedCell : Node
{
    const Indexed& lists;

    template <class Visit>
    void forSides(const Visit& visit) const
    {
        for (Index n = lists.firstLink[index]; n < lists.firstLink[index + 1]; n = nextScalar(n)) {
            visit(Side{
                .face = lists.links[n].face, .neighbour = lists.links[n].node, .owned = false});
        }
        for (Index face = lists.firstOwned[index]; face < lists.firstOwned[index + 1];
             face = nextScalar(face)) {
            visit(Side{.face = face, .neighbour = lists.neighbour[face], .owned = true});
        }
    }

    /// Calls visit(boundary face).
    template <class Visit>
    void forBoundary(const Visit& visit) const
    {
        for (Index n = lists.firstBoundary[index]; n < lists.firstBoundary[index + 1];
             n = nextScalar(n)) {
            visit(Index{lists.boundaryFaces[n]});
        }
    }
};

/// A face between two nodes. Face values are positive from owner to neighbour.
struct Face
{
    Index index;
    Index owner;
    Index neighbour;
    double area;
    double distance;
    double inverseDistance;
    double weight; ///< The owner's, in linear interpolation.

    double interpolate(const Array& values) const
    {
        return values[neighbour] + weight * (values[owner] - values[neighbour]);
    }
    double jump(const Array& values) const { return values[neighbour] - values[owner]; }
};

struct StridedFace : Face
{
    /// The gradient of the node that the flux comes from, along the face's normal.
    double upwindSlope(const Array& gradient, double flux) const
    {
        const double here = gradient[index];
        const double there = gradient[index + neighbour - owner];
        return flux > 0 ? here : there;
    }

    /// The change that it predicts from owner to neighbour, and from that node to the face.
    double upwindJump(const Array& gradient, double flux) const
    {
        return upwindSlope(gradient, flux) * distance;
    }
    double fromUpwind(const Array& gradient, double flux) const
    {
        return ((flux > 0 ? 1 : 0) - weight) * upwindJump(gradient, flux);
    }

    /// The slope, jump / distance, of a potential whose gradient is these vectors. On an orthogonal
    /// mesh it is their normal part.
    double slopeAlong(const Array& vectors) const
    {
        return weight * vectors[index] + (1 - weight) * vectors[index + neighbour - owner];
    }
};

struct IndexedFace : Face
{
    FaceShape shape;
    /// Where each direction starts in an array of vectors. In 2D the third repeats the second, and
    /// meets a zero.
    Index second;
    Index third;

    Vector at(const Array& vectors, Index node) const
    {
        return {vectors[node], vectors[second + node], vectors[third + node]};
    }
    Vector between(const Array& vectors) const
    {
        const Vector far = at(vectors, neighbour);
        return difference(far, scaled(difference(far, at(vectors, owner)), weight));
    }
    const Vector& normal() const { return shape.normal; }
    const Vector& delta() const { return shape.delta; }

    // In arithmetic, because a branch on the flux's sign would be foreseen wrongly too often.
    Index upwind(double flux) const
    {
        return neighbour + (owner - neighbour) * Index{__builtin_signbit(flux) == 0};
    }
    double upwindJump(const Array& gradient, double flux) const
    {
        return dot(at(gradient, upwind(flux)), delta());
    }
    double fromUpwind(const Array& gradient, double flux) const
    {
        const double backwards = 0.5 - __builtin_copysign(0.5, flux);
        return dot(at(gradient, upwind(flux)),
                   difference(shape.fromOwner, scaled(delta(), backwards)));
    }
    double slopeAlong(const Array& vectors) const
    {
        return dot(between(vectors), delta()) * inverseDistance;
    }
};

} // namespace couplet
