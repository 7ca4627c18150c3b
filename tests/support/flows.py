"""Small laminar cases that several tests start from."""

import numpy as np

from .blocks import Axis, Blocks, patch, wall
from .case import Case, fixed, profile


def cavity(cells, nu=0.01, dimensions=2, grading=1, **options):
    """The unit square or cube, whose top slides along x at unit speed."""
    axes = [Axis(0, 1, cells, grading)] * dimensions
    mesh = Blocks(*axes, lid=wall("+y"), walls=wall())
    return Case.laminar(mesh, nu, U={"lid": fixed((1, 0, 0))}, **options)


def fast_cavity(cells, dimensions, relaxation):
    """At Re 1000, with the tolerance and the output of an everyday run."""
    case = cavity(cells, 1e-3, dimensions, tolerance=1e-6).set("controlDict", "writePrecision", 8)
    return case.set("fvSolution", "relaxationFactors/equations/U", relaxation)


def through_flow(mesh, nu, inlet=fixed((1, 0, 0)), **options):
    """From the patch `inlet` to a fixed pressure on the patch `outlet`."""
    U = {"inlet": inlet, "outlet": "zeroGradient"}
    return Case.laminar(mesh, nu, U=U, p={"outlet": fixed(0)}, **options)


def channel(cells=8, nu=0.05, length=3, grading=1, **options):
    """A channel of unit height, with `cells` across and twice as many along."""
    x, y = Axis(0, length, 2 * cells, grading), Axis(0, 1, cells, grading)
    mesh = Blocks(x, y, inlet=patch("-x"), outlet=patch("+x"), walls=wall())
    return through_flow(mesh, nu, **options)


def obstacle(transform=np.eye(3), z=None, nu=0.05, **options):
    """A block off the middle of a graded channel, with a slanting inflow: nothing is symmetric."""
    mesh = Blocks(
        Axis(0, 1, 4, 0.5).to(1.5, 3).to(4, 8, 3),
        Axis(0, 0.5, 3).to(0.9, 3).to(1.6, 4, 2),
        z,
        without=[(1, 1)],
        transform=transform,
        inlet=patch("-x", where=lambda x, y, z: x == 0),
        outlet=patch("+x", where=lambda x, y, z: x == 4),
        walls=wall(),
    )
    return through_flow(mesh, nu, fixed(tuple(transform @ (1, 0.2, 0))), **options)


def taylor_green(centres, time, nu, drift=(0, 0)):
    """The exact velocity and pressure of decaying vortices that a uniform stream carries along."""
    x, y = (centres[:, :2] - np.multiply(drift, time)).T
    decay = np.exp(-2 * nu * time)
    u = drift[0] + np.sin(x) * np.cos(y) * decay
    v = drift[1] - np.cos(x) * np.sin(y) * decay
    return np.transpose([u, v, 0 * u]), (np.cos(2 * x) + np.cos(2 * y)) / 4 * decay**2


def vortices(cells, nu, drift=(0, 0), grading=1):
    """A doubly periodic square that starts from `taylor_green`."""
    side = Axis(0, np.pi, cells // 2, grading).to(2 * np.pi, cells // 2, 1 / grading)
    case = Case.laminar(Blocks(side, side, cyclic="xy"), nu)
    U, p = taylor_green(case.mesh.centres, 0, nu, drift)
    return case.set("0/U", "internalField", U).set("0/p", "internalField", p)


def pulsing(cells=6):
    """A channel whose inflow varies in time."""
    return channel(cells, inlet=profile("vector(6*y*(1 - y)*(1 + 0.5*sin(6*t)), 0, 0)"))
