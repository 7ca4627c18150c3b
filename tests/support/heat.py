"""Cases with a temperature, and the heat flows of their results."""

import numpy as np

from .blocks import Axis, Blocks, patch, wall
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
    """Faces at (i/n)^power of the way from each end to the middle. The widths are binary
    fractions that add up exactly, since blockMesh aborts if rounding takes their sum past 1."""
    half = np.diff(np.round(np.linspace(0, 1, cells // 2 + 1) ** power * 2**40)).astype(int)
    return Axis(0, length, cells, "(" + " ".join(f"({w} 1 1)" for w in [*half, *half[::-1]]) + ")")


def asako(name, cells):
    """One of the two tutorials of Asako and Faghri's cavity, on another of their grids."""
    x, y = power_law_axis(1, cells), power_law_axis(2, cells)
    mesh = Blocks(
        x,
        y,
        Axis(0, 1, 1),
        hot=wall("-x"),
        cold=wall("+x"),
        topAndBottom=wall("-y", "+y"),
        frontAndBack=patch(type="empty"),
    )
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


def tube(cells, grading=1, length=1):
    """One cell across, between slip walls, from the patch `start` to the patch `end`."""
    x, y = Axis(0, length, cells, grading), Axis(0, 1, 1)
    return Blocks(x, y, start=patch("-x"), end=patch("+x"), sides=patch(type="symmetry"))


def burke_schumann(cells, peclet=20):
    """Fuel within r = 1/4 and air around it enter a tube of unit radius at the same speed. All
    species weigh alike and the heat is slight, so the flow stays uniform, as the theory assumes.
    The flame is at f = 0.2, and there T has risen by 0.002 K."""
    mesh = Blocks(
        Axis(0, 6, 3 * cells, 10),
        Axis(0, 0.25, cells // 2).to(1, cells // 2, 4),
        wedge=1,
        fuel=patch("-x", where=lambda x, y, z: y < 0.25),
        air=patch("-x"),
        outlet=patch("+x"),
        tube=wall("+y"),
    )
    inflow = fixed((1, 0, 0))
    U = {"fuel": inflow, "air": inflow, "outlet": "zeroGradient", "tube": "slip"}
    T = {"fuel": fixed(300), "air": fixed(300)}
    p = {"outlet": fixed(1e5)}
    case = variable_density(
        mesh,
        300,
        T,
        "incompressiblePerfectGas",
        1 / peclet,
        1,
        (0, 0, 0),
        U,
        p,
        tolerance=1e-6,
        pRef=GAS_CONSTANT * 10,
    )
    case.write_field("f", "[0 0 0 0 0 0 0]", 0, {"fuel": fixed(1), "air": fixed(0)})
    case.set("fvSolution", "SIMPLE/residualControl", {"f": 1e-8, "h": 1e-6})
    reaction = {
        "heatOfReaction": 10.045,
        "fuel": {"name": "F", "molWeight": 30, "massFraction": 1},
        "oxidant": {"name": "O", "molWeight": 30, "moles": 1, "massFraction": 0.25},
        "products": {"P": {"molWeight": 30, "moles": 2}},
        "inert": {"name": "N", "molWeight": 30},
    }
    properties = "constant/thermophysicalProperties"
    return case.set(properties, "thermoType/mixture", "diffusionFlame").set(
        properties, "reaction", reaction
    )


def _bessel(order, x):
    angles = (np.arange(400) + 0.5) * np.pi / 400
    return np.cos(order * angles - np.multiply.outer(x, np.sin(angles))).mean(axis=-1)


def burke_schumann_series(x, r, peclet=20, terms=40):
    """Burke and Schumann's (1928) mixture fraction for that case, with axial diffusion."""
    roots = (np.arange(1, terms + 1) + 0.25) * np.pi
    for _ in range(5):  # Newton's method for the zeros of J1
        roots -= _bessel(1, roots) / (_bessel(0, roots) - _bessel(1, roots) / roots)
    weights = 2 * 0.25 * _bessel(1, 0.25 * roots) / (roots * _bessel(0, roots) ** 2)
    decay = peclet / 2 - np.sqrt(peclet**2 / 4 + roots**2)
    radii, where = np.unique(np.round(r, 9), return_inverse=True)
    modes = _bessel(0, np.outer(radii, roots))[where] * np.exp(np.outer(x, decay))
    return 0.25**2 + modes @ weights


def iterations(case):
    """The rows of variableDensityCavity's table of iterations, with columns by name."""
    return np.genfromtxt(case.path / "postProcessing/residuals/0/iterations.dat", names=True)


def mass_above(case, time, line):
    above = case.mesh.centres[:, 1] > line
    return (case.field("rho", time).cells * case.mesh.volumes)[above].sum()


def flux_across(case, time, line):
    """The upward mass flux of each face at y = line, from the hot wall to the cold."""
    mesh = case.mesh
    inner = len(mesh.neighbour)
    faces = np.flatnonzero(np.abs(mesh.face_centres[:inner, 1] - line) < 1e-6)
    faces = faces[np.argsort(mesh.face_centres[faces, 0])]
    return case.field("phi", time).cells[faces] * np.sign(mesh.face_areas[faces, 1])


def example(name, edit=lambda case: None):
    """One of OpenFOAM's heat-transfer examples, after the set-up steps of its Allrun."""
    case = Case.example("heatTransfer/" + name)
    case.set("controlDict", "writeFormat", "ascii")
    if (case.path / "0.orig").exists():
        (case.path / "0.orig").rename(case.path / "0")
    if case.file("0/T.orig").exists():
        case.file("0/T.orig").rename(case.file("0/T"))
    edit(case)
    case.execute("blockMesh")
    if case.file("setFieldsDict").exists():
        case.execute("setFields")
    return case


MOLAR_MASSES = {"CH4": 16.043, "O2": 31.998, "CO2": 44.009, "H2O": 18.015, "N2": 28.014}
ADIABATIC_FLAME = 300 + 50e6 / 1400 / (1 + 2 * 31.998 / 16.043 / 0.233)


def furnace_balances(case):
    """Of each element and of enthalpy in the furnace tutorials, the net outflow over the inflow.
    It counts diffusion through the inlets, where the gas is at 300 K."""
    molar = {s: 1 / weight for s, weight in MOLAR_MASSES.items()}
    contents = {
        "carbon": {"CH4": molar["CH4"], "CO2": molar["CO2"]},
        "hydrogen": {"CH4": 4 * molar["CH4"], "H2O": 2 * molar["H2O"]},
        "oxygen": {"O2": 2 * molar["O2"], "CO2": 2 * molar["CO2"], "H2O": molar["H2O"]},
        "nitrogen": {"N2": 2 * molar["N2"]},
        "enthalpy": {"CH4": 50e6, "T": 1400},
    }
    # The solver takes the wedge as a true sector, whose faces are a little larger than flat ones.
    sector = np.radians(5) / np.sin(np.radians(5))
    diffusivity = sector * 1.458e-6 * 300**1.5 / 410.4 / 0.7
    phi, mesh = case.field("phi"), case.mesh

    def outflow(name, side):
        if side == "outlet":
            return phi.patch(side) @ case.field(name).cells[mesh.owner[mesh.patches[side]]]
        gradients, areas = wall_gradient(case, side, name)
        return phi.patch(side) @ case.field(name).patch(side) - diffusivity * gradients @ areas

    sides = ("fuel", "primaryAir", "filmAir", "outlet")
    flows = {name: np.array([outflow(name, side) for side in sides]) for name in (*molar, "T")}
    totals = {
        key: sum(n * flows[name] for name, n in parts.items()) for key, parts in contents.items()
    }
    return {key: total.sum() / total[-1] for key, total in totals.items()}
