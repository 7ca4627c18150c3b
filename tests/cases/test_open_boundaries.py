"""Boundaries that open into a reservoir or a free stream."""

import numpy as np

from support import Axis, Blocks, Case, TestCase, fixed, parallel, patch, rms, wall

TOTAL = fixed(0, "totalPressure", p0="uniform 2")
OPEN = fixed((0, 0, 0), "pressureInletOutletVelocity")


def channel(nu, U, p, walls="noSlip"):
    sides = {"low": patch("-x"), "high": patch("+x"), "walls": wall()}
    blocks = Blocks(Axis(0, 2, 24), Axis(0, 1, 12), **sides)
    return Case.laminar(blocks, nu, U={"high": OPEN, "walls": walls} | U, p={"high": fixed(0)} | p)


def stream(velocity, body):
    blocks = Blocks(
        Axis(-10, -0.5, 12, 0.1).to(0.5, 6).to(10, 12, 10),
        Axis(-10, -0.5, 12, 0.1).to(0.5, 6).to(10, 12, 10),
        without=[(1, 1)] if body else [],
        body=wall(where=lambda x, y, z: max(abs(x), abs(y)) < 1),
        far=patch(),
    )
    U = fixed(velocity, "freestreamVelocity", freestreamValue=fixed(velocity)["value"])
    p = fixed(3, "freestreamPressure", freestreamValue="uniform 3")
    case = Case.laminar(blocks, 0.1, U={"far": U}, p={"far": p})
    case.set("0/p", "internalField", "uniform 3")
    return case.set("fvSchemes", "divSchemes/div(phi,U)", "bounded Gauss upwind")


class Reservoir(TestCase):
    def test_total_pressure_gives_bernoullis_speed(self):
        case = channel(0.1, {"low": OPEN}, {"low": TOTAL}, walls="slip")
        case.solve()
        self.assertClose(case.field("U").cells, (2, 0, 0), 1e-5)

    def test_an_outflow_has_the_total_pressure_itself(self):
        case = channel(0.5, {"low": OPEN}, {"low": TOTAL, "high": fixed(3)})
        case.solve()
        self.assertLess(case.field("U").cells[:, 0].max(), 0)
        self.assertClose(case.field("p").patch("low"), 2, 1e-12)

    def test_only_an_inflow_takes_the_tangential_velocity(self):
        given = OPEN | {"tangentialVelocity": "uniform (7 0.25 0)"}
        case = channel(0.1, {"low": given, "high": given}, {"low": TOTAL})
        case.solve()
        U, p = case.field("U"), case.field("p")
        self.assertClose(U.patch("low")[:, 1], 0.25, 1e-12)
        self.assertClose(U.patch("high")[:, 1], 0, 0.01)
        speeds = case.field("phi").patch("low") * 12
        self.assertClose(p.patch("low"), 2 - (speeds**2 + 0.25**2) / 2, 1e-6)

    def test_a_speed_along_the_normal(self):
        inlet = {"type": "surfaceNormalFixedValue", "refValue": "uniform -3", "ramp": 0.5}
        case = channel(0.1, {"low": inlet}, {}, walls="slip")
        case.solve()
        self.assertClose(case.field("U").cells, (1.5, 0, 0), 1e-6)

    def test_each_rank_takes_its_own_speeds_along_the_normal(self):
        speeds = np.linspace(1, 2, 24)
        sides = {"low": patch("-x"), "high": patch("+x"), "walls": wall()}
        inlet = {"type": "surfaceNormalFixedValue", "refValue": -speeds}
        blocks = Blocks(Axis(0, 0.3, 6), Axis(0, 1, 24), **sides)
        case = Case.laminar(blocks, 0.1, U={"low": inlet, "high": OPEN}, p={"high": fixed(0)})
        parallel.solve(case, 2)
        self.assertClose(case.field("U").patch("low")[:, 0], speeds, 1e-12)

    def test_a_total_pressure_that_rises_with_time(self):
        """Between slip walls, L dU/dt = p0 - U² / 2. This p0 makes U = t."""
        ramp = fixed(0, "uniformTotalPressure", p0="polynomial ((2 0) (0.5 2))")
        case = channel(0.1, {"low": OPEN}, {"low": ramp}, walls="slip").transient(1, 0.02)
        case.solve("simpleC")
        self.assertClose(case.field("U").cells, (1, 0, 0), 1e-3)

    def test_an_outlet_whose_share_nothing_sets_gets_a_warning(self):
        sides = {"low": patch("-x"), "high": patch("+x"), "side": patch("+y"), "walls": wall()}
        blocks = Blocks(Axis(0, 2, 4), Axis(0, 1, 4), **sides)
        for side, p, warns in (
            ("zeroGradient", {}, True),
            ("zeroGradient", {"high": fixed(0)}, True),
            ("zeroGradient", {"high": fixed(0), "side": fixed(0)}, False),
            ("slip", {}, False),
        ):
            with self.subTest(side=side, p=p):
                U = {"low": fixed((1, 0, 0)), "high": "zeroGradient", "side": side}
                message = Case.laminar(blocks, 0.1, U=U, p=p).execute("simpleC", "-check").stderr
                self.assertRegex(message, r'0/p:\d+: patch "side": .* divides' if warns else "^$")

    def test_compressible_total_pressure_is_refused(self):
        case = channel(0.1, {"low": OPEN}, {"low": TOTAL | {"psi": "thermo:psi"}})
        self.assertRefused(case, "0/p:", "psi")


