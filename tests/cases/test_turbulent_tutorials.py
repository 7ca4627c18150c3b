"""The tutorials of external flow run as shipped, and show what their READMEs say."""

import numpy as np

from support import Case, TestCase, walls
from support.results import numbers


def coefficients(case):
    """Cd, Cs and Cl."""
    return numbers(case, "coefficients", "coefficient.dat")[-1, 1:4]


class Tutorials(TestCase):
    def test_airfoil(self):
        case = Case.tutorial("airfoil")
        self.assertEqual(case.solve().stderr, "")
        drag, _, lift = coefficients(case)
        self.assertClose(lift / 1.0909, 1, 0.02)  # NASA's Turbulence Modeling Resource
        self.assertClose(drag / 0.01231, 1, 0.05)
        nu = 1 / 6e6
        friction = np.sqrt(np.linalg.norm(walls.shear(case, "airfoil", nu), axis=1))
        self.assertLess((friction * walls.cells_and_distances(case.mesh, "airfoil")[1]).max() / nu, 2)

    def test_dome(self):
        case = Case.tutorial("dome").finish_mesh()
        run = case.solve()
        self.assertEqual(run.stderr, "")
        self.assertNotIn("blow-up", run.stdout)
        drag, side, _ = coefficients(case)
        self.assertClose(drag / (walls.force(case, "dome", 1.5e-5)[0] / (50 * np.pi / 2)), 1, 0.01)
        self.assertLess(abs(side), 0.05 * drag)
