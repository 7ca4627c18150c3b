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
        state.add(absolute_);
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
        const Mesh& mesh = flow.mesh;
        const double rate = frame_.spin(flow.time);
        for (int c = 0; c < 3; ++c) {
            std::ranges::fill(flow.frames->spin[c], 2 * rate * frame_.axis[c]);
            Field& u = absolute_[c];
            for (Index node = 0; node < mesh.cells().size; ++node) {
                u.values[node] = flow.U[c].values[node] + rate * frame_.sweep(mesh.centre(node))[c];
            }
            for (Index face = 0; face < mesh.boundarySize(); ++face) {
                u.boundary.fraction[face] = 1;
                u.boundary.value[face] = u.boundary.reference[face] =
                    flow.U[c].boundary.value[face] + rate * frame_.sweep(mesh.faceCentre(face))[c];
            }
        }
    }

    /// From the differences of its potential, so that a fluid at rest in the frame stays so.
    void addForce(FaceField& force) const override
    {
        const Mesh& mesh = state().mesh;
        const Array& rho = state().rho.values;
        const auto potential = [&, rate = frame_.spin(state().time)](const Vector& point) {
            const Vector velocity = scaled(frame_.sweep(point), rate);
            return 0.5 * dot(velocity, velocity);
        };
        auto inCell = mesh.cells().borrowNodes();
        for (Index node = 0; node < mesh.cells().size; ++node) {
            inCell[node] = potential(mesh.centre(node));
        }
        forIndexedFaces(mesh.cells(), [&](const IndexedFace& face) {
            force.interior[face.index] +=
                face.interpolate(rho) * face.jump(inCell) * face.inverseDistance;
        });
        for (const BoundaryFace& face : mesh.cells().boundary) {
            const double rise = potential(mesh.faceCentre(face.meshFace)) - inCell[face.node];
            force.boundary[face.meshFace] += rho[face.node] * rise / face.distance;
        }
    }

private:
    Frame frame_;
    VolField absolute_;
};

} // namespace

std::unique_ptr<Model> selectSingleFrame(State& state)
{
    return state.setup.inSingleFrame ? std::make_unique<SingleFrame>(state) : nullptr;
}

} // namespace couplet
