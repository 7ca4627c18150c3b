"""The lid-driven cube at Re 1000, against Albensoeder and Kuhlmann (2005)."""

import numpy as np

from support import Case, Study, extremum, on_lattice

SIZES = (32, 48, 72)
PUBLISHED = {"Least u on x = z = 0.5": -0.2803833, "Greatest v on y = z = 0.5": 0.2466511}


def measure(cells):
    case = Case.tutorial("cavity3D").set("blockMeshDict", "cells", cells)
    case.update("fvSolution", "SIMPLE/residualControl", p=1e-7, U=1e-7).solve()
    x, y, _, U = on_lattice(case.mesh.centres, case.field("U").cells)
    middle = slice(cells // 2 - 1, cells // 2 + 1)
    return (
        extremum(y, U[middle, :, middle, 0].mean(axis=(0, 2)), np.argmin)[1],
        extremum(x, U[:, middle, middle, 1].mean(axis=(1, 2)))[1],
    )


with Study() as study:
    meshes = [f"{n}³" for n in SIZES]
    study.refinement("lidCube", meshes, map(measure, SIZES), PUBLISHED, 0.01, ratio=1.5)
