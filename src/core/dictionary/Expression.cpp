#include "core/dictionary/Expression.hpp"

#include "core/Log.hpp"
#include "core/OutputFile.hpp"
#include "core/io/Joined.hpp"
#include "core/syntax/Formula.hpp"

#include <fmt/core.h>
#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <numbers>

namespace couplet {

namespace {

constexpr double pi = std::numbers::pi;
/// Each step knows the names of all before it, so the cost grows as their square.
constexpr Index mostSteps = 1000;

/// What C++ and OpenFOAM have beyond muParser's own functions.
void defineVocabulary(mu::Parser& parser)
{
    using Unary = std::pair<const char*, double (*)(double)>;
    using Binary = std::pair<const char*, double (*)(double, double)>;
    for (const auto& [name, function] :
         std::initializer_list<Unary>{{"degToRad", [](double a) { return a * pi / 180; }},
                                      {"radToDeg", [](double a) { return a * 180 / pi; }},
                                      {"log", [](double a) { return std::log(a); }},
                                      {"cbrt", [](double a) { return std::cbrt(a); }},
                                      {"erf", [](double a) { return std::erf(a); }},
                                      {"erfc", [](double a) { return std::erfc(a); }},
                                      {"sqr", [](double a) { return a * a; }},
                                      {"magSqr", [](double a) { return a * a; }},
                                      {"pow3", [](double a) { return a * a * a; }},
                                      {"pow4", [](double a) { return a * a * a * a; }},
                                      {"mag", [](double a) { return std::abs(a); }},
                                      {"fabs", [](double a) { return std::abs(a); }},
                                      {"floor", [](double a) { return std::floor(a); }},
                                      {"ceil", [](double a) { return std::ceil(a); }},
                                      {"round", [](double a) { return std::round(a); }},
                                      {"trunc", [](double a) { return std::trunc(a); }},
                                      {"long", [](double a) { return std::trunc(a); }},
                                      {"float", [](double a) { return a; }},
                                      {"pow5", [](double a) { return std::pow(a, 5); }},
                                      {"pow6", [](double a) { return std::pow(a, 6); }},
                                      {"pow025", [](double a) { return std::pow(a, 0.25); }},
                                      {"int", [](double a) { return std::trunc(a); }},
                                      {"label", [](double a) { return std::trunc(a); }},
                                      {"scalar", [](double a) { return a; }},
                                      {"double", [](double a) { return a; }},
                                      {"bool", [](double a) { return a != 0 ? 1.0 : 0.0; }},
                                      {"sign", [](double a) { return a >= 0 ? 1.0 : -1.0; }},
                                      {"pos", [](double a) { return a > 0 ? 1.0 : 0.0; }},
                                      {"pos0", [](double a) { return a >= 0 ? 1.0 : 0.0; }},
                                      {"neg", [](double a) { return a < 0 ? 1.0 : 0.0; }},
                                      {"neg0", [](double a) { return a <= 0 ? 1.0 : 0.0; }}}) {
        parser.DefineFun(name, function);
    }
    const auto remainder = +[](double a, double b) { return std::fmod(a, b); };
    for (const auto& [name, function] : std::initializer_list<Binary>{
             {"pow", [](double a, double b) { return std::pow(a, b); }},
             {"hypot", [](double a, double b) { return std::hypot(a, b); }},
             {"fmin", [](double a, double b) { return std::fmin(a, b); }},
             {"fmax", [](double a, double b) { return std::fmax(a, b); }},
             {"fmod", remainder}}) {
        parser.DefineFun(name, function);
    }
    parser.DefineOprt("%", remainder, mu::prMUL_DIV);
    parser.DefineOprt("~", +[](double a, double b) { return std::trunc(a / b); }, mu::prMUL_DIV);
    parser.DefineInfixOprt("!", +[](double a) { return a == 0 ? 1.0 : 0.0; });
    for (const auto& [name, value] : {std::pair{"pi", pi},
                                      {"M_PI", pi},
                                      {"M_PI_2", pi / 2},
                                      {"M_PI_4", pi / 4},
                                      {"M_E", std::numbers::e},
                                      {"M_SQRT2", std::numbers::sqrt2},
                                      {"twoPi", 2 * pi},
                                      {"piByTwo", pi / 2},
                                      {"true", 1.0},
                                      {"false", 0.0}}) {
        parser.DefineConst(name, value);
    }
}

std::string causeOf(const mu::ParserError& error, const mu::Parser& parser)
{
    if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN) {
        return error.GetMsg();
    }
    std::vector<std::string> names;
    const auto addNames = [&](const auto& definitions) {
        for (const auto& definition : definitions) {
            if (!definition.first.starts_with('_')) {
                names.push_back(definition.first);
            }
        }
    };
    addNames(parser.GetVar());
    addNames(parser.GetConst());
    addNames(parser.GetFunDef());
    return unknownName("name", error.GetToken(), names);
}

} // namespace

