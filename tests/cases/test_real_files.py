"""One case, written in every way that users write theirs, has one result."""

import gzip
import re

import numpy as np
import test_sources
from support import Case, TestCase, binary, fixed, flows, heat, rms, turbulent
from support.polymesh import Field
from support.results import add_functions

FLUID = "constant/transportProperties"
TURBULENCE = "constant/turbulenceProperties"

# Each is the whole of transportProperties, for nu = 0.05.
VISCOSITIES = [
    "nu nu [0 2 -1 0 0 0 0] 0.05;",
    "nu [0 2 -1 0 0] 5e-2;",
    "nu [m^2 s^-1] .05;",
    "nu [kinematicViscosity] 0.05;",
    "nu 0.05 [m^2/s];",
    "nu [cSt] 50000;",
    "a 0.05; nu ${a};",
    "a { b 0.05; }; nu $a.b;",
    "a { b 0.05; } nu $:a.b;",
    "a { b 0.05; } nu $/a/b;",
    "a { b 0.05; } nu $!a/b;",
    "c 0.05; a { b $..c; d $../a/b; } nu $a/d;",
    "nu $other!a;",
    "a { nu 0.05; } $a;",
    "a 0.025; nu ${{ 2*$a }};",
    'h 0.1; nu #calc "$h/2.0";',
    "nu #eval{ sqrt(0.0025) };",
    '"n.*" 1; "nu|mu" 0.05;',
    'nu 0.05; "n.*" 1;',
    '#includeIfPresent "absent" #sinclude "absent" #include "other"\nnu $a;',
    "nu 1;\n#remove nu\n#inputMode protect\nnu 0.05; nu 2;",
    "#if false\nnu 1;\n#else\n#ifeq a a\nnu 0.05;\n#endif\n#endif\n",
]

ENCODINGS = {
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian, no mark": lambda text: text.encode("utf-16-be"),
    "Latin-1": lambda text: ("// Semião, 20 °C\n" + text).encode("latin-1"),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "stray semicolons": lambda text: re.sub(r"(?m)^\}$", "};", text).encode(),
    "semicolons after lists": lambda text: text.replace(");", ");;").encode(),
    "comments before braces": lambda text: text.replace("\n{", "\n\n/* a */ // b\n{").encode(),
    "no version": lambda text: re.sub(r"version\s+2.0;", "", text).encode(),
}


def files_of(case):
    return [path for path in case.path.rglob("*") if path.is_file()]


def rename(case, old, new):
    (case.path / old).rename(case.path / new)
    return case


