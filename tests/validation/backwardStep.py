"""The laminar backward-facing step at Re 800, against Gartling (1990)."""

from support import Case, Study, crossings, on_lattice

SIZES = ((200, 32), (400, 64), (800, 128))
PUBLISHED = {"Lower reattachment": 6.10, "Upper separation": 4.85, "Upper reattachment": 10.48}


def measure(size):
    case = Case.tutorial("backwardStep").update("blockMeshDict", along=size[0], across=size[1] // 2)
    case.update("fvSolution", "SIMPLE/residualControl", p=1e-8, U=1e-8).solve()
    x, _, _, U = on_lattice(case.mesh.centres, case.field("U").cells)
    separation, reattachment = crossings(x, U[:, -1, 0, 0])
    return crossings(x, U[:, 0, 0, 0])[-1], separation, reattachment


with Study() as study:
    values = [measure(size) for size in SIZES]
    for (name, published), value in zip(PUBLISHED.items(), values[-1]):
        study.within(name + " on the finest mesh", value, published, 0.02)
    study.refinement("backwardStep", [f"{n} × {m}" for n, m in SIZES], values, PUBLISHED, 0.02)
