"""OpenFOAM's motorBike at full size, from uniform fields, with its own settings."""

from support import examples, quantities
from support.benchmark import Benchmark, Limits


def drag_coefficient(case):
    patches = [name for name in case.mesh.patches if name.startswith("motorBike")]
    return {"Cd": quantities.force(case, patches, 1.5e-5)[0] / (0.5 * 20**2 * 0.75)}


with Benchmark() as benchmark:
    title, case = "motorBike, snappyHexMesh, 354,000 cells", examples.to_settle("motorBike")
    limits = Limits(200, 40, plain=120)
    ours, theirs = benchmark.steady(title, case, drag_coefficient, limits, target=6)
    share = ours.peak_bytes / theirs.peak_bytes
    benchmark.at_most(f"{share:.0%} of simpleFoam's memory", share, 0.6, form=".0%")
