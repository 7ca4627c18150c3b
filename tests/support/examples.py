"""OpenFOAM's example cases, meshed by their own steps and solved by their own solvers.

If COUPLET_CACHE names a folder, meshes and OpenFOAM's results are kept there for the next run.
"""

import os
import shutil
from pathlib import Path

from .case import Case

_BLOCKS = ("blockMesh",)
_MESHING = {
    "incompressible/simpleFoam/pitzDaily": [_BLOCKS],
    "incompressible/simpleFoam/airFoil2D": [],
    "incompressible/icoFoam/elbow": [("fluentMeshToFoam", "elbow.msh")],
    "incompressible/simpleFoam/backwardFacingStep2D": [_BLOCKS],
    "heatTransfer/buoyantSimpleFoam/buoyantCavity": [_BLOCKS],
    "incompressible/simpleFoam/windAroundBuildings": [
        ("surfaceFeatureExtract",),
        _BLOCKS,
        ("snappyHexMesh", "-overwrite"),
    ],
}
_PATHS = {Path(path).name: path for path in _MESHING}


def _cached(key, make):
    if "COUPLET_CACHE" not in os.environ:
        return make()
    folder = Path(os.environ["COUPLET_CACHE"]) / key
    if not folder.exists():
        case = make()
        shutil.copytree(case.path, folder)
        return case
    return Case(folder)


def meshed(name):
    """The example, ready to solve. It writes ASCII, and only at the end."""

    def make():
        case = Case.example(_PATHS[name])
        case.update("controlDict", writeFormat="ascii", writePrecision=8)
        for step in _MESHING[_PATHS[name]]:
            case.execute(*step)
        if not (case.path / "0").exists():
            shutil.copytree(case.path / "0.orig", case.path / "0")
        controls = case.read("controlDict")
        steps = round(float(controls["endTime"]) / float(controls["deltaT"]))
        return case.set("controlDict", "writeInterval", steps)

    return _cached(name, make)


def without_functions(case):
    """Debian's OpenFOAM cannot run function objects."""
    return case.set("controlDict", "functions", {})


def wind_to_race():
    """simpleFoam never reaches the case's own 1e-4, so these tolerances lie just above the level at
    which its residuals stop falling."""
    case = without_functions(meshed("windAroundBuildings"))
    return case.set("fvSolution", "SIMPLE/residualControl", {"p": 2e-2, '"(U|k|epsilon)"': 3.5e-3})


def solved_by_openfoam(case, name):
    """A copy of the case with OpenFOAM's result, and its output in the file `log`."""

    def make():
        copy = without_functions(case.copy())
        run = copy.execute(copy.read("controlDict")["application"])
        (copy.path / "log").write_text(run.stdout)
        return copy

    return _cached(name + "-openfoam", make)
