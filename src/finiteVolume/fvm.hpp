// Transport equations as they are written on paper:
//
//     solve(fvm::ddt(rho, k) + fvm::div(phi, k) - fvm::laplacian(mu + mut / sigmaK, k)
//           == G - fvm::Sp(rho * epsilon / k, k));
//
// The terms only collect formulas. solve evaluates all the sources in one pass.
#pragma once

#include "finiteVolume/Scalar.hpp"

#include <stdexcept>

namespace couplet::fvm {

struct Ddt
{
    Scalar& unknown;
};

struct Div
{
    const FaceField& flux;
};

struct Convected
{
    Scalar& unknown;
    const FaceField& flux;
};

template <class Diffusivity>
struct Laplacian
{
    Diffusivity diffusivity;
};

template <class Diffusivity>
struct Transported
{
    Convected convected;
    Diffusivity diffusivity;
};

/// The source constant + slope × unknown, per unit volume.
template <class Constant, class Slope>
struct Source
{
    Constant constant;
    Slope slope;
};

template <class Diffusivity, class Constant, class Slope>
struct Equation
{
    Transported<Diffusivity> left;
    Source<Constant, Slope> right;
};

/// Vanishes in a steady run. The history of `density` is kept from the start of the run, so any
/// other than the flow's own must be given to the unknown when it is made.
inline Ddt ddt(const Field& density, Scalar& unknown)
{
    if (&density != &unknown.state.rho && &density.values != unknown.density) {
        throw std::logic_error("fvm::ddt: this is not the density of " + unknown.name);
    }
    return {unknown};
}

inline Div div(const FaceField& flux, const Scalar& /*unknown*/)
{
    return {flux};
}

auto laplacian(const Operand auto& diffusivity, const Scalar& /*unknown*/)
{
    return Laplacian<decltype(formula(diffusivity))>{formula(diffusivity)};
}

template <Operand Constant, Operand Slope>
auto source(const Constant& constant, const Slope& slope)
{
    return Source<decltype(formula(constant)), decltype(formula(slope))>{formula(constant),
                                                                         formula(slope)};
}

/// coefficient × unknown. Where the sum of such terms is a sink it is implicit, and where it is a
/// source it is explicit, so the diagonal never weakens.
auto Sp(const Operand auto& coefficient, const Scalar& /*unknown*/)
{
    return source(0.0, coefficient);
}

inline Convected operator+(Ddt ddt, Div div)
{
    return {.unknown = ddt.unknown, .flux = div.flux};
}

template <class Diffusivity>
Transported<Diffusivity> operator-(Convected convected, const Laplacian<Diffusivity>& laplacian)
{
    return {convected, laplacian.diffusivity};
}

template <class C, class S>
auto operator-(const Source<C, S>& a)
{
    return source(-a.constant, -a.slope);
}

template <class C1, class S1, class C2, class S2>
auto operator+(const Source<C1, S1>& a, const Source<C2, S2>& b)
{
    return source(a.constant + b.constant, a.slope + b.slope);
}

template <Operand A, class C, class S>
auto operator+(const A& a, const Source<C, S>& b)
{
    return source(a + b.constant, b.slope);
}

template <class C, class S, Operand B>
auto operator+(const Source<C, S>& a, const B& b)
{
    return b + a;
}

template <class A, class C, class S>
auto operator-(const A& a, const Source<C, S>& b)
{
    return a + -b;
}

template <class C, class S, Operand B>
auto operator-(const Source<C, S>& a, const B& b)
{
    return -b + a;
}

template <class Diffusivity, class C, class S>
Equation<Diffusivity, C, S> operator==(const Transported<Diffusivity>& left,
                                       const Source<C, S>& right)
{
    return {left, right};
}

template <class Diffusivity, Operand Right>
auto operator==(const Transported<Diffusivity>& left, const Right& right)
{
    return left == source(right, 0.0);
}

template <class Diffusivity>
Matrix& assemble(const Transported<Diffusivity>& left)
{
    Scalar& unknown = left.convected.unknown;
    const Grid& grid = unknown.grid;
    auto inCells = grid.borrowNodes();
    auto onBoundary = grid.workspace->borrow(std::ssize(grid.boundary));
    assignCells(grid, inCells, left.diffusivity);
    assignBoundary(onBoundary, left.diffusivity);
    return unknown.assemble(left.convected.flux, inCells, onBoundary);
}

/// Solves an equation that has no source.
template <class Diffusivity>
void solve(const Transported<Diffusivity>& left)
{
    left.convected.unknown.finish(assemble(left));
}

template <class Diffusivity, class C, class S>
void solve(const Equation<Diffusivity, C, S>& equation)
{
    Scalar& unknown = equation.left.convected.unknown;
    Matrix& matrix = assemble(equation.left);
    forNodes(unknown.grid, [&, right = equation.right](Node node) {
        const Index i = node.index;
        const double slope = right.slope.at(i);
        const double growth = slope > 0 ? slope : 0;
        matrix.diagonal[i] += node.volume * (growth - slope);
        matrix.source[i] += node.volume * (right.constant.at(i) + growth * unknown.values[i]);
    });
    unknown.finish(matrix);
}

} // namespace couplet::fvm
