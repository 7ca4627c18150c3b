"""The cylinder in a channel at Re 20, against case 2D-1 of Schäfer and Turek (1996)."""

from support import Case, Study, walls

SIZES = (16, 32, 64)
PUBLISHED = {"Cd": 5.579535, "Cl": 0.010619, "Δp": 0.117520}
LIMITS = (0.005, 0.05, 0.01)


def measure(cells):
    case = Case.tutorial("cylinder")
    case.update("blockMeshDict", around=cells, radial=cells, beside=cells // 2, wake=5 * cells // 2)
    case.solve()
    return walls.cylinder_figures(case)


with Study() as study:
    values = [measure(cells) for cells in SIZES]
    rows = []
    for (name, published), limit, series in zip(PUBLISHED.items(), LIMITS, zip(*values)):
        study.within(name + " on the finest mesh", series[-1], published, limit)
        figures = [f"{value:.5g}" for value in series]
        rows.append([name, *figures, published, f"{series[-1] / published - 1:+.2%}"])
    meshes = [f"{11 * cells**2} cells" for cells in SIZES]
    study.table("cylinder", ["", *meshes, "Published", "Difference on the finest"], rows)
