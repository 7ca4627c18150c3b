"""Cases with non-conformal interfaces, and with meshes that move."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from . import flows
from .blocks import Axis, Blocks, patch
from .case import Case, fixed
from .dictionary import format_entries, format_value
from .results import add_functions
from .turning import ABOUT_Z, PRESSURE, VELOCITY

MOTION = "constant/dynamicMeshDict"
TURNING_WALL = {"type": "rotatingWallVelocity", **ABOUT_Z, "omega": 1}
MOVING_WALL = fixed((0, 0, 0), "movingWallVelocity")


class Ring(NamedTuple):
    """It lies between the patches `inside` and `outside`, and its cells are the zone `zone`."""

    inside: str
    outside: str
    radii: tuple[float, float]
    across: int
    around: int
    layers: int = 1
    grading: float = 1
    zone: str = ""


def interface(first: str, second: str, **more: object) -> dict[str, dict]:
    return {a: {"type": "cyclicAMI", "neighbourPatch": b, **more} for a, b in ((first, second), (second, first))}


def rings(parts: Sequence[Ring], types: Mapping[str, dict], nu: float, U: dict, p: dict | None = None, turn: float = 1) -> Case:
    """Rings about z, of unit height, that share no point. With less than a whole `turn`, a
    ring's cuts are the patches <inside>Start and <inside>End. Patches without `types` are walls."""
    vertices, blocks, edges, faces = [], [], [], {}

    def place(radius: float, share: float, z: float) -> tuple[float, float, float]:
        return radius * np.cos(2 * np.pi * turn * share), radius * np.sin(2 * np.pi * turn * share), z

    for ring in parts:
        count, first = next(n for n in (4, 5, 3) if ring.around % n == 0), len(vertices)
        spokes = count + (turn < 1)
        vertices += [place(r, n / count, z) for n in range(spokes) for z in (0, 1) for r in ring.radii]
        for n in range(count):
            a, b = first + 4 * n, first + 4 * ((n + 1) % spokes)
            cells = (ring.across, ring.around // count, ring.layers)
            corners = (a, a + 1, b + 1, b, a + 2, a + 3, b + 3, b + 2)
            blocks.append(f"hex {format_value(corners)} {ring.zone} {format_value(cells)} simpleGrading ({ring.grading} 1 1)")
            edges += [f"arc {a + k} {b + k} {format_value(place(ring.radii[k % 2], (n + 0.5) / count, k // 2))}" for k in range(4)]
            faces.setdefault(ring.inside, []).append((a, a + 2, b + 2, b))
            faces.setdefault(ring.outside, []).append((a + 1, b + 1, b + 3, a + 3))
            faces.setdefault("ends", []).extend([(a, b, b + 1, a + 1), (a + 2, a + 3, b + 3, b + 2)])
        if turn < 1:
            faces[ring.inside + "Start"] = [(first, first + 1, first + 3, first + 2)]
            faces[ring.inside + "End"] = [(b, b + 2, b + 3, b + 1)]
    types = {"ends": {"type": "empty" if parts[0].layers == 1 else "symmetry"}, **types}
    boundary = {name: {**types.get(name, {"type": "wall"}), "faces": own} for name, own in faces.items()}
    case = flows.cavity(2, nu)
    case.write("blockMeshDict", {"vertices": vertices, "blocks": blocks, "edges": edges, "boundary": f"(\n{format_entries(boundary)})"})
    case._patches = {name: entry["type"] for name, entry in boundary.items()}
    return case.write_field("U", VELOCITY, (0, 0, 0), U, "noSlip").write_field("p", PRESSURE, 0, p)


def split_annulus(fineness: float = 1, layers: tuple[int, int] = (1, 1), inner: dict = TURNING_WALL, **options: float) -> Case:
    """That of `turning.annulus`, with 64 faces against 90 half way across."""
    across, around = round(4 * fineness), [round(faces * fineness) for faces in (64, 90)]
    parts = [Ring("inner", "rim", (1, 1.5), across, around[0], layers[0], zone="rotor"), Ring("bore", "outer", (1.5, 2), across, around[1], layers[1])]
    return rings(parts, interface("rim", "bore"), 0.1, {"inner": inner}, **options)


def turned(case: Case, omega: float | str = 1, zone: str = "rotor") -> Case:
    motion = {"motionSolver": "solidBody", "cellZone": zone, "solidBodyMotionFunction": "rotatingMotion"}
    return case.write(MOTION, {"dynamicFvMesh": "dynamicMotionSolverFvMesh", **motion, **ABOUT_Z, "omega": omega})


def deformed(case: Case, **conditions: dict | str) -> Case:
    """The points of the other patches stay."""
    case.write_field("pointDisplacement", "[0 1 0 0 0 0 0]", (0, 0, 0), {
        name: fixed((0, 0, 0)) for name, kind in case._patches.items() if kind in ("patch", "wall")
    } | conditions)
    case.replace("0/pointDisplacement", "volVectorField", "pointVectorField")
    return case.write(MOTION, "dynamicFvMesh dynamicMotionSolverFvMesh; motionSolver displacementLaplacian; diffusivity uniform;")


def shaken(amplitude: tuple[float, float, float], omega: float = 2 * np.pi) -> dict:
    return {**fixed((0, 0, 0), "oscillatingDisplacement"), "amplitude": amplitude, "omega": omega}


def stream_through_box(dimensions: int, stream: tuple[float, float, float]) -> Case:
    """A uniform stream, whose boundary at y = 1 is the patch `top`."""
    mesh = Blocks(*[Axis(0, 1, 6, 1.5)] * dimensions, outlet=patch("+x"), top=patch("+y"), rest=patch())
    U = {"rest": fixed(stream), "top": fixed(stream), "outlet": "zeroGradient"}
    return Case.laminar(mesh, 0.01, U, {"outlet": fixed(0)}).set("0/U", "internalField", fixed(stream)["value"])


def cylinder_on_spring(density_ratio: float, nu: float, cells: int = 16, layers: int = 1) -> Case:
    """Of radius 1 and in a casing of radius 4. It starts with a small speed along y. The spring's
    stiffness is π."""
    case = rings([Ring("cylinder", "casing", (1, 4), cells, 4 * cells, layers, grading=6)], {}, nu, {"cylinder": MOVING_WALL, "casing": "slip"})
    deformed(case, cylinder=fixed((0, 0, 0), "calculated"))
    case.write(MOTION, f"""dynamicFvMesh dynamicMotionSolverFvMesh; motionSolver sixDoFRigidBodyMotion;
        patches (cylinder); innerDistance 0.2; outerDistance 2.5; rho rhoInf; rhoInf 1;
        mass {np.pi * density_ratio}; centreOfMass (0 0 0.5); momentOfInertia (1 1 1); velocity (0 0.01 0);
        constraints {{ rail {{ sixDoFRigidBodyMotionConstraint line; direction (0 1 0); }}
                      upright {{ sixDoFRigidBodyMotionConstraint orientation; }} }}
        restraints {{ spring {{ sixDoFRigidBodyMotionRestraint linearSpring; anchor (0 -5 0.5);
            refAttachmentPt (0 0 0.5); stiffness {np.pi}; damping 0; restLength 5; }} }}""")
    return case


def with_body_state(case: Case) -> Case:
    return add_functions(case, "body { type sixDoFRigidBodyState; }")
