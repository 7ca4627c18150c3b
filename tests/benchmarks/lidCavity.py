"""The lid-driven square at Re 1000. simpleFoam is quickest with a relaxation of 0.98."""

from support import flows
from support.benchmark import Benchmark

with Benchmark() as benchmark:
    cells = benchmark.cells(256)
    case = flows.fast_cavity(cells, dimensions=2, relaxation=0.98)
    benchmark.race(f"Lid cavity, Re 1000, {cells}²", case, "simpleC", "simpleFoam", target=100)
