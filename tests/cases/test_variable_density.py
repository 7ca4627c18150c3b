"""Density that varies in every term: its laws, the closed cavity, the low-Mach gas, and flames."""

import numpy as np
from support import (
    ALGORITHMS,
    Axis,
    Blocks,
    Case,
    TestCase,
    fixed,
    heat,
    on_lattice,
    orders,
    rms,
    wall,
)

PROPERTIES = "constant/thermophysicalProperties"
GAS = "incompressiblePerfectGas"
R, CP = 287, 1004.5


def cavity(law=GAS, hot=450, cold=250, mesh=heat.box(12, 2), g=(0, -1, 0), **options):
    T = {"hot": fixed(hot), "cold": fixed(cold)}
    return heat.variable_density(mesh, 300, T, law, 0.01, 0.7, g, **options)


def heated_tube(law, outlet):
    """A gas at rest, into which 1e5 W/m³ are put."""
    U, p = ({"end": "zeroGradient"}, {"end": fixed(1e5)}) if outlet else (None, None)
    case = heat.variable_density(heat.tube(8, 2), 300, {}, law, 1e-3, 1, (0, 0, 0), U, p)
    return case.write("constant/fvModels", "heater { type heatSource; selectionMode all; q 1e5; }")


class Laws(TestCase):
    def test_densities(self):
        table = ((200, 2), (300, 1), (500, 0.9))
        for law, coefficients, exact in (
            (GAS, {"pRef": 2e5}, lambda T: 2e5 / (R * T)),
            ("rhoConst", {"rho": 2}, lambda T: 2),
            ("Boussinesq", {"rho0": 2, "T0": 280, "beta": 1e-3}, lambda T: 2 - 2e-3 * (T - 280)),
            (
                "icoPolynomial",
                {"rhoCoeffs<8>": (3, -8e-3, 9e-6, 0, 0, 0, 0, 0)},
                lambda T: 3 - 8e-3 * T + 9e-6 * T**2,
            ),
            ("icoTabulated", {"rho": table}, lambda T: np.interp(T, *np.transpose(table))),
        ):
            with self.subTest(law):
                case = cavity(law, **coefficients)
                case.solve()
                self.assertClose(case.field("rho").cells, exact(case.field("T").cells), 1e-10)
                self.assertClose(
                    heat.mean_gradient(case, "hot"), -heat.mean_gradient(case, "cold"), 1e-3
                )

    def test_conductivity_follows_the_temperature(self):
        """Kirchhoff's ∫ κ dT is linear across a slab, and κ times the wall's gradient is q."""
        T = np.linspace(300, 1200, 9001)
        eucken = (CP - R) * 1.32 + 1.77 * R
        for law, coefficients, kappa in (
            ("sutherland", {"As": 1e-4, "Ts": 110}, eucken * 1e-4 * T**1.5 / (T + 110)),
            ("polynomial", {"muCoeffs<8>": (1e-3,), "kappaCoeffs<8>": (1, 0.004)}, 1 + 0.004 * T),
        ):
            start = {"type": "externalTemperature", "q": 1500}
            case = heat.variable_density(
                heat.tube(64), 300, {"start": start, "end": fixed(300)}, GAS, 1, 1
            )
            case.set(PROPERTIES, "thermoType/transport", law).set(
                PROPERTIES, "mixture/transport", coefficients
            )
            case.solve()
            potential = np.concatenate([[0], np.cumsum((kappa[1:] + kappa[:-1]) / 2 * np.diff(T))])
            exact = np.interp(1500 * (1 - case.mesh.centres[:, 0]), potential, T)
            self.assertClose(case.field("T").cells, exact, 0.1)

    def test_dilatation_stress(self):
        """In one dimension, p + ρ u² - 4/3 μ du/dx is constant."""
        U, T = {"start": fixed((1, 0, 0)), "end": "zeroGradient"}, {
            "start": fixed(300),
            "end": fixed(900),
        }
        case = heat.variable_density(
            heat.tube(100), 300, T, GAS, 1, 3, (0, 0, 0), U, {"end": fixed(1e5)}
        )
        # A collocated outlet takes the last cell's velocity, which disturbs those before it.
        for arrangement, inner in (("staggered", slice(3, -3)), ("collocated", slice(3, -8))):
            with self.subTest(arrangement):
                run = case.copy().set("fvSolution", "arrangement", arrangement)
                run.solve()
                x, u = run.mesh.centres[:, 0], run.field("U").cells[:, 0]
                stress = (4 / 3 * np.gradient(u, x))[inner]
                total = (run.field("p").cells + run.field("rho").cells * u**2)[inner] - stress
                self.assertLess(np.ptp(total), 0.002 * np.ptp(stress))

    def test_small_differences_tend_to_boussinesq(self):
        reference = heat.heated_box(1e4, 16, tolerance=1e-9)
        reference.solve()
        errors = []
        for difference in (60, 30, 15):
            hot, cold = fixed(300 + difference / 2), fixed(300 - difference / 2)
            nu, g = np.sqrt(0.03 * 0.71 / 1e4), (0, -0.03 * 300 / difference, 0)
            case = heat.variable_density(
                heat.box(16), 300, {"hot": hot, "cold": cold}, GAS, nu, 0.71, g, pRef=R * 300
            )
            case.solve()
            errors.append(rms(case.field("U").cells - reference.field("U").cells))
        self.assertClose(orders(errors), 1, 0.03)

    def test_water_has_two_cells(self):
        case = Case.tutorial("coldWater")
        case.solve()
        v = on_lattice(case.mesh.centres, case.field("U").cells[:, 1])[3][:, 32, 0]
        self.assertTrue(v[3] > 0 > v[32] and v[-4] > 0)
        self.assertClose(v, v[::-1], 1e-3 * abs(v).max())


