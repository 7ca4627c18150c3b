"""OpenFOAM's examples with rotating frames and moving meshes, with their own settings."""

from support import KnownMiss, rotors
from support.benchmark import Benchmark, Limits
from support.timing import timed

STEADY = {"mixerVessel2D": "mixerVessel2D, MRF, 3,000 cells", "mixer": "mixer, SRF, 34,000 cells"}
IN_TIME = {"mixerVesselAMI2D": "mixerVesselAMI2D, sliding, 3,000 cells, one turn", "movingCone": "movingCone, deforming, 1,900 cells"}
KNOWN = {"mixer": {"fields": KnownMiss(0.006, "The mesh is coarse")}}

with Benchmark() as benchmark:
    for name, title in STEADY.items():
        example = rotors.EXAMPLES[name]
        case = example.case().set("fvSolution", "SIMPLE/residualControl", {'".*"': 1e-6})
        limits = Limits(example.iterations, plain=0)
        benchmark.steady(title, case, example.measure, limits, 8, ("simpleC", example.peer), known=KNOWN.get(name, {}))
    for name, title in IN_TIME.items():
        case = rotors.EXAMPLES[name].case()
        ours, theirs = timed(case, "piso"), timed(case, "pimpleFoam")
        benchmark.gain(title, theirs.cpu / ours.cpu, 4)
        benchmark.times("moving", title, ours, theirs, {})
