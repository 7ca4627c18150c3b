#include "core/syntax/Formula.hpp"

#include "core/syntax/Lexer.hpp"
#include "core/syntax/Limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace couplet {
namespace {

using Components = std::vector<std::string>;
constexpr std::size_t npos = std::string_view::npos;

class Rewriter
{
public:
    Rewriter(std::string_view formula, const Location& where) : formula_(formula), where_(where) {}

    Components rewrite(std::string_view rest, int depth) const
    {
        if (depth > limits::nesting) {
            fail("the brackets are nested too deeply");
        }
        Components result(3);
        // The formula with s for each scalar and v for each vector.
        std::string shape;
        while (!(rest = trimmed(rest)).empty()) {
            Components piece{std::string(1, rest[0])};
            if (const std::size_t space = spaceLength(rest); space > 0) {
                rest.remove_prefix(space);
                continue;
            }
            if (isNameLetter(rest[0]) || rest[0] == '(' || rest[0] == '.'
                || rest.starts_with("::")) {
                if (shape.ends_with('s') || shape.ends_with('v')) {
                    fail(fmt::format("an operator is missing before \"{}\"", rest.substr(0, 20)));
                }
                piece = operand(rest, depth);
                shape += piece.size() == 3 ? 'v' : 's';
            } else {
                checkOperator(rest, shape);
                shape += rest[0];
                rest.remove_prefix(1);
            }
            for (std::size_t i = 0; i < result.size(); ++i) {
                result[i] += piece[i % piece.size()];
                if (std::ssize(result[i]) > limits::formulaLength) {
                    fail(fmt::format("it is longer than {} characters", limits::formulaLength));
                }
            }
        }
        if (shape.find('v') == npos) {
            result.resize(1);
        } else {
            checkLinear(shape);
        }
        return result;
    }

private:
    [[noreturn]] void fail(std::string_view cause) const { failInFormula(formula_, where_, cause); }

    void checkOperator(std::string_view rest, std::string_view shape) const
    {
        if (rest[0] == ',') {
            fail("unexpected comma. Write a decimal point, and a vector as vector(a, b, c)");
        }
        if (std::string_view("+-*/%^<>=!&|?:").find(rest[0]) == npos) {
            fail(fmt::format("unexpected \"{}\"", rest.substr(0, 20)));
        }
        if (rest[0] == '=' && !rest.starts_with("==")
            && (shape.empty() || std::string_view("<>=!").find(shape.back()) == npos)) {
            fail("a comparison is written ==");
        }
    }

    /// Working component by component is right only if each term is one vector, scaled.
    void checkLinear(const std::string& shape) const
    {
        int vectors = 0;
        bool valid = shape.find_first_not_of("sv+-*/^") == npos && shape.find("v^") == npos;
        char lastProduct = '*';
        for (std::size_t i = 0; i < shape.size(); ++i) {
            const bool afterOperand = i > 0 && isNameLetter(shape[i - 1]);
            if (shape[i] == 'v') {
                valid = valid && lastProduct == '*';
                ++vectors;
            } else if (afterOperand && (shape[i] == '+' || shape[i] == '-')) {
                valid = valid && vectors == 1;
                vectors = 0;
                lastProduct = '*';
            } else if (afterOperand) {
                lastProduct = shape[i];
            }
        }
        if (!valid || vectors != 1) {
            fail("vectors can only be added to vectors and scaled by scalars");
        }
    }

    /// A number, a name, a call or a bracket, with any .x() after it.
    Components operand(std::string_view& rest, int depth) const
    {
        if (isDigit(rest[0]) || rest[0] == '.') {
            double ignored = 0;
            const char* end = std::from_chars(rest.data(), rest.data() + rest.size(), ignored).ptr;
            if (end == rest.data()) {
                fail(fmt::format("unexpected \"{}\"", rest.substr(0, 20)));
            }
            std::string number(rest.substr(0, end - rest.data()));
            rest.remove_prefix(number.size());
            return {number};
        }
        // Namespaces are dropped: Foam::sqrt is sqrt.
        std::string name;
        while (!rest.empty() && (isNameLetter(rest[0]) || rest.starts_with("::"))) {
            name += rest[0];
            name.resize(rest[0] == ':' ? 0 : name.size());
            rest.remove_prefix(rest[0] == ':' ? 2 : 1);
        }
        rest = trimmed(rest);
        if (!rest.starts_with('(')) {
            return {name};
        }
        const std::size_t close = closingBracket(rest);
        if (close == npos) {
            fail("a bracket is never closed");
        }
        Components value = call(name, rest.substr(1, close - 1), depth + 1);
        rest = trimmed(rest.substr(close + 1));
        for (std::size_t i = 0; i < 3 && value.size() == 3; ++i) {
            if (rest.starts_with(fmt::format(".{}()", "xyz"[i]))) {
                rest.remove_prefix(4);
                return {value[i]};
            }
        }
        return value;
    }

    Components call(const std::string& name, std::string_view inside, int depth) const
    {
        if (name.empty()) {
            Components value = rewrite(inside, depth);
            for (std::string& component : value) {
                component = fmt::format("({})", component);
            }
            return value;
        }
        const std::vector<std::string_view> arguments = splitArguments(inside);
        if (arguments.empty()) {
            if (name == "pos") {
                return {"x", "y", "z"};
            }
            if (name == "degToRad" || name == "radToDeg") {
                return {name + "(1)"};
            }
            return {name == "time" || name == "arg" ? "t" : name};
        }
        Components scalars;
        for (const std::string_view argument : arguments) {
            const Components value = rewrite(argument, depth);
            if (value.size() == 3 && arguments.size() == 1 && (name == "mag" || name == "magSqr")) {
                return {fmt::format("{}(sqr({}) + sqr({}) + sqr({}))", name == "mag" ? "sqrt" : "",
                                    value[0], value[1], value[2])};
            }
            if (value.size() == 3) {
                fail(fmt::format("{} does not take a vector", name));
            }
            scalars.push_back('(' + value[0] + ')');
        }
        if (name == "vector") {
            if (scalars.size() != 3) {
                fail("a vector has three components");
            }
            return scalars;
        }
        std::string text = name;
        for (const std::string& scalar : scalars) {
            text += (text.size() == name.size() ? '(' : ',') + scalar;
        }
        return {text + ')'};
    }

    std::string_view formula_;
    const Location& where_;
};

} // namespace

std::vector<std::string> scalarFormulas(std::string_view formula, const Location& where)
{
    return Rewriter(formula, where).rewrite(formula, 0);
}

void failInFormula(std::string_view formula, const Location& where, std::string_view cause)
{
    throw InputError(
        where, fmt::format("in the formula \"{}\": {}", trimmed(formula).substr(0, 200), cause));
}

} // namespace couplet
