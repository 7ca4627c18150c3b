"""Two ranks against one on a million cells, and on an eighth of that against OpenFOAM on two, with
its decomposition and reconstruction."""

from support import ROOT, flows, parallel
from support.benchmark import Benchmark, timed


def on_two_ranks(start, solver):
    return parallel.solve(start.copy(), 2, solver, options=(), timeout=7200)


with Benchmark() as benchmark:
    benchmark.page = ROOT / "docs/parallel.md"
    cells = benchmark.cells(100)
    case = flows.fast_cavity(cells, dimensions=3, relaxation=0.95)
    case.set("controlDict", "writeFormat", "binary").execute("blockMesh")

    rows = []
    for arrangement in ("staggered", "collocated"):
        start = case.copy().set("fvSolution", "arrangement", arrangement)
        one, two = timed(start, "simpleC").run, on_two_ranks(start, "simpleC")
        gain = one.seconds / two.seconds
        benchmark.target(f"{arrangement}: two ranks are {gain:.2f} times faster (target 1.6)", gain >= 1.6)
        times = [f"{one.seconds:.1f}", f"{two.seconds:.1f}", f"{gain:.2f}"]
        rows.append([f"simpleC, {arrangement}", *times, f"{one.iterations} / {two.iterations}"])

    case = flows.fast_cavity(cells // 2, dimensions=3, relaxation=0.95)
    case.set("controlDict", "writeFormat", "binary").execute("blockMesh")
    small = on_two_ranks(case, "simpleC")
    ours = small.seconds
    rows.append([f"simpleC on {cells // 2}³", "-", f"{ours:.1f}", "-", f"- / {small.iterations}"])
    case.write("decomposeParDict", "numberOfSubdomains 2; method simple; simpleCoeffs { n (1 1 2); delta 0.001; }")
    seconds = case.execute("decomposePar").seconds
    peer = parallel.solve(case, 2, "simpleFoam", options=(), timeout=7200)
    seconds += peer.seconds + case.execute("reconstructPar", "-latestTime").seconds
    ratio = seconds / ours
    benchmark.target(f"{ratio:.1f} times faster than simpleFoam on two ranks", ratio > 1)
    rows.append([f"decomposePar, simpleFoam, reconstructPar on {cells // 2}³", "-", f"{seconds:.1f}", "-", f"- / {peer.iterations}"])
    rows.append(["Its ratio to simpleC", "-", f"{ratio:.1f}", "-", "-"])
    benchmark.table("ranks", [f"{cells}³ cells", "One rank, s", "Two ranks, s", "Gain", "Iterations"], rows)
