"""Times one of our solvers against one of OpenFOAM's on one case, and checks that they agree."""

import argparse
import pickle
import sys
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from . import examples
from .case import Case
from .settling import BAND, Answer, Measure, Problem, time_to_answer
from .study import KnownMiss, Study
from .timing import Timing, timed

QUANTITY_LIMIT = 0.03
FIELD_LIMIT = 0.005

Row = dict[str, str]


class Limits(NamedTuple):
    """Where the runs end that do not converge: OpenFOAM's, ours, and ours without acceleration.
    The last is OpenFOAM's unless given, and 0 leaves that run out."""

    theirs: int
    ours: int = 100
    plain: int | None = None


def _distances(fields: Iterable[np.ndarray], others: Iterable[np.ndarray]) -> list[np.ndarray]:
    """For each field, the cells' distances from the other one, over that one's range."""
    pairs = ([values.reshape(len(values), -1) for values in pair] for pair in zip(fields, others))
    return [np.linalg.norm(a - b, axis=1) / np.ptp(b, axis=0).max() for a, b in pairs]


def _two_digits(ratio: float) -> str:
    return f"{float(f'{ratio:.2g}'):g}"


def _in_binary(case: Case) -> Case:
    """Text would flatter us, since OpenFOAM is slow to read and write it."""
    copy = case.copy().update("controlDict", writeFormat="binary", writeCompression="off")
    copy.execute("foamFormatConvert", "-constant", "-noZero")
    return copy


def _peer_answer(title: str, problem: Problem, peer: str, limit: int) -> Answer:
    file = examples.cache_entry(f"{title}, {peer}, {limit}.pickle".replace("/", "_"))
    if file and file.exists():
        print(f"{peer}: as stored in {file}")
        return pickle.loads(file.read_bytes())
    answer = time_to_answer(problem, peer, limit)
    if file and answer.values:
        file.write_bytes(pickle.dumps(answer))
    return answer


def _with_exact_steps(start: Case, shortening: float) -> np.ndarray:
    """U from the published algorithm, with far tighter tolerances and steps that much shorter."""
    solution, controls = start.read("fvSolution"), start.read("controlDict")
    for solver in solution["solvers"].values():
        solver.update(tolerance=1e-10, relTol=0)
    controls.update({key: float(controls[key]) / shortening for key in ("deltaT", "maxCo") if key in controls})
    exact = start.copy().write("fvSolution", solution | {"acceleration": "none"}).write("controlDict", controls)
    exact.execute("piso")
    return exact.field("U").cells


def _plain_seconds(problem: Problem, solver: str, limits: Limits) -> str:
    """Of the published algorithm, at the settings that suit OpenFOAM."""
    if limits.plain == 0:
        return "-"
    case = problem.case.copy().set("fvSolution", "acceleration", "none")
    answer = time_to_answer(problem._replace(case=case), solver, limits.plain or limits.theirs)
    return f"{answer.cpu:.3g}" if answer.iterations else "does not settle"


