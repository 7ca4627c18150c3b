"""Couplet under the names of OpenFOAM's solvers: the log, the tables, the flags and the hand-over."""

import os
import re

import numpy as np
from support import ROOT, TestCase, binary, fixed, flows, moving, parallel, reshape
from support.programs import FOAM_NAMES
from support.results import add_functions, numbers, rows

SOLVING = r"(?m)^\w+:  Solving for (\w+), Initial residual = (\S+), Final residual = (\S+), No Iterations (\d+)$"
FUNCTIONS = """
    loads { type forces; patches (walls); rho rhoInf; rhoInf 1; CofR (0 0 0); }
    shares { type forceCoeffs; patches (walls); CofR (0 0 0); dragDir (1 0 0); liftDir (0 1 0); pitchAxis (0 0 -1); magUInf 1; lRef 1; Aref 1; }
    lines { type sets; interpolationScheme cell; setFormat csv; fields (U p); sets { cut { type midPoint; axis y; start (2 0 0); end (2 1 0); } } }
    points { type probes; fields (p); probeLocations ((-1 0 0) (2 0.4 0)); }
    residuals { type residuals; fields (p U); }
    info { type solverInfo; fields (p); }"""


def heading(case, function, file):
    return [line for line in case.file(f"postProcessing/{function}/0/{file}").read_text().splitlines() if line[0] == "#"][-1].split()[2:]


def unsupported():
    """A cavity that OpenFOAM runs and we refuse."""
    case = flows.cavity(4).set("fvSchemes", "divSchemes/div(phi,U)", "Gauss pointLinear").update("controlDict", endTime=2, writeInterval=2)
    case.mesh
    return case


class Log(TestCase):
    def test_a_steady_run(self):
        case = flows.channel(4)
        own = case.copy()
        log = case.execute(FOAM_NAMES / "simpleFoam").stdout
        self.assertRegex(log, r"\ACouplet [\d.]+, in place of simpleFoam")
        self.assertRegex(log, r"\nSIMPLE solution converged in \d+ iterations\n\nEnd\n")
        self.assertEqual(re.findall(r"(?m)^Time = (\d+)$", log), [str(n + 1) for n in range(own.solve().iterations)])
        self.assertSameFlow(case, own, 1e-12)
        initial = [float(line[1]) for line in re.findall(SOLVING, log)]
        self.assertClose(initial / numbers(own, "residuals", "residuals.dat")[:, 1:4].ravel(), 1, 1e-5)

    def test_the_values_are_those_of_icofoam(self):
        """The first step solves the same equations in both."""
        case = flows.cavity(8).transient(0.02, 0.01, "Euler", 1e-7).set("fvSolution", "arrangement", "collocated").set("fvSolution", "acceleration", "none")
        case.mesh
        logs = [case.copy().execute(program).stdout for program in (FOAM_NAMES / "icoFoam", "icoFoam")]
        for name, initial, final, count in re.findall(SOLVING, logs[0]):
            if float(initial) > 0 and name != "p":
                self.assertTrue(0 < float(final) < 1e-7 and int(count) > 0, logs[0])
        ours, theirs = (np.array(re.findall(r"Courant Number mean: (\S+) max: (\S+)", log), float) for log in logs)
        self.assertClose(ours[0] / theirs[1], 1, 0.1)  # Theirs precedes the step.
        self.assertRegex(logs[0], r"sum local = \S+, global = \S+, cumulative = \S+\n.*\nExecutionTime = \S+ s  ClockTime = \d+ s")

    def test_without_residual_control_the_answer_lies_at_the_end_time(self):
        case = add_functions(flows.channel(4).remove("fvSolution", "SIMPLE/residualControl").set("controlDict", "endTime", 500), FUNCTIONS)
        case.execute(FOAM_NAMES / "simpleFoam")
        self.assertEqual(case.times, ["0", "500"])
        self.assertTrue(case.file("postProcessing/lines/500").is_dir())

    def test_the_name_decides_whether_it_is_steady(self):
        case = flows.channel(4).set("fvSchemes", "ddtSchemes/default", "Euler")
        self.assertTrue(case.execute(FOAM_NAMES / "simpleFoam").converged)
        case = flows.channel(4).transient(0.02, 0.01)
        self.assertIn("PISO reached time 0.02", case.execute(FOAM_NAMES / "foamRun", "-solver", "incompressibleFluid").stdout)


