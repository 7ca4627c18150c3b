"""Given forces, actuator disks, fixed values and limits, and the ways to select their cells."""

import numpy as np
from support import Axis, Blocks, Case, fixed, flows, heat, patch, wall
from test_parallel import ParallelCase
from test_sources import AXES, OPTIONS, add_zone, periodic_channel


def force(value, sink=0, mode="specific", **selection):
    rates = {"U": f"(({value} 0 0) {sink})"}
    return {"type": "vectorSemiImplicitSource", "volumeMode": mode, "injectionRateSuSp": rates, **(selection or {"selectionMode": "all"})}


def duct(**sources):
    """A uniform stream of 2 between slipping sides, in which the pressure balances every force."""
    mesh = Blocks(Axis(0, 4, 16), Axis(0, 1, 2), inlet=patch("-x"), outlet=patch("+x"), sides=patch(type="symmetry"))
    return add_zone(flows.through_flow(mesh, 0.1, fixed((2, 0, 0))).write(OPTIONS, sources), lambda x, y, z: abs(x - 2) < 0.5)


def drop(case):
    case.solve()
    return case.field("p").cells[np.argmin(case.mesh.centres[:, 0])]


ZONE = {"selectionMode": "cellZone", "cellZone": "part"}


class Forces(ParallelCase):
    def test_brinkman_flow(self):
        """ν u'' = -1 + 0.4 u, between walls."""
        for arrangement in ("staggered", "collocated"):
            case = periodic_channel(push=force(1, -0.4)).set("fvSolution", "arrangement", arrangement)
            case.solve()
            exact = (1 - np.cosh(2 * case.mesh.centres[:, 1] - 1) / np.cosh(1)) / 0.4
            self.assertClose(case.field("U").cells[:, 0], exact, 0.003)

    def test_every_selection_gives_the_same_drop(self):
        box = {"action": "use", "source": "box", "min": (1, -1, -1), "max": (2.5, 2, 1)}
        hole = {"action": "subtract", "source": "cylinder", "point1": (0, 0.5, 0), "point2": (1.5, 0.5, 0), "radius": 1}
        points = [(x, y, 0) for x in (1.6, 1.9, 2.1, 2.4) for y in (0.2, 0.7)]
        for selection in (
            ZONE,
            {"selectionMode": "cellZone", "cellZones": '("pa.*")'},
            {"selectionMode": "cellSet", "cellSet": "some"},
            {"selectionMode": "points", "points": points},
            {"selectionMode": "geometric", "selection": {"box": box, "hole": hole}},
            {"cellZone": {"type": "box", "box": "(1.5 -1 -1) (2.5 2 1)"}},
        ):
            with self.subTest(selection):
                case = duct(push=force(-3, **selection))
                cells = np.flatnonzero(abs(case.mesh.centres[:, 0] - 2) < 0.5)
                (case.mesh.folder / "sets").mkdir()
                (case.mesh.folder / "sets/some").write_text(f"FoamFile {{ format binary; class cellSet; }} 8({' '.join(map(str, cells))})")
                self.assertClose(drop(case), 3, 1e-5)

    def test_bad_selections(self):
        for selection, words in (
            ({"selectionMode": "cellSet", "cellSet": "some"}, "topoSet"),
            ({"selectionMode": "points", "points": [(9, 0, 0)]}, "lies outside the mesh"),
            ({"cellZone": {"type": "sphere", "centre": (9, 0, 0), "radius": 1}}, "the selection is empty"),
        ):
            with self.subTest(selection):
                self.assertRefused(duct(push=force(-3, **selection)), "constant/fvOptions:", words)

    def rotor(self, **settings):
        """In a duct of unit area along z, with slipping sides. The zone is a ring."""
        mesh = Blocks(Axis(-0.5, 0.5, 20), Axis(-0.5, 0.5, 20), Axis(-1, 1.1, 21), inlet=patch("+z"), outlet=patch("-z"), sides=patch(type="symmetry"))
        case = flows.through_flow(mesh, 0.05, fixed((0, 0, -1)), tolerance=1e-6)
        add_zone(case, lambda x, y, z: (abs(z - 0.05) < 0.04) & (abs(np.hypot(x, y) - 0.25) < 0.15))
        disk = {
            "type": "rotorDisk", **ZONE, "fields": "(U)", "nBlades": 3, "tipEffect": 2, "rpm": 300, "rhoRef": 1,
            "inletFlowType": "local", "inletVelocity": (0, 0, 0), "geometryMode": "specified", "origin": (0, 0, 0.05),
            "axis": (0, 0, 1), "refDirection": (1, 0, 0), "trimModel": "fixedTrim",
            "fixedTrimCoeffs": {"theta0": 12, "theta1c": 0, "theta1s": 0}, "flapCoeffs": {"beta0": 0, "beta1c": 0, "beta2s": 0},
            "blade": {"data": "((foil (0.1 8 0.05)) (foil (0.4 0 0.02)))"},
            "profiles": {"foil": {"type": "lookup", "data": "((-90 0.1 -9) (90 0.1 9))"}},
        }  # fmt: skip
        return case.write(OPTIONS, {"disk": disk | settings})

    def test_the_thrust_of_a_rotor_in_a_given_wind(self):
        """By its blade elements, whose lift coefficient is a tenth of their angle in degrees."""
        case = self.rotor(inletFlowType="fixed", geometryMode="auto", pointAbove=(0.3, 0, 0.5), rpm=-150)
        case.solve()
        x, y, z = case.mesh.centres.T
        r = np.hypot(x, y)[(abs(z - 0.05) < 0.04) & (abs(np.hypot(x, y) - 0.25) < 0.15)]
        lift = np.interp(r, (0.1, 0.4), (2, 1.2)) * np.interp(r, (0.1, 0.4), (0.05, 0.02))
        thrust = np.sum(0.5 * (5 * np.pi * r) ** 2 * lift * 3 * 0.05**2 / (2 * np.pi * r))
        p, w = case.field("p").cells, case.field("U").cells[:, 2]
        self.assertClose((np.mean(w[z < -0.9] ** 2) - 1 - p[z > 1].mean()) / thrust, 1, 0.01)

    def test_a_rotor_against_openfoam_and_on_ranks(self):
        """In a given wind. OpenFOAM's velocity has a spike in the disk, which a local one would feel."""
        case = self.rotor(inletFlowType="fixed", inletVelocity=(0.3, 0, -1), fixedTrimCoeffs={"theta0": 12, "theta1c": 3, "theta1s": -2}, flapCoeffs={"beta0": 5, "beta1c": 2, "beta2s": 1})
        self.assertAgrees(case, (2,), tolerance=1e-3)
        peer = case.copy().set("fvSolution", "SIMPLE/residualControl", {"p": 1e-4})
        case.solve()
        peer.execute("simpleFoam")
        x, y, z = case.mesh.centres.T
        behind = abs(z + 0.45) < 0.01

        def figures(run):
            """The rise in pressure, the swirl, and the two moments of the jet."""
            u, v, w = run.field("U").cells.T
            return np.array([run.field("p").cells[z > 1].mean(), *(part[behind].mean() for part in ((x * v - y * u) * w, x * w, y * w))])

        ratios = figures(case) / figures(peer)
        self.assertClose(ratios[:2], 1, 0.01)
        self.assertClose(ratios[2:], 1, 0.05)  # The jet is six cells across.

    def test_an_actuator_disk(self):
        """Froude's thrust 2 A U² a (1 - a), with a = 1/4."""
        disk = {"type": "actuationDiskSource", "diskDir": (1, 0, 0), "Cp": 0.45, "Ct": 0.6, "diskArea": 0.5, "upstreamPoint": (0.3, 0.3, 0), **ZONE}
        self.assertClose(drop(duct(disk=disk)), 2 * 0.5 * 4 * 3 / 16, 1e-5)
        self.assertAgrees(duct(disk=disk), (2,), tolerance=1e-4)

    def test_other_laws_of_porosity(self):
        for settings, expected in (
            ({"type": "powerLaw", "C0": 0.5, "C1": 3}, 4),
            ({"type": "fixedCoeff", "alpha": (1, 1, 1), "beta": (2, 2, 2), "coordinateSystem": AXES}, 10),
        ):
            with self.subTest(settings["type"]):
                medium = {"type": "explicitPorositySource", "explicitPorositySourceCoeffs": settings | ZONE}
                self.assertClose(drop(duct(medium=medium)), expected, 1e-4)

    def test_a_force_in_a_window_of_time(self):
        mesh = Blocks(Axis(0, 1, 4), Axis(0, 1, 4), cyclic="xy")
        case = Case.laminar(mesh, 1).transient(1, 0.1, "Euler").set("controlDict", "dialect", "com")
        case.write(OPTIONS, {"push": force(2) | {"timeStart": 0.25, "duration": 0.3}}).solve("piso")
        self.assertClose(case.field("U").cells, (0.6, 0, 0), 1e-6)


