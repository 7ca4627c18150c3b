"""The collocated path: its accuracy on meshes that are not rectilinear, and its independence of the
way to the answer."""

import numpy as np

import test_open_boundaries as reservoir
from support import ALGORITHMS, Axis, Blocks, Case, TestCase, fixed, flows, heat, orders, patch
from support import profile, reshape, rms, wall, walls
from support.wake import curved, errors, irregular, skewed, twisted, wake
from test_accuracy import error
from test_algorithms import PATHS, imbalance


def collocated(case):
    return case.copy().set("fvSolution", "arrangement", "collocated")


def solved(case, solver="simpleC"):
    case.solve(solver)
    return case


def triangles(cells=6, **options):
    return reshape.bend(reshape.split(flows.channel(cells, **options), "prisms"), curved)


class Accuracy(TestCase):
    def check_orders(self, cases, *schemes, least=(1.85, 1)):
        """Of U and p. zeroGradient is only a first-order condition for the pressure."""
        found = np.transpose([errors(case, *schemes) for case in cases])
        for series, order in zip(found, least):
            self.assertGreater(orders(series)[-1], order, found)

    def check_irregular(self, cases):
        """The lines between centres miss the faces' centres, which least squares allow for."""
        self.check_orders(cases, "linear", "leastSquares", least=(1.5, 0.5))

    def test_skewed_curved_and_triangular_meshes(self):
        for shape, mapping in (("hexahedra", skewed), ("hexahedra", curved), ("prisms", curved)):
            cases = [wake(cells, shape, mapping) for cells in (12, 24)]
            for gradient in ("Gauss linear", "leastSquares"):
                with self.subTest(shape=shape, mapping=mapping.__name__, gradient=gradient):
                    self.check_orders(cases, "linear", gradient)

    def test_schemes(self):
        limited = "cellLimited Gauss linear 1"
        cases = [wake(n).set("fvSchemes", "gradSchemes/limited", limited) for n in (12, 24)]
        schemes = ("LUST grad(U)", "linearUpwindV grad(U)", "linearUpwind limited")
        for scheme in (*schemes, "limitedLinearV 1", "vanLeerV"):
            with self.subTest(scheme):
                self.check_orders(cases, scheme)

    def test_the_correction_and_its_limit(self):
        case = wake(16, mapping=skewed)

        def corrected(how):
            return case.set("fvSchemes", "laplacianSchemes/default", "Gauss linear " + how)

        found = [errors(corrected(how))[0] for how in ("corrected", "limited 0.3", "uncorrected")]
        self.assertEqual(found, sorted(set(found)))
        self.assertIn("16.6% stronger", corrected("orthogonal").run("simpleC", "-check").stderr)

    def test_three_dimensions(self):
        self.check_orders(wake(cells, "hexahedra", twisted) for cells in (5, 10))

    def test_irregular_triangles(self):
        self.check_irregular(wake(cells, "prisms", irregular) for cells in (12, 24))

    def test_tetrahedra_and_their_dual_polyhedra(self):
        cases = [wake(cells, "tetrahedra", twisted) for cells in (4, 8)]
        self.check_irregular(cases)
        for case in cases:
            (case.path / "0").rename(case.path / "0.orig")
            case.execute("polyDualMesh", 60, "-overwrite")
        self.check_irregular(cases)

    def test_drifting_vortices_cross_skewed_cyclics(self):
        errors = []
        for cells in (16, 32):
            case = flows.vortices(cells, 0.1, (1, 0.5)).transient(1, 2 / cells)
            reshape.bend(case, lambda x, y, z: (x + 0.4 * np.sin(y), y + 0.3 * np.sin(x), z))
            U, p = flows.taylor_green(case.mesh.centres, 0, 0.1, (1, 0.5))
            case.set("0/U", "internalField", U).set("0/p", "internalField", p).solve("piso")
            errors.append(error(case, flows.taylor_green(case.mesh.centres, 1, 0.1, (1, 0.5))[0]))
        self.assertOrder(errors, 2, 0.2)


