"""Orders of accuracy in space and time, against exact solutions."""

import numpy as np

from support import Axis, Blocks, Case, TestCase, fixed, flows, patch, profile, rms, wall


def error(case, exact):
    return rms(case.field("U").cells - exact, case.mesh.volumes)


def pressure_error(case, exact):
    difference = case.field("p").cells - exact
    volumes = case.mesh.volumes
    return rms(difference - np.average(difference, weights=volumes), volumes)


class Kovasznay:
    """The wake of a grid (Kovasznay, 1948), with the exact velocity on every side."""

    def __init__(self, cells, reynolds=40, grading=1):
        rate = reynolds / 2 - np.sqrt(reynolds**2 / 4 + 4 * np.pi**2)
        x, y = Axis(-0.5, 1, cells, grading), Axis(-0.4, 0.7, cells, 1 / grading)
        u, v = f"1 - exp({rate}*x)*cos(2*pi*y)", f"{rate}/(2*pi)*exp({rate}*x)*sin(2*pi*y)"
        sides = {"sides": profile(f"vector({u}, {v}, 0)")}
        self.case = Case.laminar(Blocks(x, y, sides=patch()), 1 / reynolds, sides, tolerance=1e-6)
        x, y, z = self.case.mesh.centres.T
        wake, angle = np.exp(rate * x), 2 * np.pi * y
        self.U = np.transpose([1 - wake * np.cos(angle), rate / (2 * np.pi) * wake * np.sin(angle)])
        self.U = np.column_stack([self.U, 0 * z])
        self.p = -(wake**2) / 2

    def errors(self, scheme="linear"):
        case = self.case.copy().set("fvSchemes", "divSchemes/div(phi,U)", "Gauss " + scheme)
        case.solve()
        return error(case, self.U), pressure_error(case, self.p)


class Space(TestCase):
    def test_kovasznay_flow(self):
        for grading in (1, 3):
            with self.subTest(grading=grading):
                errors = [Kovasznay(n, grading=grading).errors() for n in (16, 32, 64)]
                velocity, pressure = np.transpose(errors)
                self.assertOrder(velocity, 2)
                self.assertOrder(pressure, 2, 0.3)

    def test_each_convection_scheme_has_its_order(self):
        # Slow enough that hybrid differences are central on both meshes.
        problems = [Kovasznay(n, reynolds=15, grading=2) for n in (32, 64)]
        expected = {"upwind": 1, "hybrid": 2, "powerLaw": 2, "linearUpwind grad(U)": 2, "QUICK": 2}
        expected |= {"limitedLinear 1": 2, "limitedLinearV 0.5": 2, "vanLeer": 2}
        seen = []
        for scheme, order in expected.items():
            with self.subTest(scheme):
                errors = [problem.errors(scheme)[0] for problem in problems]
                self.assertOrder(errors, order, 0.3)
                self.assertNotIn(errors, seen)
                seen.append(errors)

    def test_poiseuille_flow_driven_by_pressure(self):
        for grading in (1, 4):
            errors = []
            for cells in (8, 16, 32):
                x, y = Axis(0, 2, 6, grading), Axis(0, 1, cells, grading)
                mesh = Blocks(x, y, left=patch("-x"), right=patch("+x"), walls=wall())
                ends = {"left": "zeroGradient", "right": "zeroGradient"}
                case = Case.laminar(mesh, 0.5, U=ends, p={"left": fixed(11), "right": fixed(3)})
                case.solve()
                x, y, _ = case.mesh.centres.T
                errors.append(error(case, np.outer(4 * y * (1 - y), (1, 0, 0))))
                self.assertClose(case.field("p").cells, 11 - 4 * x, 1e-5)
            self.assertOrder(errors, 2)

    def test_flow_in_a_square_duct(self):
        errors = []
        for cells in (6, 12, 24):
            side = Axis(-1, 1, cells, 2)
            mesh = Blocks(side, side, Axis(0, 1, 3), a=patch("-z"), b=patch("+z"), walls=wall())
            ends = {"a": "zeroGradient", "b": "zeroGradient"}
            case = Case.laminar(mesh, 1, U=ends, p={"a": fixed(1), "b": fixed(0)})
            case.solve()
            x, y, _ = case.mesh.centres.T
            w = (1 - x**2) / 2
            for n in range(40):
                k = (n + 0.5) * np.pi
                w -= 2 * (-1) ** n / k**3 * np.cos(k * x) * np.cosh(k * y) / np.cosh(k)
            errors.append(error(case, np.outer(w, (0, 0, 1))))
        self.assertOrder(errors, 2)


