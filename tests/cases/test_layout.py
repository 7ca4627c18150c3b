"""The layout of the source and the docs: the layers, the public headers, and the links."""

import re
from pathlib import Path

from support import ROOT, Case, TestCase
from support.outside import BUILD

SRC = ROOT / "src"
INTERNAL = {"acceleration", "hypre", "motion", "mpi", "visual"}
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("tutorials/*/README*"), *ROOT.glob("tests/*/README.md")]

# What the docs of release f7dded7 name, or hold the classes and functions that they name.
NAMED_BY_THE_RELEASE = """
    core/Dictionary.hpp core/Registry.hpp mesh/Grid.hpp mesh/Loops.hpp mesh/Mesh.hpp mesh/Workspace.hpp
    fields/BoundaryCondition.hpp fields/Field.hpp fields/Formula.hpp fields/VolField.hpp
    linear/Matrix.hpp linear/PoissonSolver.hpp finiteVolume/Model.hpp finiteVolume/Scalar.hpp
    finiteVolume/State.hpp finiteVolume/Variable.hpp finiteVolume/fvm.hpp thermo/Fluid.hpp
    thermo/PassiveScalar.hpp thermo/Properties.hpp thermo/VolumeSource.hpp turbulence/TurbulenceModel.hpp
    turbulence/WallDistance.hpp flow/Algorithm.hpp flow/ExtraModel.hpp flow/Flow.hpp flow/Momentum.hpp
    flow/Observer.hpp flow/Output.hpp flow/PressureEquation.hpp postProcessing/FunctionObject.hpp
    postProcessing/Sampling.hpp
""".split()


def includes(file):
    return re.findall(r'^#include "(.+)"', file.read_text(), re.M)


def public_headers():
    return {str(file.relative_to(SRC)) for file in SRC.glob("*/*.hpp") if file.parent.name not in INTERNAL}


class Layers(TestCase):
    def test_a_library_includes_only_from_those_that_it_links(self):
        passed_on, visible = {}, {}
        for name, rest in re.findall(r'^ *couplet_library\((\w+)((?:"[^"]*"|[^)"])*)\)', (ROOT / "CMakeLists.txt").read_text(), re.M):

            def reached(links):
                return {name}.union(*(passed_on[link] for link in re.findall(r"Couplet::(\w+)", links)))

            passed_on[name], visible[name] = reached(rest.partition("PRIVATE")[0]), reached(rest)
        self.assertEqual(set(visible), {folder.name for folder in SRC.iterdir()})
        for name, libraries in visible.items():
            for file in (SRC / name).rglob("*.?pp"):
                for header in includes(file):
                    self.assertIn(header.partition("/")[0], libraries, f"{file} includes {header}")


class PublicApi(TestCase):
    def test_the_page_lists_the_tree(self):
        listed = re.findall(r"^\| `(\w+/\w+\.hpp)` \|", (ROOT / "docs/api.md").read_text(), re.M)
        self.assertEqual(sorted(listed), sorted(public_headers()))

    def test_the_reference_reads_the_same_folders(self):
        folders = re.findall(r"\bsrc/(\w+)", (ROOT / "etc/Doxyfile").read_text())
        self.assertEqual(set(folders), {header.partition("/")[0] for header in public_headers()})

    def test_the_examples_use_public_headers_only(self):
        for file in (*ROOT.glob("docs/examples/*.cpp"), *ROOT.glob("etc/solverTemplate/*.cpp")):
            self.assertLessEqual(set(includes(file)), public_headers(), file)

    def test_what_the_release_named_or_used_is_public_by_its_path(self):
        released = ROOT / "tests/released"
        files = *released.glob("examples/*.cpp"), *released.glob("solverTemplate/*.cpp"), released / "outside/uses.cpp"
        for header in {*NAMED_BY_THE_RELEASE, *(header for file in files for header in includes(file))}:
            offered = BUILD / "include/couplet" / header
            today = [header] if (SRC / header).exists() else includes(offered)
            self.assertTrue(offered.exists() and today, header)
            self.assertLessEqual(set(today), public_headers(), header)


class EarlierBuildFolder(TestCase):
    def test_its_link_to_the_source_is_replaced_and_not_followed(self):
        build, earlier = Case(), Case()
        (earlier.path / "core").mkdir()
        (earlier.path / "core/Array.hpp").write_text("the source")
        before = sorted(earlier.path.rglob("*"))
        link = build.path / "include/couplet"
        link.parent.mkdir()
        link.symlink_to(earlier.path)
        absent = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("VTK", "MPI")]
        build.execute("cmake", "-S", ROOT, "-B", ".", "-G", "Ninja", *absent)
        self.assertFalse(link.is_symlink())
        self.assertTrue((link / "core/Array.hpp").samefile(SRC / "core/Array.hpp"))
        self.assertEqual(sorted(earlier.path.rglob("*")), before)
        self.assertEqual((earlier.path / "core/Array.hpp").read_text(), "the source")


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    titles = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


class Docs(TestCase):
    def test_links_lead_somewhere(self):
        broken = []
        for page in PAGES:
            for name, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", prose(page)):
                file = page.parent / name if name else page
                if not file.exists() or (anchor and anchor not in anchors(file)):
                    broken.append(f"{page}: {name}#{anchor}")
        self.assertEqual(broken, [])

    def test_the_readme_links_to_every_page(self):
        linked = set(re.findall(r"\]\(docs/(\w+\.md)", (ROOT / "README.md").read_text()))
        self.assertEqual(linked, {page.name for page in ROOT.glob("docs/*.md")})

    def test_every_boundary_condition_is_listed(self):
        source = "".join(file.read_text() for file in SRC.rglob("*.cpp"))
        names = re.findall(r'"(?:\w+::)?(\w+)"', "".join(re.findall(r"BoundaryConditions::add<[^{]*{([^}]*)", source)))
        self.assertIn("noSlip", names)
        self.assertEqual(set(names) - set(re.findall(r"(\w+)`", (ROOT / "docs/conditions.md").read_text())), set())

    def test_the_files_that_they_name_exist(self):
        """A source file may be named by the end of its path."""
        folders = "src", "applications", "docs", "etc", "tests", "cmake"
        files = [file for folder in folders for file in (ROOT / folder).rglob("*")]
        ends = {str(Path(*file.parts[n:])) for file in files for n in range(len(ROOT.parts), len(file.parts))}
        named = rf"`((?:{'|'.join(folders)})/[\w./]*\w|[\w/]+\.(?:cpp|hpp|py))/?[` ]"
        missing = {name for page in PAGES for name in re.findall(named, prose(page))} - ends
        self.assertEqual(missing, {"mine.cpp"})  # newSolver makes that one.
