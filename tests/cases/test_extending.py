"""Programs and libraries of a user's, built outside the checkout: newSolver's, and those that
docs/extending.md quotes."""

import os
import re
import shutil
import unittest
from pathlib import Path

import numpy as np

from support import ROOT, Axis, Blocks, Case, TestCase, binary, fixed, flows, patch, profile, run
from support import parallel, turbulent
from support.results import add_functions, numbers

BUILD = Path(binary("newSolver")).parents[1]
EXAMPLES = ROOT / "docs/examples"


def build(workshop, source, **options):
    workshop.execute("cmake", "-S", source, "-B", "build", "-G", "Ninja", **options)
    workshop.execute("cmake", "--build", "build", "-j1")
    return workshop.path / "build"


class NewSolver(TestCase):
    """Made by an installation that has been moved since, to a path with a space."""

    @classmethod
    def setUpClass(cls):
        cls.workshop = Case()
        cls.workshop.execute("cmake", "--install", BUILD, "--prefix", "first")
        cls.prefix = (cls.workshop.path / "first").rename(cls.workshop.path / "my prefix")
        cls.workshop.execute(cls.prefix / "bin/newSolver", "mine")
        cls.solver = build(cls.workshop, "mine") / "mine"

    def test_its_own_test_passes(self):
        self.workshop.execute("ctest", "--test-dir", "build", "--no-tests=error")

    def test_installed_programs_use_installed_libraries(self):
        for program in (self.solver, *(self.prefix / "bin").iterdir()):
            listing = run("ldd", program).stdout
            self.assertNotIn("not found", listing)
            places = re.findall(r"libcouplet\w+\.so => (.*) \(", listing)
            self.assertEqual({Path(place).resolve().parent for place in places}, {self.prefix / "lib"})

    def test_it_gets_both_meshes_acceleration_and_function_objects(self):
        for arrangement in ("staggered", "collocated"):
            case = flows.channel(16).set("fvSolution", "arrangement", arrangement)
            add_functions(case, "#includeFunc flowRatePatch(name=outlet)")
            built_in = case.copy()
            result = case.solve(self.solver)
            self.assertIn(arrangement, result.stdout)
            self.assertIn("Anderson mixing", result.stdout)
            self.assertEqual(result.iterations, built_in.solve("simpleC").iterations)
            self.assertSameFlow(case, built_in, 1e-12)
            function = next(case.path.glob("postProcessing/flowRate*"))
            table = next(function.glob("*/*.dat"))
            self.assertClose(numbers(case, function.name, table.name)[-1, 1], 1, 1e-7)

    def test_it_runs_on_two_ranks(self):
        case = flows.channel(8).set("fvSolution", "arrangement", "collocated")
        serial = case.copy()
        serial.solve(self.solver)
        parallel.solve(case, 2, self.solver)
        self.assertSameFlow(case, serial, 1e-5)

    def test_compare_algorithms_takes_it(self):
        case = flows.cavity(8, tolerance=1e-5)
        options = ("-formulations", "iterative", "-relaxation", "0.8")
        result = case.execute("compareAlgorithms", "-solvers", f"simple,{self.solver}", *options)
        self.assertIn("mine", result.stdout)

    def test_its_equations_are_compiled_as_ours(self):
        self.assertIn("-fassociative-math", (self.solver.parent / "build.ninja").read_text())

    def test_nothing_is_overwritten_and_bad_names_are_refused(self):
        for name, words in (("mine", "already there"), ("2 fast", "a letter"), ("test", "keeps this name")):
            result = self.workshop.run("newSolver", name)
            self.assertEqual(result.status, 1)
            self.assertIn(words, result.stderr)

    def test_make_options_build_it(self):
        """wmake gives the file to make through the C preprocessor, or at openfoam.org as it is."""
        plain = (self.workshop.path / "mine/Make/options").read_text()
        processed = self.workshop.execute("cpp", "-traditional-cpp", "-P", "mine/Make/options").stdout
        rule = "byMake:\n\tg++ -std=c++11 -ftemplate-depth-100 $(EXE_INC) mine/mine.cpp $(EXE_LIBS) -o $@\n"
        commands = []
        for options in (plain, processed):
            (self.workshop.path / "Makefile").write_text(options + rule)
            commands.append(self.workshop.execute("make", "--dry-run").stdout.split())
        self.assertEqual(*commands)
        self.workshop.execute("make")
        flows.cavity(4).solve(self.workshop.path / "byMake")

    @unittest.skipUnless(shutil.which("wmake"), "wmake is not on the PATH")
    def test_wmake_builds_it(self):
        self.workshop.execute("wmake", "mine", env={"FOAM_USER_APPBIN": str(self.workshop.path / "bin")})
        flows.cavity(4).solve(self.workshop.path / "bin/mine")


