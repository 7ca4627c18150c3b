"""Peak memory, reading of the mesh included, and the gain from a second thread, on 128³ cells."""

from support import KnownMiss, flows
from support.benchmark import Benchmark
from support.timing import timed

with Benchmark() as benchmark:
    cells = benchmark.cells(128)
    case = flows.fast_cavity(cells, dimensions=3, relaxation=0.95)
    case.execute("blockMesh")
    timings = {threads: timed(case, "simpleC", threads) for threads in (1, 2)}
    rows = [
        [threads, run.iterations, f"{run.wall:.1f}", f"{run.cpu:.1f}", run.peak_bytes // cells**3]
        for threads, run in timings.items()
    ]
    benchmark.table("largeCube", ["Threads", "Cycles", "Wall, s", "CPU, s", "Bytes per cell"], rows)
    size = max(row[-1] for row in rows)
    fallback = KnownMiss(615, "The best state, which a run returns to after a blow-up, takes 17 bytes a cell")
    if benchmark.at_full_size(claim := f"{size} bytes a cell"):
        benchmark.at_most(claim, size, 600, fallback)
    serial = KnownMiss(1.25, "Reading, writing and the boundary loops are serial")
    benchmark.gain("two threads", timings[1].wall / timings[2].wall, 1.6, serial)
