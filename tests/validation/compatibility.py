"""Which of OpenFOAM's incompressible and buoyant examples run, how near they come to its own
results, and why the others do not run. COUPLET_EXAMPLES may hold a pattern that picks some."""

import os
import re
import shutil
from fnmatch import fnmatch

import numpy as np
from support import Case, Study, example_steps
from support.case import EXAMPLES
from support.example_steps import LIMIT, NotMeshed, append, commands, ending, make_mesh, step, wing

# In cells times steps, which keep each of OpenFOAM's runs to about ten seconds.
STEADY_WORK, TRANSIENT_WORK = 8e6, 1.2e6


# What some examples' scripts do besides, by other means than the mesh tools.


def fill_in(case, file, placeholder, value):
    text = case.file(file + ".template").read_text()
    case.file(file).write_text(text.replace(placeholder, value))


def bump(case, _):
    fill_in(case, "constant/turbulenceProperties", "RAS_MODEL", "kOmegaSST")
    return "with the first of its models, kOmegaSST"


def flat_plate(case, _):
    shutil.copytree(case.path / "0.kOmegaSST", case.path / "0", dirs_exist_ok=True)
    case.replace("constant/turbulenceProperties.orig", "xxx", "kOmegaSST")
    fill_in(case, "blockMeshDict", "GRADING", "2200")
    return "with kOmegaSST, at y⁺ = 1"


def poiseuille(case, _):
    fill_in(case, "controlDict", "END_TIME", "25")
    fill_in(case, "constant/turbulenceProperties", "LAMINAR_MODEL", "Maxwell")


def angled_duct(case, name):
    common = Case.example(name.parent / "common")
    shutil.copytree(common.path, case.path, dirs_exist_ok=True)
    case.file("blockMeshDict").write_text(case.execute("m4", "blockMeshDict.m4").stdout)


def mapped_cavity(case, name):
    source = Case.example(name.parent / "cavity")
    source.execute("piso")
    step(case, "blockMesh")
    shutil.copytree(case.path / "0", case.path / "0.5")
    consistent = ["-consistent"] if name.name == "cavityGrade" else []
    step(case, "mapFields", source.path, "-sourceTime", "latestTime", *consistent)


def wing_at_rest(case, name):
    steady = Case.example(name.parent / "wingMotion2D_simpleFoam")
    wing(steady, name)
    shutil.copytree(steady.path / "constant/polyMesh", case.path / "constant/polyMesh")
    return "from a uniform flow"


PREPARATIONS = {
    "bump2D": bump,
    "turbulentFlatPlate": flat_plate,
    "planarPoiseuille": poiseuille,
    "angledDuct/*": angled_duct,
    "cavity/cavity[CG]*": mapped_cavity,
    "wingMotion2D_simpleFoam": wing,
    "wingMotion2D_pimpleFoam": wing_at_rest,
    "motorBike": lambda *_: "on a coarser mesh, without layers",
}

# Their applications solve other equations, or none.
OTHER_EQUATIONS = {
    "boundaryFoam/*": "a one-dimensional boundary layer, with no pressure",
    "shallowWaterFoam/*": "the shallow-water equations",
    "*_snappyHexMesh": "it only makes a mesh for its neighbour",
    "aeroFoil_overset": "it only makes a mesh for its neighbour",
    "cylinderMesh": "it only makes a mesh for its neighbour",
}


# The other adjoint examples solve these flows again, or that of simpleFoam's motorBike.
ADJOINT = ("naca0012/laminar/drag", "liftMinimumSetup", "Maps/sbend/laminar", "highRe", "singlePoint")


def is_counted(name):
    return "adjointOptimisationFoam" not in name.parts or str(name).endswith(ADJOINT)


def look_up(table, name):
    return next((value for key, value in table.items() if fnmatch(name, "*/" + key)), None)


def reasons(message):
    """Each line, without its place or advice."""
    found = []
    for line in message.strip().splitlines():
        if not line.lower().startswith("warning") and "there is no mesh" not in line:
            file = " in porosityProperties" if "porosityProperties" in line else ""
            line = re.sub(r'^\S+:\d+: (patch "\S+": )?(the |unknown )?| \("\S+"\)', "", line)
            line = re.split(r" is not supported|[.;] [A-Zu]", line)[0]
            found.append(line.replace('"', "`").replace("|", "\\|") + file)
    return "; ".join(dict.fromkeys(found))


def distance(ours, theirs):
    return f"{example_steps.distance(ours, theirs):.1%}"


