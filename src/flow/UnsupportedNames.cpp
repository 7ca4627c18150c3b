#include "flow/UnsupportedNames.hpp"

#include "core/ListFile.hpp"
#include "core/Log.hpp"
#include "core/TimeControls.hpp"
#include "fields/BoundaryCondition.hpp"
#include "turbulence/TurbulenceModel.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

namespace couplet {

namespace {

class Survey
{
public:
    Survey(const Case& files, std::string message) : files_(files), message_(std::move(message))
    {
        attempt([&] { findModels(); });
        attempt([&] { findPatchTypes(); });
        for (const std::string& field : fields_) {
            attempt([&] { findConditions(field); });
        }
    }

    const std::string& message() const { return message_; }

private:
    using Predicate = std::function<bool(const std::string&)>;

    static void attempt(const std::function<void()>& search)
    {
        try {
            search();
        } catch (const InputError&) { // NOLINT(bugprone-empty-catch)
            // A file that cannot be read names nothing. Its own fault is reported in its turn.
        }
    }

    /// Adds a line, unless the name is supported or the message has it already.
    void check(const Entry* entry, std::string_view kind, const Predicate& isSupported)
    {
        if (entry == nullptr) {
            return;
        }
        const auto name = entry->as<std::string>();
        if (!isSupported(name) && message_.find('"' + name + '"') == std::string::npos
            && message_.find(toString(entry->location()) + ": ") == std::string::npos) {
            message_ += fmt::format("\n{}: the {} \"{}\" is not supported",
                                    toString(entry->location()), kind, name);
        }
    }

    void checkTypes(std::span<const Entry> patches, std::string_view kind,
                    const Predicate& isSupported)
    {
        for (const Entry& patch : patches) {
            if (patch.isDictionary()) {
                check(patch.dictionary().find("type"), kind, isSupported);
            }
        }
    }

    /// Also adds the model's fields to those in use. A case often holds others.
    void findModels()
    {
        const Dictionary file =
            files_.read(files_.has("constant/momentumTransport") ? "constant/momentumTransport"
                                                                 : "constant/turbulenceProperties");
        check(file.find("simulationType"), "simulationType",
              [](const std::string& type) { return type == "laminar" || type == "RAS"; });
        if (file.get<std::string>("simulationType") != "RAS") {
            return;
        }
        const Dictionary& settings = file.subDictionary("RAS");
        const Entry& model = settings.at(settings.has("model") ? "model" : "RASModel");
        check(&model, "turbulence model", [](const std::string& name) {
            return name == "laminar" || TurbulenceModels::has(name);
        });
        const auto isOf = [name = model.as<std::string>()](const char* family) {
            return name.find(family) != std::string::npos;
        };
        if (isOf("Spalart")) {
            fields_.insert(fields_.end(), {"nut", "alphat", "nuTilda"});
        } else if (!isOf("laminar")) {
            fields_.insert(fields_.end(),
                           {"nut", "alphat", "k", isOf("Omega") ? "omega" : "epsilon"});
        }
    }

    void findPatchTypes()
    {
        const auto isKnown = [](const std::string& type) { return kindOfPatch(type).has_value(); };
        if (const char* file = "constant/polyMesh/boundary"; files_.has(file)) {
            checkTypes(ListFile(files_, file).readNamedDictionaries().entries(), "patch type",
                       isKnown);
        } else {
            checkTypes(files_.read("system/blockMeshDict").at("boundary").list(), "patch type",
                       isKnown);
        }
    }

    void findConditions(const std::string& field)
    {
        const std::string start = findStart(files_, files_.read("system/controlDict")).name;
        const Dictionary file = files_.read(start + "/" + field);
        std::vector<Entry> patches;
        // Many files give every constraint an entry, whether the mesh has such a patch or not.
        for (const Entry& patch : file.subDictionary("boundaryField").entries()) {
            const auto type =
                patch.isDictionary() ? patch.dictionary().get<std::string>("type", "") : "";
            if (type != patch.key() && type != "processor") {
                patches.push_back(patch);
            }
        }
        checkTypes(patches, BoundaryCondition::family, BoundaryConditions::has);
    }

    const Case& files_;
    std::string message_;
    std::vector<std::string> fields_{"U", "p", "p_rgh", "T"};
};

} // namespace

InputError withUnsupportedNames(const InputError& fault, const Case& files)
{
    return {{}, Survey(files, fault.what()).message()};
}

void warnOfOrthogonalScheme(const Case& files, const Mesh& mesh)
{
    const Indexed* lists = mesh.cells().indexed.get();
    if (lists == nullptr || lists->orthogonal) {
        return;
    }
    const Dictionary schemes = files.read("system/fvSchemes");
    const Dictionary* section = schemes.findDictionary("laplacianSchemes");
    if (section == nullptr) {
        return;
    }
    const auto entry = std::ranges::find_if(section->entries(), [](const Entry& scheme) {
        const std::vector<std::string> words = scheme.words();
        return !words.empty() && words.back() == "orthogonal";
    });
    if (entry == section->entries().end()) {
        return;
    }
    double stretch = 1;
    for (Index face = 0; face < mesh.cells().faceSlots; ++face) {
        const FaceShape shape = lists->shape(face);
        stretch = std::max(stretch, magnitude(shape.delta) * shape.inverseDistance);
    }
    stretch = mesh.cells().highest(stretch);
    if (stretch > 1.001) {
        log::warning(fmt::format(
            R"({}: the mesh is not orthogonal, and "orthogonal" is run as "uncorrected". Diffusion )"
            R"(across a face is up to {:.1f}% stronger than in OpenFOAM. Use "corrected")",
            toString(entry->location()), 100 * (stretch - 1)));
    }
}

} // namespace couplet
