"""Each entry of controlDict, fvSolution and fvSchemes is obeyed, harmless, refused or reported."""

import numpy as np

from support import Axis, Blocks, Case, TestCase, fixed, flows, heat


def warnings(case, solver="simpleC"):
    return case.execute(solver, "-check").stderr


def meshed(case):
    case.execute("blockMesh")
    return case


class Controls(TestCase):
    @classmethod
    def setUpClass(cls):
        cls.steady = meshed(flows.channel(4))
        cls.inTime = cls.steady.copy().transient(0.2, 0.1, "Euler")
        cls.inTime.set("fvSolution", "PIMPLE", cls.inTime.read("fvSolution")["PISO"]).remove("fvSolution", "PISO")
        walls = {"hot": fixed(310), "cold": fixed(300)}
        cls.gas = meshed(heat.variable_density(heat.box(4), 305, walls, "perfectGas", 1e-2, 0.7))

    def test_a_number_after_a_scheme_that_takes_none_is_passed_over(self):
        sound = self.steady.copy()
        sound.solve()
        for key in ("gradSchemes/default", "divSchemes/div(phi,U)"):
            with self.subTest(key):
                case = self.steady.copy().set("fvSchemes", key, "Gauss linear 0.333")
                self.assertRegex(case.solve().stderr, r'fvSchemes:\d+: "0.333" is ignored')
                self.assertSameFlow(case, sound, 0)

    def test_what_only_steers_the_path_gets_no_warning(self):
        case = self.inTime.copy().update("controlDict", graphFormat="raw", maxCo=1, DebugSwitches={"a": 1})
        case.update("fvSolution", "PIMPLE", momentumPredictor=False, correctPhi=True, pMin=1, transonic=True)
        case.update("fvSolution", "solvers", pcorr={"solver": "PCG"}, kFinal={"relTol": 0})
        case.update("fvSolution", cache={"grad(U)": ""}, relaxationFactors={"equations": {"UFinal": 1}})
        case.set("fvSchemes", "divSchemes/div(phi,k)", "Gauss MUSCL")
        case.set("fvSchemes", "laplacianSchemes/laplacian(DT,T)", "Gauss harmonic corrected")
        self.assertEqual(warnings(case.set("fvSchemes", "wallDist/method", "Poisson"), "piso"), "")

    def test_a_leftover_gets_one_warning(self):
        for file, entry in (("controlDict", "maxAlphaCo"), ("fvSolution", "SIMPLE/nAlphaCorr"), ("fvSchemes", "other")):
            with self.subTest(entry):
                message = warnings(self.steady.copy().set(file, entry, 1))
                self.assertRegex(message, rf'^Warning: system/{file}:\d+: "{entry.split("/")[-1]}" is ignored.*\n$')

    def test_what_would_change_the_answer_is_refused(self):
        for case, file, entry, value, words in (
            (self.steady, "controlDict", "solver", "functions", "a frozen flow"),
            (self.steady, "controlDict", "solver", "incompressibleVoF", "multiphase"),
            (self.steady, "controlDict", "userTime/type", "engine", "userTime"),
            (self.steady, "fvSolution", "solvers/U/maxIter", 0, "freezes U"),
            (self.steady, "fvSchemes", "divSchemes/div((nuEff*dev2(T(grad(U)))))", "Gauss cubic", "cubic"),
            (self.steady, "fvSchemes", "laplacianSchemes/laplacian(rAU,p)", "Gauss harmonic corrected", "harmonic"),
            (self.steady, "fvSchemes", "geometry/type", "highAspectRatio", "basic"),
            (self.gas, "fvSolution", "SIMPLE/thermophysics", False, "a frozen temperature"),
            (self.gas, "fvSolution", "SIMPLE/transonic", True, "transonic"),
        ):
            with self.subTest(entry):
                self.assertRefused(case.copy().set(file, entry, value), f"system/{file}:", words)

    def test_what_is_done_otherwise_is_named(self):
        self.assertIn("rhoMin is not applied", warnings(self.gas.copy().set("fvSolution", "SIMPLE/rhoMin", 0.5)))
        for name, words in (("simpleFoam", "has no time derivative"), ("scalarTransportFoam", "plain flow solvers")):
            self.assertIn(words, warnings(self.inTime.copy().set("controlDict", "application", name), "piso"))

    def test_a_file_that_the_application_never_reads(self):
        case = self.steady.copy().write("constant/dynamicMeshDict", "dynamicFvMesh dynamicMotionSolverFvMesh;")
        self.assertRefused(case, "mesh motion")
        self.assertIn("simpleFoam does not read", warnings(case.set("controlDict", "application", "simpleFoam")))
        self.assertRefused(case.set("controlDict", "dialect", "com 2412"), "mesh motion")

    def test_the_tolerances_of_a_steady_run_do_not_cut_time_steps_short(self):
        alone = self.inTime.copy().update("fvSolution", "PIMPLE", nOuterCorrectors=6)
        alone.remove("fvSolution", "PIMPLE/residualControl")
        loose = {'".*"': 0.9}
        both = alone.copy().set("fvSolution", "SIMPLE", {"residualControl": loose, "nCorrectors": 1})
        ends_run = alone.copy().set("fvSolution", "PIMPLE/residualControl", loose)
        cut_short = ends_run.copy()
        ends_run.set("controlDict", "dialect", "org")
        for case in (alone, both, ends_run, cut_short):
            case.solve("piso")
        self.assertSameFlow(both, alone, 0)
        self.assertSameFlow(ends_run, alone, 0)
        self.assertGreater(np.abs(cut_short.field("p").cells - alone.field("p").cells).max(), 1e-8)

    def test_without_maxCo_each_fork_has_its_own_limit(self):
        # A uniform stream of 1 through cells of 0.25, for a time of 1.
        stream = Case.laminar(Blocks(Axis(0, 1, 4), Axis(0, 1, 4), cyclic="xy"), 0.01).transient(1, 0.5, "Euler")
        stream.set("0/U", "internalField", "uniform (1 0 0)").update("controlDict", adjustTimeStep=True, maxDeltaT=0.5)
        for dialect, steps in (("com", 4), ("org", 2)):
            case = stream.copy().set("controlDict", "dialect", dialect)
            self.assertIn(f"in {steps} steps", case.solve("piso").stdout)
        self.assertIn("without maxCo", warnings(stream, "piso"))
        self.assertEqual(warnings(self.steady.copy().set("controlDict", "adjustTimeStep", True)), "")

    def test_write_times(self):
        case = self.inTime.copy().update("controlDict", endTime=0.05, deltaT=0.01, writeInterval=5)
        (case.path / "0").rename(case.path / "-0.1")
        counted = case.copy().update("controlDict", writeControl="runTime", writeInterval=0.06, beginTime=-0.12)
        case.solve("piso")
        counted.solve("piso")
        self.assertEqual(case.times, ["-0.1", "-0.05", "0", "0.05"])
        self.assertEqual(counted.times, ["-0.1", "-0.06", "0", "0.05"])

    def test_all_that_is_lacking_is_named_in_one_run(self):
        case = self.gas.copy().write("constant/fvOptions", "disk { type buoyancyEnergy; }")
        case.set("0/U", "boundaryField/hot/type", "fixedShearStress")
        case.set("0/T", "boundaryField/cold/type", "totalTemperature")
        case.update("constant/turbulenceProperties", simulationType="RAS", RAS={"RASModel": "v2f"})
        case.set("constant/thermophysicalProperties", "thermoType/transport", "WLF")
        case.set("fvSchemes", "ddtSchemes/default", "CoEuler")
        case.set("fvSchemes", "divSchemes/div(phi,h)", "Gauss cubicUpwindFit 1")
        case.set("fvSchemes", "gradSchemes/grad(U)", "pointCellsLeastSquares")
        names = ("buoyancyEnergy", "fixedShearStress", "totalTemperature", "v2f", "WLF", "CoEuler", "cubicUpwindFit", "pointCells")
        lines = self.assertRefused(case, *names).stderr.splitlines()
        self.assertEqual(len(lines), len(names), lines)
        self.assertTrue(all("is not supported" in line for line in lines), lines)

    def test_a_standard_condition_is_not_called_unknown(self):
        case = self.steady.copy().set("0/U", "boundaryField/walls/type", "fixedShearStress")
        message = self.assertRefused(case, "though OpenFOAM has it").stderr
        self.assertLess(len(message), 150)
