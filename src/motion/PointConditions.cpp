#include "motion/PointConditions.hpp"

#include "core/io/Background.hpp"
#include "core/time/Integral.hpp"
#include "fields/conditions/Spin.hpp"
#include "fields/io/PatchEntries.hpp"
#include "motion/Trajectory.hpp"

#include <algorithm>
#include <cmath>

namespace couplet {

PointConditions::PointConditions(const MotionSetup& setup, std::string field, bool isVelocity,
                                 std::optional<int> component)
    : state_(setup.flow.state()),
      shape_(setup.shape),
      field_(std::move(field)),
      isVelocity_(isVelocity),
      component_(component),
      holders_(shape_.restingPoints.size(), -1)
{
    const Case& files = state_.setup.files;
    const std::string own = state_.setup.startName + "/" + field_;
    const Dictionary file =
        files.read(files.has(own) || !files.has("0/" + field_) ? own : "0/" + field_);
    file.ignore({"dimensions", "internalField"});
    const Dictionary& boundary = file.subDictionary("boundaryField");
    ignoreSpareEntries(boundary, state_.mesh.patches());
    for (const Patch& patch : shape_.lists.patches) {
        const Entry* entry = findPatchEntry(boundary, patch);
        const bool isImplied = impliesCondition(patch);
        if (entry == nullptr && !isImplied) {
            failForMissingEntry(boundary, patch, state_.mesh.patches());
        }
        if (entry != nullptr && isImplied) {
            entry->dictionary().ignoreRest();
        }
        const Dictionary& settings =
            settings_.emplace_back(isImplied ? Dictionary::parse("type " + patch.type + ";", field_)
                                             : entry->dictionary());
        settings.ignore({"value", "p0", "points0", "libs"});
        const auto type = settings.get<std::string>("type");
        const bool slips = patch.kind == PatchKind::symmetry || patch.kind == PatchKind::cyclic
                           || type == "slip" || type == "fixedNormalSlip";
        const bool isFree = isImplied || type == "calculated" || type == "zeroGradient";
        kinds_.push_back(slips ? Kind::slipping : isFree ? Kind::free : Kind::given);
        plans_.push_back(kinds_.back() == Kind::given ? planOf(settings) : nullptr);
        if (slips) {
            addSlip(setup, patch, settings);
        }
        for (Index face = patch.start; plans_.back() && face < patch.start + patch.size; ++face) {
            for (const Label point : shape_.lists.face(face)) {
                holders_[point] = static_cast<double>(plans_.size() - 1);
            }
        }
    }
    setup.shared.maximise(holders_);
}

void PointConditions::addSlip(const MotionSetup& setup, const Patch& patch,
                              const Dictionary& settings)
{
    std::vector<Vector> normals(holders_.size());
    for (Index face = patch.start; face < patch.start + patch.size; ++face) {
        for (const Label point : shape_.lists.face(face)) {
            normals[point] =
                sum(normals[point], settings.get("n", shape_.geometry.faceNormals[face]));
        }
    }
    setup.shared.addUp(numbersIn(normals), 3);
    for (Index point = 0; point < std::ssize(normals); ++point) {
        const double length = magnitude(normals[point]);
        const Vector fresh =
            length > 0 ? allowed(point, scaled(normals[point], 1 / length)).value_or(Vector{})
                       : Vector{};
        if (magnitude(fresh) > 1e-3) {
            normals_.emplace(point, scaled(fresh, 1 / magnitude(fresh)));
        }
    }
}

PointConditions::Plan PointConditions::planOfValue(const Dictionary& settings) const
{
    const int width = component_ ? 1 : 3;
    const Dimensions units = isVelocity_ ? dim::velocity : dim::length;
    std::function<Vector(double)> value;
    if (settings.get<std::string>("type") == "uniformFixedValue") {
        value = TimeFunction(settings, "uniformValue", width, units);
    } else {
        const Entry& entry = settings.at("value");
        if (entry.words().front() == "nonuniform") {
            entry.fail("a value that differs from point to point is not supported");
        }
        Vector constant{};
        std::ranges::copy(entry.fieldValues(1, width, units), constant.begin());
        value = [=](double /*time*/) { return constant; };
    }
    return [value, width, isVelocity = isVelocity_,
            first = component_.value_or(0)](double from, double to) -> Law {
        Vector given{};
        for (int c = 0; c < width; ++c) {
            given[first + c] =
                isVelocity ? integralOver([&](double time) { return value(time)[c]; }, from, to)
                           : value(to)[c];
        }
        return [=](const Vector& /*rest*/, const Vector& before) {
            return isVelocity ? sum(before, given) : given;
        };
    };
}

PointConditions::Plan PointConditions::planOf(const Dictionary& settings) const
{
    const auto type = settings.get<std::string>("type");
    if (type == "fixedValue" || type == "uniformFixedValue") {
        return planOfValue(settings);
    }
    Trajectory trajectory;
    if (type == "solidBodyMotionDisplacement") {
        trajectory = readTrajectory(settings);
    } else if (type == "oscillatingDisplacement" || type == "oscillatingVelocity") {
        trajectory = [amplitude = settings.get<Vector>("amplitude"),
                      omega = settings.get<double>("omega")](double time) {
            return Placement{.shift = scaled(amplitude, std::sin(omega * time))};
        };
    } else if (type == "angularOscillatingDisplacement" || type == "angularOscillatingVelocity") {
        trajectory = [origin = settings.get<Vector>("origin"), axis = unitAxis(settings),
                      middle = settings.get<double>("angle0"),
                      amplitude = settings.get<double>("amplitude"),
                      omega = settings.get<double>("omega")](double time) {
            return turnAbout(origin, scaled(axis, middle + amplitude * std::sin(omega * time)));
        };
    } else if (type == "waveDisplacement") {
        return
            [amplitude = settings.get<Vector>("amplitude"), omega = settings.get<double>("omega"),
             waves = settings.get("waveNumber", Vector{})](double /*from*/, double to) -> Law {
                return [=](const Vector& rest, const Vector& /*before*/) {
                    return scaled(amplitude, std::cos(omega * to - dot(waves, rest)));
                };
            };
    } else {
        const std::vector<std::string> names{"fixedValue",
                                             "uniformFixedValue",
                                             "solidBodyMotionDisplacement",
                                             "oscillatingDisplacement",
                                             "oscillatingVelocity",
                                             "angularOscillatingDisplacement",
                                             "angularOscillatingVelocity",
                                             "waveDisplacement",
                                             "slip",
                                             "fixedNormalSlip",
                                             "calculated",
                                             "zeroGradient"};
        settings.at("type").fail(unknownName("condition on points", type, names));
    }
    return [=](double /*from*/, double to) -> Law {
        return [placement = trajectory(to)](const Vector& rest, const Vector& /*before*/) {
            return difference(placement(rest), rest);
        };
    };
}

void PointConditions::advance(std::span<Vector> displacements) const
{
    std::vector<Law> laws;
    for (const Plan& plan : plans_) {
        laws.push_back(plan ? plan(state_.time - state_.stepping.step.deltaT, state_.time)
                            : nullptr);
    }
    for (std::size_t point = 0; point < holders_.size(); ++point) {
        if (holders_[point] >= 0) {
            displacements[point] = laws[static_cast<std::size_t>(holders_[point])](
                shape_.restingPoints[point], displacements[point]);
        }
    }
}

std::optional<Vector> PointConditions::allowed(Index point, Vector displacement) const
{
    if (holders_[point] >= 0) {
        return std::nullopt;
    }
    for (auto [normal, end] = normals_.equal_range(point); normal != end; ++normal) {
        displacement =
            difference(displacement, scaled(normal->second, dot(normal->second, displacement)));
    }
    return displacement;
}

void PointConditions::write(const std::string& directory, const WriteFormat& format) const
{
    const int width = component_ ? 1 : 3;
    std::vector<double> values;
    for (const Vector& displacement : displacementsOf(shape_)) {
        for (int c = 0; c < width; ++c) {
            values.push_back(isVelocity_ ? 0 : displacement[component_.value_or(c)]);
        }
    }
    background::post([=, *this, slice = sliceOfPoints(shape_.lists, values, width)] {
        OutputFile file(directory + "/" + field_, format, state_.mesh.cells().communicator);
        file.header(component_ ? "pointScalarField" : "pointVectorField", field_);
        file.entry("dimensions", toString(isVelocity_ ? dim::velocity : dim::length));
        file.field("internalField", slice, width);
        file.beginDictionary("boundaryField");
        for (auto settings = settings_.begin(); const Patch& patch : state_.mesh.patches()) {
            file.beginDictionary(patch.name);
            file.entries(*settings++);
            file.endDictionary();
        }
        file.endDictionary();
        file.close();
    });
}

} // namespace couplet