namespace expression {

/// Scalar formulas, compiled.
class Compiled
{
public:
    /// Each name stands for the number at that address, whenever a formula is evaluated.
    std::vector<std::pair<std::string, double*>> variables;

    /// `source` is the user's text, for messages.
    void add(const std::string& scalar, std::string_view source, const Location& where)
    {
        mu::Parser& parser = parsers_.emplace_back();
        try {
            defineVocabulary(parser);
            for (const auto& [name, address] : variables) {
                parser.DefineVar(name, address);
            }
            parser.SetExpr(scalar);
            // muParser finds faults only when it first evaluates.
            parser.Eval();
            usesTime_ = parser.GetUsedVar().contains("t") || usesTime_;
        } catch (const mu::ParserError& error) {
            failInFormula(source, where, causeOf(error, parser));
        }
    }

    std::size_t size() const { return parsers_.size(); }
    double evaluate(std::size_t formula) const { return parsers_[formula].Eval(); }
    bool usesTime() const { return usesTime_; }

private:
    std::deque<mu::Parser> parsers_;
    bool usesTime_ = false;
};

std::vector<double> constants(const std::vector<std::string>& scalars, std::string_view source,
                              const Location& where)
{
    Compiled compiled;
    std::vector<double> values;
    for (const std::string& scalar : scalars) {
        compiled.add(scalar, source, where);
        values.push_back(compiled.evaluate(values.size()));
    }
    return values;
}

/// Over the faces of all ranks. A NaN stays one.
double reduce(Reduction reduction, std::span<const double> values,
              std::span<const ExpressionFace> faces, const OverRanks& ranks)
{
    if (reduction == Reduction::min || reduction == Reduction::max) {
        const double sign = reduction == Reduction::max ? 1 : -1;
        double highest = std::numeric_limits<double>::lowest();
        for (const double value : values) {
            highest = std::isnan(value) || sign * value > highest ? sign * value : highest;
        }
        return sign * ranks.highest(highest);
    }
    const bool byArea = reduction == Reduction::weightSum || reduction == Reduction::weightAverage;
    double sum = 0;
    double weights = 0;
    for (std::size_t face = 0; face < faces.size(); ++face) {
        const double weight = byArea ? faces[face].area : 1;
        sum += weight * values[face];
        weights += weight;
    }
    sum = ranks.total(sum);
    const bool isMean = reduction == Reduction::average || reduction == Reduction::weightAverage;
    return isMean ? sum / ranks.total(weights) : sum;
}

} // namespace expression

using namespace expression;

/// The formulas are the scope's steps, and the last of them are the result's components.
struct Expression::State
{
    State(std::string_view text, int count, Location location, std::span<const Variable> named)
        : formula(text),
          components(count),
          where(std::move(location)),
          definitions(named.begin(), named.end())
    {
        compiled.variables = {{"x", face.centre.data()}, {"y", &face.centre[1]},
                              {"z", &face.centre[2]},    {"t", &time},
                              {"_area", &face.area},     {"_nx", face.normal.data()},
                              {"_ny", &face.normal[1]},  {"_nz", &face.normal[2]}};
        for (const Variable& variable : definitions) {
            std::vector<std::string> names = compile(variable.formula, variable.where);
            scope.variables[variable.name] = std::move(names);
        }
        if (std::ssize(compile(formula, where)) != components) {
            failInFormula(formula, where,
                          components == 1 ? "expected a scalar, found a vector"
                                          : "expected vector(a, b, c), found a scalar");
        }
    }

    std::vector<std::string> compile(std::string_view text, const Location& location)
    {
        std::vector<std::string> names =
            scope.add(scalarFormulas(text, location, scope), Reduction::none);
        if (std::ssize(scope.steps) > mostSteps) {
            failInFormula(text, location, "there are too many variables and reductions");
        }
        for (std::size_t step = compiled.size(); step < scope.steps.size(); ++step) {
            compiled.add(scope.steps[step].formula, text, location);
            compiled.variables.emplace_back(FormulaScope::nameOfStep(step),
                                            &results.emplace_back());
        }
        return names;
    }

