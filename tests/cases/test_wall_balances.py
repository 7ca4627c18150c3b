"""The reported forces and heat flows close the global balances, on both grid arrangements."""

import numpy as np
from support import Axis, Blocks, Case, TestCase, fixed, flows, heat, parallel, patch, profile, reshape, wall
from support.balances import force, heat_flows, measure, momentum_outflow
from support.blocks import Patch
from support.results import add_functions, numbers
from support.turbulent import make_turbulent
from test_sources import OPTIONS, add_zone, driver, gradient, porous

TIGHT = 1e-10
WALLS = "walls { type forces; patches (walls); rhoInf 1; }"


def arranged(case, arrangement, scheme=None):
    if scheme:
        case.set("fvSchemes", "divSchemes/div(phi,U)", "Gauss " + scheme)
    return case.set("fvSolution", "arrangement", arrangement)


def plate(grading, cells=(10, 20), nu=1e-5):
    """A wall that starts at a uniform inlet."""
    x, y = Axis(0, 1, cells[0]), Axis(0, 0.1, cells[1], grading)
    sides = {"inlet": patch("-x"), "outlet": patch("+x"), "walls": wall("-y")}
    case = flows.through_flow(Blocks(x, y, **sides, top=patch(type="symmetryPlane")), nu, tolerance=TIGHT)
    return arranged(case, "staggered", "linearUpwind grad(U)").set("0/U", "internalField", "uniform (1 0 0)")


def step(grading=1, z=None, **options):
    """An inlet above a wall in its own plane, and a rib on the floor."""
    return Blocks(
        Axis(0, 2, 4).to(3, 3).to(8, 6),
        Axis(0, 0.5, 4, 1 / grading).to(1.5, 6, grading),
        z,
        without=[(1, 0)],
        inlet=patch("-x", where=lambda x, y, z: x == 0 and y > 0.5),
        outlet=patch("+x", where=lambda x, y, z: x == 8),
        walls=wall(),
        **options,
    )


def turbulent_step(**options):
    case = flows.through_flow(step(), 1e-4, tolerance=TIGHT)
    return make_turbulent(case, 0.01, 0.002, inlets=["inlet"], **options)


class Balanced(TestCase):
    def both(self, start, scheme=None, more=WALLS):
        """Yields the solved case on each arrangement."""
        start.mesh
        for arrangement in ("staggered", "collocated"):
            case = measure(arranged(start.copy(), arrangement, scheme), more)
            case.solve()
            yield case

    def assertCloses(self, case, body=0, axes=slice(3), scale=None, **options):
        """To a millionth of the force on the walls."""
        imbalance = force(case, "all") + momentum_outflow(case, **options) - body
        with self.subTest(case.read("fvSolution")["arrangement"]):
            scale = scale or np.abs(force(case, "walls")[axes]).max()
            self.assertClose(imbalance[axes], 0, 1e-6 * scale)

    def assertHeatCloses(self, case, **options):
        flows = heat_flows(case, **options)
        walls = numbers(case, "heat", "wallHeatFlux.dat")[-3:, -1]
        with self.subTest(case.read("fvSolution")["arrangement"]):
            self.assertGreater(np.abs(walls).max(), 0)
            self.assertClose(flows.sum(), 0, 1e-5 * np.abs(walls).max())


class LeadingEdge(Balanced):
    def test_the_drag_does_not_grow_as_the_wall_is_refined(self):
        """Blasius gives 0.664 √(ν L) = 2.1e-3, and the layer's displacement speeds the stream up."""
        drags = []
        for grading in (100, 3000):
            for case in self.both(plate(grading, (20, 30))):
                self.assertCloses(case)
                drags.append(force(case, "walls")[0])
        self.assertClose(np.divide(drags, 2.1e-3), 1.15, 0.1)
        self.assertClose(np.divide(drags[2:], drags[:2]), 1, 0.02)

    def test_the_cells_the_shear_and_y_plus_agree(self):
        case = add_functions(plate(3000), WALLS + "#includeFunc wallShearStress\n#includeFunc yPlus")
        case.solve()
        shear, y = -case.field("wallShearStress").patch("walls")[:, 0], case.mesh.centres[0, 1]
        u = case.field("U").cells[:, 0].reshape(20, 10)
        self.assertClose(1e-5 * u[0] / y / shear, 1, 1e-9)
        self.assertClose(case.field("yPlus").patch("walls") * 1e-5 / y / shear**0.5, 1, 1e-3)
        self.assertClose(shear.sum() * 0.1 / force(case, "walls")[0], 1, 1e-9)
        self.assertTrue(np.all(np.diff(shear) < 0))
        # The first column rises from the wall as the second does, without a jump.
        self.assertClose(u[:6, 0] / u[0, 0], u[:6, 1] / u[0, 1], 0.05 * u[5, 1] / u[0, 1])

    def test_a_wall_function_reads_the_same_cell(self):
        """In the sublayer, Spalding's law adds no viscosity."""
        case = make_turbulent(plate(1000), 1e-6, 1e-6, "SpalartAllmaras", "nutUSpaldingWallFunction", ["inlet"])
        measure(case, WALLS + "#includeFunc yPlus").solve()
        self.assertCloses(case)
        self.assertLess(case.field("yPlus").patch("walls").max(), 1)

    def test_plain_means_still_restart(self):
        case = plate(3000)
        case.solve()
        time, U, phi = case.times[-1], case.field("U").cells, case.field("phi")
        first = np.flatnonzero(case.mesh.face_centres[:, 0].round(9) == 0.1)
        U[case.mesh.owner[first], 0] = (1 + phi.cells[first] / case.mesh.face_areas[first, 0]) / 2
        self.assertGreater(U[0, 0], 0.5)
        self.assertLessEqual(case.set(time + "/U", "internalField", U).solve().iterations, int(time) + 2)

    def test_developed_inflow_has_the_pressure_of_poiseuille(self):
        """Every face has the same shear, and the inlet bears the whole drag."""
        case = flows.channel(8, nu=1, tolerance=TIGHT)
        y = case.mesh.face_centres[case.mesh.patches["inlet"], 1]
        case.set("0/U", "boundaryField/inlet", fixed(np.outer(y * (1 - y) + 1 / 256, (1, 0, 0))))
        add_functions(case, WALLS + "in { $walls; patches (inlet); }\n#includeFunc wallShearStress").solve()
        self.assertClose(case.field("wallShearStress").patch("walls"), (-1, 0, 0), 1e-7)
        self.assertClose((force(case, "walls"), -force(case, "in")), (6, 0, 0), 1e-6)


