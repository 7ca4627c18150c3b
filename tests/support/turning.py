"""Flows in rotating frames, with their exact solutions."""

import numpy as np

from . import flows, structured
from .blocks import Axis, Blocks, patch, wall
from .case import Case, fixed
from .results import add_functions, numbers

VELOCITY, PRESSURE = "[0 1 -1 0 0 0 0]", "[0 2 -2 0 0 0 0]"
ZONES = "constant/MRFProperties"
ABOUT_Z = {"origin": (0, 0, 0), "axis": (0, 0, 1)}


def annulus(cells: int, nu: float = 0.1, **conditions: dict | str) -> Case:
    """Between the walls `inner` and `outer`, of radii 1 and 2, with `cells` across the gap."""
    case = flows.cavity(2, nu)
    case.file("blockMeshDict").unlink()
    around = np.exp(2j * np.pi * (np.arange(8 * cells + 1) % (8 * cells)) / (8 * cells))
    sides = {"inner": ("wall", lambda x, y: np.hypot(x, y) < 1.5), "outer": ("wall", lambda *_: True)}
    structured.write_mesh(case, np.outer(np.linspace(1, 2, cells + 1), around), sides)
    case._patches["frontAndBack"] = "empty"
    return case.write_field("U", VELOCITY, (0, 0, 0), conditions, "noSlip").write_field("p", PRESSURE, 0)


def couette_error(case: Case, omega: float = 1) -> float:
    """The largest error in U, where the inner wall turns."""
    x, y, _ = case.mesh.centres.T
    exact = omega * (4 / (x * x + y * y) - 1) / 3 * np.array([-y, x, 0 * x])
    return np.abs(case.field("U").cells - exact.T).max()


def couette_torque(nu: float = 0.1, omega: float = 1) -> float:
    return -16 / 3 * np.pi * nu * omega


def with_torque(case: Case, patch: str = "inner") -> Case:
    return add_functions(case, f"torque {{ type forces; patches ({patch}); rho rhoInf; rhoInf 1; CofR (0 0 0); }}")


def torque(case: Case) -> float:
    return numbers(case, "torque", "moment.dat")[-1, 3]


def in_single_frame(case: Case, omega: float) -> Case:
    """The case's U becomes Urel, in a frame that turns about z."""
    case.file("0/U").rename(case.file("0/Urel"))
    for name in ("fvSchemes", "fvSolution"):
        text = case.file(name).read_text()
        case.file(name).write_text(text.replace("phi,U)", "phi,Urel)").replace("    U\n", "    Urel\n"))
    return case.write("constant/SRFProperties", {"SRFModel": "rpm", **ABOUT_Z, "rpmCoeffs": {"rpm": omega * 30 / np.pi}})


def ekman_layer(cells: int) -> Case:
    """A plate slides at unit speed under a deep fluid that turns with the frame. The layer's
    thickness is 1. The sides of one column of cells have the centrifugal pressure."""
    mesh = Blocks(Axis(-1, 1, 1), Axis(-1, 1, 1), Axis(0, 12, cells, 8), plate=wall("-z"), top=wall("+z"), sides=patch())
    U = {"plate": fixed((1, 0, 0)), "sides": "zeroGradient"}
    return in_single_frame(Case.laminar(mesh, 1, U=U, p={"sides": fixed(0.5)}), 1)
