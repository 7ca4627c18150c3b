#include "core/Expression.hpp"

#include "core/OutputFile.hpp"
#include "core/syntax/Formula.hpp"

#include <fmt/core.h>
#include <muParser.h>

#include <cmath>
#include <deque>
#include <numbers>

namespace couplet {
namespace {

constexpr double pi = std::numbers::pi;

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
             {"fmod", remainder}}) {
        parser.DefineFun(name, function);
    }
    parser.DefineOprt("%", remainder, mu::prMUL_DIV);
    parser.DefineInfixOprt("!", +[](double a) { return a == 0 ? 1.0 : 0.0; });
    for (const auto& [name, value] : {std::pair{"pi", pi},
                                      {"M_PI", pi},
                                      {"twoPi", 2 * pi},
                                      {"piByTwo", pi / 2},
                                      {"true", 1.0},
                                      {"false", 0.0}}) {
        parser.DefineConst(name, value);
    }
}

/// The components of a formula, compiled.
class Compiled
{
public:
    Compiled(std::string_view text, Location location, bool hasVariables)
        : formula(text), where(std::move(location))
    {
        try {
            for (const std::string& component : scalarFormulas(formula, where)) {
                mu::Parser& parser = parsers_.emplace_back();
                defineVocabulary(parser);
                if (hasVariables) {
                    parser.DefineVar("x", position.data());
                    parser.DefineVar("y", &position[1]);
                    parser.DefineVar("z", &position[2]);
                    parser.DefineVar("t", &time);
                }
                parser.SetExpr(component);
                // muParser finds faults only when it first evaluates.
                parser.Eval();
                usesTime = parser.GetUsedVar().contains("t") || usesTime;
            }
        } catch (const mu::ParserError& error) {
            failInFormula(formula, where, cause(error));
        }
    }

    int components() const { return static_cast<int>(parsers_.size()); }

    std::optional<Vector> evaluate() const
    {
        Vector value{};
        for (std::size_t i = 0; i < parsers_.size(); ++i) {
            value[i] = parsers_[i].Eval();
            if (!std::isfinite(value[i])) {
                return std::nullopt;
            }
        }
        return value;
    }

    std::string formula;
    Location where;
    Vector position{};
    double time = 0;
    bool usesTime = false;

private:
    std::string cause(const mu::ParserError& error) const
    {
        if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN) {
            return error.GetMsg();
        }
        std::vector<std::string> names;
        const auto addNames = [&](const auto& definitions) {
            for (const auto& definition : definitions) {
                names.push_back(definition.first);
            }
        };
        addNames(parsers_.back().GetVar());
        addNames(parsers_.back().GetConst());
        addNames(parsers_.back().GetFunDef());
        return unknownName("name", error.GetToken(), names);
    }

    std::deque<mu::Parser> parsers_;
};

} // namespace

struct Expression::State : Compiled
{
    using Compiled::Compiled;
};

Expression::Expression(std::string_view formula, int components, const Location& where)
    : state_(std::make_unique<State>(formula, where, true))
{
    if (state_->components() != components) {
        failInFormula(formula, where,
                      components == 1 ? "expected a scalar, found a vector"
                                      : "expected vector(a, b, c), found a scalar");
    }
}

// The parsers hold the addresses of the variables, so a copy is compiled afresh.
Expression::Expression(const Expression& other)
    : Expression(other.state_->formula, other.state_->components(), other.state_->where)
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
    state_->position = position;
    state_->time = time;
    const auto value = state_->evaluate();
    if (!value) {
        failInFormula(
            state_->formula, state_->where,
            fmt::format("the value is not finite at {} and time {}", toString(position), time));
    }
    return *value;
}

bool Expression::dependsOnTime() const
{
    return state_->usesTime;
}

std::vector<double> calculate(std::string_view formula, const Location& where)
{
    const Compiled compiled(formula, where, false);
    const auto value = compiled.evaluate();
    if (!value) {
        failInFormula(formula, where, "the value is not finite");
    }
    return {value->begin(), value->begin() + compiled.components()};
}

} // namespace couplet
