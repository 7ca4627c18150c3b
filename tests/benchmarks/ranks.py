"""Two ranks against one on a million cells, and on a snappyHexMesh case. On an eighth of a million,
our pressure multigrid against hypre's."""

from support import ROOT, KnownMiss, examples, flows, parallel
from support.benchmark import Benchmark
from support.timing import timed

ARRANGEMENTS = ("staggered", "collocated")
KNOWN = {
    "staggered": KnownMiss(1.3, "The first rank recognises the mesh alone, and the ranks share the memory's bandwidth"),
    "collocated": KnownMiss(1.05, "Cells merge less well along the cut, and partitioning takes time"),
}


def cube(cells):
    case = flows.fast_cavity(cells, dimensions=3, relaxation=0.95)
    case.set("controlDict", "writeFormat", "binary").execute("blockMesh")
    return case


def arranged(case, arrangement):
    return case.copy().set("fvSolution", "arrangement", arrangement)


def on_two_ranks(case):
    return parallel.solve(case, 2, options=(), timeout=7200)


def start_of_motor_bike():
    """About as many cycles as its drag takes to settle."""
    case = examples.without_functions(examples.meshed("motorBike"))
    case.update("controlDict", writeFormat="binary").execute("foamFormatConvert", "-constant", "-noZero")
    return case.set("fvSolution", "SIMPLE/residualControl", {"p": 6e-3, "U": 1})


def gain_of(title, case):
    one, two = timed(case, "simpleC").run, on_two_ranks(case.copy())
    gain = one.seconds / two.seconds
    times = [f"{one.seconds:.1f}", f"{two.seconds:.1f}", f"{gain:.2f}"]
    return gain, [title, *times, f"{one.iterations} / {two.iterations}"]


with Benchmark() as benchmark:
    benchmark.page = ROOT / "docs/parallel.md"
    cells = benchmark.cells(100)
    large, rows = cube(cells), []
    for arrangement in ARRANGEMENTS:
        gain, row = gain_of(f"Lid cube, {cells}³, {arrangement}", arranged(large, arrangement))
        benchmark.gain(f"two ranks, {arrangement}", gain, 1.6, KNOWN.get(arrangement))
        rows.append(row)
    if benchmark.options.scale == 1:
        bike = start_of_motor_bike()  # Its gain scatters with the host's load, so the middle one of three counts.
        gain, row = sorted(gain_of("motorBike, its first cycles", bike) for _ in range(3))[1]
        benchmark.gain("two ranks, motorBike", gain, 1.7, KnownMiss(1.5, "Its gain scatters about the limit"))
        rows.append(row)
    benchmark.table("ranks", ["Case", "One rank, s", "Two ranks, s", "Gain", "Cycles"], rows)

    small, rows = cube(cells // 2), []
    for arrangement in ARRANGEMENTS:
        own = arranged(small, arrangement)
        hypre = own.copy().set("fvSolution", "solvers/p/solver", "BoomerAMG")
        rows.append([arrangement.capitalize(), *(f"{on_two_ranks(c).seconds:.1f}" for c in (own, hypre))])
    benchmark.table("hypre", [f"{cells // 2}³ cells, two ranks", "Our multigrid, s", "BoomerAMG, s"], rows)
