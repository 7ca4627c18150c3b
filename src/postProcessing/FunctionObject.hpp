// Something that is measured from a flow as it runs. A function object never changes the flow. It
// may keep references to the mesh and to the Case, and to nothing else of the flow it was made for.
// In a parallel run every rank has its own, which sees that rank's subdomain. All must make the
// same calls, and meet the same faults.
#pragma once

#include "core/OutputFile.hpp"
#include "postProcessing/Snapshot.hpp"
#include "postProcessing/Table.hpp"

namespace couplet {

/// What a function object is made from.
struct FunctionSetup
{
    std::string name;
    std::string type;
    Dictionary settings;
    const Flow& flow;
    /// Whether it is to see stored times rather than a run.
    bool postProcess = false;
};

class FunctionObject
{
public:
    static constexpr std::string_view family = "function object";

    explicit FunctionObject(const FunctionSetup& setup);
    virtual ~FunctionObject() = default;

    /// Whether it has an `execute`, which is then called as executeControl says.
    virtual bool accumulates() const { return false; }
    virtual void execute(Snapshot& /*now*/) {}

    /// Writes under postProcessing/, as writeControl says.
    virtual void write(Snapshot& /*now*/) {}

    /// Adds files to a time directory, whenever the run writes one.
    virtual void writeFields(Snapshot& /*now*/, const std::string& /*directory*/,
                             const WriteFormat& /*format*/)
    {}

    /// Its result of that name, for other function objects. Null if it has none.
    virtual const VolField* provide(const std::string& /*name*/, Snapshot& /*now*/)
    {
        return nullptr;
    }

    /// Called before any of those if the mesh has moved, for one that keeps places or sizes.
    virtual void followMesh(const State& /*state*/) {}

    /// Whether it looks at more than the residuals.
    virtual bool readsFields() const { return true; }

    /// The latest value in a column of its tables, on every rank. None if there is no such.
    std::optional<double> lastValue(const Mesh& mesh, std::string_view column) const;

    struct Row
    {
        std::string file;
        std::vector<std::string> columns;
        std::vector<std::string> cells;
    };

    /// The rows that `write` would add to its tables now. Nothing is written.
    std::vector<Row> preview(Snapshot& now);

    /// Removes what `addRow` and `writeText` have written for later times.
    void takeBack(const Mesh& mesh, double time);

protected:
    /// Writes the first rank's text as postProcessing/<name>/<time>/<file>.
    void writeText(const Snapshot& now, const std::string& file, const std::string& contents) const;

    /// Appends the time and `cells` to a file in the start time's folder. The first row is
    /// preceded by `title` and the names of the columns. The first rank's row is written.
    void addRow(const Snapshot& now, const std::string& file, const std::string& title,
                const std::vector<std::string>& columns, const std::vector<std::string>& cells);

    std::string text(double value) const { return text(std::span(&value, 1)); }
    std::string text(std::span<const double> value) const { return formatValue(value, precision_); }

    /// The dialect whose file names and columns are wanted. Null for our own, which a preview has
    /// too.
    const Dialect* foreignLayout() const;

    const std::string& name() const { return name_; }
    const Dictionary& settings() const { return settings_; }

private:
    std::string pathOf(const std::string& timeName, const std::string& file) const;

    std::string name_;
    Dictionary settings_;
    const Case& files_;
    std::string startName_;
    bool postProcess_;
    int precision_;
    std::optional<std::vector<Row>> previewed_; ///< Only during `preview`.
    std::vector<std::pair<std::string, TableFile>> tables_;
    /// The times and paths of a steady run's texts, which it may have to take back.
    mutable std::vector<std::pair<double, std::string>> texts_;
};

using FunctionObjects = Registry<FunctionObject, const FunctionSetup&>;

/// A function object whose result is a field, which is computed when somebody asks for it.
class FieldFunction : public FunctionObject
{
public:
    /// The keyword `result` may replace the name.
    FieldFunction(const FunctionSetup& setup, const std::string& resultName);

    const VolField* provide(const std::string& name, Snapshot& now) override;
    void writeFields(Snapshot& now, const std::string& directory,
                     const WriteFormat& format) override;

protected:
    /// Fills and returns `now.keep(resultName, ...)`.
    virtual const VolField& compute(Snapshot& now, const std::string& resultName) = 0;

    const VolField& result(Snapshot& now) const { return *now.find(resultName_); }

private:
    std::string resultName_;
    bool computing_ = false;
};

/// Does work that involves no other rank, such as writing a file, on the first rank alone. What
/// it throws is thrown on all.
void doOnce(const Mesh& mesh, const std::function<void()>& work);

/// The name under which to write a result: the keyword `result`, or `usual`. It must not be that
/// of one of the flow's own files.
std::string resultNameOf(const FunctionSetup& setup, const std::string& usual);

/// One name or a list of them, as entries whose keys match like those of a dictionary.
std::vector<Entry> namesOf(const Entry& names);

/// The first of these keywords that is there, since OpenFOAM's versions differ. Null if none is.
const Entry* findAny(const Dictionary& settings, std::initializer_list<std::string_view> keys);

/// The patches that names, groups or patterns select. Each must match one at least.
std::vector<Index> selectPatches(const Mesh& mesh, const Entry& names);

/// Those of `patches`, or without that keyword all walls.
std::vector<Index> selectWalls(const Mesh& mesh, const Dictionary& settings);

/// This rank's boundary faces of those patches.
std::vector<Index> facesOf(const Mesh& mesh, std::span<const Index> patches);

/// A vector that must not be zero, scaled to unit length.
Vector directionOf(const Entry& entry);

} // namespace couplet
