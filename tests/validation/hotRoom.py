"""OpenFOAM's hotRoom and BenardCells, run to their end, beside OpenFOAM's own results."""

from support import Study, heat, on_lattice, rms

ROOMS = ("buoyantBoussinesqSimpleFoam", "buoyantBoussinesqPimpleFoam", "buoyantPimpleFoam")


def room(peer, refinement=1):
    def refine(case):
        cells = " ".join(str(n * refinement) for n in (20, 10, 20))
        case.replace("blockMeshDict", "(20 10 20)", f"({cells})")
        if case.is_steady:
            case.update("controlDict", endTime=3000, writeInterval=3000)
            case.set("fvSolution", "SIMPLE/residualControl", {'".*"': 1e-5})
        else:
            case.update("controlDict", endTime=400, deltaT=2 / refinement, writeInterval=200 * refinement)
        case.set("controlDict", "writePrecision", 10)

    return heat.example(peer + "/hotRoom", refine)


def result(case, name):
    """On the example's own mesh: a finer one's cells are averaged."""
    values = on_lattice(case.mesh.centres, case.field(name).cells)[3]
    n = len(values) // 20
    return values.reshape(20, n, 10, n, 20, n, -1).mean(axis=(1, 3, 5)).reshape(4000, -1)


with Study("docs/thermo.md") as study:
    rows = []
    for peer in ROOMS:
        solver = "simpleC" if "Simple" in peer else "piso"
        shipped = heat.example(peer + "/hotRoom")
        shipped.solve(solver)
        study.check(f"{peer}/hotRoom runs unchanged to {shipped.times[-1]}", len(shipped.times) > 1)
        runs = [(room(peer), solver), (room(peer), peer), (room(peer, 2), solver)]
        for case, program in runs:
            case.execute(program)
        for name, datum in (("U", 0), ("T", 300)):
            ours, theirs, finer = (result(case, name) - datum for case, _ in runs)
            gap, error = rms(ours - theirs) / rms(theirs), rms(finer - ours) / rms(theirs)
            study.check(f"{name} differs by {gap:.1%}, and refinement changes it by {error:.1%}", gap < error)
            rows.append([f"{peer}, {name}", f"{gap:.1%}", f"{error:.1%}"])
    study.table("hotRoom", ["Example and field", "Couplet against OpenFOAM", "Couplet's change on half the spacing"], rows)

    numbers = []
    for program in ("piso", "buoyantBoussinesqPimpleFoam"):
        case = heat.example("buoyantBoussinesqPimpleFoam/BenardCells")
        if program != "piso":  # Debian's OpenFOAM lacks the files that these include.
            case.remove("controlDict", "functions")
        case.execute(program)
        numbers.append(heat.mean_gradient(case, "floor"))
    study.within("BenardCells: the floor's Nusselt number", numbers[0], round(numbers[1], 4), 0.05)
