"""The path to a steady answer changes neither the answer nor the conservation of mass."""

import numpy as np

from support import ALGORITHMS, Axis, Blocks, Case, TestCase, fixed, flows, patch, wall
from support.analysis import imbalance

PLAIN = ("acceleration", "none")
MARCHING = ("SIMPLE/formulation", "timeMarching")
LINES = {"solver": "lineTDMA", "nSweeps": 2}
PATHS = {
    "accelerated": [],
    "accelerated, no factors": [("relaxationFactors", None)],
    "accelerated, marching": [MARCHING],
    "heavy relaxation": [PLAIN, ("relaxationFactors/equations/U", 0.4)],
    "light relaxation": [PLAIN, ("relaxationFactors/equations/U", 0.85)],
    "relaxed pressure": [PLAIN, ("relaxationFactors/fields/p", 0.2)],
    "short steps": [PLAIN, MARCHING, ("SIMPLE/pseudoCourant", 0.5)],
    "long steps": [PLAIN, MARCHING, ("SIMPLE/pseudoCourant", 2)],
    # PISO needs the pressure well solved, as Jang, Jetli and Acharya (1986) warn.
    "line TDMA": [PLAIN, ("solvers/U", LINES), ("solvers/p", LINES | {"nSweeps": 30})],
}


class SameAnswer(TestCase):
    def check_paths(self, start, paths):
        start.execute("blockMesh")
        reference = start.copy()
        reference.solve()
        for solver in ALGORITHMS:
            for path in paths:
                with self.subTest(solver=solver, path=path):
                    case = start.copy()
                    for entry, value in PATHS[path]:
                        case.set("fvSolution", entry, value)
                    case.solve(solver)
                    self.assertSameFlow(case, reference, 1e-6)
                    self.assertClose(imbalance(case), 0, 1e-9)

    def test_cavity(self):
        self.check_paths(flows.cavity(12, grading=2, tolerance=1e-9), PATHS)

    def test_obstacle_with_an_outlet(self):
        self.check_paths(flows.obstacle(tolerance=1e-9), PATHS)

    def test_expansion_with_a_corrected_outflow(self):
        case = Case.tutorial("planeExpansion")
        case.update("fvSolution", "SIMPLE/residualControl", p=1e-9, U=1e-9)
        self.check_paths(case, ("accelerated", "heavy relaxation", "long steps"))

    def test_cube(self):
        start = flows.cavity(6, dimensions=3, tolerance=1e-9)
        self.check_paths(start, ("accelerated", "long steps", "line TDMA"))

    def test_each_plain_path_is_a_different_one(self):
        start = flows.cavity(12)
        start.execute("blockMesh")
        histories = set()
        plain = [settings for settings in PATHS.values() if PLAIN in settings]
        for settings in plain:
            case = start.copy()
            for entry, value in settings:
                case.set("fvSolution", entry, value)
            case.solve("simple")
            histories.add(case.file("postProcessing/residuals/0/residuals.dat").read_text())
        self.assertEqual(len(histories), len(plain))

    def test_two_threads_agree_with_one(self):
        # Smaller meshes stay on one thread.
        for start in (flows.cavity(38, dimensions=3), flows.channel(160)):
            start.transient(0.002, 0.001).update("controlDict", writePrecision=10)
            start.execute("blockMesh")
            threaded = start.copy()
            start.solve("piso")
            threaded.solve("piso", threads=2)
            self.assertClose(threaded.field("U").cells, start.field("U").cells, 1e-8)


class Conservation(TestCase):
    def test_every_time_step_conserves_mass(self):
        start = flows.obstacle().transient(0.05, 0.05, "Euler", tolerance=1e-12)
        for solver in ("piso", "simpleC"):
            case = start.copy()
            case.solve(solver)
            self.assertClose(imbalance(case), 0, 1e-8)
            self.assertAlmostEqual(case.field("phi").patch("outlet").sum(), 1.6, 7)

    def test_mass_crosses_cyclic_patches(self):
        case = flows.vortices(8, 0.1, (1, 0.5)).transient(0.2, 0.1)
        case.solve("simpleC")
        self.assertClose(imbalance(case), 0, 1e-9)
        phi = case.field("phi")
        self.assertClose(phi.patch("xLow"), -phi.patch("xHigh"), 1e-12)
        self.assertAlmostEqual(phi.patch("yHigh").sum(), np.pi, 5)


class Convergence(TestCase):
    """Flows in which a residual's usual normalisation is zero over zero."""

    def check(self, start, exact):
        start.execute("blockMesh")
        for solver in ALGORITHMS:
            for acceleration in ("auto", "none"):
                with self.subTest(solver=solver, acceleration=acceleration):
                    case = start.copy().set("fvSolution", "acceleration", acceleration)
                    case.solve(solver)
                    self.assertClose(case.field("U").cells, exact, 1e-6)

    def test_uniform_flow(self):
        mesh = Blocks(
            Axis(0, 2, 8, 2),
            Axis(0, 1, 6),
            inlet=patch("-x"),
            outlet=patch("+x"),
            sides=patch(type="symmetry"),
        )
        self.check(flows.through_flow(mesh, 0.01), (1, 0, 0))

    def test_one_dimensional_flow(self):
        ends = {"inlet": patch("-x"), "outlet": patch("+x")}
        mesh = Blocks(Axis(0, 2, 9, 2), Axis(0, 1, 1), **ends, sides=patch(type="empty"))
        self.check(flows.through_flow(mesh, 0.01), (1, 0, 0))

    def test_couette_flow(self):
        mesh = Blocks(Axis(0, 1, 4), Axis(0, 1, 8, 2), cyclic="x", lid=wall("+y"), floor=wall())
        case = Case.laminar(mesh, 0.1, U={"lid": fixed((1, 0, 0))})
        self.check(case, np.outer(case.mesh.centres[:, 1], (1, 0, 0)))

    def test_fluid_at_rest(self):
        case = flows.channel(4, inlet=fixed((0, 0, 0)))
        self.check(case.set("0/p", "boundaryField/outlet", fixed(5)), 0)

    def test_nodes_that_nothing_flows_into(self):
        """Fast flow from rest, whose first fluxes are far from conserving mass."""
        start = flows.channel(16, nu=1e-5, tolerance=1e-6).set("fvSolution", "acceleration", "none")
        start.set("0/p", "boundaryField/outlet/type", "zeroGradient").execute("blockMesh")
        for solver in ALGORITHMS:
            case = start.copy()
            case.solve(solver)
            self.assertAlmostEqual(case.field("U").cells[:, 0].mean(), 1, 5)

    def test_a_run_that_is_cut_short_says_so_and_writes(self):
        case = flows.cavity(12).set("controlDict", "endTime", 2)
        self.assertIn("did not converge in 2 iterations", case.execute("simple").stdout)
        self.assertEqual(case.times, ["0", "2"])
