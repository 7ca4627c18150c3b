"""OpenFOAM's motorBike at full size, from uniform fields, with its own settings."""

from support import KnownMiss, examples, quantities
from support.benchmark import Benchmark, Limits

KNOWN = {"speed": KnownMiss(2.5, "The drag wanders by about the width of the band, so the last cycle outside it is a matter of chance")}


def drag_coefficient(case):
    patches = [name for name in case.mesh.patches if name.startswith("motorBike")]
    return {"Cd": quantities.force(case, patches, 1.5e-5)[0] / (0.5 * 20**2 * 0.75)}


with Benchmark() as benchmark:
    title, case = "motorBike, snappyHexMesh, 354,000 cells", examples.to_settle("motorBike")
    limits = Limits(200, 40, plain=120)
    ours, theirs = benchmark.steady(title, case, drag_coefficient, limits, target=6, known=KNOWN)
    share = ours.peak_bytes / theirs.peak_bytes
    benchmark.at_most(f"{share:.0%} of simpleFoam's memory", share, 0.6, form=".0%")
