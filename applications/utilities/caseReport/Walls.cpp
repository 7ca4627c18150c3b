// The pressure and the shear on the walls: as curves in 2D, and as pictures in 3D.
#include "Sections.hpp"

#include "flow/momentum/BoundaryLoads.hpp"
#include "visual/Portrait.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

/// What the coefficients refer to.
struct Stream
{
    Vector velocity{}; ///< The mean of what enters.
    double speed = 0;  ///< Or else the greatest on the boundary.
    double density = 1;
    double pressure = 0; ///< The mean on the boundary that fixes it.
};

Stream streamOf(const State& state)
{
    Stream stream;
    double inflow = 0;
    double open = 0;
    for (const BoundaryFace& face : state.mesh.cells().boundary) {
        const Index b = face.meshFace;
        const double entering = std::max(-state.phi.boundary[b], 0.0);
        inflow += entering;
        stream.velocity = sum(stream.velocity, scaled(state.U.onBoundary(b), entering));
        stream.speed = std::max(stream.speed, magnitude(state.U.onBoundary(b)));
        stream.density = state.rho.boundary.value[b];
        open += face.area * state.p[0].boundary.fraction[b];
        stream.pressure +=
            face.area * state.p[0].boundary.fraction[b] * state.p[0].boundary.value[b];
    }
    stream.velocity = scaled(stream.velocity, 1 / (inflow + 1e-300));
    stream.speed = magnitude(stream.velocity) > 0 ? magnitude(stream.velocity) : stream.speed;
    stream.pressure /= open + 1e-300;
    return stream;
}

/// Along x, with the two sides of a body apart.
void addCurves(Page& page, const Flow& flow, std::span<const Index> walls)
{
    const State& state = flow.state();
    const Mesh& mesh = state.mesh;
    const Stream stream = streamOf(state);
    const double dynamic = 0.5 * stream.density * stream.speed * stream.speed;
    const std::vector<Vector> stresses = exertedStresses(flow);
    const int x = mesh.component(0);
    const int y = mesh.component(1);
    Graph pressures{.xLabel = fmt::format("{} (m)", "xyz"[x]), .yLabel = "Cp"};
    Graph frictions{.xLabel = pressures.xLabel, .yLabel = "Cf"};
    for (const Index n : walls.first(std::min<std::size_t>(walls.size(), 4))) {
        for (const double side : {-1, 1}) {
            std::vector<Index> faces;
            for (Index b = mesh.faces(n).first; b < mesh.faces(n).end(); ++b) {
                if (side * mesh.faceNormal(b)[y] > 1e-6) {
                    faces.push_back(b);
                }
            }
            std::ranges::sort(faces, {}, [&](Index b) { return mesh.faceCentre(b)[x]; });
            const std::string title =
                mesh.patches()[n].name + (side < 0 ? ", facing up" : ", facing down");
            Curve& cp = pressures.curves.emplace_back(Curve{.title = title});
            Curve& cf = frictions.curves.emplace_back(Curve{.title = title});
            for (const Index b : faces) {
                const Vector& normal = mesh.faceNormal(b);
                cp.x.push_back(mesh.faceCentre(b)[x]);
                cp.y.push_back((state.p[0].boundary.value[b] - stream.pressure) / dynamic);
                cf.y.push_back(side * (stresses[b][y] * normal[x] - stresses[b][x] * normal[y])
                               / dynamic);
            }
            cf.x = cp.x;
        }
    }
    if (dynamic > 0) {
        page.paragraph(fmt::format(
            "The coefficients refer to a speed of {:.4g} m/s, and a pressure of {:.4g}.",
            stream.speed, stream.pressure));
        page.figure("Pressure coefficient along the walls", draw(pressures));
        page.figure("Skin friction along the walls", draw(frictions));
    }
}

/// Up is against gravity, or else from the largest flat wall, or else z.
Vector upOf(const State& state)
{
    if (const Vector up = againstGravity(state.setup.files); up != Vector{}) {
        return up;
    }
    Vector down{};
    double area = 0;
    for (Index n = 0; n < std::ssize(state.mesh.patches()); ++n) {
        for (Index b = state.mesh.faces(n).first;
             state.mesh.patches()[n].kind == PatchKind::wall && b < state.mesh.faces(n).end();
             ++b) {
            down = sum(down, scaled(state.mesh.faceNormal(b), state.mesh.cells().boundary[b].area));
            area += state.mesh.cells().boundary[b].area;
        }
    }
    return magnitude(down) > 0.5 * area ? scaled(down, -1 / magnitude(down)) : Vector{0, 0, 1};
}

void addPortraits(Page& page, const Flow& flow, std::span<const Index> walls)
{
    const State& state = flow.state();
    const Mesh& mesh = state.mesh;
    const std::vector<Vector> stresses = exertedStresses(flow);
    std::vector<ColouredFace> pressures;
    std::vector<ColouredFace> shears;
    for (const Index n : walls) {
        for (Index b = mesh.faces(n).first; b < mesh.faces(n).end(); ++b) {
            std::vector<Vector> corners = mesh.faceVertices(b);
            Vector area{};
            for (std::size_t k = 2; k < corners.size(); ++k) {
                area = sum(area, cross(difference(corners[k - 1], corners[0]),
                                       difference(corners[k], corners[0])));
            }
            if (dot(area, mesh.faceNormal(b)) < 0) {
                std::ranges::reverse(corners);
            }
            pressures.push_back({.corners = corners, .value = state.p[0].boundary.value[b]});
            shears.push_back(
                {.corners = corners, .value = magnitude(cross(stresses[b], mesh.faceNormal(b)))});
        }
    }
    const Vector up = upOf(state);
    const Stream stream = streamOf(state);
    Vector side = cross(stream.velocity, up);
    for (const Vector& axis : {Vector{1, 0, 0}, Vector{0, 1, 0}}) {
        side = magnitude(side) > 1e-3 * stream.speed + 1e-12 ? side : cross(axis, up);
    }
    side = scaled(side, 1 / magnitude(side));
    const std::string units = unitsOf(state.p.dimensions);
    for (const auto& [name, faces] :
         {std::pair{state.p.name, &pressures}, std::pair{std::string("shear"), &shears}}) {
        for (const double way : {-1, 1}) {
            const Vector eye = sum(sum(side, scaled(up, 0.55)), scaled(cross(up, side), 0.8 * way));
            page.figure(
                fmt::format("The walls' {}, from {}", name, way < 0 ? "the front" : "behind"),
                draw(portray(*faces, eye, up), name + units));
        }
    }
}

} // namespace

void addWalls(Page& page, const Flow& flow, const StoredCase& stored)
{
    const Mesh& mesh = flow.state().mesh;
    std::vector<Index> walls = bodyPatches(stored);
    // In a heated room, the walls around matter as much as what stands in it.
    if (walls.empty() || (mesh.dimensions() == 3 && flow.state().p.name == "p_rgh")) {
        walls.clear();
        for (Index n = 0; n < std::ssize(mesh.patches()); ++n) {
            if (mesh.patches()[n].kind == PatchKind::wall && mesh.faces(n).count > 0) {
                walls.push_back(n);
            }
        }
    }
    if (walls.empty()) {
        page.paragraph("The case has none.");
    } else {
        (mesh.dimensions() == 2 ? addCurves : addPortraits)(page, flow, walls);
    }
}

} // namespace couplet
