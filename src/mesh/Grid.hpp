// A set of control volumes and the faces between them. The cells of a mesh are one grid, and each
// staggered velocity component lives on another. Kernels visit a grid through mesh/Loops.hpp.
#pragma once

#include "core/Array.hpp"
#include "mesh/Box.hpp"
#include "mesh/Workspace.hpp"

#include <array>
#include <memory>
#include <vector>

namespace couplet {

/// Consecutive nodes, or faces, along direction 0. Loops go run by run, so that they need no mask
/// for blocked cells.
struct Run
{
    Index first = 0;
    int count = 0;
    Site site{};
    double fluidFraction = 1; ///< Of the volume: a staggered node on an obstacle has half a cell.
};

/// The geometry along one direction, by Box coordinate. Face i lies between nodes i and i + 1.
/// Along a wedge's radius, measures and metrics carry the factor r.
struct Spacing
{
    Array position;
    Array measure; ///< The product of a node's three is its volume.
    Array inverseWidth;
    Array faceMetric; ///< Times the other two measures, a face's area.
    Array distance;
    Array inverseDistance;
    Array weight; ///< Of node i, in linear interpolation to face i.
};

/// Addressing by strides: the neighbour of node i is i + stride, across face direction × size + i.
struct Strided
{
    Box box;
    Site firstSite{1, 1, 1}; ///< Zero along a staggered direction with a node on the low boundary.
    Index staggerStride = 0; ///< That direction's stride; zero for the cells.
    std::array<Spacing, 3> spacing;
    std::vector<Run> nodeRuns;
    std::array<std::vector<Run>, 3> faceRuns;
    /// Faces of active nodes that lead nowhere.
    std::vector<Index> closedFaces;
};

/// Where a control volume meets the boundary. A staggered one meets half of a mesh face.
struct BoundaryFace
{
    Label node = 0;
    Label meshFace = 0; ///< The place of its values in a field's boundary arrays.
    double share = 1;   ///< Of that mesh face.
    double area = 0;
    double distance = 0; ///< From the node, along the normal.
    /// Strided grids: the face is normal to this direction, and adds gradientWeight times the
    /// boundary's excess over the node to that component of the node's gradient.
    int direction = 0;
    double gradientWeight = 0;
};

struct Grid
{
    int dimensions = 0;
    Index size = 0;      ///< Of an array of node values, ghosts and blocked nodes included.
    Index faceSlots = 0; ///< Of an array of face values.
    Index activeNodes = 0;
    Strided strided;
    std::vector<BoundaryFace> boundary;
    std::shared_ptr<Workspace> workspace; ///< Shared by the grids of one mesh.

    Workspace::Borrowed borrowNodes() const { return workspace->borrow(size); }
    Workspace::Borrowed borrowFaces() const { return workspace->borrow(faceSlots); }
    /// One node array for each direction, end to end.
    Workspace::Borrowed borrowVectors() const { return workspace->borrow(dimensions * size); }

    /// Brings ghost nodes up to date. Whoever changes node values that a stencil reads calls this.
    void exchange(Array& values) const { strided.box.exchange(values.data()); }
    void exchangeVectors(Array& vectors) const;

    /// Zeroes the slots of a borrowed face array that forCells reads and forFaces does not write.
    void clearClosedFaces(Array& faces) const;
};

} // namespace couplet
