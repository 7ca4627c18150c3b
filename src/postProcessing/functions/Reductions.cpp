// One number for a field: over a patch, over the cells, its extremes, or its residual.
#include "core/Choice.hpp"
#include "core/Log.hpp"
#include "mesh/Gather.hpp"
#include "mesh/Loops.hpp"
#include "postProcessing/FunctionObject.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace couplet {

namespace {

struct Operation
{
    enum class Kind : std::uint8_t { sum, sumMag, average, min, max };

    std::string_view name;
    Kind kind = Kind::sum;
    bool bySize = false; ///< Weighted by area or volume.
    bool byField = false;
    bool normalPart = false;
};

using Kind = Operation::Kind;

Operation readOperation(const Entry& entry, bool onFaces)
{
    std::vector<Operation> known{
        {"sum", Kind::sum},
        {"sumMag", Kind::sumMag},
        {"average", Kind::average},
        {"min", Kind::min},
        {"max", Kind::max},
        {"weightedSum", Kind::sum, false, true},
        {"weightedAverage", Kind::average, false, true},
        {onFaces ? "areaAverage" : "volAverage", Kind::average, true},
        {onFaces ? "areaIntegrate" : "volIntegrate", Kind::sum, true},
        {onFaces ? "weightedAreaAverage" : "weightedVolAverage", Kind::average, true, true},
        {onFaces ? "weightedAreaIntegrate" : "weightedVolIntegrate", Kind::sum, true, true}};
    if (onFaces) {
        known.insert(known.end(), {{"orientedSum", Kind::sum},
                                   {"areaNormalAverage", Kind::average, true, false, true},
                                   {"areaNormalIntegrate", Kind::sum, true, false, true}});
    }
    std::vector<std::string> names(known.size());
    std::ranges::transform(known, names.begin(), &Operation::name);
    return known[chosen<std::size_t>(entry, names)];
}

/// What surfaceFieldValue and volFieldValue share. An element is a face or a cell.
class FieldValue : public FunctionObject
{
public:
    FieldValue(const FunctionSetup& setup, bool onFaces)
        : FunctionObject(setup),
          operation_(readOperation(settings().at("operation"), onFaces)),
          fields_(namesOf(settings().at("fields"))),
          file_(setup.type + ".dat"),
          scale_(settings().get("scaleFactor", 1.0))
    {
        // openfoam.org has no weighted operations: there, a weightField is enough.
        const Entry* weight = settings().find("weightField");
        if (weight != nullptr && weight->as<std::string>() != "none") {
            weight_ = namesOf(*weight).front();
        } else if (operation_.byField) {
            settings().at("operation").fail("this operation needs a weightField");
        }
        for (const std::string_view key : {"postOperation", "weightFields"}) {
            if (settings().has(key)
                && settings().at(key).words() != std::vector<std::string>{"none"}) {
                settings().at(key).fail(fmt::format("{} is not supported", key));
            }
        }
    }

    void write(Snapshot& now) override
    {
        std::vector<double> weights = operation_.bySize ? sizes_ : std::vector(sizes_.size(), 1.0);
        if (weight_) {
            const std::vector<Values> found = valuesOf(now, *weight_);
            if (found.size() != 1 || found[0].components != 1) {
                weight_->fail("the weightField must be one scalar field");
            }
            std::ranges::transform(weights, found[0].numbers, weights.begin(), std::multiplies());
        }
        std::vector<std::string> columns;
        std::vector<std::string> cells;
        for (const Entry& item : fields_) {
            for (const Values& values : valuesOf(now, item)) {
                columns.push_back(fmt::format("{}({})", operation_.name, values.name));
                cells.push_back(text(reduce(now.mesh.cells(), values, weights)));
            }
        }
        addRow(now, file_, title_, columns, cells);
    }

protected:
    struct Values
    {
        std::string name;
        int components = 1;
        std::vector<double> numbers{}; ///< Interleaved.
    };

