// The filter of twice a cell's width, with which a dynamic model measures the smallest eddies that
// the mesh resolves. It is the mean of the values on a cell's faces, weighted by their areas.
#pragma once

#include "fields/Formula.hpp"

namespace couplet {

class TestFilter
{
public:
    explicit TestFilter(const Mesh& mesh);

    void followMesh();

    /// Of a formula that has values on the boundary.
    Field operator()(const Operand auto& operand) const
    {
        Field field(mesh_);
        assign(field, operand);
        return filtered(field);
    }

    /// The boundary gets the values of its cells.
    Field filtered(const Field& field) const;

private:
    const Mesh& mesh_;
    /// By face, its area times the weight of the owner, and of the neighbour.
    Array ofOwner_;
    Array ofNeighbour_;
    Array inverseSurface_;
};

} // namespace couplet
