"""Boundaries that open into a reservoir or a free stream."""

import numpy as np

from support import Axis, Blocks, Case, TestCase, fixed, patch, rms, wall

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
