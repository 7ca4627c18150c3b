"""Fields that ranks read and write in parts. The lists here are long enough not to be gathered."""

import gzip
import re
import shlex

import numpy as np
from support import Axis, Blocks, Case, binary, fixed, flows, parallel, wall
from support.results import add_functions
from test_any_mesh import collocated
from test_parallel import ParallelCase
from test_sources import OPTIONS, add_zone, porous

STEP = 2**-8
FORMATS = [(kind, packed) for kind in ("ascii", "binary") for packed in ("off", "on")]


def stirred(cells=112):
    """Periodic, so that there are cyclic fluxes, and with time derivatives to store."""
    case = flows.vortices(cells, 0.05, drift=(0.3, 0.2), grading=1.5)
    return case.transient(STEP, STEP, "CrankNicolson 0.9").set("controlDict", "timePrecision", 12)


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {
        str(file.relative_to(folder)): (gzip.decompress if file.suffix == ".gz" else bytes)(
            file.read_bytes()
        )
        for file in files
    }


class Files(ParallelCase):
    def test_they_are_those_of_a_serial_run(self):
        """Magnitudes of a stored field involve no sums, so every byte must agree."""
        side = Axis(0, 1, 112)
        thin = Blocks(side, side, Axis(0, 1, 2), lid=wall("+z"), walls=wall())
        start = Case.laminar(thin, 1)
        start.mesh
        random = np.random.default_rng(1)
        lid = random.normal(size=(112**2, 3)) * (1, 1, 0)
        start.set("0/U", "internalField", random.normal(size=(2 * 112**2, 3)))
        start.set("0/U", "boundaryField/lid", fixed(lid)).set("0/p", "internalField", "uniform -2")
        for n, (kind, packed) in enumerate(FORMATS):
            with self.subTest(kind=kind, packed=packed):
                case = collocated(start) if n in (1, 2) else start.copy()
                case.update("controlDict", writeFormat=kind, writeCompression=packed)
                serial = add_functions(case, "#includeFunc mag(U)\n#includeFunc mag(p)").copy()
                serial.execute("simple", "-postProcess")
                result = parallel.launch(case, 3, "simple", "-parallel", "-postProcess")
                self.assertEqual((result.status, result.stderr), (0, ""))
                ours = contents(case.path / "0")
                self.assertTrue(ours == contents(serial.path / "0"))
                self.assertEqual(len(ours), 4)
                self.assertRegex(
                    ours[max(name for name in ours if "mag" in name)], rb"internalField +uniform 2;"
                )

    def test_restarts_in_every_format(self):
        start = stirred().set("controlDict", "writePrecision", 15)
        for n, (kind, packed) in enumerate(FORMATS):
            with self.subTest(kind=kind, packed=packed):
                case = collocated(start) if n in (1, 2) else start.copy()
                whole = case.copy().update("controlDict", endTime=3 * STEP, writeInterval=3)
                whole.solve("piso")
                parallel.solve(
                    case.update("controlDict", writeFormat=kind, writeCompression=packed), 3, "piso"
                )
                parallel.solve(case.set("controlDict", "endTime", 2 * STEP), 2, "piso")
                case.update(
                    "controlDict", endTime=3 * STEP, writeFormat="ascii", writeCompression="off"
                )
                case.solve("piso")
                self.assertSameFields(case, whole, 1e-6)

    def test_openfoam_reads_joined_gzip_members(self):
        case = stirred().set("controlDict", "writeCompression", "on")
        parallel.solve(case, 3, "piso")
        stored = contents(case.path / case.times[-1])["U.gz"].decode()
        case.set("controlDict", "writeCompression", "off").execute(
            "foamFormatConvert", "-latestTime"
        )
        expected = np.array(re.findall(r"^\((\S+) (\S+) (\S+)\)$", stored, re.M), float)
        self.assertClose(case.field("U").cells, expected, 1e-9)

    def test_a_colon_in_the_path(self):
        case = stirred()
        case.path = case.path.rename(case.path.with_name("run:1"))
        parallel.solve(case, 2, "piso")
        self.assertEqual(case.field("U").cells.shape, (112**2, 3))

    def test_a_patch_as_long_as_the_cells(self):
        side = Axis(0, 1, 6)
        case = Case.laminar(
            Blocks(side, side, Axis(0, 0.2, 1), lid=wall("+z"), walls=wall()), 0.1
        ).transient(0.2, 0.1)
        x, y, _ = case.mesh.centres.T
        case.set("0/U", "internalField", np.transpose([y, x * x, 0 * x]))
        self.assertAgrees(
            case.set("0/U", "boundaryField/lid", {"type": "fixedValue", "value": "$internalField"}),
            (3,),
            "piso",
        )

    def test_other_spellings_of_a_list(self):
        case = flows.cavity(3).transient(0.1, 0.1)
        for spelling in (
            "nonuniform List<vector> 9{(1 2 0)}",
            "nonuniform (" + " ".join(f"({n} 1 0)" for n in range(9)) + ")",
            "nonuniform [cm/s] List<vector> 9(" + " ".join(f"({n} 1 0)" for n in range(9)) + ")",
        ):
            self.assertAgrees(case.set("0/U", "internalField", spelling), (3,), "piso")


