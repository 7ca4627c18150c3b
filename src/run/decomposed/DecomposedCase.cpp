#include "run/decomposed/DecomposedCase.hpp"

#include "core/Log.hpp"
#include "core/dictionary/Accounting.hpp"
#include "core/time/TimeSelection.hpp"

#include <boost/crc.hpp>
#include <fmt/core.h>

#include <algorithm>

namespace couplet {

namespace {

namespace fs = std::filesystem;

JoinedMesh joinProcessors(const Case& files)
{
    if (files.has("processor0/constant/polyMesh/faces")) {
        return JoinedMesh(files);
    }
    for (const auto& item : fs::directory_iterator(files.directory())) {
        if (const std::string name = item.path().filename(); name.starts_with("processors")) {
            throw InputError({name}, "the collated format is not supported. Run reconstructPar, or "
                                     "decompose with -fileHandler uncollated");
        }
    }
    throw InputError({"processor0/constant/polyMesh"}, "there is no decomposed mesh");
}

bool isTimeName(const std::string& name)
{
    char* end = nullptr;
    static_cast<void>(std::strtod(name.c_str(), &end));
    return *end == '\0' && std::isalpha(name.front()) == 0;
}

/// Named from that folder.
std::vector<std::string> filesUnder(const fs::path& folder)
{
    std::vector<std::string> names;
    for (const auto& item : fs::recursive_directory_iterator(
             folder, fs::directory_options::follow_directory_symlink)) {
        if (item.is_regular_file()) {
            names.push_back(item.path().lexically_relative(folder));
        }
    }
    return names;
}

void copyFile(const fs::path& from, const fs::path& to)
{
    makeDirectory(to.parent_path());
    fs::copy_file(from, to, fs::copy_options::overwrite_existing);
}

} // namespace

DecomposedCase::DecomposedCase(const Case& files, const CommandLine& command)
    : files_(files),
      hidden_(files.path(joinedFolder)),
      lock_(files.directory()),
      mesh_(joinProcessors(files))
{
    if (lock_.refused()) {
        throw InputError(
            {files.directory()},
            "another run is using this case. Wait for it to end, or run in a copy of the case");
    }
    boost::crc_32_type sum;
    sum.process_bytes(mesh_.whole.owner.data(), std::span(mesh_.whole.owner).size_bytes());
    stamp_ = fmt::format("joined-{:08x}", sum.checksum());
    fs::remove_all(hidden_);
    link();
    mesh_.write(files, hidden_ / meshDirectory);
    mesh_.whole.faces = {};

    // Empty directories are enough to choose from.
    for (const auto& item : fs::directory_iterator(files.path("processor0"))) {
        if (item.is_directory() && isTimeName(item.path().filename())) {
            makeDirectory(hidden_ / item.path().filename());
        }
    }
    const Case joined(hidden_.string());
    if (listTimes(joined).empty()) {
        throw InputError(
            {"processor0"},
            "there is no time directory. Run decomposePar -fields, or restore0Dir -processor");
    }
    const std::vector<TimeDirectory> wanted =
        command.has("postProcess")
            ? selectTimes(joined, command)
            : std::vector{findStart(joined, files.read("system/controlDict"))};
    for (const TimeDirectory& time : listTimes(joined)) {
        fs::remove(hidden_ / time.name);
    }
    for (const TimeDirectory& time : wanted) {
        joinTime(time.name);
    }
    log::choice("Case", fmt::format("read from {} processor directories, and written there",
                                    mesh_.processors.size()));
}

/// All but the mesh and the times is the user's own.
void DecomposedCase::link() const
{
    makeDirectory(hidden_ / "constant");
    makeDirectory(files_.path("postProcessing"));
    for (const std::string folder : {"", "constant"}) {
        for (const auto& item : fs::directory_iterator(files_.path(folder))) {
            const std::string name = item.path().filename();
            if (name != "constant" && name != "polyMesh" && name != "0.orig"
                && !name.starts_with("processor") && !name.starts_with('.') && !isTimeName(name)) {
                fs::create_symlink(item.path(), hidden_ / folder / name);
            }
        }
    }
}

/// Restart data are in the joined mesh's order, so no other decomposition must find them.
std::string DecomposedCase::storedName(const std::string& file) const
{
    return withoutGz(file).ends_with("Derivatives")
               ? fmt::format("uniform/{}/{}", stamp_, fs::path(file).filename().string())
               : file;
}

void DecomposedCase::joinTime(const std::string& name)
{
    const fs::path source = files_.path("processor0/" + name);
    for (const std::string& stored : filesUnder(source)) {
        const std::string file = withoutGz(stored);
        if (file == "polyMesh/faces") {
            throw InputError({fmt::format("processor0/{}/polyMesh", name)},
                             "only the mesh in constant/polyMesh is read. Run the tool that made "
                             "this one with -overwrite");
        }
        if (file.starts_with("uniform/") && storedName(stored) == stored) {
            copyFile(source / stored, hidden_ / name
                                          / (stored.starts_with("uniform/" + stamp_)
                                                 ? "uniform" / fs::path(stored).filename()
                                                 : fs::path(stored)));
        } else if (file == "polyMesh/points"
                   || (file.find('/') == std::string::npos && !file.ends_with('~'))) {
            makeDirectory((hidden_ / name / file).parent_path());
            joinField(mesh_, files_, fmt::format("{}/{}", name, file), hidden_ / name / file);
        }
    }
    for (const std::string& file : filesUnder(hidden_ / name)) {
        joinedFiles_[fmt::format("{}/{}", name, file)] = fs::last_write_time(hidden_ / name / file);
    }
}

void DecomposedCase::splitTime(const Case& joined, const std::string& name,
                               const std::vector<std::string>& changed)
{
    const Dictionary controls = files_.read("system/controlDict");
    const Stage stage(files_.directory());
    const fs::path staged = stage.path();
    for (const std::string& file : changed) {
        std::vector<std::string> paths;
        for (const ProcessorMesh& processor : mesh_.processors) {
            const fs::path path =
                paths.emplace_back(staged / processor.folder / name / storedName(file));
            if (!file.starts_with("uniform/")) {
                makeDirectory(path.parent_path());
            } else if (storedName(file) == file || paths.size() == 1) {
                copyFile(hidden_ / name / file, path);
            }
        }
        if (!file.starts_with("uniform/")) {
            splitField(mesh_, joined, fmt::format("{}/{}", name, file), paths,
                       readWriteFormat(controls));
        }
    }
    if (!fs::exists(files_.path("processor0/" + name))) {
        purgeable_.push_back(name);
    }
    const int kept = controls.get("purgeWrite", 0);
    const bool purges = kept > 0 && std::ssize(purgeable_) > kept;
    // The first goes last, since it says which times there are.
    for (Index n = std::ssize(mesh_.processors) - 1; n >= 0; --n) {
        const fs::path folder = files_.path(mesh_.processors[n].folder);
        publishDirectory(staged / mesh_.processors[n].folder / name, folder / name);
        if (purges) {
            fs::remove_all(folder / purgeable_.front());
        }
    }
    purgeable_.erase(purgeable_.begin(), purgeable_.begin() + (purges ? 1 : 0));
}

void DecomposedCase::update()
{
    const accounting::Pause glance;
    std::map<std::string, std::vector<std::string>> changes;
    for (const auto& item : fs::directory_iterator(hidden_)) {
        const std::string name = item.path().filename();
        for (const std::string& file :
             isTimeName(name) ? filesUnder(item) : std::vector<std::string>{}) {
            const auto written = fs::last_write_time(item.path() / file);
            if (std::exchange(joinedFiles_[fmt::format("{}/{}", name, file)], written) != written) {
                changes[name].push_back(file);
            }
        }
    }
    for (const auto& [name, changed] : changes) {
        splitTime(Case(hidden_.string()), name, changed);
        fs::remove_all(hidden_ / name);
    }
}

void DecomposedCase::finish()
{
    update();
    for (const auto& item : fs::directory_iterator(hidden_)) {
        if (item.path().extension() == ".foam" && !item.is_symlink()) {
            OutputFile(files_.path(fs::path(files_.directory()).filename().string() + ".foam"), {})
                .close();
        }
    }
    fs::remove_all(hidden_);
}

} // namespace couplet
