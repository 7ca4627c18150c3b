"""Each boundary condition, against an exact solution or an equivalent case."""

import itertools

import numpy as np

from support import Axis, Blocks, Case, TestCase, fixed, flows, on_lattice, patch, profile, wall

ALONG_X = (1, 0, 0)


def solved(case, solver="simpleC"):
    case.solve(solver)
    return case


def lattice(case, name):
    return on_lattice(case.mesh.centres, case.field(name).cells)[3]


def layer(top, bottom="noSlip"):
    """A layer of unit depth, periodic along x."""
    mesh = Blocks(Axis(0, 1, 3), Axis(0, 1, 8, 3), cyclic="x", top=wall("+y"), bottom=wall())
    return Case.laminar(mesh, 0.1, U={"top": top, "bottom": bottom}, tolerance=1e-9)


class Walls(TestCase):
    def check_shear(self, case, speed_at):
        case.solve()
        exact = np.outer(speed_at(case.mesh.centres[:, 1]), ALONG_X)
        self.assertClose(case.field("U").cells, exact, 1e-6)

    def test_moving_walls(self):
        for top in (
            fixed((2, 0, 0), "movingWallVelocity"),
            {"type": "translatingWallVelocity", "U": (2, 0, 0)},
            {"type": "uniformFixedValue", "uniformValue": "constant (2 0 0)"},
        ):
            with self.subTest(top["type"]):
                self.check_shear(layer(top, fixed((-1, 0, 0))), lambda y: 3 * y - 1)

    def test_fixed_gradient(self):
        case = layer({"type": "fixedGradient", "gradient": "uniform (2 0 0)"})
        self.check_shear(case, lambda y: 2 * y)
        self.assertClose(case.field("U").patch("top"), (2, 0, 0), 1e-6)

    def test_slip_exerts_no_drag(self):
        self.check_shear(layer("slip", fixed((2, 0, 0))), lambda y: 2 + 0 * y)

    def test_suction_through_a_wall(self):
        errors = []
        for cells in (16, 32, 64):
            mesh = Blocks(Axis(0, 1, 2), Axis(0, 1, cells), cyclic="x", a=patch("+y"), b=patch())
            case = Case.laminar(mesh, 0.25, U={"a": fixed((1, -1, 0)), "b": fixed((0, -1, 0))})
            exact = np.expm1(-4 * case.mesh.centres[:, 1]) / np.expm1(-4)
            errors.append(abs(solved(case).field("U").cells[:, 0] - exact).max())
        self.assertOrder(errors, 2)

    def test_a_symmetry_plane_stands_for_the_other_half(self):
        ends = {
            "inlet": patch("-x", where=lambda x, y, z: abs(y) < 0.5),
            "outlet": patch("+x"),
        }
        x = Axis(0, 6, 12, 3)
        whole = Blocks(x, Axis(-1, -0.5, 4).to(0.5, 8).to(1, 4), **ends, walls=wall())
        for scheme, kind in (
            ("linear", "symmetryPlane"),
            ("QUICK", "symmetry"),
            ("linearUpwind grad(U)", "patch"),
        ):
            with self.subTest(scheme):
                middle = patch("-y", type=kind)
                half = Blocks(x, Axis(0, 0.5, 4).to(1, 4), **ends, middle=middle, walls=wall())
                cases = [flows.through_flow(mesh, 0.02) for mesh in (whole, half)]
                if kind == "patch":
                    cases[1].set("0/U", "boundaryField/middle/type", "slip")
                for case in cases:
                    case.set("fvSchemes", "divSchemes/div(phi,U)", "Gauss " + scheme).solve()
                for name in ("U", "p"):
                    self.assertClose(lattice(cases[0], name)[:, 8:], lattice(cases[1], name), 1e-6)


