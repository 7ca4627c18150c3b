"""Writes the case that the fuzz target works in, and its first inputs: seeds.py CASE CORPUS"""

import shutil
import sys
from pathlib import Path

import numpy as np

from support import Axis, Blocks, Case, patch, wall

SYNTAX = [
    'a 1; b $a; c { d ${..a}; "(e|f).*" $:b; } g { $c; } h $c/d; i ${a:-1}; j -$a; k ${${x:-a}};',
    'a 2; b #calc "$a/2.0"; c #eval{ $a*vector(cos(pi()), 0.5, 0) }; d ${{ $a > 1 ? 2 : 3 }};',
    "#if true\na 1;\n#elif 0\n#else\nb (1\n#ifeq x x\n2\n#endif\n);\n#endif\n#remove (a \"b.*\")",
    '#inputMode protect\n#include "fvSchemes"\n#sinclude "<case>/x"\na $fvSolution!solvers/p;',
    'functions {\n#includeFunc f(p, patch=inlet)\n}\n#includeEtc "caseDicts/setConstraintTypes"',
    "a a [0 2 -1 0 0] 1e-5; b 10 [cSt]; c [m^2/s] 1; d 3{1}; e List<vector> 1((1 2 3)); f #{ x #};",
    "a table ((0 1) (1 2)); b { type sine; frequency 1; amplitude 2; level 0; } c polynomial ((1 2));",
    "a nonuniform List<scalar> 3(1 2 3); b uniform [%] 1; c 2 (x { d 1; } y { }); e List<bool> 2{1};",
]

folder, corpus = map(Path, sys.argv[1:])
corpus.mkdir(exist_ok=True)
side = Axis(0, 1, 2)
case = Case.laminar(Blocks(side, side, cyclic="x", top=patch("+y"), walls=wall()), 0.1)
case.set("0/U", "internalField", np.ones((case.mesh.size, 3)))
shutil.copytree(case.path, folder)

inputs = [b"system/controlDict\n" + text.encode() for text in SYNTAX]
inputs.append(b"system/controlDict\n" + SYNTAX[0].encode("utf-16"))
mesh = [f"constant/polyMesh/{name}" for name in ("points", "faces", "owner", "neighbour", "boundary")]
for form in ("ascii", "binary"):
    case.set("controlDict", "writeFormat", form).execute("foamFormatConvert", "-constant", "-time", "0")
    for name in ("system/controlDict", "0/U", *mesh):
        text = case.file(name).read_bytes()
        inputs.append(name.encode() + b"\n" + text[text.index(b"FoamFile") :])
for number, data in enumerate(inputs):
    (corpus / f"seed{number}").write_bytes(data)
