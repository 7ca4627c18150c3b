// One number for a field: over patches, or over the cells.
#include "finiteVolume/controls/CellSelection.hpp"
#include "mesh/Loops.hpp"
#include "mesh/decomposition/Gather.hpp"
#include "mesh/interfaces/InterfaceParts.hpp"
#include "postProcessing/FunctionObject.hpp"
#include "postProcessing/quantities/Extremes.hpp"
#include "postProcessing/quantities/Operation.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

/// What surfaceFieldValue and volFieldValue share. An element is a face or a cell.
class FieldValue : public FunctionObject
{
public:
    FieldValue(const FunctionSetup& setup, bool onFaces)
        : FunctionObject(setup),
          operation_(settings(), onFaces),
          fields_(namesOf(settings().at("fields"))),
          file_(setup.type + ".dat")
    {
        settings().ignore({"writeFields", "surfaceFormat", "formatOptions", "empty-surface"});
    }

    void write(Snapshot& now) override
    {
        const std::vector<double> weights = weightsOf(now);
        Row row = leading_;
        for (const Entry& item : fields_) {
            for (const Values& values : valuesOf(now, item, operation_.takesNormalPart())) {
                row.add(fmt::format("{}({})", operation_.name(), values.name),
                        text(operation_.apply(now.mesh.cells(), values.numbers, values.components,
                                              sizes_, weights)));
                extend(row, now, values.name);
            }
        }
        addRow(now, file_, title_, row.columns, row.cells);
    }

protected:
    struct Values
    {
        std::string name;
        int components = 1;
        std::vector<double> numbers{}; ///< Interleaved.
    };

    struct Row
    {
        void add(std::string column, std::string cell)
        {
            columns.push_back(std::move(column));
            cells.push_back(std::move(cell));
        }

        std::vector<std::string> columns;
        std::vector<std::string> cells;
    };

    /// Those of each field that the entry's key matches. On faces, a vector may be reduced to its
    /// part along the normal.
    virtual std::vector<Values> valuesOf(Snapshot& now, const Entry& item,
                                         bool normalPart) const = 0;

    /// Adds the columns that follow a field's result.
    virtual void extend(Row& /*row*/, Snapshot& /*now*/, const std::string& /*field*/) const {}

    static std::vector<Values> gather(Snapshot& now, const Entry& item, const auto& elements,
                                      std::vector<double> (*valueOf)(const VolField&, Index))
    {
        const Token name{.kind = item.hasQuotedKey() ? Token::Kind::string : Token::Kind::word,
                         .text = item.key()};
        std::vector<Values> found;
        for (const VolField* field : now.select(Entry("fields", item.location(), {name}))) {
            Values& values = found.emplace_back(field->name, field->components());
            for (const Index element : elements) {
                std::ranges::copy(valueOf(*field, element), std::back_inserter(values.numbers));
            }
        }
        return found;
    }

    Operation operation_;
    std::vector<Entry> fields_;
    std::vector<double> sizes_;
    std::string title_;
    Row leading_; ///< What stands between the time and the results.

private:
    std::vector<double> weightsOf(Snapshot& now) const
    {
        std::vector<double> weights(sizes_.size(), 1.0);
        for (const Entry& item : operation_.weightFields()) {
            const std::vector<Values> found = valuesOf(now, item, true);
            if (found.size() != 1 || found[0].components != 1) {
                item.fail("a weight must be one scalar field, or on a patch a vector field");
            }
            std::ranges::transform(weights, found[0].numbers, weights.begin(), std::multiplies());
        }
        return weights;
    }

    std::string file_;
};

/// openfoam.org may leave out the keyword that selects, if one of `others` shows what is meant.
void requireRegion(const Dictionary& settings, const std::vector<std::string>& supported,
                   std::initializer_list<std::string_view> others)
{
    const Entry* region = findAny(settings, {"regionType", "select", "selectionMode", "source"});
    if (region == nullptr) {
        settings.refuse(others, "The region must be " + supported.front());
    } else if (std::ranges::count(supported, region->as<std::string>()) == 0) {
        region->fail(fmt::format("the region must be {}, not {}", supported.front(),
                                 region->as<std::string>()));
    }
}

class SurfaceFieldValue : public FieldValue
{
public:
    explicit SurfaceFieldValue(const FunctionSetup& setup) : FieldValue(setup, true)
    {
        requireRegion(settings(), {"patch", "patches"}, {"faceZone", "sampledSurface"});
        const Mesh& mesh = setup.flow.state().mesh;
        const Entry* given = findAny(settings(), {"patch", "patches", "names"});
        const Entry& names = given != nullptr ? *given : settings().at("name");
        settings().ignore({"name"}); // Beside the others it is a label.
        const std::vector<Index> patches = selectPatches(mesh, names);
        faces_ = facesOf(mesh, patches);
        double area = 0;
        for (const Index face : faces_) {
            area += sizes_.emplace_back(mesh.cells().boundary[face].area);
        }
        title_ = "Region type : patch";
        for (const Index n : patches) {
            const Patch& patch = mesh.patches()[n];
            title_ += " " + patch.name;
            if (!patch.neighbour.empty() && patch.size > 0) {
                coupledPatches_.push_back(n);
            }
        }
        sizes_.resize(faces_.size() + cyclicFluxes(setup.flow.state()).size());
        const double count = mesh.cells().total(static_cast<double>(sizes_.size()));
        area = mesh.cells().total(area);
        const bool writesArea = settings().get("writeArea", false);
        const auto isFlux = [](const Entry& item) { return item.key() == "phi"; };
        if (!coupledPatches_.empty()
            && (operation_.usesSizes() || writesArea || !operation_.weightFields().empty()
                || !std::ranges::all_of(fields_, isFlux))) {
            names.fail("on a cyclic patch only the flux phi can be summed");
        }
        if (count == 0) {
            names.fail("the patch has no faces that the flow touches");
        }
        title_ += fmt::format("\n# Faces       : {:.0f}", count);
        title_ += coupledPatches_.empty() ? "\n# Area        : " + text(area) : "";
        if (settings().get("writeNumberOfFaces", false)) {
            leading_.add("Faces", fmt::format("{:.0f}", count));
        }
        if (writesArea) {
            leading_.add("Area", text(area));
        }
    }

