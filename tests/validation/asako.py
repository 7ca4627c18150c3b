"""Asako and Faghri (2017): the first time steps by both algorithms, and the grid study."""

import numpy as np

from support import Case, Study, heat, on_lattice

TABLE_1 = {20: 9.677, 40: 9.596, 80: 9.587, 120: 9.591, 160: 9.594, 200: 9.597}
FIRST, LAST = "0.0001", "0.001"
LINE = (59 / 60) ** 1.4  # The faces under the row of cells at Y = 0.988.


def profile(case, time):
    _, y, _, V = on_lattice(case.mesh.centres, case.field("U", time).cells[:, 1])
    return V[:, np.argmin(abs(y - 0.988)), 0]


def first_step(case):
    """The last iteration's residuals, the flow over the line, and the mass that it should bring."""
    table = heat.iterations(case)
    table = table[table["Time"] == 1e-4]
    mass = heat.mass_above(case, FIRST, 0)
    gain = (heat.mass_above(case, FIRST, LINE) - (2 - LINE) * mass / 2) / 1e-4
    return table, heat.flux_across(case, FIRST, LINE).sum(), gain, (2 - mass) / 1e-4


with Study("docs/papers.md") as study:
    modified = Case.tutorial("asakoCavity")
    modified.solve("variableDensityCavity")
    # The conventional algorithm never converges on R^C, so each step has 100 iterations.
    conventional = Case.tutorial("asakoCavity")
    conventional.update("fvSolution", "SIMPLE", densityModification=False, nOuterCorrectors=100)
    conventional.solve("variableDensityCavity")

    rows = []
    for name, case in (("Conventional", conventional), ("Modified", modified)):
        table, flow, gain, lost = first_step(case)
        last, V = table[-1], profile(case, FIRST)
        figures = [f"{last[key]:.1e}" for key in ("RU", "RV", "RC", "Smax", "Ssum")]
        rows.append(
            [
                name,
                len(table),
                *figures,
                f"{V.min():.2f} to {V.max():.2f}",
                f"{flow:.5f}",
                f"{gain:.5f}",
            ]
        )
        study.check(f"{name}: RU and RV fall below 1e-5", max(last["RU"], last["RV"]) < 1e-5)
        if case is modified:
            study.check("RC is below 1e-9", last["RC"] < 1e-9)
            study.check("Ssum stays at round-off", abs(table["Ssum"]).max() < 1e-12)
            study.check(
                "the flow over the line is the mass gained above it", abs(flow - gain) < 1e-5
            )
        else:
            study.check("RC stalls", last["RC"] > 0.1)
            study.within(
                "Ssum, against the rate at which the cavity loses mass", last["Ssum"], lost, 1e-3
            )
            study.check("the flow is upward right across the cavity", V.min() > 0)
    header = ["", "Iterations", "R^U", "R^V", "R^C", "S_max", "S_sum", "V at Y = 0.988"]
    study.table("asakoFirstStep", [*header, "Flow over the line", "Mass gained above"], rows)

    times = modified.times[1:]
    gaps = [
        abs(profile(conventional, t) - profile(modified, t)).max() / abs(profile(modified, t)).max()
        for t in times
    ]
    study.table(
        "asakoApproach", ["τ", *times[::3]], [["Difference", *(f"{gap:.1%}" for gap in gaps[::3])]]
    )
    study.check(
        "the two draw together", gaps == sorted(gaps, reverse=True) and gaps[-1] < gaps[0] / 10
    )
    study.check(
        "by then, the conventional flow returns downward too", profile(conventional, LAST).min() < 0
    )

    rows = []
    for cells, printed in TABLE_1.items():
        case = heat.asako("asakoCavitySteady", cells)
        case.solve("variableDensityCavity")
        hot, cold = (heat.mean_gradient(case, wall) / 39.9 for wall in ("hot", "cold"))
        study.within(f"{cells}²: the cold wall's Nu", -cold, round(hot, 7), 1e-5)
        study.within(f"{cells}²: 1.133 Nu", 1.133 * hot, printed, 0.005)
        rows.append(
            [
                f"{cells + 2} × {cells + 2}",
                f"{hot:.3f}",
                printed,
                f"{1.133 * hot:.3f}",
                f"{1.133 * hot / printed - 1:+.2%}",
            ]
        )
    study.table("asakoGrids", ["Grid points", "Nu", "Table 1", "1.133 Nu", "Difference"], rows)
