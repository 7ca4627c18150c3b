"""The pictures of LIMPO's and Asako's sections of docs/papers.md, and that of the README.
The iteration counts are those that the study limpo has put into the page."""

import re
import shutil
import sys

import numpy as np

from support import ROOT, Case, Curve, Panel, Study, examples, heat, on_lattice
from support.results import add_functions, numbers
from support.turbulent import enlargement


def radial_profiles(case, stations, radius):
    """Solves the case, and returns r and the axial velocity at each station."""
    lines = "".join(
        f"x{n} {{ type midPoint; axis y; start ({x} 0 0); end ({x} {radius} 0); }}" for n, x in enumerate(stations)
    )
    add_functions(
        case, f"across {{ type sets; writeControl onEnd; interpolationScheme cellGradient; fields (U); sets {{ {lines} }} }}"
    ).solve("limpo")
    return [numbers(case, "across", f"x{n}_U.xy")[:, :2].T for n in range(len(stations))]


def limpo_profiles(study):
    radius, stations, panels = 0.0124, (1, 3, 8), []
    for swirl in (0, 0.5, 1, 1.5):
        curves = [[] for _ in stations]
        for cells in (16, 32, 64):
            case = enlargement(cells, swirl)
            case.solve("limpo")
            x, r, _, u = on_lattice(case.mesh.centres * (1, 1, 0) / radius, case.field("U").cells[:, 0] / 0.5)
            for own, station in zip(curves, stations):
                own.append(Curve(f"{cells} × {cells}", r, [np.interp(station, x, line) for line in u[:, :, 0].T]))
        panels += [Panel(f"S = {swirl}, x = {x} R0", "r / R0", "u / U", c, settings="set xtics 0.25; set yrange [-0.2:1]") for x, c in zip(stations, curves)]
        backwards = curves[0][-1].y[0] < 0
        if swirl in (0, 1.5):
            study.check(f"S = {swirl}: the flow on the axis runs {'back' if swirl else 'on'}", backwards == (swirl > 0))
    study.figure("limpo-profiles", panels)

    case = Case.tutorial("quarlBurner").set("0/U", "boundaryField/secondary/swirlNumber", 1)
    stations = (0.054, 0.1, 0.446, 2.513)
    found = radial_profiles(case, np.multiply(stations, 0.3), 0.15)
    panels = [Panel(f"x / 2 R0 = {x}", "r / R0", "u (m/s)", [Curve("Quarl, S = 1", r / 0.15, u)], settings="set xrange [0:1]; set xtics 0.25") for x, (r, u) in zip(stations, found)]
    study.figure("limpo-quarl", panels, columns=2)


def limpo_counts(study):
    rows = re.findall(r"^\| (\d+²|Quarl), S = (\S+)" + r" \| (\d+) \((\d+)\)" * 3, study.page.read_text(), re.M)
    panels = []
    for grid in dict.fromkeys(row[0] for row in rows):
        swirl, *counts = np.array([row[1:] for row in rows if row[0] == grid], float).T
        curves = []
        for n, name in enumerate(("SIMPLE", "PISO", "LIMPO")):
            curves.append(Curve(name, swirl, counts[2 * n], "linespoints", n))
            curves.append(Curve(name + ", published", swirl, counts[2 * n + 1], "lines", n, dashed=True))
        panels.append(Panel(grid, "Swirl number", "Iterations", curves, settings="set yrange [0:]"))
    study.check("the page holds the counts of Figures 7 and 10", len(panels) == 4)
    study.figure("limpo-counts", panels, columns=2)


def asako(study):
    cases = {"Conventional": Case.tutorial("asakoCavity"), "Modified": Case.tutorial("asakoCavity")}
    cases["Conventional"].update("fvSolution", "SIMPLE", densityModification=False, nOuterCorrectors=100)
    histories, profiles = [], {"0.0001": [], "0.001": []}
    for name, case in cases.items():
        case.solve("variableDensityCavity")
        table = heat.iterations(case)
        table = table[table["Time"] == 1e-4]
        curves = [Curve(key, range(1, len(table) + 1), abs(table[key])) for key in ("RU", "RV", "RC", "Smax", "Ssum")]
        histories.append(Panel(name + " SIMPLE", "Iteration", "Residual", curves, "y", "set yrange [1e-16:1e4]; set ytics 1e4"))
        for time, own in profiles.items():
            x, y, _, V = on_lattice(case.mesh.centres, case.field("U", time).cells[:, 1])
            own.append(Curve(name, x, V[:, np.argmin(abs(y - 0.988)), 0]))
    study.figure("asako-residuals", histories)
    study.figure("asako-profiles", [Panel(f"τ = {time}", "X", "V at Y = 0.988", own) for time, own in profiles.items()])


def front_page():
    if "-update" in sys.argv:
        case = examples.without_functions(examples.meshed("motorBike"))
        case.execute("simpleC")
        case.execute("caseReport", "-pictures", "pictures")
        shutil.copy(case.file("pictures/The-walls-p-from-the-front.png"), ROOT / "docs/images/motorBike.png")


if __name__ == "__main__":
    with Study("docs/papers.md") as study:
        limpo_counts(study)
        limpo_profiles(study)
        asako(study)
        front_page()
