"""Which of OpenFOAM's incompressible and buoyant examples run, and why the others do not."""

import re
import shlex
import shutil

from support import Case, Study, binary
from support.case import EXAMPLES

CHEAP = {"blockMesh", "topoSet", "createPatch", "createBaffles", "mirrorMesh", "extrudeMesh"}
CHEAP |= {"transformPoints", "fluentMeshToFoam", "setFields", "refineMesh", "subsetMesh"}
COSTLY = re.compile(r"snappyHexMesh|foamyHexMesh|makeMesh|\bm4\b|mapFields|plot3dToFoam|resources")
LIMIT = ("prlimit", "--cpu=10")


class NotMeshed(Exception):
    pass


def commands(case):
    """The lines of its scripts that come before the solver."""
    scripts = [case.path / name for name in ("Allrun.pre", "Allrun")]
    text = "".join(script.read_text() for script in scripts if script.exists())
    text = re.sub(r"(?m)^\s*#.*", "", text.replace("\\\n", " "))
    return re.split(r"getApplication|run\w+ \w+(?<!To)Foam", text)[0]


def make_mesh(case):
    script = commands(case)
    if costly := COSTLY.search(script):
        raise NotMeshed("it needs " + costly[0].replace("resources", "a shared geometry"))
    lines = re.findall(r"(?m)^\s*run\w+ (?:-[ao] |-s \S+ )?(.*)", script)
    steps = [step for step in map(shlex.split, lines) if step[0] in CHEAP]
    if not steps and not case.file("constant/polyMesh/faces").exists():
        steps = [["blockMesh"]]
    for program, *arguments in steps:
        status = case.run(*LIMIT, binary(program), *arguments).status
        if status != 0:
            raise NotMeshed(program + (" takes over 10 s" if status < 0 else " fails"))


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


def judge(name):
    case = Case.example(name)
    if (case.path / "0.orig").exists() and not (case.path / "0").exists():
        shutil.copytree(case.path / "0.orig", case.path / "0")

    # Most refusals need no mesh.
    bare = case.copy()
    shutil.rmtree(bare.path / "constant/polyMesh", ignore_errors=True)
    bare.file("blockMeshDict").unlink(missing_ok=True)
    message = bare.run("simpleC", "-check").stderr
    if "not supported" in message:
        return "refused", reasons(message)
    try:
        make_mesh(case)
    except NotMeshed as cause:
        return "not meshed", str(cause)

    with case.file("controlDict").open("a") as controls:
        controls.write("\nstopAt nextWrite; writeControl timeStep; writeInterval 3;\n")
    solver = "simpleC" if "steadyState" in case.file("fvSchemes").read_text() else "piso"
    result = case.run(*LIMIT, binary(solver))
    if result.status < 0:
        result = case.run(solver, "-check")
        if result.status == 0:
            return "accepted", "three steps take over 10 s"
    verdict = {0: "runs", 1: "refused"}.get(result.status, "fails")
    return verdict, "" if result.status == 0 else reasons(result.stderr)


with Study("docs/compatibility.md") as study:
    patterns = ("incompressible/**/system/controlDict*", "heatTransfer/buoyant*/**/system/controlDict*")
    folders = {file.parents[1] for pattern in patterns for file in EXAMPLES.glob(pattern)}
    rows = []
    for name in sorted(folder.relative_to(EXAMPLES) for folder in folders):
        rows.append(["/".join(name.parts[1:]), *judge(name)])
    verdicts = [verdict for _, verdict, _ in rows]
    study.check("no example diverges or crashes", "fails" not in verdicts)
    counts = {verdict: verdicts.count(verdict) for verdict in sorted(set(verdicts), reverse=True)}
    study.table("verdicts", list(counts), [counts.values()])
    study.table("examples", ["Example", "Verdict", "Reason"], rows)
