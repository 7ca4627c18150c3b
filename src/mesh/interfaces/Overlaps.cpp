// A face of the second side is cut by planes through the edges of the first. Each plane depends on
// its edge alone, so all four faces at a crossing of two edges agree on where it is.
#include "mesh/interfaces/Overlaps.hpp"

#include "mesh/interfaces/NearFaces.hpp"

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

std::vector<Vector> pointNormalsOf(const InterfaceSide& side)
{
    std::vector<Vector> normals(side.points.size());
    for (Index face = 0; face < std::ssize(side.faces); ++face) {
        for (const Label corner : side.cornersOf(face)) {
            normals[corner] = sum(normals[corner], side.faces[face].normal);
        }
    }
    for (Vector& normal : normals) {
        normal = scaled(normal, 1 / std::max(magnitude(normal), 1e-300));
    }
    return normals;
}

/// A corner of a convex piece of the first side.
struct Post
{
    Label number; ///< It orders the two ends of an edge.
    Vector place;
    Vector normal;
};

/// A corner of what is left of a face of the second side.
struct CutCorner
{
    static constexpr int ownEdge = -1;

    Vector place;
    int onwards; ///< The edge of the first side that the outline follows from here, or `ownEdge`.
};

class OverlapFinder
{
public:
    OverlapFinder(const InterfaceSide& first, const InterfaceSide& second,
                  const PolyGeometry& geometry)
        : first_(first), second_(second), geometry_(geometry), normals_(pointNormalsOf(first))
    {}

    Overlap between(Label first, Label second)
    {
        Overlap overlap{.first = first, .second = second};
        if (geometry_.dimensions == 2) {
            measureEdges(overlap);
        } else {
            measurePolygons(overlap);
        }
        return overlap;
    }

private:
    void measureEdges(Overlap& overlap) const
    {
        const std::span<const Label> own = first_.cornersOf(overlap.first);
        const Vector& start = second_.points[second_.cornersOf(overlap.second)[1]];
        const Vector& end = second_.points[second_.cornersOf(overlap.second)[0]];
        const Vector side = geometry_.across();
        const auto isPast = [&](const Vector& point, Label corner) {
            return dot(difference(point, first_.points[corner]), cross(side, normals_[corner]))
                   >= 0;
        };
        if (!isPast(end, own[0]) || isPast(start, own[1])) {
            return;
        }
        const Vector& from = isPast(start, own[0]) ? start : first_.points[own[0]];
        const Vector& to = isPast(end, own[1]) ? first_.points[own[1]] : end;
        overlap.centre = scaled(sum(from, to), 0.5);
        overlap.area = scaled(cross(difference(to, from), side), geometry_.depthAt(overlap.centre));
    }

    bool isConvex(Label face) const
    {
        const std::span<const Label> corners = first_.cornersOf(face);
        const auto edge = [&](std::size_t n) {
            return difference(first_.points[corners[(n + 1) % corners.size()]],
                              first_.points[corners[n % corners.size()]]);
        };
        for (std::size_t n = 0; n < corners.size(); ++n) {
            if (dot(cross(edge(n), edge(n + 1)), first_.faces[face].normal)
                < 0.2 * magnitude(edge(n)) * magnitude(edge(n + 1))) {
                return false;
            }
        }
        return true;
    }

    void measurePolygons(Overlap& overlap)
    {
        const CyclicFace& face = first_.faces[overlap.first];
        const std::span<const Label> corners = first_.cornersOf(overlap.first);
        const auto postAt = [&](Label corner) {
            return Post{corner, first_.points[corner], normals_[corner]};
        };
        moment_ = {};
        weight_ = 0;
        if (isConvex(overlap.first)) {
            posts_.resize(corners.size());
            std::ranges::transform(corners, posts_.begin(), postAt);
            addPiece(overlap);
        } else {
            for (Label previous = corners.back(); const Label corner : corners) {
                posts_ = {Post{-1, face.centre, face.normal}, postAt(previous), postAt(corner)};
                addPiece(overlap);
                previous = corner;
            }
        }
        overlap.centre = sum(face.centre, scaled(moment_, weight_ > 0 ? 1 / weight_ : 0));
    }