class Tables(TestCase):
    def solved(self, dialect, program=FOAM_NAMES / "simpleFoam", *flags):
        case = add_functions(flows.channel(4).set("controlDict", "dialect", dialect), FUNCTIONS)
        case.execute(program, *flags)
        return case

    def test_each_dialects_names_and_columns(self):
        own, com, org = self.solved("com 2312", "simpleC"), self.solved("com 2312"), self.solved("org 11", "simpleC", "-foamOutput")
        shares = dict(zip(heading(own, "shares", "coefficient.dat"), numbers(own, "shares", "coefficient.dat")[-1, 1:]))
        shares["Cm"] = shares["CmPitch"]
        expected = "Cd Cd(f) Cd(r) Cl Cl(f) Cl(r) CmPitch CmRoll CmYaw Cs Cs(f) Cs(r)", "Cm Cd Cl Cl(f) Cl(r)"
        for case, file, names in zip((com, org), ("coefficient.dat", "forceCoeffs.dat"), expected):
            self.assertEqual(heading(case, "shares", file), names.split())
            self.assertClose(numbers(case, "shares", file)[-1, 1:], [shares[name] for name in names.split()], 1e-9)
        force = numbers(own, "loads", "force.dat")[-1]
        self.assertClose(np.loadtxt(com.file("postProcessing/loads/0/force.dat"))[-1], force, 1e-9)
        row = org.file("postProcessing/loads/0/forces.dat").read_text().splitlines()[-1]
        self.assertRegex(row, r"^\d+(\t\(\([^()]+\) \([^()]+\)\)){2}$")
        self.assertClose(np.array(re.sub("[()]", "", row).split(), float)[1:7], force[4:], 1e-9)
        for case, file, start in (com, "cut_p_U.csv", "y,p,U_0,U_1,U_2"), (org, "cut.csv", "y,U_x,U_y,U_z,p"):
            self.assertEqual(case.file(f"postProcessing/lines/{case.times[-1]}/{file}").read_text().split()[0], start)
        self.assertEqual([len(rows(case, "points", "p")[-1]) for case in (own, com)], [2, 3])
        self.assertEqual(heading(org, "residuals", "residuals.dat"), ["p", "Ux", "Uy"])
        self.assertEqual(heading(com, "info", "solverInfo.dat"), ["p_solver", "p_initial", "p_final", "p_iters", "p_converged"])

    def test_flags(self):
        self.assertEqual(self.solved("com", FOAM_NAMES / "simpleFoam", "-dry-run").times, ["0"])
        case = self.solved("com", FOAM_NAMES / "simpleFoam", "-noFunctionObjects", "-fileHandler", "uncollated")
        self.assertFalse(case.file("postProcessing/loads").exists())
        case.write("other", "functions { peaks { type fieldMinMax; fields (p); } }")
        log = case.execute(FOAM_NAMES / "simpleFoam", "-postProcess", "-dict", "system/other", "-latestTime").stdout
        self.assertIn(f"Time = {case.times[-1]}\n", log)
        self.assertEqual(sorted(os.listdir(case.path / "postProcessing")), ["coupletResiduals", "peaks"])


