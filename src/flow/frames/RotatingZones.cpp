// In a zone the absolute velocity obeys div(phi U) + ρ Ω × U = ..., where phi is relative to the
// frame.
#include "core/Log.hpp"
#include "fields/conditions/Frame.hpp"
#include "finiteVolume/controls/CellSelection.hpp"
#include "flow/checks/Places.hpp"
#include "flow/frames/Frames.hpp"
#include "sources/VolumeSource.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

/// What a boundary face of a zone does.
enum class Role : std::uint8_t {
    open,    ///< Its condition gives the absolute velocity.
    resting, ///< A wall that does not turn. It is a surface of revolution, so nothing sweeps it.
    turning,
    slipping ///< It turns, and exerts no shear.
};

struct Zone
{
    std::string name;
    Location where;
    Frame frame;
    std::string cells;
    Array inside{}; ///< 1 in its cells.
    std::vector<std::pair<Label, Role>> boundary{};
    double rate = 0; ///< As State::frames holds it.
};

bool isFrameCondition(const std::string& type)
{
    return type == "MRFnoSlip" || type == "MRFslip";
}

/// Since version 11, openfoam.org turns only the walls whose conditions say so.
bool conditionsSayWhatTurns(const State& state)
{
    bool any = state.setup.files.dialect().isSince(Fork::org, 11);
    for (Index n = 0; n < std::ssize(state.mesh.patches()); ++n) {
        any = any || state.U.typeOf(n).starts_with("MRF");
    }
    return any;
}

bool isListed(const Dictionary& settings, const Patch& patch)
{
    const Entry* list = settings.find("nonRotatingPatches");
    return list != nullptr && std::ranges::any_of(list->list(), [&](const Entry& item) {
               const Token& word = item.tokens().front();
               const Entry name(word.text, item.location(), {}, word.kind == Token::Kind::string);
               return name.matches(patch.name) || std::ranges::count(patch.groups, word.text) > 0;
           });
}

Role roleOf(const State& state, const Dictionary& settings, Index n)
{
    const Patch& patch = state.mesh.patches()[n];
    const BoundaryCondition& condition = *state.U.conditions()[n];
    const std::string type = state.U.typeOf(n);
    if (isFrameCondition(type)) {
        state.U.settingsOf(n).ignore({"MRFZoneName"}); // Each face turns with the zone of its cell.
        return type == "MRFslip" ? Role::slipping : Role::turning;
    }
    if (condition.isImpermeable()) {
        return Role::resting;
    }
    if (conditionsSayWhatTurns(state) || isListed(settings, patch)) {
        return patch.kind == PatchKind::wall ? Role::resting : Role::open;
    }
    if (patch.kind != PatchKind::wall && type != "noSlip") {
        condition.patch().fail(
            state.U.location(n),
            fmt::format(
                "it lies in a rotating zone, which would make it a wall that turns. List it under "
                "nonRotatingPatches in {}, or give it noSlip",
                rotatingZonesFile));
    }
    return Role::turning;
}

class RotatingZones : public Model
{
public:
    RotatingZones(State& state, std::span<const Entry> entries) : Model(state)
    {
        for (const Entry& entry : entries) {
            addZone(entry);
        }
        // In a wedge the frame's convection and the Coriolis force cancel, and only walls turn.
        if (!state.mesh.axis()) {
            state.frames = std::make_unique<FrameMotion>(state.mesh);
        }
        state.U.afterConditions = [this] { turnWalls(); };
    }

    void describe() const override
    {
        for (const Zone& zone : zones_) {
            log::choice("Frame", fmt::format("{}: {:g} rad/s in {}", zone.name,
                                             zone.frame.spin(state().time), zone.cells));
            warnUnlessRound(zone);
        }
    }

    void update() override
    {
        for (Zone& zone : zones_) {
            const double change = zone.frame.spin(state().time) - zone.rate;
            if (change != 0 && state().frames) {
                speedUp(zone, change);
            }
            zone.rate += change;
        }
    }

private:
    void addZone(const Entry& entry)
    {
        const Mesh& mesh = state().mesh;
        const Dictionary& settings = entry.dictionary();
        const CellSelection selection = selectCells(state(), settings);
        Zone zone{.name = entry.key(),
                  .where = entry.location(),
                  .frame = {mesh, settings, settings},
                  .cells = selection.description};
        zone.inside.resize(mesh.cells().size);
        for (const Label node : selection.nodes) {
            zone.inside[node] = 1;
        }
        mesh.cells().exchange(zone.inside);
        for (const Zone& other : zones_) {
            if (mesh.cells().anywhere(std::ranges::any_of(
                    selection.nodes, [&](Label node) { return other.inside[node] > 0; }))) {
                entry.fail(fmt::format("the zones of {} and {} overlap", other.name, zone.name));
            }
        }
        settings.ignore({"nonRotatingPatches"});
        for (Index n = 0; n < std::ssize(mesh.patches()); ++n) {
            const auto faces = state().U.conditions()[n]->patch().faces();
            const auto isInside = [&](Index face) {
                return zone.inside[mesh.cells().boundary[face].node] > 0;
            };
            if (!mesh.cells().anywhere(std::ranges::any_of(faces, isInside))) {
                continue;
            }
            const Role role = roleOf(state(), settings, n);
            for (const Index face : faces) {
                if (isInside(face)) {
                    zone.boundary.emplace_back(face, role);
                }
            }
        }
        zones_.push_back(std::move(zone));
    }

