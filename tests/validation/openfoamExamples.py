"""Six of OpenFOAM's examples, unchanged after their own meshing steps, against OpenFOAM.

Names on the command line select some of them.
"""

import sys

import numpy as np

from support import Study, crossings, examples, rms, walls


def reattachment(patch):
    def measure(case):
        faces = case.mesh.patches[patch]
        x = case.mesh.face_centres[faces, 0]
        floor = np.flatnonzero((x > 1e-6) & (case.mesh.face_areas[faces, 1] < 0))
        floor = floor[np.argsort(x[floor])]
        u = case.field("U").cells[case.mesh.owner[faces], 0]
        return {"Reattachment, m": crossings(x[floor], u[floor])[-1]}

    return measure


def lift_and_drag(case):
    stream = np.array([25.75, 3.62, 0]) / np.hypot(25.75, 3.62)
    force = walls.force(case, "walls", 1e-5)
    return {"Lift, m⁴/s²": np.cross(stream, force)[2], "Drag, m⁴/s²": force @ stream}


def wind_load(case):
    return {"Drag, m⁴/s²": walls.force(case, "buildings", 1.5e-5)[0]}


def heat_flows(case):
    def through(patch, temperature):
        cells, distances = walls.cells_and_distances(case.mesh, patch)
        areas = np.linalg.norm(case.mesh.face_areas[case.mesh.patches[patch]], axis=1)
        conductivity = 1004.4 * (1.831e-5 / 0.705 + case.field("alphat").patch(patch))
        return np.sum(conductivity * areas * (temperature - case.field("T").cells[cells]) / distances)

    return {"Heat in, W": through("hot", 307.75), "Heat out, W": -through("cold", 288.15)}


CASES = {
    "pitzDaily": ("simpleC", reattachment("lowerWall")),
    "airFoil2D": ("simpleC", lift_and_drag),
    "backwardFacingStep2D": ("simpleC", reattachment("lowerWall")),
    "elbow": ("piso", lambda case: {}),
    "buoyantCavity": ("simpleC", heat_flows),
    "windAroundBuildings": ("simpleC", wind_load),
}


# OpenFOAM is far from a steady state when these end, so it is judged by where it goes from ours.
UNSETTLED = ("buoyantCavity", "windAroundBuildings")
MORE_ITERATIONS = 200


def continued_by_openfoam(solved):
    case = examples.without_functions(solved.copy())
    end = int(case.times[-1]) + MORE_ITERATIONS
    case.update("controlDict", startFrom="latestTime", endTime=end, writeControl="timeStep", writeInterval=end)
    return case, case.execute(case.read("controlDict")["application"]).stdout


def ending(case, log, start=0):
    return f"{int(case.times[-1]) - start}{'' if 'converged in' in log else '*'}"


def compare(study, title, ours, theirs, measure, judged):
    reference = theirs.field("U").cells
    gap = rms(ours.field("U").cells - reference) / rms(reference)
    if judged:
        study.check(f"{title}: U differs by {gap:.2%} (limit 2%)", gap <= 0.02)
    figures = []
    for (quantity, value), peer in zip(measure(ours).items(), measure(theirs).values()):
        if judged:
            study.within(f"{title}: {quantity}", value, peer, 0.03)
        figures.append(f"{quantity}: {peer:.4g} / {value:.4g} ({value / peer - 1:+.1%})")
    return [f"{gap:.2%}", "; ".join(figures) or "-"]


def drift(study, name, theirs, measure):
    """How far OpenFOAM moves from its own result."""
    later, _ = continued_by_openfoam(theirs)
    title = f"{name}, OpenFOAM with itself"
    ends = " / ".join(case.times[-1] + "*" for case in (later, theirs))
    return [title, theirs.mesh.size, ends, *compare(study, title, theirs, later, measure, False)]


def rows_of(study, name, solver, measure):
    ours = examples.meshed(name)
    theirs = examples.solved_by_openfoam(ours, name)
    log = ours.execute(solver).stdout
    ends = "-"
    if ours.is_steady:
        ends = f"{ending(theirs, (theirs.path / 'log').read_text())} / {ending(ours, log)}"
    yield [name, ours.mesh.size, ends, *compare(study, name, ours, theirs, measure, name not in UNSETTLED)]
    if name in UNSETTLED:
        yield drift(study, name, theirs, measure)
        title = f"{name}, continued"
        theirs, log = continued_by_openfoam(ours)
        ends = ending(theirs, log, int(ours.times[-1])) + " / -"
        yield [title, ours.mesh.size, ends, *compare(study, title, ours, theirs, measure, True)]


with Study() as study:
    names = [name for name in sys.argv[1:] if name in CASES] or CASES
    rows = [row for name in names for row in rows_of(study, name, *CASES[name])]
    header = ["Case", "Cells", "Iterations", "U", "OpenFOAM / Couplet"]
    study.table("openfoamExamples", header, rows, shared=True)