class RotationalCyclics(TestCase):
    @staticmethod
    def annulus(cells, quarters, inner, z=None):
        """Between the radii 1 and 2, with spiral grid lines."""
        radius, angle = Axis(1, 2, cells), Axis(0, quarters * np.pi / 2, quarters * cells)
        mesh = Blocks(radius, angle, z, cyclic="y", inner=wall("-x"), walls=wall())
        case = Case.laminar(mesh, 0.1, {"inner": inner})
        return reshape.bend(case, lambda r, a, z: (r * np.cos(a + r / 3), r * np.sin(a + r / 3), z))

    def test_couette_flow(self):
        turning = {"type": "rotatingWallVelocity", "origin": (0, 0, 0), "axis": (0, 0, 1), "omega": 1}
        errors = []
        for cells in (8, 16):
            case = solved(self.annulus(cells, 1, turning))
            x, y, z = case.mesh.centres.T
            rate = (4 / (x * x + y * y) - 1) / 3
            errors.append(error(case, np.transpose([-y * rate, x * rate, 0 * z])))
        self.assertOrder(errors, 2, 0.2)

    def test_a_sector_stands_for_the_whole(self):
        uneven = profile("vector(-y*(1 + 4*x*x*y*y), x*(1 + 4*x*x*y*y), 0)")
        for z, solver in ((None, "simpleC"), (None, "simpleR"), (Axis(0, 1, 3), "piso")):
            with self.subTest(solver):
                sector, whole = (self.annulus(6, quarters, uneven, z) for quarters in (1, 4))
                for case in (sector, whole):
                    case.set("fvSchemes", "divSchemes/div(phi,U)", "Gauss linearUpwind grad(U)")
                    case.solve(solver)
                gaps = np.linalg.norm(sector.mesh.centres[:, None] - whole.mesh.centres, axis=2)
                twins = whole.field("U").cells[gaps.argmin(axis=1)]
                self.assertClose(sector.field("U").cells, twins, 1e-5)


class SameAnswer(TestCase):
    def test_algorithms_relaxation_and_correctors(self):
        start = triangles()
        reference = solved(start.copy())
        paths = {name: PATHS[name] for name in ("accelerated", "heavy relaxation", "short steps")}
        paths["correctors"] = [("acceleration", "none"), ("SIMPLE/nNonOrthogonalCorrectors", 2)]
        for solver in ALGORITHMS:
            for name, path in paths.items():
                with self.subTest(solver=solver, path=name):
                    case = start.copy()
                    for entry, value in path:
                        case.set("fvSolution", entry, value)
                    self.assertSameFlow(solved(case, solver), reference, 1e-5)
                    self.assertClose(imbalance(case), 0, 1e-8)

    def test_time_steps(self):
        start = triangles(4, nu=0.2)
        reference = solved(start.copy())
        steps = [("Euler", 0.01), ("Euler", 0.05), ("backward", 0.05), ("CrankNicolson 0.9", 0.05)]
        for scheme, step in steps:
            with self.subTest(scheme=scheme, step=step):
                self.assertSameFlow(solved(start.copy().transient(12, step, scheme), "piso"), reference, 1e-5)

    def test_restart(self):
        for scheme in ("Euler", "backward", "CrankNicolson 0.9"):
            with self.subTest(scheme):
                whole = reshape.bend(flows.pulsing(), curved).transient(0.12, 0.02, scheme, 1e-13)
                solved(whole.set("controlDict", "writeInterval", 3), "piso")
                resumed = whole.copy().update("controlDict", startFrom="startTime", startTime=0.06)
                (resumed.path / "0.12/U").unlink()
                self.assertSameFlow(solved(resumed, "piso"), whole, 1e-9)

    def test_a_chequerboard_dies(self):
        """Even with steps so short that the plain interpolation of Rhie and Chow would keep it."""
        case = collocated(flows.vortices(16, 0.1)).transient(2e-3, 1e-4, "Euler")
        squares = np.floor(case.mesh.centres[:, :2] * 16 / (2 * np.pi)).sum(axis=1)
        board = 1 - 2 * (squares % 2)
        case.set("0/p", "internalField", case.field("p").cells + board).solve("piso")
        self.assertAlmostEqual(np.mean(board * case.field("p").cells), 0, delta=1e-6)

    def test_the_users_order_of_cells(self):
        ordered = solved(reshape.bend(flows.channel(), curved))
        shuffled = solved(reshape.bend(reshape.split(flows.channel(), "hexahedra"), curved))
        first, second = (np.argsort(c.mesh.centres @ (np.pi, 1, 0)) for c in (ordered, shuffled))
        self.assertFalse(np.array_equal(first, second))
        for name in ("U", "p"):
            self.assertClose(ordered.field(name).cells[first], shuffled.field(name).cells[second], 1e-6)
        self.assertClose(imbalance(shuffled), 0, 1e-8)

    def test_a_slanting_mirror_stands_for_the_other_half(self):
        turn = np.array([[0.8, -0.6, 0], [0.6, 0.8, 0], [0, 0, 1]])
        ends = {"inlet": patch("-x"), "outlet": patch("+x")}
        mirror = patch("+y", type="symmetryPlane")
        half = Blocks(Axis(0, 3, 16), Axis(0, 0.5, 4), transform=turn, **ends, mirror=mirror, walls=wall())
        half = solved(flows.through_flow(half, 0.05, fixed((0.8, 0.6, 0))))
        whole = solved(collocated(flows.channel()))
        self.assertClose(half.field("U").cells @ turn, whole.field("U").cells[:64], 2e-3)

    def test_a_baffle_is_a_wall_on_both_sides(self):
        case = flows.channel(12)
        mesh, faces = case.mesh, reshape.faces_of(case)
        inner = np.arange(len(mesh.neighbour))
        x, y, _ = mesh.face_centres[inner].T
        plate = inner[np.isclose(y, 0.5) & (x > 0.25)]
        kept = np.setdiff1d(np.arange(len(faces)), plate)
        owners = [*mesh.owner[kept], *mesh.owner[plate], *mesh.neighbour[plate]]
        sides = [faces[f] for f in (*kept, *plate)] + [faces[f][::-1] for f in plate]
        reshape.write_faces(case, sides)
        reshape.write_list(case, "owner", "labelList", owners)
        reshape.write_list(case, "neighbour", "labelList", np.delete(mesh.neighbour, plate))
        patches = reshape.patches_of(case)
        for entry in patches.values():
            entry["startFace"] = int(entry["startFace"]) - len(plate)
        patches["walls"]["nFaces"] = int(patches["walls"]["nFaces"]) + 2 * len(plate)
        reshape.write_patches(case, patches)
        u = solved(collocated(case)).field("U").cells[23::24, 0]
        height = (np.arange(12) % 6 + 0.5) / 6
        self.assertClose(u, 6 * height * (1 - height), 0.05)