class Limits(ParallelCase):
    @staticmethod
    def slab(**sources):
        mesh = Blocks(Axis(0, 1, 10), Axis(0, 1, 2), cold=wall("-x"), hot=wall("+x"), walls=wall())
        case = heat.boussinesq(mesh, 300, {"cold": fixed(300), "hot": fixed(400)}, 1, 1, tolerance=1e-10)
        return add_zone(case.write(OPTIONS, sources), lambda x, y, z: abs(x - 0.5) < 0.1)

    def test_a_fixed_temperature(self):
        for source in (
            {"type": "scalarFixedValueConstraint", "fieldValues": {"T": 500}},
            {"type": "fixedTemperatureConstraint", "mode": "uniform", "temperature": 500},
            {"type": "limitTemperature", "min": 500, "max": 500},
        ):
            with self.subTest(source["type"]):
                case = self.slab(held=source | ZONE)
                case.solve()
                exact = np.interp(case.mesh.centres[:, 0], (0, 0.45, 0.55, 1), (300, 500, 500, 400))
                self.assertClose(case.field("T").cells, exact, 1e-4)

    def test_a_limit_that_is_not_reached_changes_nothing(self):
        case = self.slab(limit={"type": "limitTemperature", "min": 200, "max": 600, "selectionMode": "all"})
        case.solve()
        self.assertClose(case.field("T").cells, 300 + 100 * case.mesh.centres[:, 0], 1e-5)

    def test_a_limit_of_the_velocity_is_watched(self):
        for most, passes in ((1.9, True), (2.1, False)):
            result = duct(limit={"type": "limitVelocity", "selectionMode": "all", "max": most}).solve()
            self.assertEqual("U passes this limit" in result.stderr, passes)
