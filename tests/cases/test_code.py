"""A case's own C++: conditions, sources and #codeStream."""

import numpy as np
from support import fixed, flows, parallel
from test_parallel import ParallelCase
from test_sources import periodic_channel

PARABOLA = """
    const vectorField& centres = patch().Cf();
    const scalar mean = gSum(patch().magSf()*centres.component(vector::Y))/gSum(patch().magSf());
    vectorField values(centres.size(), Zero);
    forAll(centres, i)
    {
        values[i].x() = (1 + db().time().value())*(1 - sqr(centres[i].y()/mean - 1));
    }
    operator==(values);
"""


def with_code(case, file, code):
    """In place of the word CODE."""
    return case.replace(file, "CODE", f"#{{{code}#}}")


def coded_inlet(code=PARABOLA):
    inlet = fixed((0, 0, 0), "codedFixedValue", name='"x; touch planted"', code="CODE")
    return with_code(flows.channel(6, inlet=inlet).transient(0.2, 0.1), "0/U", code)


def line_of(case, file, words):
    return next(n for n, line in enumerate(case.file(file).read_text().splitlines(), 1) if words in line)


class Conditions(ParallelCase):
    def assertParabola(self, case, peak):
        y = case.mesh.face_centres[case.mesh.patches["inlet"], 1]
        self.assertClose(case.field("U").patch("inlet")[:, 0], 4 * peak * y * (1 - y), 1e-9)

    def test_nothing_is_compiled_without_the_flag(self):
        case = coded_inlet()
        self.assertRefused(case, "0/U:", "-allowCode", "exprFixedValue", solver="piso")
        self.assertFalse((case.path / "dynamicCode").exists())

    def test_a_header_of_the_case_is_compiled_again_when_it_changes(self):
        case = coded_inlet('\n#include "peak.H"\n' + PARABOLA.replace("(1 + db().time().value())", "peak"))
        case.file("0/peak.H").write_text("const scalar peak = 3;\n")
        case.solve("piso", "-allowCode")
        self.assertParabola(case, 3)
        case.file("0/peak.H").write_text("\nconst scalar peak = unknown;\n")
        case.update("controlDict", startFrom="startTime")
        self.assertIn("0/peak.H:2:", case.run("piso", "-allowCode").stderr)

    def test_an_inlet_in_parallel_and_across_a_restart(self):
        case = coded_inlet()
        case.mesh
        result = parallel.launch(case, 2, "piso", "-parallel", "-allowCode")
        self.assertEqual(result.status, 0, str(result))
        self.assertParabola(case, 1.2)
        # The library is kept, so the restart needs no compiler.
        case.set("controlDict", "endTime", 0.4).solve("piso", env={"COUPLET_ALLOW_CODE": "1", "CXX": "none"})
        self.assertParabola(case, 1.4)
        self.assertEqual(list(case.path.rglob("planted")), [])

    def test_faults_name_the_line(self):
        for code, words, said in (
            (PARABOLA.replace("sqr(", "sqare("), "sqare", "does not compile"),
            ("(*this)[99] = vector(1, 0, 0);", "[99]", "no element 99"),
        ):
            with self.subTest(said):
                case = coded_inlet(code)
                result = case.run("piso", "-allowCode")
                self.assertEqual(result.status, 1, str(result))
                self.assertIn(f"0/U:{line_of(case, '0/U', words)}:", result.stderr)
                self.assertIn(said, result.stderr)

    def test_a_mixed_wall_with_a_coded_force(self):
        """A unit force at ν = 0.1, over walls that slip by as much as the first cell's centre is away."""
        source = {"type": "vectorCodedSource", "selectionMode": "all", "fields": "(U)", "name": "push", "codeAddSup": "CODE"}
        case = periodic_channel(push=source).replace("blockMeshDict", "(1 2 1)", "(1 1 1)")
        with_code(case, "constant/fvOptions", "forAll(cells(), i) { eqn.source()[cells()[i]] -= vector(1, 0, 0)*mesh_.V()[cells()[i]]; }")
        case.set("0/U", "boundaryField/walls", {"type": "codedMixed", "name": "slipping", "code": "CODE"})
        with_code(case, "0/U", "this->refValue() = Zero; this->valueFraction() = 0.5;").solve("simpleC", "-allowCode")
        y = case.mesh.centres[:, 1]
        self.assertClose(case.field("U").cells[:, 0], 5 * (y * (1 - y) + 1 / 64), 0.002)


class Streams(ParallelCase):
    def test_a_mesh_and_a_field(self):
        case = flows.cavity(4).set("0/p", "internalField", "FIELD").set("controlDict", "functions/copy", {"type": "scale", "field": "p", "scale": 1, "result": "q"})
        case.replace("blockMeshDict", "(4 4 1)", "(#codeStream { code #{ os << 2*3; #}; } 4 1)")
        field = """
            const fvMesh& mesh = refCast<const fvMesh>(static_cast<const IOdictionary&>(dict).db());
            scalarField p(mesh.nCells());
            forAll(p, i) { p[i] = mesh.C()[i].x(); }
            writeEntry(os, "", p);
        """
        case.replace("0/p", "FIELD", f"#codeStream {{ code #{{{field}#}}; }}")
        self.assertRefused(case, "#codeStream", "-allowCode")
        case.execute("simpleC", "-allowCode", "-check")
        case.execute("simpleC", "-allowCode", "-postProcess")
        self.assertEqual(case.mesh.size, 24)
        self.assertClose(case.field("q").cells, case.mesh.centres[:, 0], 1e-12)