class Faults(ParallelCase):
    def assertSameRefusal(self, case):
        message = case.run("piso").stderr
        self.assertRegex(message, r"\A\S+:\d+: ")
        self.assertFailsOnce(parallel.launch(case, 3, "piso", "-parallel"), 1, message)

    def test_bad_lists_keep_their_file_and_line(self):
        for last in ("oops", "1 1"):
            values = "\n".join(["1"] * 15 + [last])
            case = flows.cavity(4).transient(0.1, 0.1)
            self.assertSameRefusal(
                case.set("0/p", "internalField", f"nonuniform List<scalar> 16({values})")
            )
        self.assertSameRefusal(case.set("0/p", "internalField", np.arange(20.0)))

    def test_a_bad_number_that_only_one_rank_reads(self):
        case = flows.cavity(4).transient(0.1, 0.1)
        case.set("0/p", "internalField", "nonuniform List<scalar> 16(RAW)").replace(
            "0/p", "ascii", "binary"
        )
        raw = np.append(np.ones(15), np.nan).tobytes()
        case.file("0/p").write_bytes(case.file("0/p").read_bytes().replace(b"RAW", raw))
        self.assertSameRefusal(case)

    def test_a_zone_beyond_the_mesh(self):
        case = (
            flows.cavity(4)
            .transient(0.1, 0.1)
            .write(OPTIONS, {"bed": porous((1, 1, 1), zone="part")})
        )
        add_zone(case, lambda x, y, z: x > 0).replace("constant/polyMesh/cellZones", "15)", "16)")
        self.assertSameRefusal(case)

    def test_a_disk_that_takes_only_part_of_a_file(self):
        """The limit cuts into the last rank's part. Shared memory would count, so it is made small."""
        case = stirred(200).set("controlDict", "writePrecision", 15)
        whole = case.copy()
        whole.solve("piso")
        size = max(file.stat().st_size for file in (whole.path / whole.times[-1]).rglob("*"))
        limited = f"trap '' XFSZ; exec prlimit --fsize={size * 9 // 10} {shlex.quote(binary('piso'))} -parallel"
        options = (*parallel.CROWDED, "--mca", "btl_vader_segment_size", 2**21)
        result = parallel.launch(case, 3, "sh", "-c", limited, options=options)
        self.assertFailsOnce(result, 1, "File too large")
        self.assertIn("cannot write the file", result.stderr)
        self.assertEqual(case.times, ["0"])
        self.assertEqual(list(case.path.glob(".couplet*")), [])
