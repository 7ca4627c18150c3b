"""pimpleFoam's pitzDaily, with k-epsilon and a Courant number of 5, over its first fifth."""

from support import KnownMiss, examples
from support.benchmark import Benchmark

KNOWN = {"fields": KnownMiss(0.015, "With steps this long, each code is about 1% from the answer that short ones give")}

with Benchmark() as benchmark:
    case = examples.without_functions(examples.meshed("pitzDailyInTime"))
    case.update("controlDict", endTime=0.06, writeInterval=0.06)
    benchmark.transient("pitzDaily in time, k-epsilon, 12,000 cells", case, target=6, peer="pimpleFoam", known=KNOWN)
