"""A case in a temporary directory, which goes with the object unless COUPLET_KEEP is set."""

import gzip
import os
import re
import shutil
import tempfile
import weakref
from pathlib import Path

import numpy as np

from . import dictionary
from .polymesh import Field, PolyMesh
from .programs import ROOT, run

ALGORITHMS = ("simple", "simpleC", "simpleR", "piso", "limpo")

EXAMPLES = Path("/usr/share/doc/openfoam-examples/examples")
_CONSTRAINTS = ("empty", "wedge", "cyclic", "cyclicAMI", "symmetry", "symmetryPlane")


def _values(value):
    """A number or tuple is uniform. An array or text is written as it is."""
    if isinstance(value, (np.ndarray, str)):
        return value
    return "uniform " + dictionary.format_value(value)


def fixed(value, type="fixedValue", **more):
    """A boundary condition that has a `value`."""
    return {"type": type, "value": _values(value), **more}


def profile(expression):
    """A boundary value given as an expression."""
    return {"type": "exprFixedValue", "valueExpr": f'"{expression}"'}


class Case:
    """Files are named from the case's root ("0/U"); a bare name ("fvSchemes") is in system/.
    Entries are named by their path: "solvers/p/tolerance"."""

    def __init__(self, source=None):
        folder = tempfile.mkdtemp(prefix="couplet-")
        if "COUPLET_KEEP" not in os.environ:
            weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self.path = Path(folder) / "case"
        self._patches = {}
        self._mesh = (None, None)
        if source is None:
            self.path.mkdir()
        else:
            shutil.copytree(source, self.path)

    @classmethod
    def tutorial(cls, name):
        return cls(ROOT / "tutorials" / name)

    @classmethod
    def example(cls, name):
        """One of OpenFOAM's, unpacked: "incompressible/icoFoam/cavity/cavity"."""
        case = cls(EXAMPLES / name)
        for packed in list(case.path.rglob("*.gz")):
            packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
            packed.unlink()
        return case

    @classmethod
    def laminar(cls, blocks, nu, U=None, p=None, tolerance=1e-8):
        """A steady case with central differences, from rest, which simpleFoam runs too.
        U and p give conditions by patch; the others are noSlip and zeroGradient."""
        case = cls().set_blocks(blocks)
        case.write_field("U", "[0 1 -1 0 0 0 0]", (0, 0, 0), U, default="noSlip")
        case.write_field("p", "[0 2 -2 0 0 0 0]", 0, p)
        case.write("constant/transportProperties", f"transportModel Newtonian; nu {nu};")
        case.write("constant/turbulenceProperties", "simulationType laminar;")
        case.write(
            "controlDict",
            """startFrom latestTime; startTime 0; stopAt endTime; endTime 5000; deltaT 1;
            writeControl timeStep; writeInterval 5000; writeFormat ascii; writePrecision 15;""",
        )
        case.write(
            "fvSchemes",
            """ddtSchemes { default steadyState; } gradSchemes { default Gauss linear; }
            divSchemes { default Gauss linear; div(phi,U) Gauss linear; }
            laplacianSchemes { default Gauss linear corrected; }
            interpolationSchemes { default linear; } snGradSchemes { default corrected; }""",
        )
        case.write(
            "fvSolution",
            """solvers {
                p { solver GAMG; smoother GaussSeidel; tolerance 1e-14; relTol 0.1; }
                U { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-14; relTol 0.1; }
            }
            SIMPLE { consistent yes; pRefCell 0; pRefValue 0; }
            relaxationFactors { equations { U 0.8; } }""",
        )
        return case.set("fvSolution", "SIMPLE/residualControl", {'".*"': tolerance})

    def transient(self, end, step, scheme="backward", tolerance=1e-10):
        """Makes a `laminar` case time-accurate, with no relaxation and one write at the end."""
        self.set("fvSchemes", "ddtSchemes/default", scheme)
        self.update("controlDict", endTime=end, deltaT=step, writeInterval=round(end / step))
        solution = self.read("fvSolution")
        solution.pop("relaxationFactors", None)
        solution["PISO"] = {"nCorrectors": 2, **solution.pop("SIMPLE")}
        control = solution["PISO"].get("residualControl", {})
        control.update({name: {"tolerance": value, "relTol": 0} for name, value in control.items()})
        solvers = solution["solvers"]
        for name, solver in list(solvers.items()):
            solver.update(tolerance=tolerance, relTol=0)
            solvers[name + "Final"] = solver
        return self.write("fvSolution", solution)

    def finish_mesh(self):
        """Runs the meshers that tutorials/Allrun would."""
        steps = ("snappyHexMesh", "-overwrite"), ("topoSet",), ("createBaffles", "-overwrite")
        if wanted := [step for step in steps if self.file(step[0] + "Dict").exists()]:
            for step in ("blockMesh",), *wanted:
                self.execute(*step)
        return self

    def copy(self):
        twin = type(self)(self.path)
        twin._patches = self._patches
        return twin

    # Files

    def file(self, name):
        return self.path / (name if "/" in name else "system/" + name)

    def read(self, name):
        return dictionary.read(self.file(name))

    def write(self, name, entries, kind="dictionary"):
        """Writes a whole file from a dict or from text, and adds the header."""
        entries = dictionary.parse(entries) if isinstance(entries, str) else entries
        dictionary.write(self.file(name), entries, kind)
        return self

    def set(self, name, entry, value):
        """Sets one entry, and makes the dictionaries on the way to it. None removes it."""
        parent = entries = self.read(name)
        *path, key = entry.split("/")
        for part in path:
            parent = parent.setdefault(part, {})
        if value is None:
            del parent[key]
        else:
            parent[key] = value
        return self.write(name, entries)

    def remove(self, name, entry):
        return self.set(name, entry, None)

    def update(self, name, within="", **values):
        """Sets several entries of the file, or of its dictionary `within`."""
        for key, value in values.items():
            self.set(name, f"{within}/{key}".lstrip("/"), value)
        return self

    def replace(self, name, old, new):
        """Replaces text, which must be there, and leaves the rest of the file alone."""
        text = self.file(name).read_text()
        assert old in text, f"{name} does not hold {old!r}"
        self.file(name).write_text(text.replace(old, new))
        return self

    def set_blocks(self, blocks):
        self._patches = {name: entry.type for name, entry in blocks.patches.items()}
        return self.write("blockMeshDict", blocks.dictionary())

    def write_field(self, name, dimensions, initial, conditions=None, default="zeroGradient"):
        """Writes 0/<name> for the mesh of `set_blocks`. A condition is a dict or a type's name."""
        boundary = {
            patch: kind if kind in _CONSTRAINTS else default
            for patch, kind in self._patches.items()
        } | (conditions or {})
        entries = {
            "dimensions": dimensions,
            "internalField": _values(initial),
            "boundaryField": {
                patch: {"type": condition} if isinstance(condition, str) else condition
                for patch, condition in boundary.items()
            },
        }
        is_vector = isinstance(initial, tuple) or np.ndim(initial) == 2
        return self.write("0/" + name, entries, "volVectorField" if is_vector else "volScalarField")

    # Running

    def run(self, program, *arguments, **options):
        """Runs one of our programs or OpenFOAM's in the case, whatever the outcome."""
        return run(program, *arguments, cwd=self.path, **options)

    def execute(self, program, *arguments, **options):
        """Like `run`, but the program must succeed."""
        result = self.run(program, *arguments, **options)
        assert result.status == 0, f"{program} failed with {result}"
        return result

    def solve(self, solver="simpleC", *arguments, **options):
        """Like `execute`, but a steady run must converge too."""
        result = self.execute(solver, *arguments, **options)
        assert result.converged or not self.is_steady, f"{solver} did not converge: {result}"
        return result

    @property
    def is_steady(self):
        return "steadyState" in self.read("fvSchemes")["ddtSchemes"].get("default", "")

    # Results

    @property
    def times(self):
        """The names of the time directories, earliest first."""
        names = (entry.name for entry in self.path.iterdir())
        return sorted((n for n in names if re.fullmatch(r"-?[\d.]+(e[-+]?\d+)?", n)), key=float)

    @property
    def mesh(self):
        """The PolyMesh. Runs blockMesh if there is none yet."""
        owner = self.path / "constant/polyMesh/owner"
        if not owner.parent.exists():
            self.execute("blockMesh")
        stamp = next(owner.parent.glob("owner*")).stat().st_mtime_ns
        if self._mesh[0] != stamp:
            self._mesh = (stamp, PolyMesh(owner.parent))
        return self._mesh[1]

    def field(self, name, time=None):
        """A Field at the latest time, or at the one named."""
        return Field(self.path / (self.times[-1] if time is None else str(time)) / name, self.mesh)