    /// Those of each field that the entry's key matches.
    virtual std::vector<Values> valuesOf(Snapshot& now, const Entry& item) const = 0;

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
    std::optional<Entry> weight_;
    std::vector<double> sizes_;
    std::string title_;

private:
    std::vector<double> reduce(const Grid& grid, const Values& values,
                               const std::vector<double>& weights) const
    {
        std::vector<double> result;
        for (int c = 0; c < values.components; ++c) {
            double sum = 0;
            double total = 0;
            double least = std::numeric_limits<double>::infinity();
            double most = -least;
            for (std::size_t n = 0; n < weights.size(); ++n) {
                const double value = values.numbers[n * values.components + c];
                sum += operation_.kind == Kind::sumMag ? std::abs(weights[n] * value)
                                                       : weights[n] * value;
                total += weights[n];
                least = std::min(least, value);
                most = std::max(most, value);
            }
            if (operation_.kind == Kind::min || operation_.kind == Kind::max) {
                result.push_back(
                    scale_
                    * (operation_.kind == Kind::min ? grid.lowest(least) : grid.highest(most)));
                continue;
            }
            sum = grid.total(sum);
            total = operation_.kind == Kind::average ? grid.total(total) : 1;
            result.push_back(total != 0 ? scale_ * (sum / total) : 0);
        }
        return result;
    }

    std::string file_;
    double scale_;
};

void requireRegion(const Dictionary& settings, std::string_view supported)
{
    const Entry* region = findAny(settings, {"regionType", "select", "source", "cellZone"});
    if (region != nullptr && !region->as<std::string>().starts_with(supported)) {
        region->fail(
            fmt::format("the region must be {}, not {}", supported, region->as<std::string>()));
    }
}

class SurfaceFieldValue : public FieldValue
{
public:
    explicit SurfaceFieldValue(const FunctionSetup& setup) : FieldValue(setup, true)
    {
        requireRegion(settings(), "patch");
        const Mesh& mesh = setup.flow.state().mesh;
        const Entry* given = findAny(settings(), {"patch", "patches", "names"});
        const Entry& names = given != nullptr ? *given : settings().at("name");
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
            if (patch.kind == PatchKind::cyclic && patch.size > 0) {
                cyclicFaces_.push_back({patch.start, patch.size});
            }
        }
        sizes_.resize(faces_.size() + cyclicFluxes(setup.flow.state()).size());
        const double count = mesh.cells().total(static_cast<double>(sizes_.size()));
        area = mesh.cells().total(area);
        const auto isFlux = [](const Entry& item) { return item.key() == "phi"; };
        if (!cyclicFaces_.empty()
            && (operation_.bySize || weight_ || !std::ranges::all_of(fields_, isFlux))) {
            names.fail("on a cyclic patch only the flux phi can be summed");
        }
        if (count == 0) {
            names.fail("the patch has no faces that the flow touches");
        }
        title_ += fmt::format("\n# Faces       : {:.0f}", count);
        title_ += cyclicFaces_.empty() ? "\n# Area        : " + text(area) : "";
    }

private:
    std::vector<double> cyclicFluxes(const State& state) const
    {
        std::vector<double> fluxes;
        for (const FaceRange faces : cyclicFaces_) {
            std::ranges::copy(sliceOfFaces(state.mesh, state.phi.interior, faces),
                              std::back_inserter(fluxes));
        }
        return fluxes;
    }

    std::vector<Values> valuesOf(Snapshot& now, const Entry& item) const override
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
            if (operation_.normalPart && values.components == 3) {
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
    std::vector<FaceRange> cyclicFaces_; ///< In the user's numbering.
};

class VolFieldValue : public FieldValue
{
public:
    explicit VolFieldValue(const FunctionSetup& setup) : FieldValue(setup, false)
    {
        requireRegion(settings(), "all");
        const Mesh& mesh = setup.flow.state().mesh;
        auto volumes = mesh.cells().borrowNodes();
        const double total =
            forNodes(mesh.cells(), [&](Node node) { return volumes[node.index] = node.volume; });
        for (const Label node : mesh.cellNodes()) {
            sizes_.push_back(volumes[node]);
        }
        title_ = fmt::format("Region : all\n# Cells  : {}\n# Volume : {}", mesh.userCellCount(),
                             text(total));
    }

private:
    std::vector<Values> valuesOf(Snapshot& now, const Entry& item) const override
    {
        return gather(now, item, now.mesh.cellNodes(), valueAt);
    }
};

class FieldMinMax : public FunctionObject
{
public:
    explicit FieldMinMax(const FunctionSetup& setup)
        : FunctionObject(setup),
          fields_(settings().at("fields")),
          located_(settings().get("location", true)),
          byComponent_(settings().has("mode")
                       && chosen<bool>(settings().at("mode"), {"magnitude", "component"}))
    {}

