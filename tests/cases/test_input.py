"""Bad input is refused with its place and cause, and nothing that matters is passed over."""

import re

from support import Case, TestCase, fixed, flows

# File, entry, value, and words of the message.
FAULTS = [
    ("0/U", "boundaryField/inlet/type", "fixedValu", 'Did you mean "fixedValue"'),
    ("0/U", "boundaryField/inlet/value", "uniform (1 0)", ""),
    ("0/U", "boundaryField/inlet/value", "nonuniform List<vector> 1((1 0 0))", ""),
    ("0/U", "boundaryField/inlet/value", "uniform (1 0 1)", "z component"),
    ("0/U", "boundaryField/inlet", {"type": "exprFixedValue", "valueExpr": '"vector(w,0,0)"'}, "w"),
    ("0/U", "boundaryField/walls/type", "cyclic", "cyclic"),
    ("0/U", "boundaryField/walls", fixed((0, 0, 0), "calculated"), "calculated"),
    ("0/U", "boundaryField/walls", None, '"walls"'),
    ("0/U", "dimensions", "[0 1 0 0 0 0 0]", "dimensions"),
    ("0/U", "internalField", "uniform (nan 0 0)", "nan"),
    ("0/p", "boundaryField/inlet", fixed(1), "both U and p"),
    ("0/p", "boundaryField/outlet/type", "noSlip", "vector"),
    ("0/p", "boundaryField/outlet", fixed(0, "inletOutlet", inletValue="uniform 0"), "inletOutlet"),
    ("constant/transportProperties", "nu", -1, "above 0"),
    ("constant/transportProperties", "nu", "[0 1 -1 0 0 0 0] 1", "dimensions"),
    ("constant/transportProperties", "transportModel", "ArrheniusBirdCarreau", "ArrheniusBirdCarreau"),
    ("constant/turbulenceProperties", "simulationType", "DNS", "DNS"),
    ("constant/turbulenceProperties", "laminar/laminarModel", "Maxwell", "Maxwell"),
    ("constant/turbulenceProperties", "laminar/model", "generalisedNewtonian", "viscosityModel"),
    ("controlDict", "deltaT", 0, "above 0"),
    ("controlDict", "writeControl", "timestep", "timeStep"),
    ("fvSchemes", "ddtSchemes/default", "CoEuler", "CoEuler"),
    ("fvSchemes", "ddtSchemes/default", "Euler 0.5", "0.5"),
    ("fvSchemes", "ddtSchemes/default", "CrankNicolson 2", "0 to 1"),
    ("fvSchemes", "divSchemes/div(phi,U)", "Gauss linaer", 'Did you mean "linear"'),
    ("fvSchemes", "divSchemes/div(phi,U)", "Gauss limitedLinear", "number"),
    ("fvSchemes", "divSchemes/div(phi,U)", "Gauss limitedLinear 0.5 1", "number"),
    ("fvSchemes", "divSchemes/div(phi,U)", "Gauss linear upwind", "upwind"),
    ("fvSchemes", "laplacianSchemes/default", "Gauss harmonic corrected", "harmonic"),
    ("fvSchemes", "laplacianSchemes/default", "Gauss linear quadraticFit 1", "quadraticFit"),
    ("fvSchemes", "interpolationSchemes/default", "cubic", "cubic"),
    ("fvSolution", "acceleration", "fast", "none"),
    ("fvSolution", "relaxationFactors/equations/U", 1.5, "at most 1"),
    ("fvSolution", "SIMPLE/formulation", "marching", "timeMarching"),
    ("fvSolution", "SIMPLE/frozenFlow", True, "frozenFlow"),
    ("fvSolution", "SIMPLE/solveFlow", False, "solveFlow"),
    ("fvSolution", "SIMPLE/residualControl/U", -1, "negative"),
]


class BadInput(TestCase):
    @classmethod
    def setUpClass(cls):
        cls.channel = flows.channel(4)
        cls.channel.execute("blockMesh")

    def test_faults_name_their_file_line_and_cause(self):
        for file, entry, value, words in FAULTS:
            with self.subTest(file=file, entry=entry, value=value):
                case = self.channel.copy().set(file, entry, value)
                before = sorted(case.path.rglob("*"))
                message = self.assertRefused(case, words).stderr
                self.assertRegex(message, re.escape(file) + r":\d+: ")
                self.assertEqual(sorted(case.path.rglob("*")), before)

    def test_the_line_is_that_of_the_fault(self):
        case = Case.tutorial("planeExpansion").replace("0/U", "noSlip", "noslip")
        line = case.file("0/U").read_text().partition("noslip")[0].count("\n") + 1
        self.assertRefused(case, f'0/U:{line}: patch "walls"', 'Did you mean "noSlip"')

    def test_missing_files(self):
        for file in ("0/U", "0/p", "constant/transportProperties", "fvSchemes", "controlDict"):
            with self.subTest(file):
                case = self.channel.copy()
                case.file(file).unlink()
                self.assertRefused(case, file)

    def test_models_that_are_not_there(self):
        for file, text, words in (
            ("constant/fvOptions", "sponge { type acousticDampingSource; }", "acousticDampingSource"),
            ("constant/fvModels", "ice { type solidificationMelting; }", "solidificationMelting"),
            ("constant/dynamicMeshDict", "dynamicFvMesh dynamicMotionSolverFvMesh;", "motion"),
            ("constant/radiationProperties", "radiation on; radiationModel P1;", "P1"),
        ):
            with self.subTest(file):
                self.assertRefused(self.channel.copy().write(file, text), file, words)

    def test_models_that_are_switched_off(self):
        case = self.channel.copy().write("constant/MRFProperties", "rotor { active no; }")
        case.set("constant/turbulenceProperties", "laminar/laminarModel", "Stokes")
        case.update("fvSolution", "SIMPLE", frozenFlow=False, solveFlow=True).solve()

    def test_a_flow_with_no_way_out(self):
        case = self.channel.copy().set("0/U", "boundaryField/outlet/type", "noSlip")
        self.assertRefused(case.set("0/p", "boundaryField/outlet/type", "zeroGradient"), "0/U:")

    def test_a_pressure_reference_outside_the_mesh(self):
        case = flows.cavity(4).set("fvSolution", "SIMPLE/pRefCell", 16)
        self.assertRefused(case, "system/fvSolution:", "0 to 15")
        case.update("fvSolution", "SIMPLE", pRefCell=None, pRefPoint=(2, 0, 0))
        self.assertRefused(case, "system/fvSolution:", "outside")

    def test_a_limited_gradient_that_the_scheme_would_use(self):
        case = self.channel.copy().set("fvSchemes", "gradSchemes/odd", "fourth")
        case.set("fvSchemes", "divSchemes/div(phi,U)", "Gauss linearUpwind odd")
        self.assertRefused(case, "system/fvSchemes:", "fourth")

    def test_a_misspelt_keyword_gets_a_warning(self):
        case = self.channel.copy().replace("fvSolution", "residualControl", "residualControls")
        self.assertIn('"residualControl"', case.solve().stderr)
