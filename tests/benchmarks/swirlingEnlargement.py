"""Case 1 of Semião and Carvalho (1997) at a swirl number of 0.62, with upwind differences.
simpleFoam is quickest with a relaxation of 0.97 for U, and 0.9 for k and epsilon."""

from support.benchmark import Benchmark
from support.turbulent import shared_enlargement

with Benchmark() as benchmark:
    cells = benchmark.cells(64)
    title = f"Swirling k-epsilon enlargement, {cells}²"
    # Both answers are of first order, and the eddy behind the step is only a few cells long.
    case = shared_enlargement(cells, 0.62)
    benchmark.race(title, case, "limpo", "simpleFoam", target=20, agreement=0.02)