class Examples(TestCase):
    """Built against the build folder, which CMake finds through the PATH."""

    @classmethod
    def setUpClass(cls):
        cls.workshop = Case()
        path = f"{BUILD / 'bin'}:{os.environ['PATH']}"
        cls.built = build(cls.workshop, EXAMPLES, env={"PATH": path})

    def loading(self, case):
        (case.path / "lib").mkdir()
        shutil.copy(self.built / "libexamples.so", case.path / "lib")
        return case.set("controlDict", "libs", '("libexamples.so")')

    def test_the_page_quotes_each_file(self):
        page = (ROOT / "docs/extending.md").read_text()
        for file in EXAMPLES.iterdir():
            self.assertIn(f"\n{file.read_text()}```\n", page, file.name)

    def test_prime_finds_the_flow_that_simplec_does(self):
        for arrangement in ("staggered", "collocated"):
            case = flows.cavity(16, tolerance=1e-9).set("fvSolution", "arrangement", arrangement)
            other = case.copy()
            case.solve(self.built / "prime")
            other.solve("simpleC")
            self.assertSameFlow(case, other, 1e-6)

    def test_the_age_in_a_uniform_stream_is_distance_over_speed(self):
        mesh = Blocks(Axis(0, 1, 40), Axis(0, 1, 2), cyclic="y", inlet=patch("-x"), outlet=patch("+x"))
        case = self.loading(flows.through_flow(mesh, 0.1, fixed((2, 0, 0)), tolerance=1e-10))
        outlet = {"type": "fixedGradient", "gradient": "uniform 0.5"}
        case.write_field("age", "[0 0 1 0 0 0 0]", 0, {"inlet": fixed(0), "outlet": outlet})
        case.write("constant/extraModels", "age { type age; Schmidt 0.7; }")
        self.assertIn("libexamples.so", case.solve().stdout)
        self.assertClose(case.field("age").cells, case.mesh.centres[:, 0] / 2, 1e-7)
        self.assertRefused(case.remove("controlDict", "libs"), "constant/extraModels:", '"age"')

    def test_the_mixing_length_gives_its_exact_profile(self):
        nu, kappa = 0.02, 0.4
        case = self.loading(turbulent.developed(Axis(0, 1, 64, 0.1), nu, 1))
        case.write_field("nut", "[0 2 -1 0 0 0 0]", 0, {"walls": fixed(0)})
        case.write(
            "constant/turbulenceProperties",
            f"simulationType RAS; RAS {{ RASModel mixingLength; kappa {kappa}; }}",
        ).solve()
        # (nu + l² u') u' balances the stress, which falls from 1 at the wall to 0 in the middle.
        y = np.linspace(0, 1, 20001)
        slope = 2 * (1 - y) / (nu + np.sqrt(nu**2 + 4 * (kappa * y) ** 2 * (1 - y)))
        speed = np.append(0, np.cumsum(slope[1:] + slope[:-1]) * y[1] / 2)
        exact = np.interp(1 - case.mesh.centres[:, 1], y, speed)
        self.assertClose(case.field("U").cells[:, 0], exact, 0.005 * exact.max())

    def test_the_parabolic_inlet_equals_its_formula(self):
        inlet = {"type": "parabolicInlet", "height": 1, "meanSpeed": 1}
        case = self.loading(flows.channel(4, inlet=inlet))
        other = flows.channel(4, inlet=profile("vector(6*y*(1 - y), 0, 0)"))
        case.solve()
        other.solve()
        self.assertSameFlow(case, other, 1e-9)


