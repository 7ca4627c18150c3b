// In a single frame the fluid feels the force -2 ρ Ω × Urel - ρ Ω × (Ω × r).
#include "core/Log.hpp"
#include "fields/conditions/Frame.hpp"
#include "flow/frames/Frames.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

class SingleFrame : public Model
{
public:
    explicit SingleFrame(State& state)
        : Model(state),
          frame_(readSingleFrame(state.mesh, state.setup.files)),
          absolute_(state.mesh, "U", dim::velocity, 3)
    {
        if (state.mesh.axis() || state.frames) {
            throw InputError(
                {"constant/SRFProperties"},
                state.frames
                    ? "a case cannot have both SRF and MRF"
                    : "SRF is not supported on a wedge. Solve for U, with rotatingWallVelocity");
        }
        state.frames = std::make_unique<FrameMotion>(state.mesh);
        state.frames->sweeps = false;
        state.add(absolute_);
        for (Index node = 0; node < state.mesh.cells().size; ++node) {
            const Vector sweep = frame_.sweep(state.mesh.centre(node));
            for (int c = 0; c < 3; ++c) {
                sweep_[c].push_back(sweep[c]);
            }
        }
        for (Index face = 0; face < state.mesh.boundarySize(); ++face) {
            boundarySweep_.push_back(frame_.sweep(state.mesh.faceCentre(face)));
        }
    }

    void describe() const override
    {
        log::choice("Frame",
                    fmt::format("Urel is solved for, at {:g} rad/s", frame_.spin(state().time)));
    }

    bool followsVelocity() const override { return true; }
    bool exertsForce() const override { return true; }
    void prepareOutput() override { update(); }

    void update() override
    {
        const State& flow = state();
        const double rate = frame_.spin(flow.time);
        for (int c = 0; c < 3; ++c) {
            std::ranges::fill(flow.frames->spin[c], 2 * rate * frame_.axis[c]);
            const Field& relative = flow.U[c];
            Field& u = absolute_[c];
            forSlots(flow.mesh.cells().size,
                     [&](Index i) { u.values[i] = relative.values[i] + rate * sweep_[c][i]; });
            for (Index face = 0; face < flow.mesh.boundarySize(); ++face) {
                u.boundary.fraction[face] = 1;
                u.boundary.value[face] = u.boundary.reference[face] =
                    relative.boundary.value[face] + rate * boundarySweep_[face][c];
            }
        }
    }

    /// From the differences of its potential, so that a fluid at rest in the frame stays so.
    void addForce(FaceField& force) const override
    {
        const Grid& cells = state().mesh.cells();
        const Array& rho = state().rho.values;
        const double rate = frame_.spin(state().time);
        const auto potential = [&](const Vector& sweep) {
            return 0.5 * rate * rate * dot(sweep, sweep);
        };
        auto inCell = cells.borrowNodes();
        forSlots(cells.size, [&](Index i) {
            inCell[i] = potential({sweep_[0][i], sweep_[1][i], sweep_[2][i]});
        });
        forIndexedFaces(cells, [&](const IndexedFace& face) {
            force.interior[face.index] +=
                face.interpolate(rho) * face.jump(inCell) * face.inverseDistance;
        });
        for (const BoundaryFace& face : cells.boundary) {
            const double rise = potential(boundarySweep_[face.meshFace]) - inCell[face.node];
            force.boundary[face.meshFace] += rho[face.node] * rise / face.distance;
        }
    }

private:
    Frame frame_;
    VolField absolute_;
    /// The frame's velocity at 1 rad/s.
    std::array<Array, 3> sweep_;
    std::vector<Vector> boundarySweep_;
};

} // namespace

std::unique_ptr<Model> selectSingleFrame(State& state)
{
    return state.setup.inSingleFrame ? std::make_unique<SingleFrame>(state) : nullptr;
}

} // namespace couplet
