#include "flow/Mirror.hpp"

#include "core/Ranks.hpp"
#include "finiteVolume/Scalar.hpp"
#include "mesh/Gather.hpp"
#include "mesh/MeshReader.hpp"

#include <algorithm>

namespace couplet {

namespace {

/// What a flow's state consists of, in an order that its copy shares.
struct Contents
{
    explicit Contents(State& state)
    {
        std::vector<Field*> fields{&state.rho, &state.mu};
        for (VolField* field : state.fields()) {
            for (int c = 0; c < field->components(); ++c) {
                fields.push_back(&(*field)[c]);
            }
        }
        for (Scalar* scalar : state.scalars) {
            if (std::ranges::count(fields, &scalar->cells) == 0) {
                fields.push_back(&scalar->cells);
            }
        }
        for (Field* field : fields) {
            Boundary& boundary = field->boundary;
            cells.push_back(&field->values);
            faces.insert(faces.end(), {&boundary.value, &boundary.fraction, &boundary.reference,
                                       &boundary.gradient});
        }
        faces.push_back(&state.phi.boundary);
        if (!state.massGain.empty()) {
            cells.push_back(&state.massGain);
        }
    }

    std::vector<Array*> cells;
    std::vector<Array*> faces; ///< On the boundary.
};

/// A state in the user's order, with the arrays of Contents interleaved.
struct Gathered
{
    explicit Gathered(State& state) : flux(gatherFaces(state.mesh, state.phi.interior))
    {
        const Mesh& mesh = state.mesh;
        const Contents contents(state);
        for (const Label node : mesh.cellNodes()) {
            for (const Array* values : contents.cells) {
                cells.push_back((*values)[node]);
            }
        }
        cells = gatherCells(mesh, std::move(cells), static_cast<int>(contents.cells.size()));
        for (Index patch = 0; patch < std::ssize(mesh.patches()); ++patch) {
            std::vector<double> own;
            for (Index face = mesh.faces(patch).first; face < mesh.faces(patch).end(); ++face) {
                for (const Array* values : contents.faces) {
                    own.push_back((*values)[face]);
                }
            }
            std::ranges::copy(
                gatherPatch(mesh, patch, std::move(own), static_cast<int>(contents.faces.size())),
                std::back_inserter(faces));
        }
    }

    void putInto(State& whole) const
    {
        const Mesh& mesh = whole.mesh;
        const Contents contents(whole);
        for (auto next = cells.begin(); const Label node : mesh.cellNodes()) {
            for (Array* values : contents.cells) {
                (*values)[node] = *next++;
            }
        }
        for (Array* values : contents.cells) {
            mesh.cells().exchange(*values);
        }
        const auto along = [&](int d) { return whole.U[mesh.component(d)].values.data(); };
        mesh.cells().rotateGhosts({along(0), along(1), along(2)});
        auto next = faces.begin();
        for (Index face = 0; face < mesh.axisFaces().first; ++face) {
            for (Array* values : contents.faces) {
                (*values)[face] = *next++;
            }
        }
        scatterFaces(mesh, flux, whole.phi.interior);
    }

    std::vector<double> flux;
    std::vector<double> cells;
    std::vector<double> faces;
};

class Mirror : public Observer
{
public:
    Mirror(Flow& flow, const CommandLine& command) : flow_(flow)
    {
        onFirstRank([&] {
            const State& state = flow.state();
            mesh_ = readMesh(state.setup.files);
            whole_ = std::make_unique<Flow>(*mesh_, state.setup, state.time);
            observers_ = makeObservers(*whole_, command);
            whole_->beforeOutput = [this] {
                cells().anywhere(true);
                catchUp();
            };
        });
    }

    void afterStep(Flow& flow, const Clock& clock, const Residuals& residuals) override
    {
        if (whole_) {
            whole_->state().time = flow.state().time;
            whole_->state().stepping = flow.state().stepping;
            for (const auto& observer : observers_) {
                observer->afterStep(*whole_, clock, residuals);
            }
        }
        // The other ranks serve the first until it has no more wishes.
        while (cells().anywhere(false)) {
            catchUp();
        }
    }

    /// Stored times are processed by one rank.
    void atStoredTime(Flow& /*flow*/) override {}

private:
    const Grid& cells() const { return flow_.state().mesh.cells(); }

    void catchUp()
    {
        flow_.momentum().updateCells();
        const Gathered gathered(flow_.state());
        if (!whole_) {
            return;
        }
        // Momentum and the models derive what only they hold, and may change the rest on the way.
        State& state = whole_->state();
        state.massGain.resize(flow_.state().massGain.empty() ? 0 : mesh_->cells().size);
        gathered.putInto(state);
        whole_->momentum().start(state.phi);
        for (const auto& model : whole_->models()) {
            model->update();
        }
        gathered.putInto(state);
        state.updateViscosity();
    }

    Flow& flow_;
    std::unique_ptr<Mesh> mesh_;
    std::unique_ptr<Flow> whole_;
    std::vector<std::unique_ptr<Observer>> observers_;
};

/// The copy costs the first rank as much memory as a serial run, so it is made only for a reason.
bool isWatched(const Case& files)
{
    const Dictionary controlDict = files.read("system/controlDict");
    const Entry* functions = controlDict.findExact("functions");
    const bool hasFunctions =
        files.has("system/functions")
        || (functions != nullptr
            && !(functions->isDictionary() && functions->dictionary().entries().empty()));
    return std::ranges::any_of(Observers::names(), [&](const std::string& name) {
        return hasFunctions || name != "functionObjects";
    });
}

} // namespace

std::vector<std::unique_ptr<Observer>> makeObservers(const Flow& flow, const CommandLine& command)
{
    std::vector<std::unique_ptr<Observer>> observers;
    for (const std::string& name : Observers::names()) {
        observers.push_back(Observers::make(name, {}, flow, command));
    }
    return observers;
}

std::vector<std::unique_ptr<Observer>> mirrorObservers(Flow& flow, const CommandLine& command)
{
    std::vector<std::unique_ptr<Observer>> observers;
    if (isWatched(flow.state().setup.files)) {
        observers.push_back(std::make_unique<Mirror>(flow, command));
    }
    return observers;
}

} // namespace couplet
