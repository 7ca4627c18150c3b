"""Kovasznay's (1948) wake at Re 20 on reshaped meshes, with the exact velocity on every side."""

import numpy as np

from . import reshape
from .analysis import rms
from .blocks import Axis, Blocks, patch
from .case import Case, profile

_RATE = 10 - np.sqrt(100 + 4 * np.pi**2)


def skewed(x, y, z):
    return x + 0.6 * y, y, z


def curved(x, y, z):
    return x + 0.1 * np.sin(4 * y), y + 0.1 * np.sin(3 * x), z


def twisted(x, y, z):
    return curved(x + 0.3 * z, y + 0.5 * z * x, z + 0.2 * y * y)


def irregular(x, y, z):
    """Moves the inner points of a plane lattice at random, by up to a quarter of the spacing."""
    (xs, i), (ys, j) = (np.unique(values.round(6), return_inverse=True) for values in (x, y))
    shifts = np.zeros((2, len(xs), len(ys)))
    shifts[:, 1:-1, 1:-1] = np.random.default_rng(2).uniform(-1, 1, (2, len(xs) - 2, len(ys) - 2)) / 4
    return x + shifts[0, i, j] * (xs[1] - xs[0]), y + shifts[1, i, j] * (ys[1] - ys[0]), z


def wake(cells, shape="hexahedra", mapping=curved):
    """The mesh is plane, unless it is `twisted`."""
    decay = f"exp({_RATE}*x)"
    exact = f"vector(1 - {decay}*cos(2*pi*y), {_RATE}/(2*pi)*{decay}*sin(2*pi*y), 0)"
    z = Axis(0, 0.6, cells) if mapping is twisted else None
    mesh = Blocks(Axis(0, 0.8, cells), Axis(-0.2, 0.4, cells), z, sides=patch())
    case = Case.laminar(mesh, 0.05, {"sides": profile(exact)}, tolerance=1e-6)
    return reshape.bend(reshape.split(case, shape), mapping)


def errors(start, scheme="linear", gradient="Gauss linear"):
    """Of U and p, in a copy of the case that is solved with these schemes."""
    case = start.copy().set("fvSchemes", "gradSchemes/default", gradient)
    case.set("fvSchemes", "divSchemes/div(phi,U)", "Gauss " + scheme).solve()
    x, y, _ = start.mesh.centres.T
    decay, angle, volumes = np.exp(_RATE * x), 2 * np.pi * y, start.mesh.volumes
    U = [1 - decay * np.cos(angle), _RATE / (2 * np.pi) * decay * np.sin(angle), 0 * x]
    p = case.field("p").cells + decay**2 / 2
    p -= np.average(p, weights=volumes)
    return rms(case.field("U").cells - np.transpose(U), volumes), rms(p, volumes)
