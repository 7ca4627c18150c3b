// Means over time, and the mean squares of the fluctuations about them.
#include "core/Choice.hpp"
#include "postProcessing/FunctionObject.hpp"

#include <fmt/core.h>

#include <filesystem>

namespace couplet {

namespace {

/// The pairs of components whose products a variance holds.
std::vector<std::pair<int, int>> pairsOf(int components)
{
    std::vector<std::pair<int, int>> pairs;
    for (int i = 0; i < components; ++i) {
        for (int j = i; j < components; ++j) {
            pairs.emplace_back(i, j);
        }
    }
    return pairs;
}

class Average
{
public:
    Average(std::string field, const Dictionary& settings)
        : field_(std::move(field)),
          where_(settings.location()),
          wantsMean_(settings.get("mean", true)),
          wantsVariance_(settings.get("prime2Mean", false)),
          byTime_(!settings.has("base")
                  || chosen<bool>(settings.at("base"), {"iteration", "time"})),
          window_(settings.get("window", 0.0)),
          suffix_(settings.has("windowName") ? "_" + settings.get<std::string>("windowName") : "")
    {
        const auto type = settings.get<std::string>("windowType", "approximate");
        if (type == "none") {
            window_ = 0;
        } else if (type != "approximate") {
            settings.at("windowType").fail("windowType must be approximate or none");
        }
    }

    std::string meanName() const { return asFileName(field_ + "Mean" + suffix_); }
    double weight() const { return weight_; }
    void reset() { weight_ = 0; }

    std::vector<const VolField*> results() const
    {
        std::vector<const VolField*> fields{mean_.get(), variance_.get()};
        std::erase(fields, nullptr);
        return fields;
    }

    /// Takes up where the run that wrote the start time left off, if all of that is there.
    void resume(const State& state, const Dictionary& weights)
    {
        const auto read = [&](const std::string& name) {
            const std::string file = state.setup.startName + "/" + name;
            return state.setup.files.has(file)
                       ? readStoredField(state.mesh, state.setup.files, file)
                       : nullptr;
        };
        mean_ = read(meanName());
        variance_ = wantsVariance_ ? read(varianceName()) : nullptr;
        if (mean_ && (variance_ || !wantsVariance_)) {
            weight_ = weights.get(meanName(), 0.0);
        }
    }

    void add(Snapshot& now)
    {
        if (!wantsMean_ && !wantsVariance_) {
            return;
        }
        const VolField* field = now.find(field_);
        if (field == nullptr || (wantsVariance_ && field->components() > 3)) {
            throw InputError(where_, fmt::format("there is no scalar or vector field {}", field_));
        }
        const auto pairs = pairsOf(field->components());
        if (weight_ == 0 || mean_->components() != field->components()
            || (variance_ && variance_->components() != std::ssize(pairs))) {
            weight_ = 0;
            mean_ = std::make_unique<VolField>(now.mesh, meanName(), field->dimensions,
                                               field->components());
            variance_ = wantsVariance_
                            ? std::make_unique<VolField>(now.mesh, varianceName(),
                                                         field->dimensions * field->dimensions,
                                                         pairs.size())
                            : nullptr;
        }
        const double step = byTime_ && now.deltaT > 0 ? now.deltaT : 1;
        const double before = std::exchange(weight_, weight_ + step);
        const double share =
            step / (window_ > 0 && before >= window_ ? std::max(window_, step) : weight_);

        // West (1979): the variance is updated from the deviations, so that nothing cancels.
        const auto update = [&](const auto& part) {
            for (int n = 0; variance_ && n < std::ssize(pairs); ++n) {
                const auto [i, j] = pairs[n];
                Array& variance = part((*variance_)[n]);
                for (std::size_t at = 0; at < variance.size(); ++at) {
                    const double product = (part((*field)[i])[at] - part((*mean_)[i])[at])
                                           * (part((*field)[j])[at] - part((*mean_)[j])[at]);
                    variance[at] = (1 - share) * (variance[at] + share * product);
                }
            }
            for (int c = 0; c < field->components(); ++c) {
                Array& mean = part((*mean_)[c]);
                for (std::size_t at = 0; at < mean.size(); ++at) {
                    mean[at] += share * (part((*field)[c])[at] - mean[at]);
                }
            }
        };
        update([](auto& part) -> auto& { return part.values; });
        update([](auto& part) -> auto& { return part.boundary.value; });
        for (VolField* result : {mean_.get(), variance_.get()}) {
            for (int c = 0; result != nullptr && c < result->components(); ++c) {
                Boundary& boundary = (*result)[c].boundary;
                boundary.reference = boundary.value;
                std::ranges::fill(boundary.fraction, 1.0);
            }
        }
    }

private:
    std::string varianceName() const { return asFileName(field_ + "Prime2Mean" + suffix_); }

