"""Meshes that ranks read in slices, and divide among themselves."""

import re

import numpy as np
import test_any_mesh
import test_parallel
from support import Axis, Blocks, Case, flows, parallel, profile, reshape, wall
from test_any_mesh import collocated


def bent(case, by):
    return reshape.bend(case, lambda x, y, z: (x + by * y * y, y, z))


class Reading(test_parallel.ParallelCase):
    def test_formats(self):
        for options in ({"writeFormat": "binary"}, {"writeCompression": "on"}):
            for start in (test_parallel.sheared_cavity(5), flows.cavity(6)):
                with self.subTest(**options):
                    start.update("controlDict", **options).execute("blockMesh")
                    start.update("controlDict", writeFormat="ascii", writeCompression="off")
                    serial = start.copy()
                    serial.solve()
                    parallel.solve(start, 3)
                    for name in ("U", "phi"):
                        values = (case.read(f"{case.times[-1]}/{name}") for case in (start, serial))
                        self.assertClose(*map(numbers_of, values), 1e-6)

    def test_old_files_without_sizes_and_with_neighbours_of_minus_one(self):
        case = test_parallel.sheared_cavity(4)
        mesh = case.mesh
        serial = case.copy()
        serial.solve()
        padding = [-1] * (len(mesh.owner) - len(mesh.neighbour))
        reshape.write_list(case, "neighbour", "labelList", [*mesh.neighbour, *padding])
        for name in ("points", "faces", "owner", "neighbour"):
            file = case.file(f"constant/polyMesh/{name}")
            text, count = re.subn(r"\n\d+\s*\(\s*\n", "\n(\n", file.read_text(), count=1)
            self.assertEqual(count, 1)
            file.write_text(text)
        parallel.solve(case, 3)
        values = (c.read(f"{c.times[-1]}/U") for c in (case, serial))
        self.assertClose(*map(numbers_of, values), 1e-6)

    def test_the_path_is_the_serial_one(self):
        """A slight bend passes the glance at the slices, and only the first rank's walk finds it."""
        for by, path in ((0, "staggered"), (0.004, "collocated"), (0.3, "collocated")):
            with self.subTest(by=by):
                case = bent(flows.cavity(8), by)
                self.assertIn(f"velocities are {path}", case.execute("simpleC", "-check").stdout)
                self.assertIn(f"velocities are {path}", parallel.solve(case, 3).stdout)

    def test_broken_meshes(self):
        for name, case, words in test_any_mesh.broken_meshes():
            with self.subTest(name):
                result = parallel.launch(case, 3, "simpleC", "-parallel")
                self.assertFailsOnce(result, 1, "constant/polyMesh")
                self.assertIn(words, result.stderr)

    def test_fewer_cells_than_ranks(self):
        case = collocated(flows.cavity(1))
        self.assertFailsOnce(parallel.launch(case, 2, "simpleC", "-parallel"), 1, "too few")


class Levels(test_parallel.ParallelCase):
    """Large enough for coarse levels, which merge the faces of cuts and cyclics."""

    def assertAgreesWithLevels(self, case, ranks):
        self.assertIn("multigrid on", case.execute("simpleC", "-check").stdout)
        self.assertAgrees(case, ranks)

    def test_cyclics(self):
        mesh = Blocks(Axis(0, 2, 56), Axis(0, 1, 28), cyclic="x", lid=wall("+y"), floor=wall())
        case = Case.laminar(mesh, 0.02, U={"lid": profile("vector(1 + sin(pi*x), 0, 0)")})
        self.assertAgreesWithLevels(collocated(case), (2, 3))

    def test_a_wedge_with_swirl(self):
        mesh = Blocks(Axis(0, 1, 30), Axis(0, 1, 30), wedge=2, lid=wall("+x"), walls=wall())
        case = Case.laminar(mesh, 0.01, {"lid": profile("vector(0, 0, 4*y*(1 - y^2))")})
        self.assertAgreesWithLevels(collocated(case), (3,))


def numbers_of(entries):
    return np.array(re.findall(r"-?\d[\d.]*(?:e[-+]?\d+)?", entries["internalField"]), dtype=float)