class FreeStream(TestCase):
    def test_an_empty_domain_holds_the_stream(self):
        for velocity in (1, 0, 0), (0.8, -0.6, 0):
            case = stream(velocity, body=False)
            case.solve()
            self.assertClose(case.field("U").cells, velocity, 1e-5)
            self.assertClose(case.field("p").cells, 3, 1e-5)

    def test_flow_past_a_square_agrees_with_openfoam(self):
        case = stream((0.96, 0.28, 0), body=True)
        case.mesh
        peer = case.copy()
        case.solve()
        peer.solve("simpleFoam")
        self.assertLess(rms(case.field("U").cells - peer.field("U").cells), 0.03)

    def test_outlet_inlet_agrees_with_openfoam(self):
        case = stream((0.96, 0.28, 0), body=True).set("0/U", "boundaryField/far/type", "freestream")
        case.set("0/p", "boundaryField/far", fixed(3, "outletInlet", outletValue="uniform 3")).mesh
        peer = case.copy()
        peer.solve("simpleFoam")
        for arrangement, limit in ("staggered", 0.03), ("collocated", 0.01):
            with self.subTest(arrangement):
                ours = case.copy().set("fvSolution", "arrangement", arrangement)
                ours.solve()
                self.assertLess(rms(ours.field("U").cells - peer.field("U").cells), limit)
        self.assertRefused(case.set("0/U", "boundaryField/far/type", "zeroGradient"), "0/p:", "freestream")

    def test_outlet_inlet_fixes_a_scalar_only_where_the_flow_leaves(self):
        case = stream((1, 0, 0), body=False)
        case.write_field("s", "[]", 0, {"far": fixed(0, "outletInlet", outletValue="uniform 5")})
        case.set("controlDict", "functions/dye", {"type": "scalarTransport", "D": 1e-3})
        case.set("fvSchemes", "divSchemes/div(phi,s)", "Gauss upwind")
        case.set("0/U", "internalField", "uniform (1 0 0)").transient(0.1, 0.1, "Euler").solve("piso")
        x, values = case.mesh.face_centres[case.mesh.patches["far"], 0], case.field("s").patch("far")
        self.assertClose(values[x > 9.99], 5, 1e-12)
        self.assertClose(values[x < -9.99], 0, 0.01)
