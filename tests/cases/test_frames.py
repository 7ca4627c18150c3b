"""Rotating frames, against the exact flows of Couette and of Ekman."""

import numpy as np
from support import ALGORITHMS, Axis, Blocks, Case, fixed, flows, orders, parallel, patch, turning, wall
from support.turning import ABOUT_Z, ZONES, annulus, couette_error, couette_torque, torque, with_torque
from test_parallel import ParallelCase
from test_sources import add_zone


def stirred(cells, radius=1.5, omega=1, rotor=None, **options):
    case = add_zone(annulus(cells, **options), lambda x, y, z: np.hypot(x, y) < radius)
    settings = {"cellZone": "part", **ABOUT_Z, "omega": omega, "nonRotatingPatches": "(outer)"}
    return case.write(ZONES, {"rotor": settings | (rotor or {})})


def solved(case, solver="simpleC"):
    result = case.solve(solver)
    assert "arning" not in result.stdout + result.stderr, result
    return case


class Zones(ParallelCase):
    def test_couette_flow_whatever_the_zones_radius(self):
        for radius in (1.25, 1.75, 3):
            with self.subTest(radius):
                cases = [solved(with_torque(stirred(cells, radius))) for cells in (8, 16)]
                self.assertOrder([couette_error(case) for case in cases], 2, 0.25)
                self.assertGreater(orders([abs(torque(case) - couette_torque()) for case in cases])[0], 1.9)
                self.assertClose(torque(cases[1]) / couette_torque(), 1, 0.005)

    def test_the_answer_does_not_depend_on_the_path(self):
        start = stirred(8)
        reference = solved(start.copy().set("fvSolution", "acceleration", "none"))
        for solver in ALGORITHMS:
            with self.subTest(solver):
                self.assertSameFlow(solved(start.copy(), solver), reference, 1e-5)

    def test_coarse_levels_feel_the_frame(self):
        case = stirred(24, nu=0.02)
        result = case.solve()
        self.assertIn("multigrid on", result.stdout)
        self.assertLess(result.iterations, 30)
        turned = annulus(24, nu=0.02, inner={"type": "rotatingWallVelocity", **ABOUT_Z, "omega": 1})
        self.assertSameFlow(case, solved(turned), 1e-3)

    def test_only_the_walls_that_say_so_turn(self):
        case = stirred(8, 3, inner="MRFnoSlip").remove(ZONES, "rotor/nonRotatingPatches")
        case.remove(ZONES, "rotor/omega").set(ZONES, "rotor/rpm", 30 / np.pi)
        self.assertSameFlow(solved(case), solved(stirred(8, 3)), 1e-6)

    def test_a_spin_up_in_time_across_a_restart(self):
        """The same as with a wall that turns, and no frame."""
        ramp = "table ((0 0) (0.5 1))"
        turned = annulus(12, inner={"type": "rotatingWallVelocity", **ABOUT_Z, "omega": ramp}).transient(1, 0.02)
        whole, half = (stirred(12, omega=ramp).transient(end, 0.02) for end in (1, 0.4))
        for case in (turned, whole, half):
            case.solve("piso")
        self.assertClose(whole.field("U").cells, turned.field("U").cells, 0.003)
        half.update("controlDict", endTime=1, writeInterval=50).solve("piso")
        self.assertSameFlow(half, whole, 1e-7)

    def test_a_free_stream_turns_against_the_zone(self):
        """Nothing disturbs it, so it needs no pressure. The frame speeds up, and has turned by 0.75."""
        U = fixed((1, 0, 0.5), "MRFFreestreamVelocity", freestreamValue="uniform (1 0 0.5)", freestreamValue0="(1 0 0.5)")
        p = fixed(0, "freestreamPressure", freestreamValue="uniform 0")
        mesh = Blocks(Axis(-1, 1, 8), Axis(-1, 1, 8), Axis(0, 1, 3), cyclic="z", far=patch())
        case = add_zone(Case.laminar(mesh, 0.1, {"far": U}, {"far": p}), lambda x, y, z: x < 2).transient(1, 0.01)
        case.set("0/U", "internalField", "uniform (1 0 0.5)")
        self.assertRefused(case, "0/U:", "has none", solver="piso")
        case.write(ZONES, {"rotor": {"cellZone": "part", **ABOUT_Z, "omega": "table ((0 0.5) (1 1))"}})
        self.assertAgrees(case, (2,), "piso")
        solved(case, "piso")
        self.assertClose(case.field("U").cells, (np.cos(0.75), -np.sin(0.75), 0.5), 0.002)
        self.assertClose(case.field("p").cells, 0, 0.005)

    def test_a_wedge(self):
        mesh = Blocks(Axis(0, 1, 2), Axis(1, 2, 16), wedge=1, cyclic="x", inner=wall("-y"), outer=wall("+y"))
        case = add_zone(Case.laminar(mesh, 0.1), lambda x, y, z: y < 1.5)
        solved(case.write(ZONES, {"rotor": {"cellZone": "part", "origin": (0, 0, 0), "axis": (1, 0, 0), "omega": 1}}))
        r = case.mesh.centres[:, 1]
        self.assertClose(case.field("U").cells[:, 2], (4 / r - r) / 3, 0.003)

    def test_ranks(self):
        self.assertAgrees(stirred(8), (2, 3))

    def test_a_zone_that_is_not_round(self):
        result = stirred(8, rotor={"origin": (0.5, 0, 0)}).execute("simpleC", "-check")
        self.assertRegex(result.stdout + result.stderr, r"MRFProperties:\d+: rotor is no body of revolution.* near \(")

    def test_bad_settings(self):
        self.assertRefused(stirred(4, rotor={"axis": (1, 0, 0)}), "MRFProperties:", "normal to the plane")
        self.assertRefused(stirred(4, rotor={"cellZone": "none"}), "MRFProperties:", "none")
        self.assertRefused(annulus(4, inner="MRFnoSlip"), "0/U:", "has none")
        rotor = {"cellZone": "part", **ABOUT_Z, "omega": 1}
        self.assertRefused(stirred(4).set(ZONES, "other", rotor), "MRFProperties:", "overlap")
        duct = add_zone(flows.channel(4), lambda x, y, z: x < 1).write(ZONES, {"rotor": rotor})
        self.assertRefused(duct, "0/U:", "nonRotatingPatches")


