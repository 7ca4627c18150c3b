"""Runs that are killed, signalled, starved of disk space, steered or started twice."""

import contextlib
import os
import random
import resource
import select
import signal
import subprocess
import time

from support import TestCase, binary, flows
from support.programs import environment

STEP = 2**-6


def stepping(steps, every=1):
    """A flow that changes with every step."""
    case = flows.pulsing(4).transient(steps * STEP, STEP, tolerance=1e-13)
    case.update("controlDict", writeInterval=every, timePrecision=12).execute("blockMesh")
    return case


def endless():
    return stepping(10**8, every=10**8).set("controlDict", "runTimeModifiable", True)


@contextlib.contextmanager
def started(case, **options):
    """The solver, once it has made a step."""
    options.update(stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    with subprocess.Popen([binary("piso")], cwd=case.path, env=environment(), **options) as solver:
        try:
            next((line for line in solver.stdout if "Courant" in line), None)
            yield solver
        finally:
            solver.kill()


def steer(case, **settings):
    """Replaces controlDict in one move, as an editor does."""
    edited = case.copy().update("controlDict", **settings)
    edited.file("controlDict").replace(case.file("controlDict"))


def files_in(folder):
    return sorted(path.relative_to(folder) for path in folder.rglob("*"))


class Faults(TestCase):
    def assertWhole(self, case, whole):
        """Each time directory is what the undisturbed run wrote."""
        for name in case.times[1:]:
            self.assertEqual(files_in(case.path / name), files_in(whole.path / name))
            self.assertClose(case.field("U", name).cells, whole.field("U", name).cells, 1e-9)
            self.assertClose(case.field("p", name).cells, whole.field("p", name).cells, 1e-8)

    def assertResumes(self, case, start):
        """The one time written is the state at that time: three more steps match a whole run."""
        self.assertEqual(len(case.times), 2)
        end = float(case.times[-1]) + 3 * STEP
        for each in (case, start):
            each.update("controlDict", stopAt="endTime", endTime=end).execute("piso")
        self.assertEqual(case.times[-1], start.times[-1])
        self.assertSameFlow(case, start, 1e-8)

    def test_kills_at_random_moments(self):
        case = stepping(200)
        whole = case.copy()
        whole.execute("piso")
        moments = random.Random(1)
        killed = 0
        for _ in range(12):
            with started(case) as solver:
                time.sleep(moments.uniform(0, 0.005))
            killed += solver.returncode == -signal.SIGKILL
        self.assertGreater(killed, 0)
        self.assertWhole(case, whole)
        case.execute("piso")
        self.assertEqual(case.times, whole.times)
        self.assertWhole(case, whole)

    def test_a_kill_while_meshing(self):
        whole = flows.cavity(8)
        start = whole.copy()
        seconds = whole.solve().seconds
        for fraction in (0.1, 0.5, 0.8):
            case = start.copy()
            with contextlib.suppress(subprocess.TimeoutExpired):
                case.run("simpleC", timeout=fraction * seconds)
            case.solve()
            self.assertSameFlow(case, whole, 1e-6)

    def test_the_mesher_dies_with_the_solver(self):
        """This blockMesh holds a pipe open for as long as it lives."""
        case = flows.cavity(4)
        mesher, pipe = case.path / "blockMesh", case.path / "alive"
        os.mkfifo(pipe)
        mesher.write_text(f'#!/bin/sh\nexec sleep 60 > "{pipe}"\n')
        mesher.chmod(0o755)
        settings = environment(PATH=f"{case.path}:{os.environ['PATH']}")
        with subprocess.Popen([binary("simpleC")], cwd=case.path, env=settings, stdout=subprocess.DEVNULL) as solver:
            with pipe.open() as alive:
                solver.kill()
                self.assertEqual(select.select([alive], [], [], 30)[0], [alive])

    def test_a_disk_that_takes_only_part_of_a_file(self):
        for compression in ("off", "on"):
            case = stepping(4, every=2).set("controlDict", "writeCompression", compression)
            whole = case.copy()
            whole.execute("piso")
            case.set("controlDict", "endTime", 2 * STEP).execute("piso")
            case.set("controlDict", "endTime", 4 * STEP)
            size = max(path.stat().st_size for path in whole.path.glob(whole.times[-1] + "/[Up]*"))

            def limit(size=size):
                signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
                resource.setrlimit(resource.RLIMIT_FSIZE, (size - 50, size - 50))

            with started(case, preexec_fn=limit) as solver:
                _, message = solver.communicate(timeout=100)
            self.assertEqual(solver.returncode, 1)
            self.assertIn("File too large", message)
            self.assertEqual(case.times, whole.times[:-1])
            self.assertEqual(list(case.path.glob(".couplet*")), [])
            case.execute("piso")
            self.assertEqual(case.times, whole.times)
            self.assertWhole(case, whole)

    def test_signals_write_the_present_state(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            case = endless()
            start = case.copy()
            with started(case) as solver:
                solver.send_signal(number)
                solver.communicate(timeout=100)
            self.assertEqual(solver.returncode, 0)
            self.assertResumes(case, start)

    def test_stop_at_write_now(self):
        case = endless()
        start = case.copy()
        with started(case) as solver:
            steer(case, stopAt="writeNow")
            solver.communicate(timeout=100)
        self.assertEqual(solver.returncode, 0)
        self.assertResumes(case, start)

    def test_a_faulty_edit_does_not_end_the_run(self):
        case = endless()
        with started(case) as solver:
            steer(case, stopAt="soon")
            next(line for line in solver.stderr if "keeps its earlier controls" in line)
            steer(case, stopAt="noWriteNow")
            solver.communicate(timeout=100)
        self.assertEqual((solver.returncode, case.times), (0, ["0"]))

    def test_a_second_run_is_refused_and_harms_nothing(self):
        case = endless()
        start = case.copy()
        with started(case) as solver:
            self.assertRefused(case, "another run", solver="piso")
            solver.terminate()
            solver.communicate(timeout=100)
        self.assertResumes(case, start)