def recording_checkout():
    """A copy of the scripts, whose cmake and ninja only record how they are called."""
    copy = Case()
    shutil.copy(ROOT / "Allwmake", copy.path)
    shutil.copytree(ROOT / "etc", copy.path / "etc")
    for name in ("cmake", "ninja", "etc/installPackages"):
        (copy.path / name).write_text(f'#!/bin/sh\necho {name} "$@" >> "{copy.path}/calls"\n')
        (copy.path / name).chmod(0o755)
    return copy


class OptionalParts(TestCase):
    def test_they_are_installed_and_looked_for_only_by_a_full_build(self):
        for options, complete, configures in (["-minimal"], "OFF", False), ([], "OFF", True), ([], "ON", False):
            with self.subTest(options=options, complete=complete):
                copy = recording_checkout()
                (copy.path / "build").mkdir()
                (copy.path / "build/build.ninja").touch()
                (copy.path / "build/CMakeCache.txt").write_text(
                    f"CMAKE_HOME_DIRECTORY:INTERNAL={copy.path}\nCMAKE_GENERATOR:INTERNAL=Ninja\n"
                    f"CMAKE_BUILD_TYPE:STRING=Release\nCOUPLET_COMPLETE:INTERNAL={complete}\n"
                )
                settings = {"PATH": f"{copy.path}:{os.environ['PATH']}", "WM_COMPILE_OPTION": "Opt"}
                copy.execute(copy.path / "Allwmake", *options, env=settings | {"FOAM_USER_APPBIN": ""})
                calls = (copy.path / "calls").read_text()
                self.assertEqual("optional" in calls, not options)
                self.assertEqual("cmake " in calls, configures)

    def test_the_solvers_need_none_of_them(self):
        build = Case()
        absent = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("VTK", "MPI")]
        result = build.execute("cmake", "-S", ROOT, "-B", ".", "-G", "Ninja", *absent)
        self.assertEqual(result.stderr, "")
        self.assertIn("COUPLET_COMPLETE:INTERNAL=OFF", (build.path / "CMakeCache.txt").read_text())
        targets = build.execute("ninja", "-t", "targets", "all").stdout
        self.assertIn("bin/simpleC:", targets)
        self.assertNotIn("caseReport", targets)


class OpenFoamEnvironment(TestCase):
    def test_allwmake_obeys_it(self):
        copy = recording_checkout()
        settings = {"WM_NCOMPPROCS": "7", "WM_COMPILE_OPTION": "Debug"}
        settings.update(FOAM_USER_APPBIN="apps", FOAM_USER_LIBBIN="libs")
        settings.update(PATH=f"{copy.path}:{os.environ['PATH']}")
        copy.execute(copy.path / "Allwmake", env=settings)
        for words in ("CMAKE_BUILD_TYPE:STRING=Debug", "ninja -j 7", "cmake --install"):
            self.assertIn(words, (copy.path / "calls").read_text())

    def test_programs_run_from_the_users_folders_and_replace_nothing(self):
        home = Case()
        programs, libraries = home.path / "a/bin", home.path / "b/lib"
        programs.mkdir(parents=True)
        (programs / "piso").write_text("the user's own")
        folders = {"FOAM_USER_APPBIN": str(programs), "FOAM_USER_LIBBIN": str(libraries)}
        for _ in range(2):
            result = home.execute(ROOT / "etc/installForOpenFOAM", BUILD, env=folders)
            self.assertEqual(result.stderr.count("it is kept"), 1)
        self.assertEqual((programs / "piso").read_text(), "the user's own")
        flows.cavity(4).solve(programs / "simpleC")
        flows.cavity(4).solve(programs / "simpleC", env={"LD_LIBRARY_PATH": str(libraries)})
