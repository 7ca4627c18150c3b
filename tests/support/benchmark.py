"""Times whole processes, and races one of our solvers against one of OpenFOAM's on one case."""

import argparse
import os
import re
import sys
from typing import NamedTuple

import numpy as np

from .case import Case
from .programs import Run, binary
from .study import Study


class Timing(NamedTuple):
    case: Case
    run: Run
    wall: float
    cpu: float
    peak_bytes: int

    @property
    def iterations(self):
        return self.run.iterations if self.run.converged else "-"


def _timed_once(start, program, threads, converges):
    case = start.copy()
    cores = ",".join(map(str, sorted(os.sched_getaffinity(0))[-threads:]))
    # A child of this process would inherit its peak memory, so GNU time is the parent.
    measure = ("time", "-f", "usage %U %S %M", binary(program))
    run = case.execute("taskset", "-c", cores, *measure, threads=threads)
    assert run.converged or not (converges and case.is_steady), f"{program} did not converge: {run}"
    user, system, kilobytes = re.findall(r"usage (\S+) (\S+) (\d+)", run.stderr)[-1]
    return Timing(case, run, run.seconds, float(user) + float(system), 1024 * int(kilobytes))


def timed(start, program, threads=1, converges=True):
    """Solves a copy of a meshed case on as many cores as threads. A run shorter than five seconds
    is made three times, and the middle one counts."""
    timings = [_timed_once(start, program, threads, converges)]
    if timings[0].wall < 5:
        timings += [_timed_once(start, program, threads, converges) for _ in range(2)]
    return sorted(timings, key=lambda timing: timing.wall)[len(timings) // 2]


def _plain_seconds(case, solver):
    """With `acceleration none`: the published algorithm, at the settings that suit OpenFOAM."""
    try:
        return f"{timed(case.copy().set('fvSolution', 'acceleration', 'none'), solver).wall:.2f}"
    except AssertionError:
        return "does not converge"


def _differences(case, other, fields):
    """For each field, the cells' distances from the other case's, over the field's range."""
    for name in fields:
        first, second = (c.field(name).cells.reshape(case.mesh.size, -1) for c in (case, other))
        yield np.linalg.norm(first - second, axis=1) / np.ptp(second, axis=0).max()


def _iteration_error(start, timing, program, fields):
    """The largest distance of a result from the one that far tighter tolerances give, or
    three times as many iterations again."""
    steady = start.is_steady
    case = (timing.case if steady else start).copy()
    solution = case.read("fvSolution")
    for solver in solution["solvers"].values():
        solver["tolerance"] = 1e-14 if steady else 1e-10
        if not steady:
            solver["relTol"] = 0
    if steady:
        control = solution["SIMPLE"]["residualControl"]
        control.update({name: float(value) / 1000 for name, value in control.items()})
        # Limiters can keep the residuals above that, long after the field has stopped changing.
        end = 4 * timing.iterations + 100
        case.update("controlDict", startFrom="latestTime", endTime=end, writeInterval=end)
        case.set("controlDict", "writeControl", "timeStep")
    case.write("fvSolution", solution).execute(program)
    assert not steady or case.times != timing.case.times, f"{program} wrote nothing further"
    return max(distance.max() for distance in _differences(timing.case, case, fields))


class Benchmark(Study):
    """A Study that takes the options of tests/benchmarks/Allrun."""

    def __init__(self):
        super().__init__("docs/performance.md")
        parser = argparse.ArgumentParser()
        parser.add_argument("-scale", type=float, default=1)
        parser.add_argument("-update", action="store_true")
        self.options = parser.parse_args()
        if self.options.update and self.options.scale != 1:
            sys.exit("-update records full-size runs only")

    def cells(self, full_size):
        return 2 * max(2, round(full_size * self.options.scale / 2))

    def target(self, claim, holds):
        """A check that means something only at full size."""
        if self.options.scale == 1:
            self.check(claim, holds)
        else:
            self.results.append(True)
            print(f"       {claim}: not judged at this size")

    def race(self, title, case, solver, peer, target, fields=("U",), agreement=0.005, settles=True):
        """Times both on the same case. `agreement` bounds the mean difference of their answers,
        over each field's range: their discretisations differ, the more on a smaller mesh.
        A case that never `settles` has no converged answer to measure ours from."""
        assert case.mesh.size > 0  # Runs blockMesh, unless the case has a mesh.
        ours, theirs = timed(case, solver), timed(case, peer)
        ratio = theirs.wall / ours.wall
        sides = {solver: ours, peer: theirs}
        plain = _plain_seconds(case, solver) if settles else "-"
        for name, side in sides.items():
            print(
                f"{name:32} {side.wall:8.3f} s wall {side.cpu:8.2f} s CPU "
                f"{side.peak_bytes / 1e6:6.0f} MB {side.iterations:>6} iterations"
            )

        gaps = _differences(ours.case, theirs.case, fields)
        gap = max(np.average(distance, weights=case.mesh.volumes) for distance in gaps)
        limit = agreement / min(self.options.scale, 1) ** 2
        self.check(f"the answers differ by {gap:.1e} (limit {limit:.1e})", gap <= limit)
        if settles:
            error, allowed = _iteration_error(case, ours, solver, fields), 1e-4
            if error > allowed:
                allowed = max(allowed, _iteration_error(case, theirs, peer, fields))
            self.check(f"ours is {error:.1e} from converged (limit {allowed:.1e})", error <= allowed)
        self.target(f"{ratio:.1f} times faster than {peer} (target {target})", ratio >= target)

        columns = {
            "Case": title,
            "OpenFOAM, s": f"{theirs.wall:.1f}",
            "Couplet, s": f"{ours.wall:.2f}",
            "Without acceleration, s": plain,
            "Ratio": f"{ratio:.1f}",
            "Target": target,
            "Iterations": f"{theirs.iterations} / {ours.iterations}",
            "Peak MB": f"{theirs.peak_bytes / 1e6:.0f} / {ours.peak_bytes / 1e6:.0f}",
            "From converged": f"{error:.0e}" if settles else "-",
        }
        self.table("races", list(columns), [columns.values()], shared=True)
        return ours, theirs
