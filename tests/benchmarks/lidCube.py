"""The lid-driven cube at Re 1000. simpleFoam is quickest with a relaxation of 0.95."""

from support import flows
from support.benchmark import Benchmark

with Benchmark() as benchmark:
    cells = benchmark.cells(48)
    case = flows.fast_cavity(cells, dimensions=3, relaxation=0.95)
    benchmark.race(f"Lid cube, Re 1000, {cells}³", case, "simpleC", "simpleFoam", target=30)
