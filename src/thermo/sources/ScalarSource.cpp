// Sources of heat and of other scalars.
#include "core/Choice.hpp"
#include "fields/TimeFunction.hpp"
#include "finiteVolume/Scalar.hpp"
#include "thermo/HeatTransfer.hpp"
#include "thermo/VolumeSource.hpp"

#include <fmt/core.h>

namespace couplet {

namespace {

/// Whether a function of time is the constant 0, however that is spelt.
bool isZero(const Entry& entry)
{
    const std::span<const Token> tokens = entry.tokens();
    return !tokens.empty() && tokens.back().kind == Token::Kind::number
           && tokens.back().number == 0;
}

/// Su + Sp × value in the equation of a scalar, or a heat source in that of energy.
class ScalarSource : public VolumeSource
{
public:
    explicit ScalarSource(const SourceSetup& setup) : VolumeSource(setup)
    {
        const Dictionary& settings = setup.settings;
        if (settings.get<std::string>("type") == "heatSource") {
            const bool total = settings.has("Q");
            addHeat(setup, settings.at(total ? "Q" : "q"),
                    {settings, total ? "Q" : "q", 1, total ? dim::power : dim::power / dim::volume},
                    total ? 1 / zoneVolume_ : 1);
            return;
        }
        enum class Mode : std::uint8_t { absolute, specific };
        const auto mode = chosen<Mode>(settings.at("volumeMode"), {"absolute", "specific"});
        const std::string_view list = settings.has("sources") ? "sources" : "injectionRateSuSp";
        for (const Entry& entry : settings.subDictionary(list).entries()) {
            addPair(setup, entry, mode == Mode::absolute ? 1 / zoneVolume_ : 1);
        }
    }

    ScalarSource(State& coarse, const ScalarSource& fine) : VolumeSource(coarse, fine)
    {
        for (Term term : fine.terms_) {
            if (term.scalar = claim(term.scalar->name); term.scalar != nullptr) {
                terms_.push_back(term);
            }
        }
    }

    void describe() const override
    {
        for (const Term& term : terms_) {
            announce("a source of " + term.scalar->name);
        }
    }

    void update() override
    {
        const double time = state().time;
        for (const Term& term : terms_) {
            const double source = term.factor * term.constant(time)[0];
            const double sink = term.slope ? -term.factor * (*term.slope)(time)[0] : 0;
            if (sink < 0) {
                throw InputError(term.location,
                                 "the implicit part of a source must not be above 0");
            }
            forNodes(term.scalar->grid, [&, &scalar = *term.scalar, source, sink](Node node) {
                scalar.addedSource[node.index] += zone_[node.index] * source;
                scalar.addedSink[node.index] += zone_[node.index] * sink;
            });
        }
    }

    std::unique_ptr<Model> coarsened(State& coarse) const override
    {
        return std::make_unique<ScalarSource>(coarse, *this);
    }

private:
    struct Term
    {
        Scalar* scalar;
        TimeFunction constant;
        std::optional<TimeFunction> slope;
        double factor;
        Location location;
    };

    void addHeat(const SourceSetup& setup, const Entry& entry, TimeFunction watts, double perVolume)
    {
        if (setup.heat == nullptr) {
            entry.fail("a heat source needs a fluid with an energy equation");
        }
        HeatTransfer& heat = *setup.heat;
        terms_.push_back(
            {.scalar = claim(heat.energy().name),
             .constant = std::move(watts),
             .slope = std::nullopt,
             .factor = perVolume / (requireWatts(heat, entry.location()) * heat.enthalpyPerUnit()),
             .location = entry.location()});
    }

    /// `T (Su Sp);` or `T { explicit Su; implicit Sp; }`
    void addPair(const SourceSetup& setup, const Entry& entry, double perVolume)
    {
        const auto parts = [&] {
            if (entry.isDictionary()) {
                return entry.dictionary();
            }
            const auto pair = entry.as<std::vector<double>>();
            if (pair.size() != 2) {
                entry.fail("a source is a pair of numbers: (Su Sp)");
            }
            return Dictionary::parseAt(fmt::format("explicit {}; implicit {};", pair[0], pair[1]),
                                       entry.location());
        }();
        const std::string& field = entry.key();
        const bool inWatts = setup.heat != nullptr && !setup.state.kinematic;
        if (inWatts && (field == "h" || field == "e")) {
            if (!isZero(parts.at("implicit"))) {
                entry.fail("a source of energy cannot have an implicit part");
            }
            addHeat(setup, entry, {parts, "explicit", 1, dim::none}, perVolume);
            return;
        }
        Scalar* scalar = inWatts && field == "T" ? nullptr : claim(field);
        if (scalar == nullptr || scalar->field == "U") {
            entry.fail(fmt::format("{} is not a scalar that this case solves for{}", field,
                                   inWatts ? "; give heat in watts, as a source of h" : ""));
        }
        terms_.push_back({.scalar = scalar,
                          .constant = {parts, "explicit", 1, dim::none},
                          .slope = TimeFunction(parts, "implicit", 1, dim::none),
                          .factor = perVolume,
                          .location = entry.location()});
    }

    std::vector<Term> terms_;
};

const bool added = VolumeSources::add<ScalarSource>(
    {"heatSource", "scalarSemiImplicitSource", "semiImplicitSource"});

} // namespace

} // namespace couplet