class SingleFrame(ParallelCase):
    def couette(self, cells):
        return turning.in_single_frame(annulus(cells, outer={"type": "SRFWallVelocity"}), 1)

    def test_couette_flow(self):
        cases = [solved(with_torque(self.couette(cells))) for cells in (8, 16)]
        self.assertOrder([couette_error(case) for case in cases], 2, 0.25)
        self.assertClose(torque(cases[1]) / couette_torque(), 1, 0.005)

    def test_ekman_layer(self):
        """In the plane the velocity is exp(-(1 + i) z)."""
        errors = []
        for cells in (24, 48):
            case = turning.ekman_layer(cells)
            case.solve()
            u, v, _ = case.field("Urel").cells.T
            errors.append(np.abs(u + 1j * v - np.exp(-(1 + 1j) * case.mesh.centres[:, 2])).max())
        self.assertOrder(errors, 2, 0.25)
        self.assertLess(errors[1], 0.004)

    def open_to_a_stream(self):
        stream = {"type": "SRFFreestreamVelocity", "UInf": (1, 0, 0)}
        return turning.in_single_frame(annulus(6, outer=stream), 1).transient(0.01, 0.01)

    def test_a_free_stream_keeps_its_inflow_while_the_outflow_is_made_up(self):
        case = self.open_to_a_stream()
        case.solve("piso")
        wanted = case.mesh.face_areas[case.mesh.patches["outer"]] @ (np.cos(0.01), np.sin(0.01), 0)
        flux = case.field("phi").patch("outer")
        self.assertClose(flux[wanted < 0], wanted[wanted < 0], 1e-3 * wanted.max())
        self.assertClose(flux.sum(), 0, 1e-6 * wanted.max())

    def test_pressure_conditions_that_ask_what_the_velocity_has(self):
        for condition in fixed(0, "outletInlet", outletValue="uniform 0"), {"type": "freestreamPressure"}:
            self.assertRefused(self.open_to_a_stream().set("0/p", "boundaryField/outer", condition), "0/p:", "freestream", solver="piso")
        self.open_to_a_stream().set("0/p", "boundaryField/outer", fixed(0, "totalPressure", p0="uniform 0")).solve("piso")

    def test_ranks_and_a_restart(self):
        self.assertAgrees(self.couette(8), (2,))
        whole, half = (self.couette(6).transient(end, 0.02) for end in (0.4, 0.2))
        whole.solve("piso")
        half.solve("piso")
        parallel.solve(half.update("controlDict", endTime=0.4, writeInterval=20), 2, "piso")
        self.assertSameFlow(half, whole, 1e-6)
