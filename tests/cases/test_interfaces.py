"""Non-conformal interfaces at rest, against Couette's flow and against conformal meshes."""

import numpy as np
from support import fixed, moving, orders, reshape
from support.moving import TURNING_WALL, Ring, interface, split_annulus
from support.turning import ABOUT_Z, ZONES, annulus, couette_error, couette_torque, torque, with_torque
from test_frames import solved
from test_parallel import ParallelCase


def through_rings(layers=(1, 1)):
    """Fluid leaves the inner wall unevenly, and crosses the interface."""
    source = {"type": "exprFixedValue", "valueExpr": '"vector(pos().x() + 0.5, pos().y(), 0)"'}
    case = split_annulus(0.5 if layers[0] > 1 else 1, layers, source)
    return case.set("0/U", "boundaryField/outer", {"type": "zeroGradient"}).set("0/p", "boundaryField/outer", fixed(0))


def sector(cells):
    """A quarter of the annulus, whose cuts are rotational cyclicAMI patches."""
    cuts = interface("innerStart", "innerEnd", transform="rotational", rotationAxis=(0, 0, 1), rotationCentre=(0, 0, 0))
    return moving.rings([Ring("inner", "outer", (1, 2), cells, 2 * cells)], cuts, 0.1, {"inner": TURNING_WALL}, turn=0.25)


def periodic_channel(cells):
    """Driven by its lid, and graded the opposite way at its two ends."""
    case = moving.flows.cavity(2, 1)
    case.write("blockMeshDict", f"""vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1));
        blocks (hex (0 1 2 3 4 5 6 7) ({cells} {cells} 1) edgeGrading (1 1 1 1 1.5 0.7 0.7 1.5 1 1 1 1));
        boundary (left {{ type cyclicAMI; neighbourPatch right; transform translational; separationVector (1 0 0); faces ((0 4 7 3)); }}
                  right {{ type cyclicAMI; neighbourPatch left; transform translational; separationVector (-1 0 0); faces ((1 2 6 5)); }}
                  lid {{ type wall; faces ((3 7 6 2)); }} floor {{ type wall; faces ((0 1 5 4)); }}
                  ends {{ type empty; faces ((0 3 2 1) (4 5 6 7)); }});""")
    case._patches = {"left": "cyclicAMI", "right": "cyclicAMI", "lid": "wall", "floor": "wall", "ends": "empty"}
    return case.write_field("U", moving.VELOCITY, (0, 0, 0), {"lid": fixed((1, 0, 0))}, "noSlip").write_field("p", moving.PRESSURE, 0)


class Interfaces(ParallelCase):
    def test_couette_flow_across_64_faces_against_90(self):
        cases = [solved(with_torque(split_annulus(fineness))) for fineness in (1, 2)]
        self.assertOrder([couette_error(case) for case in cases], 2, 0.25)
        conformal = solved(with_torque(annulus(16, inner=TURNING_WALL)))
        self.assertClose(couette_error(cases[1]) / couette_error(conformal), 1, 0.01)
        self.assertClose(torque(cases[1]) / couette_torque(), 1, 0.001)

    def test_in_three_dimensions_as_in_two(self):
        plane, solid = (solved(with_torque(split_annulus(1, layers))) for layers in ((1, 1), (2, 3)))
        self.assertClose(couette_error(solid) / couette_error(plane), 1, 0.1)
        self.assertClose(torque(solid) / torque(plane), 1, 1e-3)

    def test_with_a_frame_on_one_side(self):
        case = split_annulus(2, inner={"type": "noSlip"}).write(ZONES, {"rotor": {"cellZone": "rotor", **ABOUT_Z, "omega": 1}})
        self.assertClose(couette_error(solved(case)) / couette_error(solved(split_annulus(2))), 1, 0.01)

    def test_what_leaves_one_side_enters_the_other(self):
        for layers in ((1, 1), (2, 3)):
            with self.subTest(layers):
                case = through_rings(layers)
                case.solve()
                inner, rim, bore, outer = (case.field("phi").patch(name).sum() for name in ("inner", "rim", "bore", "outer"))
                self.assertClose(rim / (2 * np.pi), 1, 0.02)
                self.assertClose(rim + bore, 0, 1e-12)
                self.assertClose([inner + rim, bore + outer], 0, 1e-6)

    def test_a_rotational_pair(self):
        self.assertOrder([couette_error(solved(sector(cells))) for cells in (8, 16)], 2, 0.25)

    def test_a_translational_pair(self):
        errors = []
        for cells in (8, 16):
            case = solved(periodic_channel(cells))
            errors.append(np.abs(case.field("U").cells - case.mesh.centres[:, [1]] * (1, 0, 0)).mean())
        self.assertLess(errors[1], 3e-4)
        self.assertGreater(orders(errors)[0], 1.7)

    def test_a_couple_of_openfoam_org(self):
        """createNonConformalCouples adds patches without faces, which name the originals."""
        start = split_annulus()
        start.mesh
        case = start.copy()
        boundary = reshape.patches_of(case)
        end = {"nFaces": 0, "startFace": len(case.mesh.owner)}
        for name, other in ("rim", "bore"), ("bore", "rim"):
            boundary[name] = {"type": "patch", **{key: boundary[name][key] for key in end}}
            boundary["on_" + name] = {"type": "nonConformalCyclic", **end, "neighbourPatch": "on_" + other, "originalPatch": name}
            boundary["on_" + name] |= {"inGroups": "List<word> 1(nonConformalCyclic)", "matchTolerance": 0.0001, "transformType": "none"}
            boundary["error_" + name] = {"type": "nonConformalError", **end, "originalPatch": name}
            for field, usual in ("0/U", fixed((0, 0, 0), "movingWallSlipVelocity")), ("0/p", {"type": "zeroGradient"}):
                case.update(field, "boundaryField", **{name: usual, "on_" + name: {"type": "nonConformalCyclic"}, "error_" + name: {"type": "nonConformalError"}})
        reshape.write_patches(case, boundary)
        self.assertSameFlow(solved(case), solved(start), 1e-9)

    def test_ranks(self):
        self.assertAgrees(through_rings(), (2, 3))
        self.assertAgrees(sector(8), (2,))

    def test_sides_that_do_not_cover_each_other(self):
        case = split_annulus(turn=0.5)
        case.mesh
        case.replace("constant/polyMesh/boundary", "unknown", "rotational; rotationAxis (0 0 1); rotationCentre (0 0 0); rotationAngle 30")
        self.assertRefused(case, "polyMesh/boundary:", "is not covered by", "near (")
