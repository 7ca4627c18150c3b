"""Cases in processor directories, between OpenFOAM's decomposePar and reconstructPar."""

import shutil

from support import Axis, Blocks, Case, fixed, flows, parallel, wall
from support.programs import FOAM_NAMES
from test_frames import stirred
from test_motion import piston, sliding
from test_parallel import ParallelCase


def decomposed(case, parts=(3, 1, 1), **more):
    case.execute("simpleC", "-check")
    settings = {"numberOfSubdomains": parts[0] * parts[1] * parts[2], "method": "simple", "coeffs": {"n": parts}}
    case.write("decomposeParDict", settings | more).execute("decomposePar")
    return case


def times_in(case, folder="processor1"):
    return sorted((item.name for item in (case.path / folder).iterdir() if item.name != "constant"), key=float)


def periodic_lid():
    mesh = Blocks(Axis(0, 1, 3).to(3, 6), Axis(0, 2, 6), cyclic="x", lid=wall("+y", where=lambda x, y, z: x < 1), walls=wall())
    return Case.laminar(mesh, 0.1, {"lid": fixed((1, 0, 0))})


class Decomposed(ParallelCase):
    def test_the_reconstructed_answer_is_the_serial_one(self):
        for name, start, ranks in ("channel", flows.channel(4), 3), ("cyclic", periodic_lid(), 2), ("zone", stirred(6), 2):
            with self.subTest(name):
                start.execute("simpleC", "-check")
                case = decomposed(start.copy().set("controlDict", "writeFormat", "binary" if name == "channel" else "ascii"), (3, 2, 1))
                parallel.solve(case, ranks, FOAM_NAMES / "simpleFoam")
                self.assertEqual(case.times, ["0"])
                self.assertFalse((case.path / ".joined").exists())
                case.set("controlDict", "writeFormat", "ascii").execute("reconstructPar")
                start.solve()
                self.assertClose(case.field("phi").cells, start.field("phi").cells, 1e-6)
                self.assertClose(case.field("U").cells, start.field("U").cells, 1e-6)

    def test_a_restart_continues_exactly(self):
        for name, start in ("at rest", lambda end: flows.cavity(6).transient(end, 0.02)), ("deforming", piston), ("sliding", lambda end: sliding(1, end)):
            with self.subTest(name):
                whole, half = (start(end).set("fvSolution", "acceleration", "none") for end in (0.24, 0.12))
                whole.solve("piso")
                decomposed(half).execute("piso", "-decomposed")
                half.update("controlDict", endTime=0.24).execute("piso", "-decomposed")
                self.assertEqual(times_in(half), ["0", "0.12", "0.24"])
                half.execute("reconstructPar")
                self.assertClose(half.field("U").cells, whole.field("U").cells, 1e-7)

    def test_openfoam_goes_on_from_ours_and_we_post_process_its(self):
        case = decomposed(flows.cavity(6).transient(0.1, 0.02, "Euler").update("controlDict", writeInterval=1, purgeWrite=2), (2, 1, 1))
        case.execute("piso", "-decomposed")
        self.assertEqual(times_in(case), ["0", "0.08", "0.1"])
        self.assertEqual(parallel.launch(case.set("controlDict", "endTime", 0.12), 2, "icoFoam", "-parallel").status, 0)
        case.execute("piso", "-decomposed", "-postProcess", "-func", "mag(U)", "-latestTime")
        self.assertTrue(case.file("processor1/0.12/mag(U)").exists())

    def test_a_mesh_that_only_the_processors_have(self):
        case = decomposed(flows.channel(4))
        shutil.rmtree(case.path / "constant/polyMesh")
        for processor in case.path.glob("processor*"):
            shutil.copytree(case.path / "0", processor / "0", dirs_exist_ok=True)
            for addressing in processor.glob("constant/polyMesh/*Addressing"):
                addressing.unlink()
        self.assertEqual(str(case.solve().iterations), times_in(case)[-1])

    def test_faults(self):
        case = decomposed(flows.channel(4))
        shutil.rmtree(case.path / "processor2")
        self.assertFailsOnce(parallel.launch(case, 2, FOAM_NAMES / "simpleFoam", "-parallel"), 1, "leads to the missing processor2")
        self.assertIn("no decomposed mesh", flows.channel(4).run("simpleC", "-decomposed").stderr)
