"""The experiments of Jang, Jetli and Acharya (1986), on their two grids and on 80 × 80 cells."""

import csv
import re

import numpy as np

from support import Case, Curve, Panel, Study

SOLVERS = {"simpleR": "SIMPLER", "simpleC": "SIMPLEC", "piso": "PISO"}
FORMS = {"iterative": "Relaxation factor", "timeMarching": "Time step, Δt U / Δx"}
FURNACE = {10: (2, 1, 3, 3, 1), 20: (3, 1, 7, 7, 2), 80: (12, 4, 28, 28, 8)}
# The tutorial, and the cells across the flow on the coarsest grid.
PROBLEMS = {
    "1, plane expansion": ("planeExpansion", 12),
    "2, turbulent pipe": ("pipeExpansionContraction", 10),
    "3, furnace, S = 0.2": ("furnace", 10),
    "3, furnace, S = 20": ("furnaceHighSwirl", 10),
    "4, heated cavity": ("conductingCavity", 10),
}
# Relaxation factors, time steps and the limit on iterations.
COARSE = ("0.3,0.5,0.6,0.7,0.8,0.9,0.95", "0.5,1,2,5,10,20,50,100", 1500)
FINE = ("0.7,0.9", "2,20", 2000)
BUOYANT_SPEED = (10 * 0.003) ** 0.5  # √(g β ΔT L)


def prepare(tutorial, along, across, multigrid=False):
    """Two sweeps of line TDMA for every equation, or with `multigrid` for all but pressure."""
    case = Case.tutorial(tutorial)
    text = case.file("blockMeshDict").read_text()
    blocks = text.count("hex (")
    counts = iter(FURNACE[across] if blocks == 5 else [across // blocks] * blocks)
    text = re.sub(r"(hex \([^)]*\)) \([^)]*\)", lambda m: f"{m[1]} ({along} {next(counts)} 1)", text)
    case.file("blockMeshDict").write_text(text)
    solvers = {'".*"': {"solver": "lineTDMA", "nSweeps": 2}}
    if multigrid:
        solvers['"p|p_rgh"'] = {"solver": "GAMG", "relTol": 0.05}
    if tutorial == "conductingCavity":
        case.set("fvSolution", "SIMPLE/referenceSpeed", BUOYANT_SPEED)
    case.set("fvSolution", "SIMPLE/residualRelaxation", 0.7)
    return case.set("fvSolution", "solvers", solvers)


def compare(case, relaxation, steps, limit, solvers=SOLVERS, tolerance=1e-5):
    options = (["-relaxation", relaxation] if relaxation else []) + (["-courant", steps] if steps else [])
    options += ["-solvers", ",".join(solvers), "-maxIterations", limit, "-tolerance", tolerance]
    case.execute("compareAlgorithms", *options)
    with case.file("postProcessing/compareAlgorithms/results.csv").open() as file:
        return list(csv.DictReader(file))


def costs(runs):
    """The CPU time of one iteration of each solver, over that of SIMPLEC."""

    def total(solver, column):
        return sum(float(run[column]) for run in runs if run["solver"] == solver)

    each = {run["solver"]: total(run["solver"], "seconds") / total(run["solver"], "iterations") for run in runs}
    return {solver: cost / each["simpleC"] for solver, cost in each.items()}


def timed_costs(tutorial):
    """From long runs, since on a small grid a solver spends much of its time starting."""
    return costs(compare(prepare(tutorial, 20, 20), 0.1, None, 800, tolerance=1e-30))


def efforts(runs, cost, solver, form):
    """The settings, and for each the iterations times their cost; NaN if it did not converge."""
    own = [run for run in runs if (run["solver"], run["formulation"]) == (solver, form)]
    counts = [int(run["iterations"]) if run["status"] == "converged" else np.nan for run in own]
    return [float(run["setting"]) for run in own], cost[solver] * np.array(counts)


def summary(settings, effort):
    if np.isnan(effort).all():
        return "none"
    best = np.nanargmin(effort)
    return f"{effort[best]:.0f} at {settings[best]:g} ({np.isfinite(effort).sum()}/{len(effort)})"


def panel(grid, form, runs, cost):
    curves = [Curve(name, *efforts(runs, cost, s, form), "linespoints") for s, name in SOLVERS.items()]
    ticks = "set ytics (10,20,50,100,200,500,1000,2000); set yrange [10:3500]; set xrange "
    ticks += "[0.25:1]; set xtics 0.2" if form == "iterative" else "[0.4:130]"
    return Panel(grid, FORMS[form], "Effort", curves, "y" if form == "iterative" else "xy", ticks)


def study_problem(study, problem, tutorial, across):
    """Returns its rows of the main table, and its row of the table on PISO's variants."""
    cost = timed_costs(tutorial)
    rows, panels = [], {form: [] for form in FORMS}
    for size in ((7, across), (20, 20), (80, 80)):
        fine, grid = size[0] == 80, "{} × {}".format(*size)
        runs = compare(prepare(tutorial, *size, multigrid=fine), *(FINE if fine else COARSE))
        weights = costs(runs) if fine else cost
        cells = [summary(*efforts(runs, weights, solver, form)) for form in FORMS for solver in SOLVERS]
        apart = [float(run["difference"]) for run in runs if run["status"] == "converged"]
        rows.append([problem, grid, *cells, f"{max(apart):.0e}" if len(apart) > 1 else ""])
        study.check(f"problem {problem} on {grid}: every run started", all(r["status"] != "failed" for r in runs))
        if len(apart) > 1:
            study.check(f"its answers differ by {max(apart):.1e} (limit 1e-2)", max(apart) <= 0.01)
        for form in FORMS:
            panels[form].append(panel(grid, form, runs, weights))
    study.figure("jang-" + tutorial, sum(panels.values(), []))

    def piso(case):
        runs = compare(case, None, *COARSE[1:], solvers=["piso"])
        return summary(*efforts(runs, {"piso": 1}, "piso", "timeMarching"))

    plain = prepare(tutorial, 20, 20)
    late = plain.copy().set("fvSolution", "SIMPLE/scalarTreatment", "afterCorrectors")
    variants = [piso(plain), piso(late), piso(prepare(tutorial, 20, 20, multigrid=True))]
    return rows, [problem, f"{cost['simpleR']:.1f}", f"{cost['piso']:.1f}", *variants]


with Study("docs/papers.md") as study:
    results = [study_problem(study, problem, *settings) for problem, settings in PROBLEMS.items()]
    names = [f"{name}, {form}" for form in ("iterative", "marching") for name in SOLVERS.values()]
    study.table("jang", ["Problem", "Grid", *names, "Answers differ by"], sum((r for r, _ in results), []))
    header = ["Problem", "Cost of SIMPLER", "Cost of PISO", "PISO as published"]
    header += ["Scalars once, after the correctors", "Pressure by multigrid"]
    study.table("jangPiso", header, [row for _, row in results])