class TwoPaths(TestCase):
    def check(self, make, fields=("U",), sizes=(12, 24)):
        """The distance between the staggered and the collocated answer vanishes at second order,
        once the layer that the pressure's condition disturbs beside a wall is thin."""
        pairs = [(solved(collocated(c)), solved(c)) for c in map(make, sizes)]
        for name in fields:
            gaps = [rms(a.field(name).cells - b.field(name).cells, a.mesh.volumes) for a, b in pairs]
            self.assertGreater(orders(gaps)[-1], 1.7, (name, gaps))

    def test_cavity(self):
        lid = profile("vector(16*x^2*(1 - x)^2, 0, 0)")

        def cavity(cells):
            return flows.cavity(cells, 0.02, grading=2).set("0/U", "boundaryField/lid", lid)

        self.check(cavity, sizes=(48, 96))

    def test_wedge_with_swirl(self):
        def cylinder(cells):
            mesh = Blocks(Axis(0, 1, cells), Axis(0, 1, cells), wedge=2, lid=wall("+x"), walls=wall())
            return Case.laminar(mesh, 0.01, {"lid": profile("vector(0, 0, 4*y*(1 - y^2))")})

        self.check(cylinder, sizes=(64, 128))

    def test_boussinesq_convection(self):
        self.check(lambda cells: heat.heated_box(1e4, cells, 2), ("U", "T"))

    @staticmethod
    def gas(cells):
        T = {"hot": fixed(900), "cold": fixed(300)}
        return heat.variable_density(heat.box(cells, 2), 600, T, "incompressiblePerfectGas", 0.01, 0.71)

    def test_variable_density(self):
        self.check(self.gas, ("U", "T"))

    def test_variable_density_in_time(self):
        def warming(cells):
            case = self.gas(cells).transient(1, 0.6 / cells)
            return case.set("constant/thermophysicalProperties", "thermoType/equationOfState", "perfectGas")

        self.check(warming, ("U", "T"), sizes=(16, 32))

    def test_split_steps_tend_to_the_iterated_ones_in_a_sealed_gas(self):
        gas = self.gas(8).set("constant/thermophysicalProperties", "thermoType/equationOfState", "perfectGas")
        for name, start in (("staggered", gas), ("collocated", collocated(gas))):
            exact = solved(start.copy().transient(1, 1 / 160)).field("U").cells
            for solver in ("piso", "limpo"):
                with self.subTest(name, solver=solver):
                    cases = (solved(start.copy().transient(1, 1 / n), solver) for n in (80, 320))
                    coarse, fine = (rms(case.field("U").cells - exact) / rms(exact) for case in cases)
                    self.assertLess(fine, min(coarse / 3, 0.002))

    def test_a_stratified_fluid_stays_at_rest(self):
        x, y = Axis(0, 1, 8, 3), Axis(0, 1, 10, 5)
        mesh = Blocks(x, y, top=wall("+y"), bottom=wall("-y"), walls=wall())
        T = {"top": fixed(320), "bottom": fixed(300)}
        case = solved(collocated(heat.boussinesq(mesh, 310, T, 0.01, 0.7, 0.003, (0, -10, 0))))
        self.assertClose(case.field("U").cells, 0, 1e-7)
        self.assertClose(case.field("T").cells, 300 + 20 * case.mesh.centres[:, 1], 1e-4)


