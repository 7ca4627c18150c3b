"""Assertions that tests of whole cases share."""

import unittest

import numpy as np

from .analysis import orders


class TestCase(unittest.TestCase):
    def assertClose(self, actual, expected, tolerance):
        """No element differs by more than the absolute tolerance, and none is NaN."""
        self.assertLessEqual(np.max(np.abs(np.subtract(actual, expected))), tolerance)

    def assertOrder(self, errors, order, margin=0.15):
        """The last two errors, on grids or steps that halve, fall at this order."""
        observed = orders(errors)
        self.assertAlmostEqual(observed[-1], order, delta=margin, msg=f"{errors=}, {observed=}")

    def assertSameFlow(self, case, other, tolerance):
        for name in ("U", "p"):
            self.assertClose(case.field(name).cells, other.field(name).cells, tolerance)

    def assertRefused(self, case, *words, solver="simpleC"):
        """The solver exits with 1, says all the words, and writes no time directory."""
        times = case.times
        result = case.run(solver)
        self.assertEqual(result.status, 1, str(result))
        for word in words:
            self.assertIn(word, result.stderr)
        self.assertEqual(case.times, times)
        return result
