// Arithmetic on fields, such as `mu + mut / sigmaK`. A formula computes nothing until a loop asks
// for its value at a cell or a boundary face, so it makes no temporary field.
#pragma once

#include "fields/Field.hpp"
#include "mesh/Loops.hpp"

#include <cmath>
#include <concepts>

namespace couplet {

struct OnBoundary
{
    Index face;
};

/// `at(Index)` is the value at a node, and `at(OnBoundary)` that at a boundary face.
template <class At>
struct Formula
{
    At at;
};

namespace detail {

struct FieldAt
{
    const double* cells;
    const double* faces;

    double operator()(Index node) const { return cells[node]; }
    double operator()(OnBoundary place) const { return faces[place.face]; }
};

struct CellsAt
{
    const double* cells;

    double operator()(Index node) const { return cells[node]; }
};

struct ConstantAt
{
    double value;

    double operator()(auto /*place*/) const { return value; }
};

} // namespace detail

inline Formula<detail::FieldAt> formula(const Field& field)
{
    return {{.cells = field.values.data(), .faces = field.boundary.value.data()}};
}

/// A work array as a formula that has no value on the boundary, as a source needs none.
inline Formula<detail::CellsAt> inCells(const Array& values)
{
    return {{values.data()}};
}

inline Formula<detail::ConstantAt> formula(double value)
{
    return {{value}};
}

template <class At>
Formula<At> formula(const Formula<At>& itself)
{
    return itself;
}

/// A field, a formula or a number.
template <class T>
concept Operand = requires(const T& operand) { formula(operand); };

template <class T>
concept Varying = Operand<T> && !std::is_arithmetic_v<T>;

template <class A, class B>
concept Operands = Operand<A> && Operand<B> && (Varying<A> || Varying<B>);

/// The formula function(a, b, ...) for any function of doubles.
template <class Function, Operand... Arguments>
auto pointwise(Function function, const Arguments&... arguments)
{
    const auto at = [function, ... parts = formula(arguments)](auto place) {
        return function(parts.at(place)...);
    };
    return Formula<std::remove_const_t<decltype(at)>>{at};
}

template <class A, class B>
    requires Operands<A, B>
auto operator+(const A& a, const B& b)
{
    return pointwise([](double x, double y) { return x + y; }, a, b);
}

template <class A, class B>
    requires Operands<A, B>
auto operator-(const A& a, const B& b)
{
    return pointwise([](double x, double y) { return x - y; }, a, b);
}

template <class A, class B>
    requires Operands<A, B>
auto operator*(const A& a, const B& b)
{
    return pointwise([](double x, double y) { return x * y; }, a, b);
}

template <class A, class B>
    requires Operands<A, B>
auto operator/(const A& a, const B& b)
{
    return pointwise([](double x, double y) { return x / y; }, a, b);
}

template <class A, class B>
    requires Operands<A, B>
auto max(const A& a, const B& b)
{
    return pointwise([](double x, double y) { return x > y ? x : y; }, a, b);
}

template <class A, class B>
    requires Operands<A, B>
auto min(const A& a, const B& b)
{
    return pointwise([](double x, double y) { return x < y ? x : y; }, a, b);
}

auto operator-(const Varying auto& a)
{
    return pointwise([](double x) { return -x; }, a);
}

auto sqr(const Varying auto& a)
{
    return pointwise([](double x) { return x * x; }, a);
}

auto sqrt(const Varying auto& a)
{
    return pointwise([](double x) { return std::sqrt(x); }, a);
}

auto abs(const Varying auto& a)
{
    return pointwise([](double x) { return std::abs(x); }, a);
}

/// Evaluates a formula in the cells and the ghosts.
void assignCells(const Grid& cells, Array& values, const Operand auto& operand)
{
    forNodes(cells, [to = values.data(), from = formula(operand)](Node node) {
        to[node.index] = from.at(node.index);
    });
    cells.exchange(values);
}

void assignBoundary(Array& values, const Operand auto& operand)
{
    forSlots(std::ssize(values), [to = values.data(), from = formula(operand)](Index face) {
        to[face] = from.at(OnBoundary{face});
    });
}

/// Evaluates a formula everywhere, the boundary included.
void assign(Field& field, const Operand auto& operand)
{
    assignCells(field.mesh.cells(), field.values, operand);
    assignBoundary(field.boundary.value, operand);
}

} // namespace couplet
