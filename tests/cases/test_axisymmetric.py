"""Laminar flow on wedges, against exact solutions, and the swirling inlet."""

import numpy as np

from support import Axis, Blocks, Case, TestCase, fixed, on_lattice, orders, patch, profile, wall
from support.turbulent import developed, enlargement, make_turbulent


def rotating(omega, axis=(1, 0, 0)):
    return {"type": "rotatingWallVelocity", "origin": (0, 0, 0), "axis": axis, "omega": omega}


def radial_profile(case, cells, start, end):
    """The mid-radii of a uniform mesh, and U and p at them."""
    radii = start + (end - start) * (np.arange(cells) + 0.5) / cells
    lines = (on_lattice(case.mesh.centres, case.field(name).cells)[3][0, :, 0] for name in "Up")
    return radii, *lines


def annulus(cells, inner, outer, nu=1):
    sides = {"inner": wall("-y"), "outer": wall("+y")}
    blocks = Blocks(Axis(0, 1, 2), Axis(1, 2, cells), cyclic="x", wedge=0.1, **sides)
    return Case.laminar(blocks, nu, U={"inner": inner, "outer": outer})


def closed_cylinder(cells, transform=np.eye(3), hollow=0, wedge=5):
    """A lid turns at the high end of the axis."""
    sides = {"lid": wall("+x"), "walls": wall()}
    axes = Axis(0, 1, cells), Axis(hollow, 1, cells)
    blocks = Blocks(*axes, wedge=wedge, transform=transform, **sides)
    axis = tuple(np.linalg.det(transform) * np.array(transform)[:, 0])
    return Case.laminar(blocks, 0.01, U={"lid": rotating(1, axis)}, tolerance=1e-9)


class ExactSolutions(TestCase):
    def assertSecondOrder(self, error, grids=(8, 16, 32)):
        errors = np.array([error(cells) for cells in grids]).reshape(len(grids), -1)
        for column in errors.T:
            self.assertGreater(orders(column)[-1], 1.85, column)

    def test_hagen_poiseuille(self):
        def error(cells):
            case = developed(Axis(0, 1, cells), 1, 4, wedge=0.1)
            case.solve()
            r, U, _ = radial_profile(case, cells, 0, 1)
            return np.abs(U[:, 0] - (1 - r * r)).max()

        self.assertSecondOrder(error)

    def test_taylor_couette(self):
        def error(cells):
            case = annulus(cells, rotating(3), "noSlip")
            case.solve()
            r, U, p = radial_profile(case, cells, 1, 2)
            exact = r * r / 2 - 8 * np.log(r) - 8 / (r * r)
            return np.abs(U[:, 2] - (4 / r - r)).max(), np.ptp(p - exact)

        self.assertSecondOrder(error, (16, 32, 64))

    def test_swirl_carried_outwards_between_porous_cylinders(self):
        # With v = 1 / r and nu = 0.5, w is a sum of 1 / r and r³.
        def error(cells):
            case = annulus(cells, fixed((0, 1, 2)), fixed((0, 0.5, 8.5)), nu=0.5)
            case.solve()
            r, U, p = radial_profile(case, cells, 1, 2)
            exact = -1 / (r * r) + r * r + r**6 / 6
            return np.abs(U[:, 2] - (1 / r + r**3)).max(), np.ptp(p - exact)

        self.assertSecondOrder(error, (16, 32, 64))

    def test_solid_body_rotation_is_exact_whatever_the_viscosity(self):
        blocks = Blocks(Axis(0, 1, 4), Axis(0, 1, 8), wedge=0.1, walls=wall())
        laminar = Case.laminar(blocks, 0.1, U={"walls": rotating(2)}, tolerance=1e-10)
        frozen = make_turbulent(laminar.copy(), 1, 1)
        frozen.set("0/k", "internalField", np.random.default_rng(1).uniform(0.5, 3, 32))
        frozen.set("constant/turbulenceProperties", "RAS/turbulence", "off")
        for case in laminar, frozen:
            case.solve()
            r, U, p = radial_profile(case, 8, 0, 1)
            self.assertClose(U, np.outer(r, (0, 0, 2)), 1e-5)
            self.assertClose(p - p[0], 2 * (r * r - r[0] ** 2), 1e-5)
        self.assertGreater(np.ptp(frozen.field("nut").cells), 0.1)

    def test_hoop_stress_in_creeping_flow(self):
        # The stream function r⁴ x gives u = 4 r² x and v = -r³, with p = 8 nu x² - 4 nu r².
        def error(cells):
            blocks = Blocks(Axis(0, 1, cells), Axis(0, 1, cells), wedge=0.1, sides=patch())
            velocity = profile("vector(4*pos().x()*sqr(pos().y()), -pow(pos().y(), 3), 0)")
            case = Case.laminar(blocks, 1e6, U={"sides": velocity})
            case.solve()
            r = (np.arange(cells) + 0.5) / cells
            u, v, _ = on_lattice(case.mesh.centres, case.field("U").cells)[3][:, :, 0].T
            return np.abs(u - 4 * np.outer(r * r, r)).mean(), np.abs(v.T + r**3).mean()

        self.assertSecondOrder(error)


