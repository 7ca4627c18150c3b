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
    /// The change from owner to neighbour that the owner's, or the neighbour's, gradient predicts.
    double ownerJump(const Array& gradient) const { return gradient[index] * distance; }
    double neighbourJump(const Array& gradient) const
    {
        return gradient[index + neighbour - owner] * distance;
    }

    /// The change from the owner, or the neighbour, to the face that its gradient predicts.
    double fromOwner(const Array& gradient) const { return (1 - weight) * ownerJump(gradient); }
    double fromNeighbour(const Array& gradient) const { return -weight * neighbourJump(gradient); }

    /// The slope, jump / distance, of a potential whose gradient is these vectors. On an orthogonal
    /// mesh it is their normal part.
    double slopeAlong(const Array& vectors) const
    {
        return weight * vectors[index] + (1 - weight) * vectors[index + neighbour - owner];
    }
};

struct IndexedFace : Face
{
    const Indexed& lists;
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
    const Vector& normal() const { return lists.normal[index]; }
    Vector delta() const { return widened(lists.delta[index]); }

    double ownerJump(const Array& gradient) const { return dot(at(gradient, owner), delta()); }
    double neighbourJump(const Array& gradient) const
    {
        return dot(at(gradient, neighbour), delta());
    }
    double fromOwner(const Array& gradient) const
    {
        return dot(at(gradient, owner), widened(lists.fromOwner[index]));
    }
    double fromNeighbour(const Array& gradient) const
    {
        return dot(at(gradient, neighbour), difference(widened(lists.fromOwner[index]), delta()));
    }
    double slopeAlong(const Array& vectors) const
    {
        return dot(between(vectors), delta()) * inverseDistance;
    }
};

} // namespace couplet
