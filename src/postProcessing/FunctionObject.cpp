#include "postProcessing/FunctionObject.hpp"

#include "core/parallel/Ranks.hpp"
#include "core/time/TimeControls.hpp"
#include "fields/io/PatchEntries.hpp"
#include "mesh/decomposition/Gather.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace couplet {

FunctionObject::FunctionObject(const FunctionSetup& setup)
    : name_(setup.name),
      settings_(setup.settings),
      files_(setup.flow.state().setup.files),
      startName_(setup.flow.state().setup.startName),
      postProcess_(setup.postProcess),
      precision_(std::clamp(
          settings_.get("writePrecision",
                        std::max(8, readWriteFormat(files_.read("system/controlDict")).precision)),
          1, 17))
{}

const Dialect* FunctionObject::foreignLayout() const
{
    return files_.dialect().shapesOutput && !previewed_ ? &files_.dialect() : nullptr;
}

std::string FunctionObject::pathOf(const std::string& timeName, const std::string& file) const
{
    return files_.path(
        fmt::format("postProcessing/{}/{}/{}", asFileName(name_), timeName, asFileName(file)));
}

void FunctionObject::writeText(const Snapshot& now, const std::string& file,
                               const std::string& contents) const
{
    if (previewed_) {
        return;
    }
    doOnce(now.mesh, [&] {
        TableFile(pathOf(now.timeName, file)).line(contents);
        if (now.state.setup.schemes.time().isSteady()) {
            texts_.emplace_back(now.state.time, pathOf(now.timeName, file));
        }
    });
}

void FunctionObject::addRow(const Snapshot& now, const std::string& file, const std::string& title,
                            const std::vector<std::string>& columns,
                            const std::vector<std::string>& cells)
{
    if (previewed_) {
        previewed_->push_back({.file = file, .columns = columns, .cells = cells});
        return;
    }
    doOnce(now.mesh, [&] {
        auto table = std::ranges::find(tables_, file, &std::pair<std::string, TableFile>::first);
        if (table == tables_.end()) {
            std::string path = pathOf(startName_, file);
            // A run's own history has every step, and could not be had again from the stored times.
            if (postProcess_ && files_.has(path)) {
                path.insert(path.size() - (path.ends_with(".dat") ? 4 : 0), "_postProcess");
            }
            table = tables_.emplace(tables_.end(), file, TableFile(path));
            table->second.line(fmt::format("# {}\n# Time\t{}", title, joined(columns, "\t")));
        }
        table->second.line(now.timeName + "\t" + joined(cells, "\t"));
    });
}

std::vector<FunctionObject::Row> FunctionObject::preview(Snapshot& now)
{
    std::vector<Row>& rows = previewed_.emplace();
    try {
        write(now);
    } catch (...) {
        previewed_.reset();
        throw;
    }
    std::vector<Row> all = std::move(rows);
    previewed_.reset();
    return all;
}

std::optional<double> FunctionObject::lastValue(const Mesh& mesh, std::string_view column) const
{
    // Only the first rank has tables.
    std::array<double, 2> found{};
    for (const auto& [file, table] : tables_) {
        const Table last = table.lastRow();
        const auto place = std::ranges::find(last.columns, column);
        if (found[0] == 0 && place != last.columns.end() && !last.rows.empty()) {
            found = {1, last.rows.back()[place - last.columns.begin()]};
        }
    }
    mesh.cells().addUp(found);
    return found[0] > 0 ? std::optional(found[1]) : std::nullopt;
}

void FunctionObject::takeBack(const Mesh& mesh, double time)
{
    const double last = time + 1e-6 * std::abs(time); // A time's name is rounded.
    doOnce(mesh, [&] {
        for (auto& [file, table] : tables_) {
            table.dropRowsAfter(last);
        }
        std::erase_if(texts_, [&](const auto& text) {
            const auto& [written, path] = text;
            if (written > last) {
                std::error_code notEmpty;
                std::filesystem::remove(path);
                std::filesystem::remove(std::filesystem::path(path).parent_path(), notEmpty);
            }
            return written > last;
        });
    });
}

FieldFunction::FieldFunction(const FunctionSetup& setup, const std::string& resultName)
    : FunctionObject(setup), resultName_(resultNameOf(setup, resultName))
{}

const VolField* FieldFunction::provide(const std::string& name, Snapshot& now)
{
    if (name != resultName_) {
        return nullptr;
    }
    if (computing_) {
        settings().fail(fmt::format("the field {} is derived from itself", name));
    }
    computing_ = true;
    const VolField& field = compute(now, resultName_);
    computing_ = false;
    return &field;
}

void FieldFunction::writeFields(Snapshot& now, const std::string& directory,
                                const WriteFormat& format)
{
    result(now).write(directory, format);
}

void doOnce(const Mesh& mesh, const std::function<void()>& work)
{
    std::optional<std::string> fault;
    try {
        if (isFirstRank()) {
            work();
        }
    } catch (const std::runtime_error& error) {
        fault = error.what();
    }
    if (const std::optional<std::string> shared = fromAnyRank(mesh.cells(), fault)) {
        throw InputError({}, *shared);
    }
}

std::string resultNameOf(const FunctionSetup& setup, const std::string& usual)
{
    std::string name = asFileName(setup.settings.get("result", usual));
    if (setup.flow.state().find(name) != nullptr || name == "phi" || name == "uniform") {
        setup.settings.fail(fmt::format("the result would overwrite the flow's own {}", name));
    }
    return name;
}

std::vector<Entry> namesOf(const Entry& names)
{
    return keysOf(names);
}

const Entry* findAny(const Dictionary& settings, std::initializer_list<std::string_view> keys)
{
    for (const std::string_view key : keys) {
        if (const Entry* entry = settings.find(key)) {
            return entry;
        }
    }
    return nullptr;
}

std::vector<Index> selectPatches(const Mesh& mesh, const Entry& names)
{
    return patchesNamed(mesh.patches(), names);
}

std::vector<Index> selectWalls(const Mesh& mesh, const Dictionary& settings)
{
    const Entry* names = findAny(settings, {"patches", "patch"});
    if (names != nullptr && !namesOf(*names).empty()) {
        return selectPatches(mesh, *names);
    }
    std::vector<Index> walls;
    for (Index n = 0; n < std::ssize(mesh.patches()); ++n) {
        if (mesh.patches()[n].kind == PatchKind::wall) {
            walls.push_back(n);
        }
    }
    if (walls.empty()) {
        settings.fail("the mesh has no patch of type wall. Name some with `patches (...);`");
    }
    return walls;
}

std::vector<Index> facesOf(const Mesh& mesh, std::span<const Index> patches)
{
    std::vector<Index> faces;
    for (const Index patch : patches) {
        for (Index face = mesh.faces(patch).first; face < mesh.faces(patch).end(); ++face) {
            faces.push_back(face);
        }
    }
    return faces;
}

Vector directionOf(const Entry& entry)
{
    const auto vector = entry.as<Vector>();
    if (magnitude(vector) == 0) {
        entry.fail(entry.key() + " must not be the zero vector");
    }
    return scaled(vector, 1 / magnitude(vector));
}

} // namespace couplet
