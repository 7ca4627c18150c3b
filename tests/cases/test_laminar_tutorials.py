"""The laminar tutorials run as shipped, and show what their READMEs say."""

import numpy as np

from support import Case, TestCase, crossings, extremum, on_lattice


def velocity(name):
    case = Case.tutorial(name)
    case.solve(case.read("controlDict")["application"])
    return on_lattice(case.mesh.centres, case.field("U").cells)


class Tutorials(TestCase):
    def test_cavity(self):
        _, y, _, U = velocity("cavity")
        _, least = extremum(y, U[63:65, :, 0, 0].mean(axis=0), np.argmin)
        self.assertAlmostEqual(least / -0.3885698, 1, delta=0.02)  # Botella and Peyret (1998)

    def test_cavity_3d(self):
        _, y, _, U = velocity("cavity3D")
        self.assertClose(U[:, :, ::-1] * (1, 1, -1), U, 1e-4)
        _, least = extremum(y, U[15:17, :, 15, 0].mean(axis=0), np.argmin)
        self.assertAlmostEqual(least / -0.2803833, 1, delta=0.1)  # Albensoeder and Kuhlmann (2005)

    def test_backward_step(self):
        x, _, _, U = velocity("backwardStep")
        places = [crossings(x, U[:, 0, 0, 0])[-1], *crossings(x, U[:, -1, 0, 0])]
        self.assertClose(np.divide(places, (6.10, 4.85, 10.48)), 1, 0.04)  # Gartling (1990)

    def test_plane_expansion(self):
        x, y, _, U = velocity("planeExpansion")
        self.assertEqual(len(crossings(x[2:], U[2:, -1, 0, 0])), 1)
        self.assertClose(U[-1, :, 0, 0], 0.75 * (1 - y**2), 0.03)