    /// The speed of the frame across an interior face, at unit angular speed, and its whole speed.
    std::pair<double, double> crossing(const Zone& zone, const IndexedFace& face) const
    {
        const Mesh& mesh = state().mesh;
        Vector centre = mesh.centre(face.owner);
        Vector normal{};
        for (int d = 0; d < mesh.dimensions(); ++d) {
            centre[mesh.component(d)] += face.shape.fromOwner[d];
            normal[mesh.component(d)] = face.normal()[d];
        }
        const Vector velocity = zone.frame.sweep(centre);
        return {dot(velocity, normal), magnitude(velocity)};
    }

    /// The absolute flux stays as it is.
    void speedUp(const Zone& zone, double change)
    {
        State& flow = state();
        const Mesh& mesh = flow.mesh;
        FrameMotion& motion = *flow.frames;
        forIndexedFaces(mesh.cells(), [&](const IndexedFace& face) {
            if (zone.inside[face.owner] + zone.inside[face.neighbour] > 0) {
                const double swept = change * face.area * crossing(zone, face).first;
                motion.flux.interior[face.index] += swept;
                flow.phi.interior[face.index] -= face.interpolate(flow.rho.values) * swept;
            }
        });
        for (const auto& [face, role] : zone.boundary) {
            if (role != Role::resting) {
                motion.flux.boundary[face] +=
                    change * mesh.cells().boundary[face].area
                    * dot(zone.frame.sweep(mesh.faceCentre(face)), mesh.faceNormal(face));
            }
        }
        for (int c = 0; c < 3; ++c) {
            forSlots(mesh.cells().size,
                     [&, more = change * zone.frame.axis[c], &spin = motion.spin[c]](Index i) {
                         spin[i] += more * zone.inside[i];
                     });
        }
    }

    void turnWalls()
    {
        const Mesh& mesh = state().mesh;
        for (const Zone& zone : zones_) {
            const double rate = zone.frame.spin(state().time);
            for (const auto& [face, role] : zone.boundary) {
                const Vector velocity = scaled(zone.frame.sweep(mesh.faceCentre(face)), rate);
                const Vector& normal = mesh.faceNormal(face);
                for (int c = 0; c < 3; ++c) {
                    Boundary& condition = state().U[c].boundary;
                    if (role == Role::turning) {
                        condition.fraction[face] = 1;
                        condition.reference[face] = velocity[c];
                    } else if (role == Role::slipping) { // A mirror has just been set.
                        condition.reference[face] +=
                            std::copysign(1, normal[c]) * dot(velocity, normal);
                    }
                }
            }
        }
    }

    /// Where the frame's motion crosses the zone's edge, the zone acts as a paddle.
    void warnUnlessRound(const Zone& zone) const
    {
        const Mesh& mesh = state().mesh;
        const Grid& cells = mesh.cells();
        auto across = cells.borrowNodes();
        std::ranges::fill(across, 0.0);
        double whole = 0;
        auto shares = cells.borrowFaces();
        auto speeds = cells.borrowFaces();
        forIndexedFaces(cells, [&](const IndexedFace& face) {
            const auto [normal, speed] = crossing(zone, face);
            const double edge = face.area * std::abs(face.jump(zone.inside));
            shares[face.index] = edge * std::abs(normal);
            speeds[face.index] = edge * speed;
        });
        for (Index f = 0; f < cells.faceSlots; ++f) {
            across[cells.indexed->owner[f]] += shares[f];
            whole += speeds[f];
        }
        for (const auto& [face, role] : zone.boundary) {
            const Vector velocity = zone.frame.sweep(mesh.faceCentre(face));
            const double area = role == Role::resting ? cells.boundary[face].area : 0;
            across[cells.boundary[face].node] +=
                area * std::abs(dot(velocity, mesh.faceNormal(face)));
            whole += area * magnitude(velocity);
        }
        const double share = forNodes(cells, [&](Node node) { return across[node.index]; })
                             / (cells.total(whole) + 1e-300);
        if (constexpr double tolerated = 0.05; share > tolerated) {
            log::warning(fmt::format("{}: {} is no body of revolution about its axis: {:.0f}% of "
                                     "the frame's motion crosses its edge or its "
                                     "fixed walls, most of all near {}. Check origin and axis, and "
                                     "fit the mesh to the zone",
                                     toString(zone.where), zone.name, 100 * share,
                                     placeOfPeak(mesh, cells, across)));
        }
    }

    std::vector<Zone> zones_;
};

} // namespace

std::unique_ptr<Model> selectRotatingZones(State& state)
{
    const std::vector<Entry> entries = activeEntries(state.setup.files, rotatingZonesFile);
    if (!entries.empty()) {
        return std::make_unique<RotatingZones>(state, entries);
    }
    for (Index n = 0; const auto& condition : state.U.conditions()) {
        if (isFrameCondition(state.U.typeOf(n))) {
            condition->patch().fail(
                state.U.location(n),
                fmt::format("it turns with a frame, but {} has none", rotatingZonesFile));
        }
        ++n;
    }
    return nullptr;
}

} // namespace couplet
