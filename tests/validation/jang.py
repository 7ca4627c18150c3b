"""The experiments of Jang, Jetli and Acharya (1986), on their two grids and on 80 × 80 cells."""

import csv
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from support import Case, Curve, KnownMiss, Panel, Study, instructions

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
UNLIKE_THE_PAPER = "The paper's dimensions and settings are lost: see its conclusions in docs/papers.md"
# The problems in which the paper finds PISO the cheapest. In the others it does not.
PISO_IS_CHEAPEST = {
    "1, plane expansion": KnownMiss(1.1, UNLIKE_THE_PAPER),
    "2, turbulent pipe": KnownMiss(1.1, UNLIKE_THE_PAPER),
    "3, furnace, S = 0.2": KnownMiss(7, UNLIKE_THE_PAPER),
}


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
        solvers['"p|p_rgh"'] = {"solver": "GAMG", "tolerance": 0, "relTol": 0.05}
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


def costs(case: Case) -> dict[str, float]:
    """The instructions of one iteration of each solver, over those of SIMPLEC."""
    case = case.copy().update("fvSolution", acceleration="none", relaxationFactors={"equations": {'".*"': 0.5}})
    each = {solver: instructions.per_iteration(case, solver, 10, 30) for solver in SOLVERS}
    return {solver: count / each["simpleC"] for solver, count in each.items()}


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


class Grid(NamedTuple):
    name: str
    runs: list[dict[str, str]]
    cost: dict[str, float]

    def least(self, solvers: Iterable[str], forms: Iterable[str]) -> float:
        return np.nanmin(np.concatenate([efforts(self.runs, self.cost, s, f)[1] for s in solvers for f in forms]))


def solve_grids(tutorial: str, across: int) -> list[Grid]:
    """On the coarsest grid, the cost of an iteration would be mostly that of logging it."""
    coarsest, coarse = prepare(tutorial, 7, across), prepare(tutorial, 20, 20)
    fine, cost = prepare(tutorial, 80, 80, multigrid=True), costs(coarse)
    return [
        Grid(f"7 × {across}", compare(coarsest, *COARSE), cost),
        Grid("20 × 20", compare(coarse, *COARSE), cost),
        Grid("80 × 80", compare(fine, *FINE), costs(fine)),
    ]


def effort_row(study: Study, problem: str, grid: Grid) -> list[str]:
    cells = [summary(*efforts(grid.runs, grid.cost, solver, form)) for form in FORMS for solver in SOLVERS]
    apart = [float(run["difference"]) for run in grid.runs if run["status"] == "converged"]
    study.check(f"problem {problem} on {grid.name}: every run started", all(r["status"] != "failed" for r in grid.runs))
    if len(apart) > 1:
        study.at_most(f"its answers differ by {max(apart):.1e}", max(apart), 0.01)
    return [problem, grid.name, *cells, f"{max(apart):.0e}" if len(apart) > 1 else ""]


def piso_variants(tutorial: str, published: Grid) -> list[str]:
    late = prepare(tutorial, 20, 20).set("fvSolution", "SIMPLE/scalarTreatment", "afterCorrectors")
    others = [compare(case, None, *COARSE[1:], solvers=["piso"]) for case in (late, prepare(tutorial, 20, 20, True))]
    return [summary(*efforts(runs, {"piso": 1}, "piso", "timeMarching")) for runs in (published.runs, *others)]


def judge_piso(study: Study, problem: str, grids: list[Grid]) -> list[str]:
    """The paper's PISO marches in time, and is set against both forms of the others."""
    ratios = [grid.least(["piso"], ["timeMarching"]) / grid.least(["simpleR", "simpleC"], FORMS) for grid in grids[:2]]
    cheapest = problem in PISO_IS_CHEAPEST
    judge = study.at_most if cheapest else study.at_least
    claim = f"problem {problem} on 20 × 20: PISO takes {ratios[1]:.2f} of the others' least effort"
    judge(claim, ratios[1], 1, PISO_IS_CHEAPEST.get(problem))
    return [problem, "below 1" if cheapest else "above 1", *(f"{ratio:.2f}" for ratio in ratios)]


def share_converged(grids: list[Grid], solver: str, form: str) -> str:
    counts = np.concatenate([efforts(grid.runs, grid.cost, solver, form)[1] for grid in grids])
    return f"{np.isfinite(counts).mean():.0%}"


def report(study: Study, results: dict[str, list[Grid]]) -> None:
    names = [f"{name}, {form}" for form in ("iterative", "marching") for name in SOLVERS.values()]
    rows = [effort_row(study, problem, grid) for problem, grids in results.items() for grid in grids]
    study.table("jang", ["Problem", "Grid", *names, "Answers differ by"], rows)

    rows = []
    for problem, grids in results.items():
        cost = [grid.cost[solver] for grid in grids[1:] for solver in ("simpleR", "piso")]
        study.check(f"problem {problem}: a second pressure equation costs something", min(cost) > 1)
        rows.append([problem, *(f"{factor:.2f}" for factor in cost)])
        panels = [panel(grid.name, form, grid.runs, grid.cost) for form in FORMS for grid in grids]
        study.figure("jang-" + PROBLEMS[problem][0], panels)
    study.table("jangCost", ["Problem", "SIMPLER", "PISO", "SIMPLER on 80 × 80", "PISO on 80 × 80"], rows)

    rows = [judge_piso(study, problem, grids) for problem, grids in results.items()]
    study.table("jangRatio", ["Problem", "In the paper", "Coarse grid", "20 × 20"], rows)

    papers_grids = [grid for grids in results.values() for grid in grids[:2]]
    rows = [[form, *(share_converged(papers_grids, solver, form) for solver in SOLVERS)] for form in FORMS]
    study.table("jangConverged", ["Form", *SOLVERS.values()], rows)


def main() -> None:
    with Study("docs/papers.md") as study:
        results = {problem: solve_grids(*settings) for problem, settings in PROBLEMS.items()}
        report(study, results)
        header = ["Problem", "PISO as published", "Scalars once, after the correctors", "Pressure by multigrid"]
        rows = [[problem, *piso_variants(PROBLEMS[problem][0], grids[1])] for problem, grids in results.items()]
        study.table("jangPiso", header, rows)


if __name__ == "__main__":
    main()
