"""OpenFOAM's windAroundBuildings, from snappyHexMesh, in time and in memory.

Neither program reaches the case's own 1e-4, so the tolerances lie just above the level at which
simpleFoam's residuals stop falling.
"""

from support import examples
from support.benchmark import Benchmark

with Benchmark() as benchmark:
    case = examples.without_functions(examples.meshed("windAroundBuildings"))
    case.set("fvSolution", "SIMPLE/residualControl", {"p": 2e-2, '"(U|k|epsilon)"': 3.5e-3})
    ours, theirs = benchmark.race(
        "windAroundBuildings", case, "simpleC", "simpleFoam", target=5, settles=False
    )
    share = ours.peak_bytes / theirs.peak_bytes
    benchmark.target(f"{share:.0%} of simpleFoam's memory (target 50%)", share <= 0.5)
