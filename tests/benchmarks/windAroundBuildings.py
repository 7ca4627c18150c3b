"""OpenFOAM's windAroundBuildings, from snappyHexMesh, in time and in memory."""

from support import examples
from support.benchmark import Benchmark

with Benchmark() as benchmark:
    case = examples.wind_to_race()
    ours, theirs = benchmark.race(
        "windAroundBuildings", case, "simpleC", "simpleFoam", target=5, settles=False
    )
    share = ours.peak_bytes / theirs.peak_bytes
    benchmark.target(f"{share:.0%} of simpleFoam's memory (target 50%)", share <= 0.5)