class Models(TestCase):
    def test_total_pressure_gives_bernoullis_speed(self):
        case = collocated(reservoir.channel(0.1, {"low": reservoir.OPEN}, {"low": reservoir.TOTAL}, "slip"))
        self.assertClose(solved(case).field("U").cells, (2, 0, 0), 1e-5)

    def test_a_free_stream_is_openfoams(self):
        case = collocated(reservoir.stream((0.96, 0.28, 0), body=True))
        peer = case.copy()
        peer.execute("blockMesh")
        peer.solve("simpleFoam")
        self.assertLess(rms(solved(case).field("U").cells - peer.field("U").cells), 0.01)


class Tutorials(TestCase):
    def test_cylinder(self):
        figures = walls.cylinder_figures(solved(Case.tutorial("cylinder")))
        published = (5.579535, 0.010619, 0.117520)  # Schäfer and Turek (1996)
        for figure, value, limit in zip(figures, published, (0.005, 0.05, 0.01)):
            self.assertAlmostEqual(figure / value, 1, delta=limit)

    def test_the_cone_draws_gas_back_as_the_staircase_does(self):
        def backflow(name):
            case = Case.tutorial(name)
            solved(case, case.read("controlDict")["application"])
            return np.minimum(case.field("U").cells[:, 0], 0) @ case.mesh.volumes

        self.assertAlmostEqual(backflow("quarlCone") / backflow("quarlBurner"), 1, delta=0.2)


def broken_meshes():
    """Each with the name of its fault, and words that the refusal must have."""

    def turned(case):
        first, *others = reshape.faces_of(case)
        reshape.write_faces(case, [first[::-1], *others])

    def truncated(case):
        file = case.file("constant/polyMesh/faces")
        file.write_text(file.read_text()[:500])

    def stray(case):
        reshape.write_faces(case, [*reshape.faces_of(case)[:-1], (0, 1, 99999)])

    def mirrored(case):
        reshape.bend(case, lambda x, y, z: (-x, y, z))

    def folded(case):
        reshape.bend(case, lambda x, y, z: (np.abs(x - 1.01), y, z))

    def flattened(case):
        reshape.bend(case, lambda x, y, z: (0 * x, y, z))

    start = triangles(4)
    faults = {turned: "is open", truncated: "faces", stray: "99999", flattened: "no volume"}
    for damage, words in (faults | dict.fromkeys((mirrored, folded), "negative volume")).items():
        case = start.copy()
        damage(case)
        yield damage.__name__, case, words


class Refusals(TestCase):
    def test_broken_meshes(self):
        for name, case, words in broken_meshes():
            with self.subTest(name):
                self.assertRefused(case, "constant/polyMesh", words)

    def test_cyclics_that_do_not_match(self):
        case = reshape.bend(flows.vortices(4, 0.1), lambda x, y, z: (x, y + 0.1 * x * y, z))
        self.assertRefused(case, "constant/polyMesh/boundary:", "does not match")

    def test_the_staggered_path_cannot_be_forced(self):
        self.assertRefused(triangles(4).set("fvSolution", "arrangement", "staggered"), "rectilinear")

    def test_all_that_is_unsupported_is_named_at_once(self):
        case = triangles(4).write("constant/fvOptions", "sponge { type acousticDampingSource; }")
        case.write("constant/radiationProperties", "radiationModel fvDOM;")
        case.write("constant/turbulenceProperties", "simulationType RAS; RAS { RASModel LRR; }")
        case.set("0/U", "boundaryField/inlet/type", "codedFixedValue")
        case.set("0/p", "boundaryField/outlet/type", "waveTransmissive")
        case.write_field("unused", "[0 0 0 0 0 0 0]", 0, default="harmless")
        case.replace("constant/polyMesh/boundary", "type wall;", "type cyclicACMI;")
        result = case.run("simpleC", "-check")
        self.assertEqual(result.status, 1)
        names = ("acousticDampingSource", "fvDOM", "LRR", "codedFixedValue", "waveTransmissive", "cyclicACMI")
        self.assertEqual(len(result.stderr.strip().splitlines()), len(names), result.stderr)
        for name in names:
            self.assertRegex(result.stderr, rf"\w:\d+: .*{name}.* is not supported")