class AngularMomentum(TestCase):
    def test_the_walls_take_the_torque_of_the_lid(self):
        cells = 12
        case = closed_cylinder(cells, wedge=0.01)
        case.solve("limpo")
        w = on_lattice(case.mesh.centres, case.field("U").cells[:, 2])[3][:, :, 0]
        r = (np.arange(cells) + 0.5) / cells
        lid = np.sum((r - w[-1]) * r * r)
        bottom = np.sum(w[0] * r * r)
        side = np.sum(w[:, -1])
        self.assertGreater(side, 0.3 * lid)
        self.assertClose((bottom + side) / lid, 1, 1e-6)


class Orientation(TestCase):
    def test_any_axis_side_and_handedness_at_six_digits(self):
        turns = [
            [[0, 0, 1], [1, 0, 0], [0, 1, 0]],
            [[0, 1, 0], [0, 0, 1], [1, 0, 0]],
            [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
            [[0, 0, 1], [0, 1, 0], [-1, 0, 0]],
            [[1, 0, 0], [0, 0, 1], [0, 1, 0]],
        ]
        for hollow in 0, 0.3:
            plain = closed_cylinder(6, hollow=hollow)
            plain.solve()
            for turn in turns:
                with self.subTest(turn=turn, hollow=hollow):
                    case = closed_cylinder(6, turn, hollow).set("controlDict", "writePrecision", 6)
                    case.execute("blockMesh")
                    self.assertIn("axisymmetric", case.solve().stdout)
                    self.assertClose(case.field("U").cells @ turn, plain.field("U").cells, 2e-5)


class SwirlInlet(TestCase):
    def inflow(self, blocks, **settings):
        inlet = {"type": "swirlNumberInletVelocity", "bulkSpeed": 2, "swirlNumber": 0.7, **settings}
        velocity = {"inlet": inlet, "outlet": "zeroGradient"}
        case = Case.laminar(blocks, 1, U=velocity, p={"outlet": fixed(0)})
        case.update("controlDict", endTime=1, writeInterval=1).execute("simpleC")
        faces = case.mesh.patches["inlet"]
        areas = np.linalg.norm(case.mesh.face_areas[faces], axis=1)
        return case.field("U").patch("inlet"), case.mesh.face_centres[faces], areas

    def test_each_profile_has_the_swirl_number(self):
        ends = {"inlet": patch("-x"), "outlet": patch("+x"), "walls": wall()}
        ring = Blocks(Axis(0, 1, 2), Axis(1, 2, 32), wedge=1, **ends)
        for name, power in ("solidBody", 1), ("uniform", 0), ("freeVortex", -1):
            U, centres, areas = self.inflow(ring, radius=1.5, profile=name)
            r = centres[:, 1]
            self.assertClose(U[:, :2], (2, 0), 1e-12)
            self.assertClose(np.average(U[:, 2] * r, weights=areas) / (1.5 * 2), 0.7, 1e-4)
            self.assertLess(np.ptp(U[:, 2] / r**power), 1e-3)

    def test_a_duct_swirls_about_its_middle_and_the_inflow(self):
        ends = {"inlet": patch("+x"), "outlet": patch("-x"), "walls": wall()}
        duct = Blocks(Axis(0, 1, 2), Axis(1, 2, 5), Axis(3, 4, 5), **ends)
        U, centres, _ = self.inflow(duct, radius=0.5)
        moment = np.cross(centres - (1, 1.5, 3.5), U).mean(axis=0)
        self.assertClose(moment, (-0.7 * 0.5 * 2, 0, 0), 1e-12)


class BadInput(TestCase):
    def test_swirl_on_a_planar_mesh(self):
        blocks = Blocks(Axis(0, 1, 4), Axis(0, 1, 4), lid=wall("+x"), walls=wall())
        case = Case.laminar(blocks, 1, U={"lid": rotating(1)})
        self.assertRefused(case, "0/U:", '"lid"', "planar", "wedge")

    def test_a_wedge_whose_sides_are_parallel(self):
        blocks = Blocks(Axis(0, 1, 4), Axis(1, 2, 4), walls=wall())
        case = Case.laminar(blocks, 1)
        case.mesh
        for name in "constant/polyMesh/boundary", "0/U", "0/p":
            case.replace(name, "empty", "wedge")
        self.assertRefused(case, "constant/polyMesh", "wedge")

    def test_the_inlet(self):
        for key, value, words in [
            ("radius", 0, "radius must be above 0"),
            ("profile", "solidbody", '"solidBody"'),
            ("axis", (0, 1, 0), "needs an axis"),
            ("bulkSpeed", None, "bulkSpeed"),
        ]:
            case = enlargement(4, 1).set("0/U", f"boundaryField/inlet/{key}", value)
            self.assertRefused(case, "0/U:", words)