class Inlets(TestCase):
    def test_a_list_of_values_equals_their_expression(self):
        expressed = solved(flows.channel(inlet=profile("vector(y*y, 0.1*y, 0)"), grading=2))
        y = expressed.mesh.face_centres[expressed.mesh.patches["inlet"], 1]
        values = np.transpose([y * y, 0.1 * y, 0 * y])
        self.assertClose(expressed.field("U").patch("inlet"), values, 1e-10)
        listed = solved(flows.channel(inlet=fixed(values), grading=2))
        self.assertSameFlow(listed, expressed, 1e-7)

    def test_flow_rate(self):
        plug = solved(flows.channel(inlet=fixed((0.7, 0, 0))))
        for rate in ({"volumetricFlowRate": 0.7}, {"massFlowRate": "constant 1.4", "rhoInlet": 2}):
            case = flows.channel(inlet=fixed((0, 0, 0), "flowRateInletVelocity", **rate))
            self.assertSameFlow(solved(case), plug, 1e-7)

    def test_inflow_follows_time(self):
        table = "table ((0 0) (1 2))"
        for inlet in (
            profile("vector(2*t, 0, 0)"),
            fixed((0, 0, 0), "flowRateInletVelocity", volumetricFlowRate=table),
            {"type": "uniformFixedValue", "uniformValue": "table ((0 (0 0 0)) (1 (2 0 0)))"},
        ):
            case = flows.channel(4, inlet=inlet).set("0/U", "boundaryField/walls/type", "slip")
            case.transient(0.3, 0.1).solve("simpleC")
            self.assertClose(case.field("U").cells, (0.6, 0, 0), 1e-6)
            self.assertClose(case.field("p").cells, 2 * (3 - case.mesh.centres[:, 0]), 1e-5)

    def test_pressure_follows_time(self):
        case = flows.channel(4, inlet="zeroGradient").set("0/U", "boundaryField/walls/type", "slip")
        case.set("0/p", "boundaryField/inlet", profile("3*sin(t)")).transient(1, 0.01)
        self.assertClose(solved(case, "piso").field("U").cells, (1 - np.cos(1), 0, 0), 2e-4)


class Outlets(TestCase):
    def test_developed_flow_leaves_undisturbed(self):
        for pressure in (fixed(0), {"type": "zeroGradient"}):
            with self.subTest(pressure["type"]):
                case = flows.channel(16, nu=0.2, length=8)
                case.set("0/p", "boundaryField/outlet", pressure).solve()
                u, p = lattice(case, "U")[:, :, 0, 0], lattice(case, "p")[:, :, 0]
                self.assertClose(u[-1], u[-8], 1e-6)
                y = (np.arange(16) + 0.5) / 16
                self.assertClose(u[-1], 6 * y * (1 - y), 0.01)
                self.assertClose(np.diff(p[-8:], axis=0) / 0.25, -12 * 0.2, 0.02)
                self.assertAlmostEqual(case.field("phi").patch("outlet").sum(), 1, 7)

    def test_the_outlet_sets_the_level_of_pressure(self):
        low = solved(flows.channel())
        high = solved(flows.channel().set("0/p", "boundaryField/outlet", fixed(1e5)))
        self.assertClose(high.field("p").cells - 1e5, low.field("p").cells, 1e-5)
        self.assertClose(high.field("U").cells, low.field("U").cells, 1e-5)

    def test_two_outlets_share_the_flow(self):
        inlet = patch("-y", where=lambda x, y, z: abs(x) < 0.5)
        x = Axis(-3, -0.5, 6).to(0.5, 4).to(3, 6)
        mesh = Blocks(x, Axis(0, 1, 6), inlet=inlet, outlet=patch("-x", "+x"), walls=wall())
        u = lattice(solved(flows.through_flow(mesh, 0.1, fixed((0, 1, 0)))), "U")[..., 0]
        self.assertClose(u[::-1], -u, 1e-6)
        self.assertAlmostEqual(u[-1].mean(), 0.5, 6)

    def test_inlet_outlet_with_backflow(self):
        """The outlet cuts through the eddy behind a step."""
        inlet = patch("-x", where=lambda x, y, z: y > 0)
        y = Axis(-0.5, 0, 8).to(0.5, 8)
        mesh = Blocks(Axis(0, 1, 12), y, inlet=inlet, outlet=patch("+x"), walls=wall())
        case = flows.through_flow(mesh, 0.005)
        outlet = fixed((0, 0, 0), "inletOutlet", inletValue="uniform (0 0.01 0)")
        case.set("0/U", "boundaryField/outlet", outlet)
        plain = solved(case.copy().set("fvSolution", "acceleration", "none"), "piso")
        case.solve()
        flux, U = case.field("phi").patch("outlet"), case.field("U")
        inside = U.cells[case.mesh.owner[case.mesh.patches["outlet"]]]
        self.assertLess(flux.min(), -1e-4)
        self.assertClose(U.patch("outlet")[flux < 0], (0, 0.01, 0), 1e-12)
        self.assertClose(U.patch("outlet")[flux > 0], inside[flux > 0], 1e-12)
        self.assertAlmostEqual(flux.sum(), 0.5, 7)
        self.assertSameFlow(case, plain, 1e-6)

    def test_inlet_outlet_without_backflow_is_zero_gradient(self):
        outlet = fixed((0, 0, 0), "inletOutlet", inletValue="uniform (5 5 0)")
        case = flows.channel().set("0/U", "boundaryField/outlet", outlet)
        self.assertSameFlow(solved(case), solved(flows.channel()), 1e-7)


