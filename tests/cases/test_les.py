"""LES and DES: the models and filter widths against their formulas and against pimpleFoam."""

import numpy as np
from support import Axis, Blocks, Case, TestCase, eddies, parallel, patch, profile, reshape, rms, wall
from support.eddies import FILE
from support.turbulent import difference
from test_parallel import ParallelCase

ARRANGEMENTS = ("staggered", "collocated")
GRADIENT = np.array([[0.3, 1.1, -0.4], [0.2, -0.8, 0.6], [-0.7, 0.5, 0.5]])
CUBE = "delta cubeRootVol; cubeRootVolCoeffs { deltaCoeff 1; }"
# In v1912 the correction for low Reynolds numbers has the ft2 term, unless Ct3 is 0.
WITHOUT_FT2 = "Ct3 0;"
MODELS = {
    "Smagorinsky": (f"delta vanDriest; vanDriestCoeffs {{ {CUBE} }}", ()),
    "WALE": (f"delta smooth; smoothCoeffs {{ {CUBE} maxDeltaRatio 1.02; }}", ()),
    "kEqn": (f"delta Prandtl; PrandtlCoeffs {{ {CUBE} }}", ("k",)),
    "dynamicKEqn": (CUBE + "filter simple;", ("k",)),
    "SpalartAllmarasDES": ("delta maxDeltaxyz;" + WITHOUT_FT2, ("nuTilda",)),
    "SpalartAllmarasDDES": (CUBE + WITHOUT_FT2, ("nuTilda",)),
    "SpalartAllmarasIDDES": ("delta IDDESDelta; IDDESDeltaCoeffs {}" + WITHOUT_FT2, ("nuTilda",)),
    "kOmegaSSTDES": (CUBE, ("k", "omega")),
    "kOmegaSSTDDES": (CUBE, ("k", "omega")),
}


def instant(case):
    """Its eddy viscosity after a step that is too short to change anything."""
    eddies.in_time(case, 1e-9, 1e-9, "Euler").solve("piso")
    return case.field("nut").cells


def uniformly_strained(model, mesh):
    rows = (" + ".join(f"({g})*{x}" for g, x in zip(row, "xyz")) for row in GRADIENT)
    velocity = profile(f"vector({', '.join(rows)})")
    case = Case.laminar(mesh, 1e-3, U={"sides": velocity})
    case.set("0/U", "internalField", case.mesh.centres @ GRADIENT.T)
    return eddies.make_les(case, model)


def stirred(model, arrangement, end=0.5, for_peer=False):
    """In a wall's cells OpenFOAM's dynamic model has no dissipation, since its Δ vanishes on the wall."""
    case = eddies.stirred_channel(walls=model != "dynamicKEqn" or not for_peer)
    eddies.make_les(case, model, MODELS.get(model, (CUBE,))[0])
    return eddies.in_time(case, end, 0.025).set("fvSolution", "arrangement", arrangement)


class Formulas(TestCase):
    def test_the_algebraic_models_in_uniform_strain(self):
        strain, square = ((g + g.T) / 2 for g in (GRADIENT, GRADIENT @ GRADIENT))
        s, sd = np.sum(strain**2), np.sum((square - np.trace(square) / 3 * np.eye(3)) ** 2)
        high, middle, low = np.linalg.svd(GRADIENT)[1]
        rates = {
            "Smagorinsky": 0.094 * np.sqrt(0.094 / 1.048) * np.sqrt(2 * s),
            "WALE": 0.325**2 * sd**1.5 / (s**2.5 + sd**1.25),
            "sigma": 1.68 * low * (high - middle) * (middle - low) / high**2,
        }
        mesh = Blocks(Axis(0, 1, 4), Axis(0, 2, 4), Axis(0, 3, 5), sides=patch())
        for model, rate in rates.items():
            for arrangement in ARRANGEMENTS:
                with self.subTest(model, arrangement=arrangement):
                    case = uniformly_strained(model, mesh).set("fvSolution", "arrangement", arrangement)
                    self.assertClose(instant(case) / (case.mesh.volumes ** (2 / 3) * rate), 1, 1e-5)

    def test_subgrid_energy_decays_in_a_fluid_at_rest(self):
        """dk/dt = -Ce k^1.5 / Δ, where a plane mesh's Δ does not depend on its thickness."""
        mesh = Blocks(Axis(0, 1, 4), Axis(0, 1, 4), cyclic="xy")
        for arrangement in ARRANGEMENTS:
            with self.subTest(arrangement):
                case = eddies.in_time(eddies.make_les(Case.laminar(mesh, 1e-3), "kEqn"), 2, 0.002)
                reshape.bend(case, lambda x, y, z: (x, y, 7 * z)).set("fvSolution", "arrangement", arrangement).solve("piso")
                self.assertClose(case.field("k").cells * (10 + 1.048 * 2 / (2 * 0.25)) ** 2, 1, 1e-3)


class AgainstOpenFoam(TestCase):
    def test_every_model_and_width(self):
        """What the fields have changed by is compared, so that a wrong term cannot hide."""
        for model, (_, fields) in MODELS.items():
            peer = stirred(model, "collocated", for_peer=True)
            peer.execute("pimpleFoam")
            for arrangement in ARRANGEMENTS:
                with self.subTest(model, arrangement=arrangement):
                    case = stirred(model, arrangement, for_peer=True)
                    case.solve("piso")
                    # The mesh is coarse, and a staggered grid discretises it otherwise.
                    self.assertLess(difference(case, peer, "nut"), 0.05 if arrangement == "collocated" else 0.15)
                    for name in fields:
                        theirs = peer.field(name).cells
                        self.assertLess(rms(case.field(name).cells - theirs), 0.04 * rms(theirs - peer.field(name, 0).cells))