class OneResult(TestCase):
    @classmethod
    def setUpClass(cls):
        cls.unmeshed = flows.channel(4)
        cls.start = cls.unmeshed.copy()
        cls.start.execute("blockMesh")
        cls.clean = cls.start.copy()
        cls.clean.solve()

    def check(self, case, clean=None, **options):
        clean = clean or self.clean
        result = case.execute("simpleC", **options)
        self.assertEqual(result.stderr, "")
        for name in ("U", "p"):
            values = Field(case.path / case.times[-1] / name, clean.mesh).cells
            self.assertClose(values, clean.field(name).cells, 1e-11)

    def test_values_macros_and_directives(self):
        for text in VISCOSITIES:
            with self.subTest(text):
                case = self.start.copy()
                case.file("constant/other").write_text("a 0.05;")
                case.file(FLUID).write_text("transportModel Newtonian;\n" + text)
                self.check(case)

    def test_encodings_and_layouts(self):
        for name, encode in ENCODINGS.items():
            for start in (self.start, self.unmeshed):
                with self.subTest(name, meshed=start is self.start):
                    case = start.copy()
                    for path in files_of(case):
                        path.write_bytes(encode(path.read_text()))
                    self.check(case)

    def test_the_names_of_openfoam_org(self):
        clean = turbulent.backward_step(2).update("controlDict", endTime=5, writeInterval=5)
        clean.execute("blockMesh")
        case = clean.copy().set("controlDict", "solver", "incompressibleFluid")
        clean.execute("simpleC")
        case.replace(FLUID, "transportModel Newtonian", "viscosityModel constant")
        case.replace(TURBULENCE, "RASModel", "model").replace("fvSolution", "SIMPLE", "PIMPLE")
        rename(case, FLUID, "constant/physicalProperties")
        rename(case, TURBULENCE, "constant/momentumTransport")
        self.check(case.set("0/U", "dimensions", "[velocity]"), clean)

    def test_controls(self):
        case = self.start.copy().set("controlDict", "libs", "(sampling)")
        case.set("fvSolution", "SIMPLE/residualControl", {'"U|p"': {"tolerance": 1e-8, "relTol": 0}})
        case.set("fvSchemes", "divSchemes/div((nuEff*dev2(T(grad(U)))))", "Gauss linear")
        case.set("fvSchemes", "laplacianSchemes/laplacian((1|A(U)),p)", "Gauss linear corrected")
        case.set("fvSchemes", "gradSchemes/grad(thermo:rho)", "Gauss linear")
        case.set("fvSolution", "solvers/U/relTol", (0.1, 0.1, 0.2))
        case.set("controlDict", "application", "icoFoam").file(TURBULENCE).unlink()
        self.check(case.replace("fvSolution", "SIMPLE", "PISO"))

    def test_patches_and_lists(self):
        case = self.start.copy().write_field("unused", "[]", 0)
        case.set("0/U", "boundaryField/inlet/value", "nonuniform List<vector> 4{(1 0 0)}")
        case.replace("0/U", "walls", "wall").remove("0/p", "boundaryField/frontAndBack")
        case.replace("0/p", "    walls", '#includeEtc "caseDicts/setConstraintTypes"\n"w.*"')
        case.replace("0/p", "inlet\n    {\n        type zeroGradient", "inlet { type fixedGradient; gradient uniform 0")
        self.check(case)

    def test_a_group_with_its_type(self):
        case = self.start.copy().replace("0/U", "walls", "sides")
        self.check(case.replace("constant/polyMesh/boundary", "1(wall)", "List<word> 1(sides)"))

    def test_function_objects_in_either_place(self):
        call = "#includeFunc patchAverage\n(\n    p,\n    patch=inlet,\n    funcName=drop\n)\n"
        whole = "drop { type surfaceFieldValue; libs (fieldFunctionObjects); patch inlet; "
        whole += "operation areaAverage; fields (p); }"
        cases = [add_functions(self.start.copy(), text) for text in (whole, call)] + [self.start.copy()]
        cases[-1].file("functions").write_text(call)
        tables = set()
        for case in cases:
            self.check(case)
            tables.add(next(case.path.glob("postProcessing/drop/0/*.dat")).read_text())
        self.assertEqual(len(tables), 1)

    def test_sources_and_zones(self):
        settings = {"type": "DarcyForchheimer", "cellZone": "part", "d": (20, 20, 20), "f": (0, 0, 0)}
        settings["coordinateSystem"] = test_sources.AXES
        older = test_sources.porous(settings["d"], zone="part")
        newer = {"type": "porosityForce", "porosityForceCoeffs": settings}
        start = test_sources.add_zone(self.start.copy(), lambda x, y, z: x > 2)
        clean = start.copy().write("constant/fvOptions", {"filter": older})
        clean.solve()
        self.assertGreater(rms(clean.field("p").cells - self.clean.field("p").cells), 0.1)
        for file, source in (
            ("system/fvOptions", older),
            ("constant/fvModels", newer),
            ("system/fvConstraints", newer),
            ("constant/porosityProperties", settings),
        ):
            with self.subTest(file):
                self.check(start.copy().write(file, {"filter": source}), clean)
        cells = np.flatnonzero(start.mesh.centres[:, 0] > 2).astype("<i4")
        start.write("constant/fvOptions", {"filter": older}).file("constant/polyMesh/cellZones").write_bytes(
            b"FoamFile { format binary; class regIOobject; object cellZones; }\n"
            b"1 (part { type cellZone; cellLabels List<label> %d(%b); })" % (len(cells), cells.tobytes())
        )
        self.check(start, clean)

    def test_revolutions_a_minute(self):
        clean = flows.cavity(4)
        lid = {"type": "rotatingWallVelocity", "origin": (0.5, 0.5, 0), "axis": (0, 0, 1)}
        case = clean.copy().set("0/U", "boundaryField/lid", lid | {"omega": "30 [rpm]"})
        clean.set("0/U", "boundaryField/lid", lid | {"omega": np.pi}).solve()
        self.check(case, clean)

    def test_a_patch_with_no_faces(self):
        case = self.unmeshed.copy()
        case.replace("blockMeshDict", "boundary (", "boundary (spare { type patch; faces (); }")
        for name in ("0/U", "0/p"):
            case.set(name, "boundaryField/spare/type", "zeroGradient")
        self.check(case)

    def test_storage(self):
        self.check(rename(self.start.copy(), "0", "0.orig"))
        self.check(rename(self.start.copy(), "0/U", "0/U.orig"))
        case = self.start.copy().set("controlDict", "writeFormat", "binary")
        case.execute("foamFormatConvert", "-constant", "-time", "0")
        self.check(case.set("controlDict", "writeFormat", "ascii").copy())
        for path in files_of(case):
            data = re.sub(rb'arch\s+"[^"]*";', b"", path.read_bytes())
            path.with_name(path.name + ".gz").write_bytes(gzip.compress(data))
            path.unlink()
        self.check(case)

    def test_a_path_with_spaces_and_accents(self):
        case = self.unmeshed.copy()
        case.path = case.path.rename(case.path.with_name("Semião's $case (été) 1;2"))
        self.check(case)

    def test_a_locale_with_a_decimal_comma(self):
        """The locale is compiled here, from its numbers alone, since few machines have one."""
        locales = Case()
        (locales.path / "source").write_text(
            'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n'
        )
        locales.run("localedef", "--force", "-i", "./source", "./xx_XX")
        comma = {"LOCPATH": str(locales.path), "LC_ALL": "", "LC_NUMERIC": "xx_XX", "LANG": "C"}
        self.assertEqual(locales.execute("locale", "decimal_point", env=comma).stdout, ",\n")
        case = self.unmeshed.copy().set(FLUID, "nu", '#calc "0.1/2"')
        self.check(case.copy(), env=comma)
        self.check(case, env={"LC_ALL": "absent_XX.UTF-8"})

    def test_what_is_ambiguous_is_refused_at_its_line(self):
        for file, old, new, words in (
            (FLUID, "0.05", "0,05", "comma"),
            (FLUID, "Newtonian;", "Newtonian", '";"'),
            (FLUID, "nu ", "Nu ", '"Nu"'),
            ("0/U", "type fixedValue;", "type fixedValue", '";"'),
            ("0/U", "(1 0 0)", "(1,5 0 0)", "comma"),
            ("controlDict", "endTime 5000;", "endTime 5000", '";"'),
        ):
            with self.subTest(new):
                case = self.start.copy()
                line = case.file(file).read_text().partition(old)[0].count("\n") + 1
                self.assertRefused(case.replace(file, old, new), f"{file}:{line}: ", words)
        self.assertRefused(self.start.copy().replace("0/U", "walls", "Walls"), "0/U:", '"Walls"')

    def test_what_is_beyond_the_limits_is_refused_in_little_memory(self):
        doubling = "".join(f"a{n + 1} ($a{n} $a{n});" for n in range(60))
        for file, text in (
            (FLUID, "a {" * 10**5),
            (FLUID, "a0 1;" + doubling),
            (FLUID, '#include "transportProperties"'),
            (FLUID, "a 2000000000{1};"),
            (FLUID, "nu #codeStream { code #{ os << 1; #}; };"),
            ("0/U", "internalField nonuniform List<vector> 2000000000 ((1 0 0));"),
            ("constant/polyMesh/points", "2000000000 ((0 0 0))"),
            ("constant/polyMesh/owner", "2000000000{0}"),
        ):
            with self.subTest(text[:40]):
                case = self.start.copy()
                case.file(file).write_text(text)
                result = case.run("prlimit", f"--as={2**29}", "--cpu=10", binary("simpleC"))
                self.assertEqual(result.status, 1)
                self.assertIn(f"{file}:1: ", result.stderr)


