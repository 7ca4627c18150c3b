"""Two ranks against one on a million cells, and on a snappyHexMesh case. On an eighth of a million,
our pressure multigrid against hypre's, and Couplet against OpenFOAM with its decomposition and
reconstruction."""

from support import ROOT, examples, flows, parallel
from support.benchmark import Benchmark, timed

ARRANGEMENTS = ("staggered", "collocated")


def cube(cells):
    case = flows.fast_cavity(cells, dimensions=3, relaxation=0.95)
    case.set("controlDict", "writeFormat", "binary").execute("blockMesh")
    return case


def arranged(case, arrangement):
    return case.copy().set("fvSolution", "arrangement", arrangement)


def on_two_ranks(case, solver="simpleC"):
    return parallel.solve(case, 2, solver, options=(), timeout=7200)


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
        benchmark.target(f"{arrangement}: two ranks are {gain:.2f} times faster (target 1.6)", gain >= 1.6)
        rows.append(row)
    if benchmark.options.scale == 1:
        rows.append(gain_of("windAroundBuildings", examples.wind_to_race())[1])
    benchmark.table("ranks", ["Case", "One rank, s", "Two ranks, s", "Gain", "Cycles"], rows)

    small, rows = cube(cells // 2), []
    for arrangement in ARRANGEMENTS:
        own = arranged(small, arrangement)
        hypre = own.copy().set("fvSolution", "solvers/p/solver", "BoomerAMG")
        rows.append([arrangement.capitalize(), *(f"{on_two_ranks(c).seconds:.1f}" for c in (own, hypre))])
    benchmark.table("hypre", [f"{cells // 2}³ cells, two ranks", "Our multigrid, s", "BoomerAMG, s"], rows)

    ours = on_two_ranks(small.copy())
    small.write("decomposeParDict", "numberOfSubdomains 2; method simple; simpleCoeffs { n (1 1 2); delta 0.001; }")
    seconds = small.execute("decomposePar").seconds
    peer = on_two_ranks(small, "simpleFoam")
    seconds += peer.seconds + small.execute("reconstructPar", "-latestTime").seconds
    ratio = seconds / ours.seconds
    benchmark.target(f"{ratio:.1f} times faster than simpleFoam on two ranks", ratio > 1)
    header = ["Case", "OpenFOAM, s", "Couplet, s", "Ratio", "Iterations"]
    times = [f"{seconds:.1f}", f"{ours.seconds:.1f}", f"{ratio:.1f}"]
    row = [f"Lid cube, {cells // 2}³", *times, f"{peer.iterations} / {ours.iterations}"]
    benchmark.table("ranksAgainstOpenFoam", header, [row])