class Momentum(Balanced):
    def test_steps_on_a_graded_mesh(self):
        start = flows.through_flow(step(30), 0.1, fixed((1, 0.2, 0)), tolerance=TIGHT)
        for scheme in ("linear", "linearUpwind grad(U)", "vanLeer"):
            for case in self.both(start, scheme):
                self.assertCloses(case)

    def test_an_outlet_without_a_pressure_in_three_dimensions(self):
        U = {"inlet": fixed((1, 0.1, 0.2)), "outlet": "zeroGradient"}
        for case in self.both(Case.laminar(step(3, Axis(0, 1, 4, 4)), 0.1, U, tolerance=TIGHT)):
            self.assertCloses(case)

    def test_a_closed_box_is_pushed_nowhere(self):
        for case in self.both(flows.cavity(10, grading=0.02, tolerance=TIGHT)):
            self.assertCloses(case)

    def test_ribs_bear_the_driving_force(self):
        x, y = Axis(0, 0.3, 1).to(1.3, 3).to(3, 6, 2), Axis(0, 0.5, 4, 10).to(1.5, 6)
        ends = {
            "xLow": Patch("cyclic", ("-x",), lambda x, y, z: x == 0, "xHigh"),
            "xHigh": Patch("cyclic", ("+x",), lambda x, y, z: x == 3, "xLow"),
        }
        laminar = Case.laminar(Blocks(x, y, without=[(1, 0)], **ends, walls=wall()), 0.02, tolerance=TIGHT)
        laminar.write(OPTIONS, {"drive": driver()})
        turbulent = make_turbulent(laminar.copy().update("constant/transportProperties", nu=1e-5), 0.02, 0.005)
        for start in (laminar, turbulent):
            for case in self.both(start):
                self.assertCloses(case, np.array([gradient(case) * 4, 0, 0]))

    def test_wall_functions(self):
        for options in ({}, {"model": "kOmegaSST", "nut": "nutUSpaldingWallFunction"}):
            for case in self.both(turbulent_step(**options)):
                self.assertCloses(case)

    def test_a_slanting_porous_medium(self):
        axes = {"origin": (0, 0, 0), "e1": (2, 1, 0), "e2": (-1, 2, 0)}
        start = flows.channel(6, grading=3, tolerance=TIGHT)
        start.write(OPTIONS, {"plug": porous((20, 40, 0), (1, 2, 0), "part", axes)})
        for case in self.both(add_zone(start, lambda x, y, z: x < 1)):
            self.assertCloses(case)

    def test_skewed_cells(self):
        slant = np.array([(1, 0.3, 0), (0.2, 1, 0), (0, 0, 1)])
        for scheme in ("Gauss linear", "leastSquares"):
            laminar = flows.obstacle(slant, tolerance=TIGHT).set("fvSchemes", "gradSchemes/default", scheme)
            for case in (make_turbulent(laminar.copy(), 0.01, 0.002, inlets=["inlet"]), laminar):
                measure(arranged(case, "collocated"), WALLS).solve()
                self.assertCloses(case)

    def test_swirl_in_a_wedge(self):
        """The torque on the boundary is the angular momentum that the flow loses."""
        U = {"inlet": profile("vector(1, 0, y)"), "outlet": "zeroGradient"}
        start = Case.laminar(step(5, wedge=0.1), 0.05, U, {"outlet": fixed(0)}, TIGHT)
        for case in self.both(start):
            self.assertCloses(case, axes=slice(1))
            mesh, phi, swirl = case.mesh, case.field("phi"), case.field("U").cells[:, 2]
            points, faces = reshape.points_of(case), reshape.faces_of(case)
            radii = {}
            for name in U:  # The faces of a wedge have their centres midway between their edges.
                corners = [np.hypot(*points[face, 1:].T) for face in faces[mesh.patches[name]]]
                radii[name] = np.array([(r.min() + r.max()) / 2 for r in corners])
            entering = -phi.patch("inlet") @ (radii["inlet"] * case.field("U").patch("inlet")[:, 2])
            leaving = phi.patch("outlet") @ (radii["outlet"] * swirl[mesh.owner[mesh.patches["outlet"]]])
            self.assertClose(numbers(case, "all", "moment.dat")[-1, 1] / (entering - leaving), 1, 1e-6)

    def test_a_turning_cylinder_has_the_torque_of_couette(self):
        turning = {"type": "rotatingWallVelocity", "origin": (0, 0, 0), "axis": (0, 0, 1), "omega": 1}
        errors = []
        for cells in (8, 16):
            mesh = Blocks(Axis(1, 2, cells), Axis(0, np.pi / 2, cells), cyclic="y", inner=wall("-x"), walls=wall())
            case = Case.laminar(mesh, 0.1, {"inner": turning})
            reshape.bend(case, lambda r, a, z: (r * np.cos(a), r * np.sin(a), z))
            add_functions(case, WALLS + "inner { $walls; patches (inner); }").solve()
            torques = [numbers(case, name, "moment.dat")[-1, 3] for name in ("walls", "inner")]
            errors.append(np.abs(np.divide(torques, 0.1 * 4 / 3 * np.pi) - (1, -1)))
        still, sliding = np.transpose(errors)
        self.assertOrder(still, 2)
        self.assertTrue(all(sliding < still), errors)  # test_frames has its order.


