"""Norms, orders of accuracy and features of a computed field."""

import math

import numpy as np


def rms(values, weights=None):
    """The root mean square of scalars or of vectors' lengths."""
    squares = np.square(values).reshape(len(values), -1).sum(axis=1)
    return math.sqrt(np.average(squares, weights=weights))


def orders(errors, ratio=2):
    """The observed orders between errors on grids that are each `ratio` times finer."""
    return [math.log(coarse / fine, ratio) for coarse, fine in zip(errors, errors[1:])]


def order(coarse, medium, fine, ratio=2):
    """The observed order of a value whose limit is not known. NaN if the values oscillate."""
    shrinking = (medium - coarse) / (fine - medium)
    return math.log(shrinking, ratio) if shrinking > 0 else math.nan


def extrapolate(coarse, fine, ratio=2, order=2):
    """Richardson's estimate of the value on an infinitely fine grid."""
    return fine + (fine - coarse) / (ratio**order - 1)


def on_lattice(centres, values):
    """Returns x, y, z and values[i, j, k] for a rectilinear mesh. Missing cells hold NaN."""
    tolerance = 1e-8 * np.ptp(centres, axis=0).max()
    axes, indices = [], []
    for column in centres.T:
        ordered = np.sort(column)
        axes.append(ordered[np.diff(ordered, prepend=-np.inf) > tolerance])
        indices.append(np.searchsorted(axes[-1], column, side="right") - 1)
    lattice = np.full((*map(len, axes), *values.shape[1:]), np.nan)
    lattice[tuple(indices)] = values
    return (*axes, lattice)


def crossings(x, values):
    """Where the values change sign, by linear interpolation."""
    i = np.flatnonzero(values[:-1] * values[1:] < 0)
    return x[i] - values[i] * (x[i + 1] - x[i]) / (values[i + 1] - values[i])


def extremum(x, values, pick=np.argmax):
    """The place and value of the maximum, or of np.argmin's choice, from a quartic through it."""
    i = pick(values)
    near = slice(i - 2, i + 3)
    curve = np.polynomial.Polynomial.fit(x[near], values[near], 4)
    place = min(curve.deriv().roots(), key=lambda root: abs(root - x[i])).real
    return place, curve(place)


def imbalance(case):
    """The net outflow of each cell, from the fluxes as written."""
    mesh, phi = case.mesh, case.field("phi")
    net = np.bincount(mesh.owner[: len(phi.cells)], phi.cells, mesh.size)
    net -= np.bincount(mesh.neighbour, phi.cells, mesh.size)
    for name, faces in mesh.patches.items():
        if name != "frontAndBack":
            net += np.bincount(mesh.owner[faces], phi.patch(name), mesh.size)
    return net
