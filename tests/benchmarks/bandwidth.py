"""How near the main kernels come to the memory bandwidth that a plain stream gets, on one core."""

import json

from support.benchmark import Benchmark
from support.programs import run

with Benchmark() as benchmark:
    results = json.loads(run("kernels", "--benchmark_format=json").stdout)["benchmarks"]
    stream = results[0]["bytes_per_second"]
    rows = [
        [
            result["name"].removesuffix("/real_time"),
            f"{result['real_time'] / 128**3:.1f}",
            f"{result['bytes_per_second'] / 1e9:.1f}",
            f"{result['bytes_per_second'] / stream:.0%}",
        ]
        for result in results
    ]
    defect = next(result for result in results if result["name"].startswith("Defect"))
    benchmark.check("the stencil gets half of the stream", defect["bytes_per_second"] > stream / 2)
    benchmark.table("bandwidth", ["Kernel", "ns a cell", "GB/s", "Of the stream"], rows)