class Benchmark(Study):
    """A Study that takes the options of tests/benchmarks/Allrun.

    The `known` misses of a comparison go by "speed", "fields", or the name of a quantity.
    """

    def __init__(self):
        super().__init__("docs/performance.md")
        parser = argparse.ArgumentParser()
        parser.add_argument("-scale", type=float, default=1)
        parser.add_argument("-update", action="store_true")
        self.options = parser.parse_args()
        if self.options.update and self.options.scale != 1:
            sys.exit("-update records full-size runs only")

    def cells(self, full_size: int) -> int:
        return 2 * max(2, round(full_size * self.options.scale / 2))

    def at_full_size(self, claim: str) -> bool:
        """Whether to judge a claim that means something only at full size."""
        if self.options.scale != 1:
            self.results.append(True)
            print(f"       {claim}: not judged at this size")
        return self.options.scale == 1

    def target(self, claim: str, holds: bool) -> None:
        if self.at_full_size(claim):
            self.check(claim, holds)

    def gain(self, claim: str, ratio: float, target: float, known: KnownMiss | None = None) -> None:
        claim = f"{claim}: {ratio:.3g} times as fast"
        if self.at_full_size(claim):
            self.at_least(claim, ratio, target, known)

    def _agree(self, distances: list[np.ndarray], volumes: np.ndarray, known: KnownMiss | None) -> str:
        gap = max(np.average(distance, weights=volumes) for distance in distances)
        limit = FIELD_LIMIT * self._coarseness
        self.at_most(f"the fields differ by {gap:.2%} of their range", gap, limit, known, ".2%")
        return f"{gap:.2%}"

    @property
    def _coarseness(self) -> float:
        """The two discretisations differ, the more on a smaller mesh."""
        return 1 / min(self.options.scale, 1) ** 2

    def _row(self, table: str, columns: Mapping[str, object], page: str | None = None) -> None:
        self.table(table, list(columns), [columns.values()], shared=True, page=page)

    def times(self, table: str, title: str, ours: Answer | Timing, theirs: Answer | Timing, more: dict) -> None:
        ratio = _two_digits(theirs.cpu / ours.cpu)
        seconds = {"OpenFOAM, s": f"{theirs.cpu:.3g}", "Couplet, s": f"{ours.cpu:.3g}"}
        memory = {"Peak MB": f"{theirs.peak_bytes / 1e6:.0f} / {ours.peak_bytes / 1e6:.0f}"}
        self._row(table, {"Case": title, **seconds, "Ratio": ratio, **memory, **more})
        self._row("speed", {"Case": title, "Times as fast": ratio}, "README.md")

    def steady(
        self,
        title: str,
        case: Case,
        measure: Measure,
        limits: Limits,
        target: float,
        solvers: tuple[str, str] = ("simpleC", "simpleFoam"),
        fields: tuple[str, ...] = ("U",),
        known: Mapping[str, KnownMiss] = {},
        band: float = BAND,
    ) -> tuple[Answer, Answer]:
        """Compares the times to the answer, and returns ours and OpenFOAM's."""
        solver, peer = solvers
        mesh = case.mesh
        problem = Problem(_in_binary(case), mesh, measure, fields, band)
        theirs = _peer_answer(title, problem, peer, limits.theirs)
        ours = time_to_answer(problem, solver, limits.ours)
        for name, side in (peer, theirs), (solver, ours):
            claim = f"{name} stays within {100 * band:g}% from iteration {side.iterations} to {side.length}"
            self.check(claim, side.iterations)
        if not (ours.iterations and theirs.iterations):
            return ours, theirs

        figures = []
        for name, value in ours.values.items():
            reference = float(f"{theirs.values[name]:.6g}")
            self.within(name, value, reference, QUANTITY_LIMIT * self._coarseness, known.get(name))
            figures.append(f"{name}: {reference:.4g} / {value:.4g} ({value / reference - 1:+.1%})")
        gap = self._agree(_distances(ours.fields, theirs.fields), mesh.volumes, known.get("fields"))
        self.gain(f"against {peer}", theirs.cpu / ours.cpu, target, known.get("speed"))

        counts = f"{theirs.iterations} / {ours.iterations}"
        more = {"Iterations": counts, "Without acceleration, s": _plain_seconds(problem, solver, limits)}
        self.times("steady", title, ours, theirs, more)
        lengths = f"{theirs.length} / {ours.length}"
        self._row("answers", {"Case": title, "Run to": lengths, "Final values": "; ".join(figures), "Fields": gap})
        return ours, theirs

    def own_steady(self, title: str, case: Case, measure: Measure, limits: Limits) -> tuple[float | None, Row]:
        """The ratio and the row of a case that has no limits of its own. Where OpenFOAM does not
        settle, its whole run counts, and the ratio is a lower bound."""
        problem = Problem(_in_binary(case), case.mesh, measure, ("U",))
        theirs = _peer_answer(title, problem, "simpleFoam", limits.theirs)
        ours = time_to_answer(problem, "simpleC", limits.ours)
        self.check(f"{title}: simpleC settles, if simpleFoam does", ours.iterations or not theirs.iterations)
        ratio = theirs.cpu / ours.cpu if ours.iterations and theirs.values else None
        above = "" if theirs.iterations else "over "
        gaps = (f"{ours.values[name] / value - 1:+.1%}" for name, value in theirs.values.items() if ours.values)
        return ratio, {
            "Case": title,
            "Cells": f"{case.mesh.size:,}",
            "OpenFOAM, s": f"{above}{theirs.cpu:.3g}" if theirs.values else "fails",
            "Couplet, s": f"{ours.cpu:.3g}" if ours.iterations else "does not settle",
            "Ratio": above + _two_digits(ratio) if ratio else "-",
            "Iterations": f"{theirs.iterations or theirs.length} / {ours.iterations or ours.length}",
            "Answers differ by": ", ".join(gaps),
        }

    def own_transient(self, title: str, case: Case, peer: str) -> tuple[float, Row]:
        ours, theirs = timed(case, "piso"), timed(case, peer)
        (distances,) = _distances([ours.case.field("U").cells], [theirs.case.field("U").cells])
        return theirs.cpu / ours.cpu, {
            "Case": title,
            "Cells": f"{case.mesh.size:,}",
            "OpenFOAM, s": f"{theirs.cpu:.3g}",
            "Couplet, s": f"{ours.cpu:.3g}",
            "Ratio": _two_digits(theirs.cpu / ours.cpu),
            "Fields": f"{np.average(distances, weights=case.mesh.volumes):.2%}",
        }

    def transient(
        self,
        title: str,
        case: Case,
        target: float,
        peer: str = "icoFoam",
        known: Mapping[str, KnownMiss] = {},
        chaotic: bool = False,
    ) -> None:
        """Compares piso with the peer over the same steps. Two runs of a `chaotic` flow part company."""
        volumes = case.mesh.volumes
        ours, theirs = timed(case, "piso"), timed(case, peer)
        columns = {"Fields": "-", "Error in time": "-"}
        if not chaotic:
            U = ours.case.field("U").cells
            columns["Fields"] = self._agree(_distances([U], [theirs.case.field("U").cells]), volumes, known.get("fields"))
            finer = [_with_exact_steps(case, 4)] * 2
            error, exact = (gaps.mean() for gaps in _distances([U, _with_exact_steps(case, 1)], finer))
            self.at_most(f"the error in time is {error:.1e}, beside {exact:.1e} with exact steps", error, max(1.5 * exact, 1e-4), form=".1e")
            columns["Error in time"] = f"{exact:.1e} / {error:.1e}"
        self.gain(f"against {peer}", theirs.cpu / ours.cpu, target, known.get("speed"))
        self.times("transient", title, ours, theirs, columns)