class Parallel(ParallelCase):
    def test_models_and_widths(self):
        for model in "Smagorinsky", "WALE", "sigma", "dynamicKEqn", "SpalartAllmarasIDDES", "kOmegaSSTDDES":
            for arrangement in ARRANGEMENTS:
                with self.subTest(model, arrangement=arrangement):
                    self.assertAgrees(stirred(model, arrangement, 0.1), [3], "piso")


class WallDistance(TestCase):
    """With a large Cdelta, Prandtl's width is a multiple of the distance."""

    def distances(self, start, ranks=1):
        nuts = []
        for delta in CUBE, f"delta Prandtl; PrandtlCoeffs {{ {CUBE} Cdelta 410; }}":
            case = eddies.in_time(eddies.make_les(start.copy(), "kEqn", delta), 1e-15, 1e-15, "Euler")
            case.solve("piso") if ranks == 1 else parallel.solve(case, ranks, "piso")
            nuts.append(case.field("nut").cells)
        return 1000 * nuts[1] / nuts[0] * start.mesh.volumes ** (1 / 3)

    def test_across_cyclic_edges(self):
        """A post in the corner of a doubly periodic square."""
        side = Axis(0, 0.1, 1).to(0.2, 1).to(1, 8)
        start = Case.laminar(Blocks(side, side, Axis(0, 1, 2), without=[(1, 1)], post=wall(where=lambda x, y, z: 0 < min(x, y) and max(x, y) < 0.3 and 0 < z < 1), ends=patch("-z", "+z", type="symmetry"), **self.pairs("xy")), 1e-3)
        offsets = np.abs((start.mesh.centres[:, :2] - 0.15 + 0.5) % 1 - 0.5)
        exact = np.linalg.norm(np.maximum(offsets - 0.05, 0), axis=1)
        for arrangement in ARRANGEMENTS:
            for ranks in 1, 3:
                with self.subTest(arrangement, ranks=ranks):
                    self.assertClose(self.distances(start.set("fvSolution", "arrangement", arrangement), ranks), exact, 1e-6)

    def test_across_a_rotation(self):
        """A quarter of a ring, whose outer side is a wall only near one end."""
        mesh = Blocks(Axis(1, 2, 4), Axis(0, 0.25, 2).to(1, 6), Axis(0, 1, 2), piece=wall("+x", where=lambda x, y, z: y < 0.25), **self.pairs("y"), rest=patch(type="symmetry"))
        start = reshape.bend(Case.laminar(mesh, 1e-3), lambda r, a, z: (r * np.cos(a * np.pi / 2), r * np.sin(a * np.pi / 2), z))
        patches = reshape.patches_of(start)
        for name in "yLow", "yHigh":
            patches[name].update(transform="rotational", rotationAxis=(0, 0, 1), rotationCentre=(0, 0, 0))
        reshape.write_patches(start, patches)
        corners = 2 * np.exp(1j * np.pi / 2 * np.add.outer([0, 1], [0, 0.125, 0.25]))
        wall_points = np.linspace(corners[:, :-1], corners[:, 1:], 2000).ravel()
        exact = np.abs(np.subtract.outer(start.mesh.centres @ (1, 1j, 0), wall_points)).min(axis=1)
        for ranks in 1, 2:
            self.assertClose(self.distances(start, ranks), exact, 1e-5)

    @staticmethod
    def pairs(directions):
        """As `cyclic=` gives them, but after the patches that go before."""
        every = Blocks(*[Axis(0, 1, 1)] * 3, cyclic=directions).patches
        return dict(every)


class Refusals(TestCase):
    def test_settings_that_make_no_sense(self):
        start = stirred("WALE", "staggered")
        for file, entry, value, *words in (
            ("fvSchemes", "ddtSchemes/default", "steadyState", "WALE resolves eddies in time", "backward"),
            (FILE, "LES/delta", "cubeRootVolume", "unknown filter width", 'cubeRootVol,'),
            (FILE, "LES/LESModel", "kEpsilon", "kEpsilon is a model for simulationType RAS"),
            (FILE, "LES/LESModel", "Smagorinski", '"Smagorinsky"'),
            (FILE, "LES/LESModel", "SpalartAllmarasIDDES", "needs the filter width IDDESDelta"),
            (FILE, "LES/smoothCoeffs/maxDeltaRatio", 0.9, "must be above 1"),
            (FILE, "LES/smoothCoeffs", None, "delta"),
            (FILE, "LES/delta", None, "delta"),
        ):
            with self.subTest(entry, value=value):
                self.assertRefused(start.copy().set(file, entry, value), FILE + ":", *words, solver="piso")

    def test_a_model_of_les_in_ras(self):
        case = stirred("WALE", "staggered").write(FILE, "simulationType RAS; RAS { RASModel WALE; }")
        self.assertRefused(case, "WALE is a model for simulationType LES", solver="piso")

    def test_a_wedge(self):
        pipe = Case.laminar(Blocks(Axis(0, 1, 4), Axis(0, 1, 4), wedge=2, walls=wall()), 1e-3)
        self.assertRefused(eddies.in_time(eddies.make_les(pipe, "WALE"), 1, 1), "not axisymmetric", solver="piso")