    std::string field_;
    Location where_;
    bool wantsMean_;
    bool wantsVariance_;
    bool byTime_;
    double window_;
    std::string suffix_;
    double weight_ = 0; ///< The time, or the iterations, that the mean covers.
    std::unique_ptr<VolField> mean_;
    std::unique_ptr<VolField> variance_;
};

class FieldAverage : public FunctionObject
{
public:
    explicit FieldAverage(const FunctionSetup& setup)
        : FunctionObject(setup), restartOnOutput_(settings().get("restartOnOutput", false))
    {
        for (const Entry& item : settings().at("fields").list()) {
            Dictionary own = settings();
            for (const Entry& entry :
                 item.isDictionary() ? item.dictionary().entries() : std::span<const Entry>()) {
                own.set(entry);
            }
            averages_.emplace_back(item.isDictionary() ? item.key() : item.as<std::string>(), own);
        }
        if (settings().get("periodicRestart", false) || settings().has("restartTime")) {
            settings().fail("periodicRestart and restartTime are not supported");
        }
        const State& state = setup.flow.state();
        const auto weights = state.setup.files.readIfPresent(state.setup.startName + weightsFile());
        if (weights && !setup.postProcess && !restartOnOutput_
            && !settings().get("restartOnRestart", false)) {
            for (Average& average : averages_) {
                average.resume(state, *weights);
            }
        }
    }

    bool accumulates() const override { return true; }

    void execute(Snapshot& now) override
    {
        for (Average& average : averages_) {
            average.add(now);
        }
    }

    const VolField* provide(const std::string& name, Snapshot& /*now*/) override
    {
        for (const Average& average : averages_) {
            for (const VolField* field : average.results()) {
                if (field->name == name) {
                    return field;
                }
            }
        }
        return nullptr;
    }

    void writeFields(Snapshot& now, const std::string& directory,
                     const WriteFormat& format) override
    {
        if (now.residuals == nullptr && now.state.setup.files.has(now.timeName + weightsFile())) {
            return; // The run's own averages cover every step, and those of stored times do not.
        }
        for (const Average& average : averages_) {
            for (const VolField* field : average.results()) {
                field->write(directory, format);
            }
        }
        if (now.residuals != nullptr) {
            doOnce(now.mesh, [&] {
                std::filesystem::create_directories(directory + "/uniform");
                OutputFile file(directory + weightsFile(), {});
                file.header("dictionary", "averagingWeights");
                for (const Average& average : averages_) {
                    file.entry(average.meanName(), toString(average.weight()));
                }
                file.close();
            });
        }
        if (restartOnOutput_) {
            std::ranges::for_each(averages_, &Average::reset);
        }
    }

private:
    std::string weightsFile() const { return "/uniform/" + asFileName(name()) + "Weights"; }

    bool restartOnOutput_;
    std::vector<Average> averages_;
};

const bool added = FunctionObjects::add<FieldAverage>({"fieldAverage"});

} // namespace

} // namespace couplet
