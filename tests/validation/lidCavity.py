"""The lid-driven square at Re 1000, against Botella and Peyret (1998)."""

import numpy as np

from support import Case, Study, extremum, on_lattice

SIZES = (128, 256, 512)
PUBLISHED = {
    "Least u on x = 0.5": -0.3885698,
    "Greatest v on y = 0.5": 0.3769447,
    "Stream function at the vortex": 0.1189366,
    "x of the vortex": 0.5308,
    "y of the vortex": 0.5652,
}


def measure(cells):
    case = Case.tutorial("cavity").set("blockMeshDict", "cells", cells)
    case.update("fvSolution", "SIMPLE/residualControl", p=1e-8, U=1e-8).solve()
    x, y, _, U = on_lattice(case.mesh.centres, case.field("U").cells)
    u, v = U[:, :, 0, 0], U[:, :, 0, 1]
    middle = slice(cells // 2 - 1, cells // 2 + 1)

    psi = -np.cumsum(u, axis=1) / cells
    column = np.argmax(psi.max(axis=1))
    near = slice(column - 4, column + 5)
    heights, peaks = np.transpose([extremum(y + 0.5 / cells, line) for line in psi[near]])
    across, peak = extremum(x[near], peaks)
    return (
        extremum(y, u[middle].mean(axis=0), np.argmin)[1],
        extremum(x, v[:, middle].mean(axis=1))[1],
        peak,
        across,
        np.interp(across, x[near], heights),
    )


with Study() as study:
    study.refinement("lidCavity", [f"{n}²" for n in SIZES], map(measure, SIZES), PUBLISHED, 0.002)