    void followMesh(const State& state) override
    {
        std::ranges::transform(faces_, sizes_.begin(),
                               [&](Index face) { return state.mesh.cells().boundary[face].area; });
    }

private:
    std::vector<double> cyclicFluxes(const State& state) const
    {
        std::vector<double> fluxes;
        for (const Index n : coupledPatches_) {
            const Patch& patch = state.mesh.patches()[n];
            std::ranges::copy(
                patch.kind == PatchKind::cyclic
                    ? sliceOfFaces(state.mesh, state.phi.interior, {patch.start, patch.size})
                    : sliceOfInterface(state.mesh, n, state.phi.interior),
                std::back_inserter(fluxes));
        }
        return fluxes;
    }

    std::vector<Values> valuesOf(Snapshot& now, const Entry& item, bool normalPart) const override
    {
        if (item.key() == "phi") {
            Values flux{.name = "phi"};
            for (const Index face : faces_) {
                flux.numbers.push_back(now.state.phi.boundary[face]);
            }
            std::ranges::copy(cyclicFluxes(now.state), std::back_inserter(flux.numbers));
            return {flux};
        }
        std::vector<Values> found = gather(now, item, faces_, valueOn);
        for (Values& values : found) {
            if (normalPart && values.components == 3) {
                Values normal{.name = values.name};
                for (const double* v = values.numbers.data(); const Index face : faces_) {
                    normal.numbers.push_back(dot({v[0], v[1], v[2]}, now.mesh.faceNormal(face)));
                    v += 3;
                }
                values = normal;
            }
        }
        return found;
    }

    std::vector<Index> faces_;
    std::vector<Index> coupledPatches_;
};

/// The same settings, in the words of a source's selection.
Dictionary selectionOf(Dictionary settings)
{
    settings.ignore({"name"});
    const auto copyAs = [&](const std::string& key, const Entry& entry) {
        settings.set(Entry(key, entry.location(), {entry.tokens().begin(), entry.tokens().end()}));
    };
    if (const Entry* region = findAny(settings, {"regionType", "source"})) {
        const auto kind = region->as<std::string>();
        copyAs("select", *region);
        if (kind != "all" && !settings.has(kind)) {
            copyAs(kind, settings.at(settings.has("sourceName") ? "sourceName" : "name"));
        }
    } else if (findAny(settings, {"select", "selectionMode", "cellZone", "cellSet", "points"})
               == nullptr) {
        settings.set(Dictionary::parseAt("select all;", settings.location()).at("select"));
    }
    return settings;
}

class VolFieldValue : public FieldValue
{
public:
    explicit VolFieldValue(const FunctionSetup& setup)
        : FieldValue(setup, false), located_(settings().get("writeLocation", false))
    {
        const Mesh& mesh = setup.flow.state().mesh;
        selection_ = selectCells(setup.flow.state(), selectionOf(settings()));
        if (!selection_.isAll) {
            settings().refuseUnless("writeLocation", "false",
                                    "A place is found only over all cells");
        }
        auto volumes = mesh.cells().borrowNodes();
        forOwnNodes(mesh.cells(), [&](Node node) { volumes[node.index] = node.volume; });
        std::array<double, 2> totals{};
        auto& [count, total] = totals;
        for (const Label node : selection_.nodes) {
            total += sizes_.emplace_back(volumes[node]);
            ++count;
        }
        mesh.cells().addUp(totals);
        title_ = fmt::format("Region : {}\n# Cells  : {:.0f}\n# Volume : {}",
                             selection_.isAll ? "all" : selection_.description, count, text(total));
        if (settings().get("writeNumberOfCells", false)) {
            leading_.add("Cells", fmt::format("{:.0f}", count));
        }
        if (settings().get("writeVolume", false)) {
            leading_.add("Volume", text(total));
        }
    }

    void followMesh(const State& state) override
    {
        std::ranges::transform(selection_.nodes, sizes_.begin(),
                               [&](Label node) { return state.mesh.cells().volumes[node]; });
    }

private:
    std::vector<Values> valuesOf(Snapshot& now, const Entry& item,
                                 bool /*normalPart*/) const override
    {
        return gather(now, item, selection_.nodes, valueAt);
    }

    void extend(Row& row, Snapshot& now, const std::string& field) const override
    {
        if (!located_ || !operation_.isExtreme()) {
            return;
        }
        const VolField& searched =
            *now.find(operation_.takesMagnitude() ? "mag(" + field + ")" : field);
        if (searched.components() == 1) {
            const auto [least, most] = extremesOf(searched[0], false);
            const Extreme& found = operation_.findsLeast() ? least : most;
            row.add("location", text(found.place));
            row.add("cell", std::to_string(found.cell));
        }
    }

    bool located_;
    CellSelection selection_;
};

const bool addedReductions = FunctionObjects::add<SurfaceFieldValue>({"surfaceFieldValue"})
                             && FunctionObjects::add<VolFieldValue>({"volFieldValue"});

} // namespace

} // namespace couplet
