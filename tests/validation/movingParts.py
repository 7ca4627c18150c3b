"""Frames, sliding and deforming meshes: six of OpenFOAM's examples against OpenFOAM, and the two
tutorials."""

import re

import numpy as np
from support import Case, KnownMiss, Study, example_steps, examples, rotors
from support.results import numbers

LONG_STEP = "SRFPimpleFoam's answer depends on its step, and comes to ours as that shrinks"
KNOWN = {
    "rotor2D: U": KnownMiss(0.17, LONG_STEP),
    "rotor2D: load": KnownMiss(0.8, LONG_STEP),
    "mixerVesselAMI2D: U": KnownMiss(0.06, "pimpleFoam's own field moves by more when its steps are halved"),
    "movingCone: U": KnownMiss(0.05, "Its eddies span a few cells. On a finer mesh the codes agree"),
}


def percent(ours, theirs):
    return f"{example_steps.distance(ours, theirs):.1%}"


def solved_by_both(case, example, key):
    ours = case.copy()
    ours.execute("piso" if example.end else "simpleC")
    return ours, examples.solved_by_openfoam(case.update("controlDict", application=example.peer), key)


def with_shorter_steps(case, example, *_):
    notes = []
    for parts, key in (4, "quarterRotor"), (16, "sixteenthRotor"):
        ours, theirs = solved_by_both(case.set("controlDict", "deltaT", 2e-4 / parts), example, key)
        (load,), (reference,) = (example.measure(each).values() for each in (ours, theirs))
        notes.append(f"{percent(ours, theirs)} with 1/{parts} of the step (torque {reference:.3g} / {load:.3g})")
    return "; ".join(notes)


def with_half_steps(case, example, _, theirs):
    finer = examples.solved_by_openfoam(case.set("controlDict", "maxCo", 0.25), "finerMixer")
    return f"Half the step moves pimpleFoam's by {percent(theirs, finer)}"


def on_a_finer_mesh(case, example, *_):
    blocks = case.file("blockMeshDict")
    blocks.write_text(re.sub(r"\((\d+) (\d+) 1\)(?= simpleGrading)", lambda cells: f"({2 * int(cells[1])} {2 * int(cells[2])} 1)", blocks.read_text()))
    case.execute("blockMesh")
    return f"{percent(*solved_by_both(case.set('controlDict', 'deltaT', 2.5e-6), example, 'finerCone'))} with cells and steps half the size"


def amplitude_by_openfoam(cylinder):
    """Over the last quarter of the run. Its body and flow need two passes in each step."""
    cylinder.update("controlDict", application="pimpleFoam").set("constant/dynamicMeshDict", "report", True)
    cylinder.update("fvSolution", "PIMPLE", nOuterCorrectors=2, moveMeshOuterCorrectors=True, correctPhi=False).mesh
    theirs = examples.solved_by_openfoam(cylinder, "vibration")
    log = (theirs.path / "log").read_text()
    path = np.array(re.findall(r"Centre of mass: \(\S+ (\S+) ", log), float)
    return np.ptp(path[3 * len(path) // 4 :]) / 2


CHECKS = {"rotor2D": with_shorter_steps, "mixerVesselAMI2D": with_half_steps, "movingCone": on_a_finer_mesh}

with Study() as study:
    rows = []
    for name, example in rotors.EXAMPLES.items():
        case = example.case()
        ours, theirs = solved_by_both(case, example, name)
        gap = example_steps.distance(ours, theirs)
        study.at_most(f"{name}: U differs by {gap:.2%}", gap, 0.03, KNOWN.get(f"{name}: U"), ".0%")
        ((quantity, load),), (reference,) = example.measure(ours).items(), example.measure(theirs).values()
        study.within(f"{name}: {quantity}", load, float(f"{reference:.5g}"), 0.03, KNOWN.get(f"{name}: load"))
        note = CHECKS[name](case, example, ours, theirs) if name in CHECKS else ""
        loads = f"{quantity}: {reference:.4g} / {load:.4g} ({load / reference - 1:+.1%})"
        rows.append([name, example.end or "steady", f"{gap:.1%}", loads, note])
    study.table("movingExamples", ["Example", "At time", "U differs by", "OpenFOAM / Couplet", "U again"], rows)

    vessel = Case.tutorial("stirredVessel").finish_mesh()
    vessel.solve()
    power = -4 * np.pi * numbers(vessel, "torque", "moment.dat")[-1, 3] / 1000 * 3**5
    study.within("The power number", power, 5.0, 0.1)
    cylinder = Case.tutorial("vortexInducedVibration")
    cylinder.solve("piso")
    path = numbers(cylinder, "body", "sixDoFRigidBodyState.dat")
    amplitude = np.ptp(path[path[:, 0] > 45, 2]) / 2
    reference = amplitude_by_openfoam(Case.tutorial("vortexInducedVibration"))
    study.within("The amplitude, in diameters", amplitude, float(f"{reference:.4g}"), 0.03)
    rows = [
        ["`stirredVessel`, power number", f"{power:.2f}", "5, the usual figure"],
        ["`vortexInducedVibration`, amplitude", f"{amplitude:.3f}", f"{reference:.3f}, by pimpleFoam"],
    ]
    study.table("movingTutorials", ["Tutorial", "Couplet", "Reference"], rows)
