"""Bypass transition on ERCOFTAC's T3A plate: OpenFOAM's example, with kOmegaSSTLM."""

import numpy as np
from support import Case, Study, example_steps, examples, walls

LEADING_EDGE, SPEED = 0.04, 5.4
MEASURED = {"Least Cf": 0.002098, "At x, m": 0.395, "Greatest Cf after it": 0.004861, "At x, m ": 0.895}


def extremes(case):
    x = case.mesh.face_centres[case.mesh.patches["plate"], 0] - LEADING_EDGE
    friction = walls.shear(case, "plate", 1.5e-5)[:, 0] / (SPEED**2 / 2)
    least = np.argmin(np.where((x > 0.1) & (x < 0.8), friction, np.inf))
    greatest = np.argmax(np.where(x > x[least], friction, 0))
    return friction[least], x[least], friction[greatest], x[greatest]


with Study() as study:
    start = Case.example("incompressible/simpleFoam/T3A")
    example_steps.make_mesh(start)
    ours = example_steps.ending(start, stopAt="endTime", endTime=1000, writeInterval=1000)
    theirs = examples.solved_by_openfoam(ours, "T3A")
    ours.execute("simpleC")
    rows = []
    for (name, measured), own, peer in zip(MEASURED.items(), extremes(ours), extremes(theirs)):
        study.within(f"{name}, beside simpleFoam", own, float(f"{peer:.4g}"), 0.03)
        rows.append([name.strip(), measured, f"{peer:.4g}", f"{own:.4g}", f"{own / measured - 1:+.0%}"])
    study.table("transition", ["", "Measured", "simpleFoam", "Couplet", "From the measurement"], rows)
