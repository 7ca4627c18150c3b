"""Meshes in several pieces, and plane meshes of several layers. Each part is its own whole case."""

import numpy as np
from support import Axis, Blocks, Case, fixed, flows, patch, wall
from test_parallel import ParallelCase


def two_rooms(cells=8, lower=True, upper=True):
    """A channel, and apart from it a driven cavity."""
    above = lambda x, y, z: y > 1.5
    below = lambda x, y, z: y < 1.5
    patches = {"inlet": patch("-x", where=below), "outlet": patch("+x", where=below)} if lower else {}
    patches |= {"lid": wall("+y", where=above)} if upper else {}
    without = [(0, 1)] + [(0, 0)] * (not lower) + [(0, 2)] * (not upper)
    mesh = Blocks(Axis(0, 1, cells), Axis(0, 1, cells).to(2, 1).to(3, cells), without=without, **patches, walls=wall())
    U = {"inlet": fixed((1, 0, 0)), "outlet": "zeroGradient", "lid": fixed((2, 0, 0))}
    case = Case.laminar(mesh, 0.05, U={name: U[name] for name in patches}, p={"outlet": fixed(3)} if lower else {})
    return case.set("fvSolution", "SIMPLE/pRefValue", 5)


class Regions(ParallelCase):
    def check_parts(self, cells, solver, prepare=lambda case: case, tolerance=1e-5):
        both = prepare(two_rooms(cells))
        self.assertIn("in 2 disconnected regions", both.solve(solver).stdout)
        upper = both.mesh.centres[:, 1] > 1.5
        for where, alone in (upper, two_rooms(cells, lower=False)), (~upper, two_rooms(cells, upper=False)):
            prepare(alone).set("fvSolution", "arrangement", "collocated").solve(solver)
            for name in ("U", "p"):
                self.assertClose(both.field(name).cells[where], alone.field(name).cells, tolerance)

    def test_each_has_its_own_mass_and_level(self):
        self.check_parts(24, "simpleC")

    def test_in_time(self):
        self.check_parts(8, "piso", lambda case: case.transient(0.2, 0.01))
        self.check_parts(8, "piso", lambda case: case.transient(0.4, 0.01, tolerance=1e-8), 0.01)

    def test_ranks(self):
        self.assertAgrees(two_rooms(), (2, 3))

    def test_an_inflow_cannot_leave_by_another_region(self):
        case = two_rooms().set("0/U", "boundaryField/lid", fixed((0, -1, 0)))
        self.assertRefused(case, "0/U:", "disconnected regions", "share their vertices")


class Layers(ParallelCase):
    def layered(self, **sides):
        mesh = Blocks(Axis(0, 1, 8), Axis(0, 1, 8), Axis(0, 1, 3), **sides, lid=wall("+y"), walls=wall())
        return Case.laminar(mesh, 0.01, U={"lid": fixed((1, 0, 0))})

    def test_each_layer_has_the_plane_flow(self):
        plane, case = flows.cavity(8), self.layered(sides=patch("-z", "+z", type="empty"))
        plane.solve()
        result = case.solve()
        self.assertIn("several cells thick", result.stdout + result.stderr)
        self.assertClose(case.field("U").cells, np.tile(plane.field("U").cells, (3, 1)), 1e-6)
        case.update("controlDict", endTime=int(case.times[-1]) + 1).execute("simpleFoam")
        self.assertLessEqual(case.update("controlDict", endTime=99).solve().iterations, 2)

    def test_empty_faces_that_are_not_the_front_and_back(self):
        self.assertRefused(self.layered(sides=patch("-z", type="empty")), "boundary:", "whole front and back")