class Buoyancy(TestCase):
    GAS = "constant/thermophysicalProperties"

    @classmethod
    def setUpClass(cls):
        T, g = {"hot": fixed(301), "cold": fixed(300)}, (0, -10, 0)
        cls.kinematic = heat.boussinesq(heat.box(8), 300.5, T, 0.002, 0.71, 0.003, g)
        law = {"rho0": 2, "T0": 300.5, "beta": 0.003}
        cls.pascals = heat.variable_density(heat.box(8), 300.5, T, "Boussinesq", 0.004, 0.71, g, **law)

    def check(self, case, start, tolerance=1e-7):
        """Relative to the largest speed, and to the 1 K between the walls."""
        clean = start.copy()
        clean.solve()
        self.assertEqual(case.solve().stderr, "")
        U = clean.field("U").cells
        self.assertClose(case.field("U").cells, U, tolerance * np.abs(U).max())
        self.assertClose(case.field("T").cells, clean.field("T").cells, tolerance)

    def test_kinematic_properties(self):
        case = self.kinematic.copy().update(
            FLUID, beta="beta [0 0 0 -1 0 0 0] 3e-3", TRef="[K] 300.5", Pr="Pr [0 0 0 0 0] 0.71", Prt="[] 0.85"
        )
        self.check(rename(case, FLUID, "constant/physicalProperties"), self.kinematic)

    def test_the_equation_of_state_differs_by_no_more_than_beta_times_the_temperature_range(self):
        self.check(self.pascals.copy(), self.kinematic, 0.003)

    def test_the_names_of_openfoam_org(self):
        case = self.pascals.copy().replace(self.GAS, "Hf", "hf").set("controlDict", "solver", "fluid")
        self.check(rename(case, self.GAS, "constant/physicalProperties"), self.pascals)

    def test_a_pressure_datum_in_bar(self):
        start = self.pascals.copy().set(self.GAS, "thermoType/equationOfState", "perfectGas")
        case = start.copy().set("0/p_rgh", "internalField", "uniform 0")
        self.check(case.write("constant/pRef", "dimensions [pressure]; value 1 [bar];"), start)

    def test_zero_kelvin_gets_a_warning_but_zero_celsius_does_not(self):
        case = self.kinematic.copy().set("0/T", "boundaryField/cold", fixed(0))
        self.assertRegex(case.execute("simpleC", "-check").stderr, r"0/T:\d+: T is at or below 0 K")
        case.set("0/T", "boundaryField/hot", fixed(1)).set("0/T", "internalField", "uniform 0")
        self.assertEqual(case.set(FLUID, "TRef", 0.5).execute("simpleC", "-check").stderr, "")

    def test_gravity_that_cannot_act_gets_a_warning(self):
        case = self.kinematic.copy().set("constant/g", "value", (0, 0, -10))
        self.assertRegex(case.execute("simpleC", "-check").stderr, r"constant/g:\d+: .* drives no flow")

    def test_a_heat_flux_without_a_value(self):
        wall = fixed(300, "externalWallHeatFluxTemperature", mode="flux", q="")
        self.assertRefused(self.pascals.copy().set("0/T", "boundaryField/hot", wall), "0/T:", '"q"')


