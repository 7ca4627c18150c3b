"""Fans and porous baffles, in ducts whose flow is uniform and so known exactly."""

import numpy as np
from support import ALGORITHMS, Axis, Blocks, Case, fixed, patch, wall
from test_parallel import ParallelCase

CUT = """actions ({ name cut; type faceSet; action new; source boxToFace; box (1.99 -1 -1) (2.01 2 1); }
    { name cut; type faceZoneSet; action new; source setToFaceZone; faceSet cut; });"""
BAFFLE = """internalFacesOnly true; noFields true; baffles { pair { type faceZone; zoneName cut; patches {
    master { name before; type cyclic; neighbourPatch behind; } slave { name behind; type cyclic; neighbourPatch before; } } } }"""
PRESSURE = "[0 2 -2 0 0 0 0]"
STREAM = fixed((2, 0, 0))


def duct(jump, inlet=STREAM, p_inlet="zeroGradient", sides=patch(type="symmetry"), cells=2):
    """Of unit area, with the jump halfway along."""
    mesh = Blocks(Axis(0, 4, 16), Axis(0, 1, cells), inlet=patch("-x"), outlet=patch("+x"), sides=sides)
    case = Case.laminar(mesh, 0.1, U={"inlet": inlet, "outlet": fixed((0, 0, 0), "inletOutlet", inletValue="uniform (0 0 0)")})
    case.write("topoSetDict", CUT).write("createBafflesDict", BAFFLE)
    for step in ("blockMesh",), ("topoSet",), ("createBaffles", "-overwrite"):
        case.execute(*step)
    for side in ("before", "behind"):
        case.set("0/U", f"boundaryField/{side}", {"type": "cyclic"})
    jump = {"patchType": "cyclic", "jump": "uniform 0", "value": "uniform 0", **jump}
    return case.write_field("p", PRESSURE, 0, {"inlet": p_inlet, "outlet": fixed(0), "before": jump, "behind": jump})


def baffle(D, I):
    return {"type": "porousBafflePressure", "D": D, "I": I, "length": 0.5}


def rise(case):
    x, p = case.mesh.centres[:, 0], case.field("p").cells
    return p[x > 2].mean() - p[x < 2].mean()


class Jumps(ParallelCase):
    def assertUniform(self, case, speed, tolerance=1e-5):
        self.assertClose(case.field("U").cells, (speed, 0, 0), tolerance)

    def test_each_law_at_a_given_speed(self):
        curve = "table ((0 10) (4 2))"
        for jump, exact in (
            ({"type": "fixedJump", "jump": "uniform -3"}, -3),
            ({"type": "uniformJump", "jumpTable": "constant 5"}, 5),
            ({"type": "fan", "jumpTable": "polynomial ((9 0) (-1 2))"}, 5),
            ({"type": "fan", "jumpTable": curve, "mode": "volumeFlowRate"}, 6),
            ({"type": "fan", "jumpTable": "constant 1", "nonDimensional": "yes", "rpm": 60, "dm": 0.5}, np.pi**4 / 2),
            ({"type": "fanPressureJump", "fanCurve": curve, "reverse": "yes"}, -10),
            (baffle(30, 4), -0.5 * (30 * 0.1 * 2 + 4 * 2)),
        ):
            with self.subTest(jump):
                case = duct(jump)
                case.solve()
                self.assertUniform(case, 2)
                self.assertClose(rise(case), exact, 1e-4)

    def test_a_tight_baffle_sets_the_flow(self):
        """The pressure drop of 1e4 is all the baffle's: 500 u + 9500 u²."""
        total = fixed(1e4, "totalPressure", p0="uniform 10000.5")
        start = duct(baffle(1e4, 38000), fixed((0, 0, 0), "pressureInletOutletVelocity"), total)
        for solver in ALGORITHMS:
            with self.subTest(solver):
                case = start.copy()
                case.solve(solver)
                self.assertUniform(case, 1)

    def test_a_steep_fan_meets_the_pressure_against_it(self):
        case = duct({"type": "fan", "jumpTable": "table ((0 300) (3 0))"}, "zeroGradient", fixed(-100))
        case.solve()
        self.assertUniform(case, 2)

    def test_a_fan_at_the_inlet(self):
        """3 - u is the dynamic pressure u² / 2."""
        fan = {"type": "fanPressure", "direction": "in", "fanCurve": "table ((0 3) (3 0))", "p0": "uniform 0"}
        case = duct({"type": "fixedJump"}, "pressureInletOutletVelocity", fan)
        case.solve()
        self.assertUniform(case, np.sqrt(7) - 1)

    def test_a_start_in_time_across_a_restart(self):
        """4 du/dt = 8 - 8 u."""
        start = duct(baffle(160, 0), "zeroGradient", fixed(8))
        errors = []
        for step in (0.02, 0.01):
            case = start.copy().transient(0.6, step)
            case.solve("piso")
            errors.append(np.abs(case.field("U").cells[:, 0] - 1 + np.exp(-1.2)).max())
        self.assertOrder(errors, 2, 0.3)
        half = start.transient(0.3, 0.01)
        half.solve("piso")
        half.update("controlDict", endTime=0.6, writeInterval=60).solve("piso")
        self.assertSameFlow(half, case, 1e-7)

    def test_against_openfoam_and_on_ranks(self):
        start = duct(baffle(3, 0.3), sides=wall(), cells=12)
        self.assertAgrees(start, (2, 3))
        peer = start.copy()
        start.solve()
        peer.execute("simpleFoam")
        self.assertClose(rise(start) / rise(peer), 1, 0.005)
        apart = start.mesh.centres[:, 0] > 1  # The two treat the inlet's corners differently.
        self.assertClose(start.field("U").cells[apart], peer.field("U").cells[apart], 0.01)

    def test_a_periodic_box_takes_the_collocated_path(self):
        mesh = Blocks(Axis(0, 2, 4), Axis(0, 1, 32), cyclic="x", walls=wall())
        jump = {"type": "fixedJump", "patchType": "cyclic", "jump": "uniform -1.6"}
        case = Case.laminar(mesh, 0.1, p={"xLow": jump, "xHigh": jump})
        self.assertIn("because the pressure jumps", case.solve().stdout)
        y = case.mesh.centres[:, 1]
        self.assertClose(case.field("U").cells[:, 0], 4 * y * (1 - y), 0.002)

    def test_bad_settings(self):
        case = duct(baffle(1, 1))
        self.assertRefused(case.copy().set("0/p", "boundaryField/behind", {"type": "cyclic"}), "0/p:", "same condition")
        self.assertRefused(case.copy().set("0/p", "boundaryField/inlet", baffle(1, 1)), "0/p:", "pair of cyclic patches")
        self.assertRefused(case.set("0/U", "boundaryField/before", {"type": "fixedJump"}), "0/U:", "pressure")