class PressureReference(TestCase):
    def test_cell_and_point(self):
        start = flows.cavity(8).remove("fvSolution", "SIMPLE/pRefCell")
        cell = np.argmin(np.linalg.norm(start.mesh.centres - (0.7, 0.3, 0), axis=1))
        by_cell = start.copy().update("fvSolution", "SIMPLE", pRefCell=cell, pRefValue=7)
        by_point = start.update("fvSolution", "SIMPLE", pRefPoint=(0.7, 0.3, 0), pRefValue=7)
        self.assertAlmostEqual(solved(by_cell).field("p").cells[cell], 7, 12)
        self.assertSameFlow(solved(by_point), by_cell, 1e-12)


class Geometry(TestCase):
    def check_turned(self, turns, **options):
        upright = solved(flows.obstacle(**options))
        for turn in turns:
            with self.subTest(turn=turn.tolist()):
                case = solved(flows.obstacle(turn, **options))
                back = case.mesh.centres @ turn
                fields = {"U": case.field("U").cells @ turn, "p": case.field("p").cells}
                for name, values in fields.items():
                    turned = np.nan_to_num(on_lattice(back, values)[3])
                    self.assertClose(turned, np.nan_to_num(lattice(upright, name)), 2e-6)

    def test_any_plane_and_direction(self):
        signs = itertools.cycle([(-1, 1, 1), (1, -1, 1), (-1, -1, -1)])
        orders = itertools.permutations(range(3))
        self.check_turned(np.eye(3)[list(order)] * sign for order, sign in zip(orders, signs))

    def test_any_direction_in_three_dimensions(self):
        turns = (np.eye(3)[[1, 2, 0]] * (-1, 1, 1), np.eye(3)[[2, 0, 1]] * (1, -1, -1))
        self.check_turned(turns, z=Axis(0, 1, 4, 2))

    def test_an_extruded_plane_flow_stays_plane(self):
        plane = solved(flows.cavity(8))
        side, depth = Axis(0, 1, 8), Axis(0, 1, 3, 2)
        for ends in ({"cyclic": "z"}, {"ends": patch("-z", "+z", type="symmetry")}):
            mesh = Blocks(side, side, depth, **ends, lid=wall("+y"), walls=wall())
            case = solved(Case.laminar(mesh, 0.01, U={"lid": fixed(ALONG_X)}))
            self.assertClose(lattice(case, "U"), lattice(plane, "U"), 1e-6)

    def test_the_division_into_blocks_does_not_matter(self):
        single = solved(flows.cavity(8))
        side = Axis(0, 0.25, 2).to(1, 6)
        mesh = Blocks(side, side, lid=wall("+y"), walls=wall())
        several = solved(Case.laminar(mesh, 0.01, U={"lid": fixed(ALONG_X)}))
        self.assertClose(lattice(several, "U"), lattice(single, "U"), 1e-7)

    def test_a_periodic_row_of_blocks_does_not_depend_on_where_it_is_cut(self):
        fields = []
        for blocked in range(3):
            mesh = Blocks(
                Axis(0, 1, 4).to(2, 4).to(3, 4),
                Axis(0, 0.5, 4).to(1, 4),
                without=[(blocked, 0)],
                lid=wall("+y"),
                walls=wall(where=lambda x, y, z: 0 < x < 3 or (y < 0.5 and blocked != 1)),
                xLow=patch("-x", type="cyclic")._replace(neighbour="xHigh"),
                xHigh=patch("+x", type="cyclic")._replace(neighbour="xLow"),
            )
            case = solved(Case.laminar(mesh, 0.02, U={"lid": fixed(ALONG_X)}))
            fields.append(np.nan_to_num(np.roll(lattice(case, "U"), -4 * blocked, axis=0)))
        self.assertClose(fields[0], fields[1], 1e-6)
        self.assertClose(fields[2], fields[1], 1e-6)

    def test_walls_of_an_obstacle_are_as_accurate_as_outer_ones(self):
        """A long plate parts a channel into two, each with its own Poiseuille flow."""
        mesh = Blocks(
            Axis(0, 1, 4).to(9, 16).to(10, 4),
            Axis(-1.25, -0.25, 8).to(0.25, 2).to(1.25, 8),
            without=[(1, 1)],
            inlet=patch("-x", where=lambda x, y, z: x == 0),
            outlet=patch("+x", where=lambda x, y, z: x == 10),
            walls=wall(),
        )
        parted = solved(flows.through_flow(mesh, 1, fixed((0.8, 0, 0))))
        single = solved(flows.channel(8, nu=1, length=8))
        self.assertClose(lattice(parted, "U")[12, :8], lattice(single, "U")[8], 1e-5)