def compare_steady(case, peer):
    iterations = int(np.clip(STEADY_WORK / case.mesh.size, 50, 2000))
    ours = ending(case, writeInterval=max(iterations // 10, 30), endTime=1e5)
    with ours.file("fvSolution").open("a") as file:
        file.write('\nSIMPLE { #remove residualControl\nresidualControl { ".*" 1e-5; } }\n')
    theirs = ending(ours, writeInterval=iterations)
    result = ours.run("simpleC", "-allowCode")
    if result.status != 0:
        return result, "", ""
    note = f"{'converged in' if result.converged else 'stopped after'} {result.iterations} cycles"
    check = theirs.run(*LIMIT, peer)
    if check.status != 0:
        return result, "", note + "; Debian's OpenFOAM cannot run it"
    if check.converged and example_steps.distance(ours, theirs) < 0.05:
        return result, distance(ours, theirs), note
    # Its own end state is no answer, so see how far it moves from ours.
    again = ending(ours, writeInterval=int(ours.times[-1]) + iterations // 4)
    ends = "meets its own tolerances" if check.converged else f"has not converged after {iterations}"
    moved = f"moves {distance(ours, again)} in {iterations // 4}" if again.run(*LIMIT, peer).status == 0 else "fails"
    return result, distance(ours, theirs), f"{note}; OpenFOAM {ends}, and from ours {moved}"


def compare_transient(case, peer):
    """OpenFOAM's steps may adjust themselves, so ours run to the time that those reach."""
    steps = int(np.clip(TRANSIENT_WORK / case.mesh.size, 10, 2000))
    text = re.sub(r"//.*", "", case.file("controlDict").read_text())
    adjusts = re.search(r"(?m)^adjustTimeStep\s+(yes|on|true)", text)
    if not adjusts:
        end, step = (float(re.search(rf"(?m)^{key}\s+(\S+);", text)[1]) for key in ("endTime", "deltaT"))
        steps = min(steps, round((end - float(case.times[-1])) / step))
    theirs = ending(case, writeInterval=steps, endTime=1e9, timePrecision=9)
    ours = theirs.copy()
    ran = theirs.run(*LIMIT, peer).status == 0
    if ran and adjusts:
        ours = ending(ours, writeControl="adjustableRunTime", writeInterval=theirs.times[-1])
    result = ours.run("piso", "-allowCode")
    gap = distance(ours, theirs) if ran and result.status == 0 else ""
    return result, gap, f"{steps} steps" + ("" if ran else "; Debian's OpenFOAM cannot run it")


def judge(name):
    if other := look_up(OTHER_EQUATIONS, name):
        return "no flow case", "", other
    case = Case.example(name)
    prepare = look_up(PREPARATIONS, name)
    text = "\nwriteFormat ascii; writeCompression off;\n"
    if case.file("controlDict").exists():
        append(case, "controlDict", text)
    note = prepare(case, name) if prepare else None
    if case.file("controlDict").exists():
        append(case, "controlDict", text)

    # Most refusals need no mesh.
    bare = case.copy()
    shutil.rmtree(bare.path / "constant/polyMesh", ignore_errors=True)
    bare.file("blockMeshDict").unlink(missing_ok=True)
    message = bare.run("simpleC", "-check", "-allowCode").stderr
    if "not supported" in message:
        return "refused", "", reasons(message)
    try:
        if re.search("setFields|createBaffles", commands(case)) and not (case.path / "0").exists():
            shutil.copytree(case.path / "0.orig", case.path / "0")
        for original in case.path.glob("0/*.orig"):
            shutil.copy(original, original.with_suffix(""))
        make_mesh(case)
    except NotMeshed as cause:
        return "not meshed", "", str(cause)

    if not (case.path / "0").exists() and (case.path / "0.orig").exists():
        shutil.copytree(case.path / "0.orig", case.path / "0")
    peer = re.sub(r"adjoint\w+", "simpleFoam", name.parts[1])
    steady = "steadyState" in re.sub(r"//.*", "", case.file("fvSchemes").read_text())
    result, gap, remark = (compare_steady if steady else compare_transient)(case, peer)
    verdict = {0: "runs", 1: "refused"}.get(result.status, "fails")
    return verdict, gap, "; ".join(filter(None, (note, remark))) if result.status == 0 else reasons(result.stderr)


with Study("docs/compatibility.md") as study:
    patterns = ("incompressible/**/system/controlDict*", "heatTransfer/buoyant*/**/system/controlDict*")
    folders = {file.parents[1] for pattern in patterns for file in EXAMPLES.glob(pattern)}
    rows = []
    for name in sorted(folder.relative_to(EXAMPLES) for folder in folders):
        if is_counted(name) and re.search(os.environ.get("COUPLET_EXAMPLES", ""), str(name)):
            rows.append(["/".join(name.parts[1:]), *judge(name)])
            print(*rows[-1], sep=": ", flush=True)
    study.check("no example diverges or crashes", all(row[1] != "fails" for row in rows))
    study.table("examples", ["Example", "Verdict", "U differs by", "Reason or note"], rows, shared=True)
    verdicts = re.findall(r"(?m)^\| \S+/\S+ \| ([a-z ]+) \|", study.page.read_text())
    counts = {verdict: verdicts.count(verdict) for verdict in sorted(set(verdicts), reverse=True)}
    study.table("verdicts", list(counts), [counts.values()])