    /// One stage of Sutherland and Hodgman's (1974) clipping. The plane stands a little to one side
    /// of the edge, so that an edge of the second side that lies along it is in one face alone.
    void clip(int edge)
    {
        const Post* from = &posts_[edge];
        const Post* to = &posts_[(edge + 1) % posts_.size()];
        const bool isReversed = from->number > to->number;
        if (isReversed) {
            std::swap(from, to);
        }
        const Vector along = difference(to->place, from->place);
        const Vector inwards = cross(sum(from->normal, to->normal), along);
        const auto depth = [&](const CutCorner& corner) {
            return dot(inwards, difference(corner.place, from->place)) - 1e-11 * dot(along, along);
        };
        kept_.clear();
        for (std::size_t n = 0; n < outline_.size(); ++n) {
            const CutCorner& here = outline_[n];
            const CutCorner& next = outline_[(n + 1) % outline_.size()];
            const double near = depth(here);
            const double far = depth(next);
            const bool isInside = (near < 0) == isReversed;
            if (isInside) {
                kept_.push_back(here);
            }
            if ((near < 0) != (far < 0)) {
                const Vector step = scaled(difference(next.place, here.place), near / (near - far));
                kept_.push_back({sum(here.place, step), isInside ? edge : here.onwards});
            }
        }
        outline_.swap(kept_);
    }

    /// Puts the stretches of the outline that follow the first side's edges onto those.
    void traceOutline()
    {
        const auto count = static_cast<int>(posts_.size());
        const auto onto = [&](int edge, const Vector& point) {
            if (edge == CutCorner::ownEdge) {
                return point;
            }
            const Vector& from = posts_[edge].place;
            const Vector along = difference(posts_[(edge + 1) % count].place, from);
            return sum(from,
                       scaled(along, dot(difference(point, from), along) / dot(along, along)));
        };
        loop_.clear();
        for (int before = outline_.back().onwards; const auto& [place, onwards] : outline_) {
            if (before != CutCorner::ownEdge && (before + 1) % count == onwards) {
                loop_.push_back(posts_[onwards].place);
            } else {
                loop_.insert(loop_.end(), {onto(before, place), onto(onwards, place)});
            }
            before = onwards;
        }
    }

    void addPiece(Overlap& overlap)
    {
        outline_.clear();
        for (const Label corner : second_.cornersOf(overlap.second)) {
            outline_.push_back({second_.points[corner], CutCorner::ownEdge});
        }
        std::ranges::reverse(outline_);
        for (int edge = 0; edge < std::ssize(posts_); ++edge) {
            clip(edge);
        }
        if (outline_.empty()) {
            return;
        }
        traceOutline();
        const CyclicFace& face = first_.faces[overlap.first];
        const Vector& hub = loop_.front();
        for (std::size_t n = 2; n < loop_.size(); ++n) {
            const Vector area =
                scaled(cross(difference(loop_[n - 1], hub), difference(loop_[n], hub)), 0.5);
            const Vector centre = scaled(sum(hub, sum(loop_[n - 1], loop_[n])), 1.0 / 3);
            overlap.area = sum(overlap.area, area);
            moment_ = sum(moment_, scaled(difference(centre, face.centre), magnitude(area)));
            weight_ += magnitude(area);
        }
    }

    const InterfaceSide& first_;
    const InterfaceSide& second_;
    const PolyGeometry& geometry_;
    std::vector<Vector> normals_; ///< At the first side's points.

    std::vector<Post> posts_;
    std::vector<CutCorner> outline_;
    std::vector<CutCorner> kept_;
    std::vector<Vector> loop_;
    Vector moment_{};
    double weight_ = 0;
};

} // namespace

std::vector<Overlap> findOverlaps(const InterfaceSide& first, const InterfaceSide& second,
                                  const PolyGeometry& geometry, int rank)
{
    OverlapFinder finder(first, second, geometry);
    std::vector<Overlap> overlaps;
    for (const auto [a, b] : nearFaces(first, second)) {
        const CyclicFace& here = first.faces[a];
        const CyclicFace& there = second.faces[b];
        if ((here.rank != rank && there.rank != rank) || dot(here.normal, there.normal) > -0.3) {
            continue;
        }
        const Overlap overlap = finder.between(a, b);
        if (magnitude(overlap.area) > 1e-10 * std::min(here.area, there.area)) {
            overlaps.push_back(overlap);
        }
    }
    return overlaps;
}

} // namespace couplet