class Algorithms(TestCase):
    def test_agree_on_steady_states(self):
        annulus = Blocks(
            Axis(0, 1, 10), Axis(0.3, 1, 10), wedge=2, hot=wall("-y"), cold=wall("+y"), ends=wall()
        )
        for mesh, g in (
            (heat.box(12, 2), (0, -1, 0)),
            (annulus, (-1, 0, 0)),
            (heat.box(6, 2, 3), (0, 0, -1)),
        ):
            reference = cavity("perfectGas", mesh=mesh, g=g)
            reference.execute("blockMesh")
            plain = reference.copy().set("fvSolution", "acceleration", "none")
            reference.solve("variableDensityCavity")
            for solver in ALGORITHMS:
                with self.subTest(solver, g=g):
                    case = plain.copy()
                    case.solve(solver)
                    self.assertClose(case.field("T").cells, reference.field("T").cells, 1e-3)

    def test_agree_in_time(self):
        """Halving the step halves each algorithm's distance from a much finer solution."""
        for law in (GAS, "perfectGas"):
            start = cavity(law)
            start.execute("blockMesh")
            reference = start.copy().transient(1, 0.005)
            reference.solve("piso")
            for solver in ALGORITHMS:
                errors = []
                for step in (0.05, 0.025):
                    case = start.copy().transient(1, step, "Euler")
                    case.solve(solver)
                    errors.append(rms(case.field("U").cells - reference.field("U").cells))
                with self.subTest(solver, law=law):
                    self.assertClose(orders(errors), 1, 0.15)

    def test_restart_continues_the_solution(self):
        for law, solver, scheme in (
            ("perfectGas", "piso", "backward"),
            ("perfectGas", "simpleC", "Euler"),
            (GAS, "limpo", "Euler"),
        ):
            with self.subTest(solver):
                whole = (
                    cavity(law)
                    .transient(0.8, 0.05, scheme, 1e-13)
                    .update("controlDict", writeInterval=8)
                )
                halves = whole.copy().update("controlDict", endTime=0.4)
                whole.solve(solver)
                halves.solve(solver)
                halves.update("controlDict", endTime=0.8).solve(solver)
                for name, tolerance in (("U", 1e-8), ("T", 1e-6), ("p", 1e-4), ("p_rgh", 1e-4)):
                    self.assertClose(halves.field(name).cells, whole.field(name).cells, tolerance)


class LowMach(TestCase):
    def test_open_gas_expands(self):
        rate = 1e5 * R / (1e5 * CP)
        for solver in ALGORITHMS:
            case = heated_tube("perfectGas", outlet=True).transient(1, 0.02)
            case.solve(solver)
            self.assertClose(case.field("T").cells, 300 * np.exp(rate), 0.05)
            self.assertClose(case.field("U").cells[:, 0], rate * case.mesh.centres[:, 0], 1e-3)

    def test_sealed_gas_heats_at_constant_volume(self):
        pressure = 1e5 + 1e5 * R / (CP - R)
        for solver in ALGORITHMS:
            case = heated_tube("perfectGas", outlet=False).transient(1, 0.1, "Euler")
            case.solve(solver)
            self.assertClose(case.field("p").cells / pressure, 1, 1e-6)
            self.assertClose(case.field("T").cells, 300 * pressure / 1e5, 1e-3)

    def test_le_quere(self):
        case = Case.tutorial("lowMachCavity").replace("blockMeshDict", "cells   96", "cells   48")
        case.solve()
        volumes = case.mesh.volumes
        self.assertClose(
            np.average(case.field("p").cells, weights=volumes) / 101325, 0.924487, 0.003
        )
        self.assertClose(
            np.average(case.field("rho").cells, weights=volumes), 101325 / (R * 600), 1e-7
        )

    def test_warns_of_a_high_mach_number(self):
        for speed, warned in ((50, False), (200, True)):
            U = {"start": fixed((speed, 0, 0)), "end": "zeroGradient"}
            case = heat.variable_density(
                heat.tube(4),
                300,
                {"start": fixed(300)},
                "perfectGas",
                1,
                1,
                U=U,
                p={"end": fixed(1e5)},
            )
            self.assertEqual("Mach number reaches 0.58" in case.solve().stderr, warned)

    def test_needs_an_absolute_pressure(self):
        case = cavity("perfectGas").set("0/p_rgh", "internalField", "uniform 0")
        self.assertRefused(case, "0/p_rgh", "absolute pressure")


