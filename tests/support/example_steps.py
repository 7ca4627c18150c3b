"""Meshes any of OpenFOAM's examples by the steps that its scripts name, and compares two runs of it."""

import re
import shlex
import shutil

import numpy as np

from .analysis import rms
from .case import EXAMPLES, Case
from .programs import binary

MESHERS = {"blockMesh", "topoSet", "createPatch", "createBaffles", "mirrorMesh", "extrudeMesh"}
MESHERS |= {"transformPoints", "fluentMeshToFoam", "setFields", "refineMesh", "subsetMesh"}
MESHERS |= {"surfaceFeatureExtract", "snappyHexMesh"}
LIMIT = ("prlimit", "--cpu=100")
COARSER = "\naddLayers false; castellatedMeshControls { maxGlobalCells 20000; }\n"


class NotMeshed(Exception):
    pass


def append(case, file, text):
    with case.file(file).open("a") as stream:
        stream.write(text)


def step(case, program, *arguments):
    result = case.run(*LIMIT, binary(program), *arguments)
    if result.status != 0:
        compiles = "dynamicCode" in result.stdout + result.stderr
        raise NotMeshed(program + (" must compile code, which Debian's cannot" if compiles else " fails"))


def commands(case):
    """The lines of its scripts that come before the solver."""
    scripts = [case.path / name for name in ("Allrun.pre", "Allrun")]
    text = "".join(script.read_text() for script in scripts if script.exists())
    text = re.sub(r"(?m)^\s*#.*", "", text.replace("\\\n", " "))
    text = re.sub(r"\$decompDict|-decomposeParDict \S+|-profiling", "", text)
    return re.split(r"getApplication|run\w+ \w+(?<!To)Foam", text)[0]


def make_mesh(case):
    """By the steps of its own scripts, on one process."""
    script = commands(case)
    if "foamyHexMesh" in script:
        raise NotMeshed("Debian's OpenFOAM has no foamyHexMesh")
    if shared := re.search(r"resourcesDir/(meshes/\S+)", script):
        folder = EXAMPLES / "incompressible/adjointOptimisationFoam/resources"
        shutil.copytree(folder / shared[1], case.path / "constant/polyMesh", dirs_exist_ok=True)
    if "motorBike.obj" in script:
        shutil.copy(EXAMPLES / "resources/geometry/motorBike.obj.gz", case.path / "constant/triSurface")
        append(case, "snappyHexMeshDict", COARSER)
    lines = re.findall(r"(?m)^\s*run\w+ +(?:-[ao] |-s \S+ )?(.*)", script)
    steps = [words for words in map(shlex.split, lines) if words[0] in MESHERS]
    if (template := case.file("blockMeshDict.m4")).exists():
        case.file("blockMeshDict").write_text(case.execute("m4", template).stdout)
        steps = [["blockMesh"]] + [["topoSet"]] * case.file("topoSetDict").exists()
    if not steps and not list(case.path.glob("constant/polyMesh/faces*")):
        steps = [["blockMesh"]]
    for words in steps:
        step(case, *words)


def wing(case, name):
    source = Case.example(name.parent / "wingMotion_snappyHexMesh")
    step(source, "blockMesh")
    step(source, "snappyHexMesh", "-overwrite")
    append(case, "extrudeMeshDict", f'\nsourceCase "{source.path}";\n')
    step(case, "extrudeMesh")
    step(case, "createPatch", "-overwrite")


def ending(case, **controls):
    """A copy that writes text, once, and runs no function object."""
    twin = case.copy()
    text = re.sub(r"(?ms)^functions\s*\{.*^\}", "", twin.file("controlDict").read_text())
    controls = {"stopAt": "nextWrite", "writeControl": "timeStep", "writePrecision": 9, "startFrom": "latestTime"} | controls
    twin.file("controlDict").write_text(text + "".join(f"\n{key} {value};" for key, value in controls.items()))
    return twin


def distance(ours, theirs):
    """The root mean square of the difference in U, over that of OpenFOAM's U."""
    a, b = (case.field("Urel" if case.file("0/Urel").exists() else "U").cells for case in (ours, theirs))
    size = lambda field: rms(np.linalg.norm(field, axis=1), np.abs(ours.mesh.volumes))
    return size(a - b) / max(size(b), 1e-300)