    void write(Snapshot& now) override
    {
        const std::string file = "fieldMinMax.dat";
        const std::string title = "Field minima and maxima";
        std::vector<std::string> columns;
        std::vector<std::string> cells;
        for (const VolField* found : now.select(fields_)) {
            const VolField& field = found->components() == 1 || byComponent_
                                        ? *found
                                        : *now.find("mag(" + found->name + ")");
            for (int c = 0;
                 const std::string& part : componentNames(field.name, field.components())) {
                const auto [least, most] = extremes(field[c++]);
                if (located_) {
                    addRow(now, file, title,
                           {"field", "min", "location(min)", "max", "location(max)"},
                           {part, text(least.value), text(least.place), text(most.value),
                            text(most.place)});
                }
                columns.insert(columns.end(), {"min(" + part + ")", "max(" + part + ")"});
                cells.insert(cells.end(), {text(least.value), text(most.value)});
            }
        }
        if (!located_) {
            addRow(now, file, title, columns, cells);
        }
    }

private:
    struct Extreme
    {
        double value;
        Vector place;
        Index order; ///< Of equal values, that of lowest order is taken, on any number of ranks.
    };

    static Extreme overRanks(const Grid& grid, const Extreme& own, double best)
    {
        const auto order = static_cast<double>(own.order);
        const bool leads = own.value == best;
        const double first = grid.lowest(leads ? order : std::numeric_limits<double>::max());
        Vector place = leads && order == first ? own.place : Vector{};
        grid.addUp(place);
        return {best, place, 0};
    }

    static std::pair<Extreme, Extreme> extremes(const Field& field)
    {
        const Mesh& mesh = field.mesh;
        const std::span<const Label> nodes = mesh.cellNodes();
        const auto [low, high] =
            std::ranges::minmax_element(nodes, {}, [&](Label node) { return field.values[node]; });
        const auto userCell = [&](auto found) -> Index {
            const Index cell = found - nodes.begin();
            return mesh.portion() != nullptr ? mesh.portion()->userCells[cell] : cell;
        };
        Extreme least{field.values[*low], mesh.centre(*low), userCell(low)};
        Extreme most{field.values[*high], mesh.centre(*high), -userCell(high)};
        for (Index patch = 0; patch < std::ssize(mesh.patches()); ++patch) {
            for (Index face = mesh.faces(patch).first; face < mesh.faces(patch).end(); ++face) {
                const Extreme here{field.boundary.value[face], mesh.faceCentre(face),
                                   mesh.userCellCount() + userFaceOf(mesh, patch, face)};
                least = here.value < least.value ? here : least;
                most = here.value > most.value ? here : most;
            }
        }
        const Grid& grid = mesh.cells();
        return {overRanks(grid, least, grid.lowest(least.value)),
                overRanks(grid, most, grid.highest(most.value))};
    }

    Entry fields_;
    bool located_;
    bool byComponent_;
};

class SolverInfo : public FunctionObject
{
public:
    explicit SolverInfo(const FunctionSetup& setup) : FunctionObject(setup), type_(setup.type)
    {
        if (const Entry* fields = settings().find("fields")) {
            fields_ = namesOf(*fields);
        }
    }

    bool readsFields() const override { return false; }

    void write(Snapshot& now) override
    {
        // Every run writes postProcessing/residuals, with all its fields.
        if (now.residuals == nullptr || (name() == "residuals" && type_ == "residuals")) {
            return;
        }
        std::vector<std::string> columns;
        std::vector<std::string> cells;
        for (const NamedResidual& residual : now.residuals->entries) {
            if (isWanted(now.flow, residual.name)) {
                columns.push_back(residual.name + (type_ == "solverInfo" ? "_initial" : ""));
                cells.push_back(text(residual.value));
            }
        }
        addRow(now, type_ + ".dat", "Residuals", columns, cells);
    }

private:
    bool isWanted(const Flow& flow, const std::string& residual) const
    {
        const auto variable = std::ranges::find(flow.variables(), residual, &Variable::name);
        const std::string& field =
            variable != flow.variables().end() ? (*variable)->field : residual;
        return fields_.empty() || std::ranges::any_of(fields_, [&](const Entry& item) {
                   return item.matches(field) || item.matches(residual);
               });
    }

    std::string type_;
    std::vector<Entry> fields_;
};

const bool added = FunctionObjects::add<SurfaceFieldValue>({"surfaceFieldValue"})
                   && FunctionObjects::add<VolFieldValue>({"volFieldValue"})
                   && FunctionObjects::add<FieldMinMax>({"fieldMinMax"})
                   && FunctionObjects::add<SolverInfo>({"residuals", "solverInfo"});

} // namespace

} // namespace couplet