    /// The result, once `results` holds that of every step at `face`.
    Vector value() const
    {
        Vector value{};
        std::copy(results.end() - components, results.end(), value.begin());
        if (!std::ranges::all_of(value, [](double part) { return std::isfinite(part); })) {
            failInFormula(formula, where,
                          fmt::format("the value is not finite at {} and time {}",
                                      toString(face.centre), time));
        }
        return value;
    }

    std::string formula;
    int components;
    Location where;
    std::vector<Variable> definitions;
    FormulaScope scope;
    Compiled compiled;

    ExpressionFace face;
    double time = 0;
    std::deque<double> results; ///< By step. Their addresses must last.
};

Expression::Expression(std::string_view formula, int components, const Location& where)
    : Expression(formula, components, where, {})
{}

Expression::Expression(std::string_view formula, int components, const Location& where,
                       std::span<const Variable> variables)
    : state_(std::make_unique<State>(formula, components, where, variables))
{}

// The parsers hold the addresses of the variables, so a copy is compiled afresh.
Expression::Expression(const Expression& other)
    : Expression(other.state_->formula, other.state_->components, other.state_->where,
                 other.state_->definitions)
{}

Expression::Expression(Expression&& other) noexcept = default;

Expression& Expression::operator=(Expression other) noexcept
{
    state_.swap(other.state_);
    return *this;
}

Expression::~Expression() = default;

Vector Expression::operator()(const Vector& position, double time) const
{
    State& state = *state_;
    state.face = {.centre = position};
    state.time = time;
    for (std::size_t n = 0; n < state.results.size(); ++n) {
        const FormulaScope::Step& step = state.scope.steps[n];
        if (step.reduction != Reduction::none || step.formula.find("_area") != std::string::npos
            || step.formula.find("_n") != std::string::npos) {
            failInFormula(state.formula, state.where, "it needs a patch, and here it has a point");
        }
        state.results[n] = state.compiled.evaluate(n);
    }
    return state.value();
}

std::vector<Vector> Expression::operator()(std::span<const ExpressionFace> faces, double time,
                                           const OverRanks& ranks) const
{
    State& state = *state_;
    state.time = time;
    std::vector<std::vector<double>> byStep;
    const auto moveTo = [&](std::size_t face) {
        state.face = faces[face];
        for (std::size_t n = 0; n < byStep.size(); ++n) {
            state.results[n] = byStep[n][face];
        }
    };
    for (const FormulaScope::Step& step : state.scope.steps) {
        std::vector<double> values(faces.size());
        for (std::size_t face = 0; face < faces.size(); ++face) {
            moveTo(face);
            values[face] = state.compiled.evaluate(byStep.size());
        }
        if (step.reduction != Reduction::none) {
            std::ranges::fill(values, reduce(step.reduction, values, faces, ranks));
        }
        byStep.push_back(std::move(values));
    }
    std::vector<Vector> values(faces.size());
    for (std::size_t face = 0; face < faces.size(); ++face) {
        moveTo(face);
        values[face] = state.value();
    }
    return values;
}

bool Expression::dependsOnTime() const
{
    return state_->compiled.usesTime();
}

std::vector<double> calculate(std::string_view formula, const Location& where)
{
    std::vector<double> values = constants(scalarFormulas(formula, where), formula, where);
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
        failInFormula(formula, where, "the value is not finite");
    }
    return values;
}

void warnOfWholeDivision(std::string_view formula, const Location& where)
{
    const std::vector<std::string> scalars = cppFormulas(formula, where);
    if (std::ranges::none_of(scalars, [](const auto& s) { return s.find('~') != s.npos; })) {
        return;
    }
    const std::vector<double> ours = calculate(formula, where);
    const std::vector<double> theirs = constants(scalars, formula, where);
    const auto agree = [](double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(a); };
    if (!std::ranges::equal(ours, theirs, agree)) {
        log::warning(fmt::format(
            "{}: #calc \"{}\" is taken as {}, but OpenFOAM drops the remainder when it divides "
            "whole numbers, and gets {}. Write a decimal point, or floor(), to say which you "
            "mean",
            toString(where), formula.substr(0, 200), joined(ours, " ", "{:g}"),
            joined(theirs, " ", "{:g}")));
    }
}

} // namespace couplet
