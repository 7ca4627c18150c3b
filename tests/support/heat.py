"""Cases with a temperature, and the heat flows of their results."""

import numpy as np

from .blocks import Axis, Blocks, wall
from .case import Case, fixed

KINEMATIC, PASCAL, KELVIN = "[0 2 -2 0 0 0 0]", "[1 -1 -2 0 0 0 0]", "[0 0 0 1 0 0 0]"
GAS_CONSTANT = 8314.462618


def _heated(mesh, initial, T, g, U, p, units, level, energy, tolerance):
    case = Case.laminar(mesh, 1, U=U, tolerance=tolerance)
    case.file("0/p").unlink()
    case.write_field("T", KELVIN, initial, T)
    walls = fixed(level, "fixedFluxPressure")
    case.write_field("p_rgh", units, level, p, default=walls)
    gravity = {"dimensions": "[0 1 -2 0 0 0 0]", "value": g}
    case.write("constant/g", gravity, "uniformDimensionedVectorField")
    solution = case.read("fvSolution")
    solvers = solution["solvers"]
    solvers.update({"p_rgh": solvers.pop("p"), energy: dict(solvers["U"])})
    solution["relaxationFactors"]["equations"][energy] = 0.9
    return case.write("fvSolution", solution)


def boussinesq(mesh, initial, T, nu, Pr, beta=0, g=(0, -1, 0), U=None, p=None, tolerance=1e-8):
    """A steady case in the files of buoyantBoussinesqSimpleFoam. T gives conditions by patch."""
    case = _heated(mesh, initial, T, g, U, p, KINEMATIC, 0, "T", tolerance)
    properties = {"nu": nu, "beta": beta, "TRef": np.mean(initial), "Pr": Pr, "Prt": 0.85}
    return case.update("constant/transportProperties", **properties)


def variable_density(
    mesh, initial, T, law, mu, Pr, g=(0, -1, 0), U=None, p=None, tolerance=1e-8, **coefficients
):
    """The same in the files of buoyantSimpleFoam, at 1e5 Pa, with R = 287 and Cp = 1004.5."""
    case = _heated(mesh, initial, T, g, U, p, PASCAL, 1e5, "h", tolerance)
    case.file("constant/transportProperties").unlink()
    kinds = {"type": "heRhoThermo", "mixture": "pureMixture", "transport": "const"}
    kinds |= {"thermo": "hConst", "equationOfState": law, "energy": "sensibleEnthalpy"}
    mixture = {
        "specie": {"molWeight": GAS_CONSTANT / 287},
        "equationOfState": coefficients or {"pRef": 1e5},
        "thermodynamics": {"Cp": 1004.5, "Hf": 0},
        "transport": {"mu": mu, "Pr": Pr},
    }
    properties = {"thermoType": kinds | {"specie": "specie"}, "mixture": mixture}
    return case.write("constant/thermophysicalProperties", properties)


def box(cells, grading=1, dimensions=2, side=1):
    """Hot at x = 0 and cold opposite, with cells `grading` times wider in the middle."""
    axis = Axis(0, side, cells, f"((0.5 0.5 {grading}) (0.5 0.5 {1 / grading}))")
    return Blocks(*[axis] * dimensions, hot=wall("-x"), cold=wall("+x"), walls=wall())


def heated_box(rayleigh, cells, grading=1, dimensions=2, **options):
    """The unit square or cube, at Pr 0.71, with walls 1 K apart."""
    T = {"hot": fixed(301), "cold": fixed(300)}
    nu = float(np.sqrt(0.003 * 10 * 0.71 / rayleigh))
    mesh = box(cells, grading, dimensions)
    return boussinesq(mesh, 300.5, T, nu, 0.71, 0.003, (0, -10, 0), **options)


def power_law_axis(length, cells, power=1.4):
    """Faces at (i/n)^power of the way from each end to the middle."""
    half = np.diff(np.linspace(0, 1, cells // 2 + 1) ** power) / 2
    return Axis(0, length, cells, "(" + " ".join(f"({w} 1 1)" for w in [*half, *half[::-1]]) + ")")


def asako(name, cells):
    """One of the two tutorials of Asako and Faghri's cavity, on another of their grids."""
    x, y = power_law_axis(1, cells), power_law_axis(2, cells)
    mesh = Blocks(x, y, Axis(0, 1, 1), hot=wall("-x"), cold=wall("+x"), topAndBottom=wall("-y", "+y"),
                  frontAndBack=wall("-z", "+z")._replace(type="empty"))
    return Case.tutorial(name).set_blocks(mesh)


def wall_gradient(case, patch, name="T", time=None):
    """The outward normal gradient at each face of a patch that holds values, and their areas."""
    mesh, field = case.mesh, case.field(name, time)
    faces = mesh.patches[patch]
    cells = mesh.owner[faces]
    areas = np.linalg.norm(mesh.face_areas[faces], axis=1)
    offsets = mesh.face_centres[faces] - mesh.centres[cells]
    distances = (offsets * mesh.face_areas[faces]).sum(axis=1) / areas
    return (field.patch(patch) - field.cells[cells]) / distances, areas


def mean_gradient(case, patch):
    """Of T, into the wall: positive where the wall heats the fluid."""
    gradients, areas = wall_gradient(case, patch)
    return np.average(gradients, weights=areas)
