"""The thermal models and the sources on several ranks, against the same cases on one."""

import numpy as np
from support import Axis, Blocks, fixed, flows, heat, patch, turbulent, wall
from support.results import add_functions
from test_any_mesh import collocated
from test_heat import external
from test_parallel import ParallelCase
from test_sources import OPTIONS, add_zone, porous, selection

WATTS = {"rhoRef": 2, "CpRef": 1000}


def duct(T, cells=6):
    """Three ranks each get a part of the long walls, and only one gets each end."""
    mesh = Blocks(
        Axis(0, 3, 2 * cells, 2),
        Axis(0, 1, cells),
        inlet=patch("-x"),
        outlet=patch("+x"),
        floor=wall("-y"),
        top=wall("+y"),
    )
    U = {"inlet": fixed((1, 0, 0)), "outlet": "zeroGradient"}
    T = {"inlet": fixed(300)} | T
    case = heat.boussinesq(mesh, 300, T, 0.05, 0.7, 0.003, (0, -10, 0), U, {"outlet": fixed(0)})
    return case.update("constant/transportProperties", **WATTS)


class Models(ParallelCase):
    def assertAgreesOnBothPaths(self, case, solver="simpleC"):
        self.assertAgrees(case, (3,), solver)
        self.assertAgrees(collocated(case), (3,), solver)

    def test_boussinesq(self):
        self.assertAgreesOnBothPaths(heat.heated_box(1e4, 12, grading=2))

    def test_gas_in_a_closed_box(self):
        T = {"hot": fixed(400), "cold": fixed(280)}
        case = heat.variable_density(heat.box(12, 2, side=0.1), 300, T, "perfectGas", 1e-3, 0.71)
        # The level of 1e5 Pa follows from the temperatures, and p varies by only 0.1 Pa.
        case.set("fvSolution", "SIMPLE/residualControl", {'".*"': 1e-12})
        self.assertAgreesOnBothPaths(case)

    def test_flame(self):
        case = heat.burke_schumann(8).set(
            "constant/thermophysicalProperties", "reaction/heatOfReaction", 1e6
        )
        self.assertAgreesOnBothPaths(
            case.set("fvSolution", "SIMPLE/residualControl", {'".*"': 1e-8})
        )

    def test_walls_with_a_power_or_lists(self):
        along = np.linspace(1, 2, 12)
        floor = external(mode="power", Q=2000)
        top = {"type": "externalTemperature", "h": 100 * along, "Ta": 290 + along, "q": 50 * along}
        self.assertAgreesOnBothPaths(duct({"floor": floor, "top": top}))

    def test_a_wall_that_stores_heat(self):
        floor = fixed(350, "lumpedMassWallTemperature", mass=2, Cp=1000)
        self.assertAgreesOnBothPaths(duct({"floor": floor}).transient(0.5, 0.1), "piso")

    def test_heat_sources(self):
        semi = {
            "type": "scalarSemiImplicitSource",
            "volumeMode": "absolute",
            "selectionMode": "all",
        }
        sources = {
            "heater": {"type": "heatSource", "Q": 4000} | selection("part"),
            "cooler": semi | {"injectionRateSuSp": {"T": (29, -0.1)}},
        }
        case = add_zone(duct({}, 16).write(OPTIONS, sources), lambda x, y, z: (x < 1.3) & (y < 0.6))
        self.assertAgreesOnBothPaths(case)

    def test_porosity(self):
        fibres = porous((100, 400, 0), (3, 1, 0), "part", {"e1": (1, 1, 0), "e3": (0, 0, 1)})
        case = flows.channel(16).write(OPTIONS, {"fibres": fibres})
        self.assertAgreesOnBothPaths(
            add_zone(case, lambda x, y, z: (x > 0.7) & (x < 2) & (y < 0.6))
        )

    def test_passive_scalar(self):
        for case in (flows.obstacle(), collocated(flows.obstacle())):
            case.write_field("s", "[1 -3 0 0 0 0 0]", 0, {"inlet": fixed(1), "walls": fixed(0)})
            self.assertAgrees(
                add_functions(case, "dye { type scalarTransport; field s; D 0.05; }"), (3,)
            )

    def test_thermal_wall_functions(self):
        case = duct({"floor": fixed(320)}).set("constant/transportProperties", "nu", 1e-5)
        turbulent.make_turbulent(case, 0.004, 0.0003, inlets=["inlet"])
        walls = dict.fromkeys(("floor", "top"), fixed(0, "alphatJayatillekeWallFunction", Prt=0.85))
        case.write_field("alphat", "[0 2 -1 0 0 0 0]", 0, walls, default=fixed(0, "calculated"))
        self.assertAgreesOnBothPaths(
            case.set("fvSchemes", "divSchemes/div(phi,T)", "bounded Gauss upwind")
        )
