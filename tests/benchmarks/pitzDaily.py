"""OpenFOAM's pitzDaily as shipped, but for its function objects."""

from support import examples
from support.benchmark import Benchmark

with Benchmark() as benchmark:
    case = examples.without_functions(examples.meshed("pitzDaily"))
    benchmark.race("pitzDaily", case, "simpleC", "simpleFoam", target=5)
