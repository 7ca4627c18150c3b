"""What must hold for any case, tried on seeded random ones."""

import numpy as np

from support import ALGORITHMS, Axis, Blocks, TestCase, fixed, flows, patch, wall
from support.analysis import imbalance


def random_duct(seed, transform=np.eye(3)):
    """A graded duct with a block in one corner and a slanting inflow."""
    random = np.random.default_rng(seed)

    def axis(*ends):
        result = Axis(0, ends[0], int(random.integers(2, 4)), random.uniform(0.6, 1.6))
        for end in ends[1:]:
            result.to(end, int(random.integers(2, 4)), random.uniform(0.6, 1.6))
        return result

    mesh = Blocks(
        axis(1, 2, 4),
        axis(random.uniform(0.3, 0.7), 1),
        Axis(0, 1, 3),
        without=[(1, int(random.integers(2)))],
        transform=transform,
        inlet=patch("-x", where=lambda x, y, z: x == 0),
        outlet=patch("+x", where=lambda x, y, z: x == 4),
        walls=wall(),
    )
    inflow = transform @ (1, *random.uniform(-0.3, 0.3, 2))
    nu = random.uniform(0.05, 0.5)
    return flows.through_flow(mesh, nu, fixed(tuple(inflow.tolist())), tolerance=1e-10)


class AnyDuct(TestCase):
    def check(self, seed, transform, arrangement):
        case, turned = random_duct(seed), random_duct(seed, transform)
        for each in (case, turned):
            each.set("fvSolution", "arrangement", arrangement).solve(ALGORITHMS[seed % 5])
        distances = np.linalg.norm(case.mesh.centres[:, None] - turned.mesh.centres @ transform, axis=2)
        same = distances.argmin(axis=1)
        self.assertClose(turned.field("U").cells[same] @ transform, case.field("U").cells, 1e-6)
        self.assertClose(turned.field("p").cells[same], case.field("p").cells, 1e-6)
        self.assertClose(imbalance(turned), 0, 1e-8)

    def test_turns_and_mirrors_that_keep_the_axes(self):
        for seed in range(5):
            with self.subTest(seed):
                random = np.random.default_rng(seed)
                transform = random.permutation(np.diag(random.choice([-1.0, 1.0], 3)))
                self.check(seed, transform, "staggered")

    def test_any_turn_and_mirror(self):
        for seed in range(5, 10):
            with self.subTest(seed):
                turn, _ = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))
                self.check(seed, turn * (-1) ** seed, "collocated")