class Time(TestCase):
    nu, drift = 0.1, (1, 0.5)

    def test_drifting_vortices_approach_the_exact_solution(self):
        for grading in (1, 2):
            velocity, pressure = [], []
            for cells in (16, 32, 64):
                case = flows.vortices(cells, self.nu, self.drift, grading).transient(1, 1 / cells)
                case.solve("piso")
                U, p = flows.taylor_green(case.mesh.centres, 1, self.nu, self.drift)
                velocity.append(error(case, U))
                pressure.append(pressure_error(case, p))
            self.assertOrder(velocity, 2)
            self.assertOrder(pressure, 2)

    def check_orders(self, start, solvers, fewest_steps):
        """On one mesh, the differences between successive steps leave only the error in time."""
        for solver in solvers:
            for scheme, order in {"Euler": 1, "backward": 2, "CrankNicolson 1": 2}.items():
                with self.subTest(solver=solver, scheme=scheme):
                    fields = []
                    for steps in (fewest_steps, 2 * fewest_steps, 4 * fewest_steps):
                        case = start.copy().transient(1, 1 / steps, scheme)
                        case.solve(solver)
                        fields.append(case.field("U").cells)
                    self.assertOrder([rms(change) for change in np.diff(fields, axis=0)], order)

    def test_each_scheme_has_its_order(self):
        start = flows.vortices(12, self.nu, self.drift)
        self.check_orders(start, ("piso", "simple", "simpleC", "simpleR"), 40)

    def test_boundary_values_that_change_keep_the_order(self):
        start = flows.channel(6, inlet=profile("vector(6*y*(1 - y)*sqr(sin(2*t)), 0, 0)"))
        start.execute("blockMesh")
        self.check_orders(start, ("piso", "simpleC"), 160)

    def test_oscillating_wall_in_one_dimension(self):
        """Stokes's second problem, on a column of cells."""
        errors = []
        for cells in (20, 40, 80):
            mesh = Blocks(Axis(0, 1, 1), Axis(0, 3, cells, 3), cyclic="x", walls=wall())
            wave = profile("vector(exp(-y)*cos(2*t - y), 0, 0)")
            case = Case.laminar(mesh, 1, U={"walls": wave}).transient(1, 1 / cells)
            y = case.mesh.centres[:, 1]
            case.set("0/U", "internalField", np.outer(np.exp(-y) * np.cos(y), (1, 0, 0)))
            case.solve("piso")
            errors.append(error(case, np.outer(np.exp(-y) * np.cos(2 - y), (1, 0, 0))))
        self.assertOrder(errors, 2)

    def test_pressure_settles_after_an_impulsive_start(self):
        start = flows.channel(6, nu=0.5, tolerance=1e-9)
        steady = start.copy()
        steady.solve()
        for scheme in ("Euler", "backward", "CrankNicolson 1", "CrankNicolson 0.9"):
            with self.subTest(scheme):
                case = start.copy().transient(2, 0.01, scheme)
                case.solve("piso")
                self.assertClose(case.field("U").cells, steady.field("U").cells, 1e-4)
                self.assertClose(case.field("p").cells, steady.field("p").cells, 1e-2)