class Misspellings(TestCase):
    @classmethod
    def setUpClass(cls):
        cls.start = turbulent.backward_step(1)
        cls.start.execute("blockMesh")

    def test_each_file(self):
        for file, entry, value, meant in (
            ("controlDict", "purgeWrit", 2, "purgeWrite"),
            ("controlDict", "runtimeModifiable", True, "runTimeModifiable"),
            ("controlDict", "function", {}, "functions"),
            ("fvSolution", "solvers/p/reltol", 0.1, None),
            ("fvSolution", "relaxationFactors/feilds", {"p": 0.3}, "fields"),
            ("fvSolution", "SIMPLE/residualControl/epsilom", 1e-3, "epsilon"),
            ("fvSchemes", "gradSchemes/grad(u)", "leastSquares", "grad(U)"),
            ("fvSchemes", "gradSchemes/gard(U)", "leastSquares", "grad(U)"),
            ("fvSchemes", "gradSchemes/grad(T)", "leastSquares", None),
            (TURBULENCE, "RAS/kEpsilonCoefs", {"Cmu": 0.1}, "kEpsilonCoeffs"),
            (TURBULENCE, "RAS/sigmaK", 1.2, "sigmak"),
            ("0/nut", "boundaryField/walls/kapa", 0.4, "kappa"),
        ):
            with self.subTest(entry):
                case = self.start.copy().set(file, entry, value)
                message = case.execute("simpleC", "-check").stderr
                key = re.escape(entry.split("/")[-1])
                warning = rf'{file}:\d+: "{key}" is ignored. Did you mean "{re.escape(meant or "")}"'
                self.assertRegex(message, warning if meant else "^$")

    def test_the_scheme_of_another_field_is_none(self):
        case = self.start.copy().set("fvSchemes", "divSchemes/default", "none")
        message = self.assertRefused(case.remove("fvSchemes", "divSchemes/div(phi,k)"), "div(phi,k)").stderr
        self.assertNotIn("misspelling", message)

    def test_a_temperature_that_nothing_solves_for_is_named(self):
        case = self.start.copy()
        case.file("0/T").write_text(case.file("0/k").read_text())
        self.assertIn("T is not solved for", case.execute("simpleC", "-check").stdout)

    def test_a_physical_property(self):
        case = self.start.copy()
        case.set(FLUID, "transportModle", "BirdCarreau").remove(FLUID, "transportModel")
        self.assertIn('Did you mean "transportModel"', case.execute("simpleC", "-check").stderr)

    def test_the_name_of_a_file(self):
        case = rename(self.start.copy(), TURBULENCE, "constant/turbulenceProperites")
        self.assertIn('Did you mean "turbulenceProperties"', case.execute("simpleC", "-check").stderr)

    def test_a_file_that_is_read_is_no_misspelling_of_another(self):
        case = self.start.copy().write("system/yPlu", "type yPlus;")
        add_functions(case, "#includeFunc yPlus\n#includeFunc yPlu")
        self.assertEqual(case.execute("simpleC", "-check").stderr, "")