class AsakoAndFaghri(TestCase):
    def first_step(self, **keywords):
        case = heat.asako("asakoCavity", 20).update("controlDict", endTime=1e-4)
        case.update("fvSolution", "SIMPLE", nOuterCorrectors=300, **keywords).solve(
            "variableDensityCavity"
        )
        return case, heat.iterations(case)

    def test_modified_simple_conserves_mass(self):
        case, table = self.first_step()
        self.assertLess(len(table), 300)
        self.assertLess(table["RC"][-1], 1e-9)
        self.assertClose(table["Ssum"], 0, 1e-12)
        self.assertEqual(table["RC"][:5].max(), 1)
        share = heat.mass_above(case, "0.0001", 1) / heat.mass_above(case, "0.0001", 0)
        gained = (share - 0.5) * heat.mass_above(case, "0.0001", 0) / 1e-4
        self.assertClose(heat.flux_across(case, "0.0001", 1).sum(), gained, 1e-5)

    def test_conventional_simple_stalls(self):
        case, table = self.first_step(densityModification=False)
        self.assertLess(max(table["RU"][-1], table["RV"][-1]), 1e-5)
        self.assertGreater(table["RC"][-1], 0.1)
        lost = (2 - heat.mass_above(case, "0.0001", 0)) / 1e-4
        self.assertClose(table["Ssum"][-1] / lost, 1, 1e-4)
        self.assertGreater(heat.flux_across(case, "0.0001", 1).min(), 0)

    def test_converges_on_the_largest_imbalance(self):
        _, table = self.first_step(residualControl={"Smax": 1e-7})
        self.assertTrue(table["Smax"][-3] > 1e-7 > table["Smax"][-2])

    def test_steady_nusselt_number(self):
        case = heat.asako("asakoCavitySteady", 40)
        case.solve("variableDensityCavity")
        self.assertClose(heat.mean_gradient(case, "hot") / 39.9, 8.447, 0.005)


class Flames(TestCase):
    def test_burke_and_schumann(self):
        errors = []
        for cells in (16, 32):
            case = heat.burke_schumann(cells)
            case.solve()
            x, r, _ = case.mesh.centres.T
            far = x > 0.2  # The series converges slowly at the inlet's step.
            f = heat.burke_schumann_series(x[far], r[far])
            errors.append(rms(case.field("f").cells[far] - f))
        self.assertGreater(orders(errors)[0], 1.5)
        self.assertClose(case.field("F").cells[far], np.maximum(f - 0.2, 0) / 0.8, 0.005)
        self.assertClose(case.field("O").cells[far], np.maximum(0.2 - f, 0) * 1.25, 0.005)
        self.assertClose(
            case.field("T").cells[far] - 300, 0.002 * np.minimum(f / 0.2, (1 - f) / 0.8), 4e-5
        )

    def test_furnace(self):
        for name, solver in (("furnace", "piso"), ("furnaceHighSwirl", "limpo")):
            with self.subTest(name):
                case = Case.tutorial(name).set(
                    "fvSolution", "SIMPLE/residualControl", {"f": 1e-10, "h": 1e-10}
                )
                case.solve(solver)
                for quantity, imbalance in heat.furnace_balances(case).items():
                    self.assertLess(abs(imbalance), 1e-7, quantity)
                Y = {s: case.field(s).cells for s in ("CH4", "O2", "CO2", "H2O", "N2")}
                self.assertClose(sum(Y.values()), 1, 1e-9)
                self.assertEqual((Y["CH4"] * Y["O2"]).max(), 0)
                T = case.field("T").cells
                self.assertTrue(0.98 < T.max() / heat.ADIABATIC_FLAME < 1 + 1e-6, T.max())
                moles = sum(Y[s] / weight for s, weight in heat.MOLAR_MASSES.items())
                self.assertClose(
                    case.field("rho").cells * heat.GAS_CONSTANT * T * moles / 101325, 1, 1e-8
                )

    def test_bad_chemistry(self):
        case = heat.burke_schumann(4)
        self.assertRefused(
            case.copy().set(PROPERTIES, "reaction/products/P/moles", 3), "conserve mass"
        )
        self.assertRefused(case.copy().set(PROPERTIES, "reaction/inert/name", "T"), "already")
        self.assertRefused(
            case.set("0/f", "boundaryField/fuel", fixed(1.5)), "0/f:", "from 0 (air) to 1"
        )