class Energy(Balanced):
    T = {"inlet": fixed(300), "walls": fixed(340)}
    OPEN = {"U": {"inlet": fixed((1, 0, 0)), "outlet": "zeroGradient"}, "tolerance": TIGHT}

    def test_the_walls_of_a_heated_box_carry_its_weight(self):
        for case in self.both(heat.heated_box(1e4, 10, 20, tolerance=TIGHT)):
            self.assertHeatCloses(case)
            density = 1 - 0.003 * (case.field("T").cells - 300.5)
            self.assertCloses(case, np.array([0, -10 * density @ case.mesh.volumes, 0]), scale=0.03)

    def test_a_gas_that_expands(self):
        start = heat.variable_density(
            step(10), 300, self.T, "incompressiblePerfectGas", 0.05, 0.7, (0, 0, 0), p={"outlet": fixed(1e5)}, **self.OPEN
        )
        for case in self.both(start):
            self.assertHeatCloses(case, specific_heat=1004.5)
            self.assertCloses(case, scale=1, density=lambda T: 1e5 / 287 / T)

    def test_thermal_wall_functions(self):
        start = heat.boussinesq(step(), 300, self.T, 1e-4, 0.7, p={"outlet": fixed(0)}, **self.OPEN)
        make_turbulent(start, 0.01, 0.002, inlets=["inlet"]).set("fvSchemes", "divSchemes/div(phi,T)", "Gauss upwind")
        walls = {"walls": fixed(0, "alphatJayatillekeWallFunction", Prt=0.85)}
        start.write_field("alphat", "[0 2 -1 0 0 0 0]", 0, walls | dict.fromkeys(("inlet", "outlet"), fixed(0, "calculated")))
        for case in self.both(start):
            self.assertHeatCloses(case)
            during = heat_flows(case)
            case.execute("simpleC", "-postProcess", "-latestTime")
            self.assertClose(heat_flows(case), during, 1e-6)

    def test_conduction_through_a_skewed_inlet(self):
        mesh = step(3, transform=[(1, 0.4, 0), (0, 1, 0), (0, 0, 1)])
        case = heat.boussinesq(mesh, 300, self.T, 0.1, 0.7, p={"outlet": fixed(0)}, **self.OPEN)
        measure(arranged(case, "collocated")).solve()
        self.assertHeatCloses(case)


class Elsewhere(Balanced):
    def test_stored_times_and_ranks_give_the_same(self):
        start = turbulent_step().set("fvSchemes", "divSchemes/div(phi,U)", "Gauss linearUpwind grad(U)")
        for case in self.both(start):
            during = force(case, "walls")
            shared = case.copy()
            case.execute("simpleC", "-postProcess", "-latestTime")
            result = parallel.launch(shared, 4, "simpleC", "-parallel", "-postProcess", "-latestTime")
            self.assertEqual(result.status, 0, str(result))
            for other in (case, shared):
                self.assertTrue((other.path / "postProcessing/walls" / other.times[-1]).exists())
                self.assertClose(force(other, "walls"), during, 1e-8)
                self.assertCloses(other)