class HandOver(TestCase):
    def test_a_refusal_is_a_fatal_error(self):
        result = self.assertRefused(unsupported(), "FOAM FATAL ERROR", "fvSchemes:", "pointLinear", solver=FOAM_NAMES / "simpleFoam")
        self.assertNotIn("End", result.stdout)

    def test_on_request_openfoam_takes_what_we_refuse(self):
        path = {"PATH": f"{FOAM_NAMES}:{os.environ['PATH']}"}
        case = unsupported()
        log = case.execute(FOAM_NAMES / "simpleFoam", "-handOver", env=path).stdout
        self.assertRegex(log, rf"(?s)cannot run this case.*pointLinear.*handed to {binary('simpleFoam')}.*GAMG:  Solving for p")
        self.assertEqual(case.times, ["0", "2"])
        self.assertNotIn("handed", flows.cavity(4).execute(FOAM_NAMES / "simpleFoam", env=path | {"COUPLET_HAND_OVER": "1"}).stdout)
        alone = unsupported().run(FOAM_NAMES / "simpleFoam", "-handOver", env={"PATH": str(FOAM_NAMES)})
        self.assertIn("no other simpleFoam", alone.stderr)


class Completion(TestCase):
    def test_options_come_from_the_help(self):
        script = f'source "{ROOT}/etc/completion.bash"; _couplet "{binary("piso")}" -d piso; echo "${{COMPREPLY[*]}}"'
        self.assertEqual(sorted(flows.cavity(2).execute("bash", "-c", script).stdout.split()), ["-decomposed", "-dict", "-dry-run"])


class Potential(TestCase):
    def test_flow_past_a_cylinder(self):
        """The exact velocity is given on the outside of a ring."""
        errors = []
        for cells in (8, 16):
            exact = '"vector(1 - (sqr(pos().x()) - sqr(pos().y()))/81, -2*pos().x()*pos().y()/81, 0)"'
            U = {"far": {"type": "exprFixedValue", "valueExpr": exact}}
            case = moving.rings([moving.Ring("cylinder", "far", (1, 3), cells, 8 * cells)], {"far": {"type": "patch"}}, 1, U)
            case.mesh
            shared = case.copy()
            case.execute(FOAM_NAMES / "potentialFoam", "-writep", "-writePhi")
            z = case.mesh.centres @ (1, 1j, 0)
            errors.append(np.abs(case.field("U").cells @ (1, -1j, 0) - (1 - 1 / z**2)).mean())
        self.assertOrder(errors, 2, 0.25)
        self.assertClose(np.ptp(case.field("p").cells + np.sum(case.field("U").cells ** 2, axis=1) / 2), 0, 1e-9)
        parallel.solve(shared.set("fvSchemes", "ddtSchemes/default", "Euler"), 2, "potentialFlow")
        self.assertClose(shared.field("U").cells, case.field("U").cells, 1e-5)

    def test_free_stream_about_thin_skewed_cells(self):
        """The cylinder's doublet, and its image in the far circle, whose flux is the stream's."""
        far = 10
        for kind in "freestream", "freestreamVelocity":
            with self.subTest(kind):
                U = {"far": fixed((1, 0, 0), kind, freestreamValue="uniform (1 0 0)")}
                case = moving.rings([moving.Ring("cylinder", "far", (1, far), 64, 128, grading=1e4)], {"far": {"type": "patch"}}, 1, U)

                def twist(x, y, height):
                    z = (x + 1j * y) * np.hypot(x, y) ** 0.7j
                    return z.real, z.imag, height

                shared = reshape.bend(case, twist).copy()
                case.execute("potentialFlow")
                exact = (1 - 1 / (case.mesh.centres @ (1, 1j, 0)) ** 2) / (1 - 1 / far**2)
                self.assertClose(np.abs(case.field("U").cells @ (1, -1j, 0) - exact), 0, 0.01)
                parallel.solve(shared.set("fvSchemes", "ddtSchemes/default", "Euler"), 2, "potentialFlow")
                self.assertClose(np.abs(shared.field("U").cells @ (1, -1j, 0) - exact), 0, 0.01)
