"""Runs Couplet's programs and OpenFOAM's, on one thread unless told otherwise."""

import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from . import parts

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("COUPLET_BIN", ROOT / "build/bin")).resolve()
FOAM_NAMES = BIN.parent / "openfoam"


@dataclass
class Run:
    status: int
    stdout: str
    stderr: str
    seconds: float

    @property
    def converged(self):
        return "solution converged in" in self.stdout

    @property
    def iterations(self):
        """The count in a steady run's verdict, converged or not."""
        return int(re.findall(r"converged? in (\d+) iterations", self.stdout)[-1])

    def __str__(self):
        return f"exit status {self.status}\n{self.stdout[-3000:]}{self.stderr[-3000:]}"


def binary(name):
    """Our program of that name, from COUPLET_BIN or build/bin; failing that, the system's."""
    parts.require_for(name)
    found = shutil.which(name, path=BIN) or shutil.which(name)
    if found is None:
        raise FileNotFoundError(f"{name} is neither in {BIN} nor on the PATH")
    return str(found)


def environment(threads=1, **more):
    foam = {"WM_PROJECT_DIR": "/usr/share/openfoam"}
    return {**foam, **os.environ, "OMP_NUM_THREADS": str(threads), **more}


def run(program, *arguments, cwd=None, threads=1, env=None, timeout=None):
    start = time.perf_counter()
    done = subprocess.run(
        [binary(program), *map(str, arguments)],
        cwd=cwd,
        env=environment(threads, **({"PWD": str(cwd)} if cwd else {}), **(env or {})),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=timeout,
        check=False,
    )
    return Run(done.returncode, done.stdout, done.stderr, time.perf_counter() - start)
