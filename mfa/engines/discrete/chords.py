"""The pooling cost in a linear model: chords of the square root, which all lie below it.

Each open center picks one chord k with Y_ik = 1, and goes the fraction V_ik along it:

    sum over k of Y_ik = O_i,    V_ik <= Y_ik
    sum over j of w_j X_ij <= sum over k of (b_k Y_ik + (b_k+1 - b_k) V_ik)

The model's optimum is a true bound, and is exact for a plan whose shares are all breakpoints b.
"""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.problem import Problem

_MOST_FIRST_CHORDS = 4
# A first chord spans about this much of the square root, which runs from 0 to 1.
_FIRST_SPAN = 0.1
_DISTINCT = 1e-9


class Chords:
    """Each center's `breakpoints`, from the least share that it may carry to the most."""

    def __init__(self, problem: Problem, least: Floats, most: Floats) -> None:
        self._problem = problem
        self.breakpoints: dict[int, Floats] = {}
        most = np.maximum(np.minimum(most, problem.room / problem.loads.sum()), least)
        for center in np.flatnonzero(most > 0).tolist():
            low, high = np.sqrt(least[center]), np.sqrt(most[center])
            chords = min(int((high - low) / _FIRST_SPAN) + 1, _MOST_FIRST_CHORDS)
            self.breakpoints[center] = np.linspace(low, high, chords + 1) ** 2

    def refine(self, assignment: Ints) -> bool:
        """Make the chords exact for this allocation. False if they already are."""
        carried = np.bincount(assignment, self._problem.shares, len(self._problem.costs))
        refined = False
        for center, points in self.breakpoints.items():
            share = carried[center]
            if points[0] < share < points[-1] and np.abs(points - share).min() > _DISTINCT:
                self.breakpoints[center], refined = np.sort(np.append(points, share)), True
        return refined

    def values(self, centers: Ints, assignment: Ints) -> Floats:
        """Y and then V for each center in turn, as a plan would set them."""
        carried = np.bincount(assignment, self._problem.shares, len(self._problem.costs))
        values = [np.empty(0)]
        for center, points in self.breakpoints.items():
            picks, alongs = np.zeros((2, len(points) - 1))
            if center in centers:
                k = int(np.searchsorted(points[1:-1], carried[center]))
                span = points[k + 1] - points[k] or 1.0
                picks[k], alongs[k] = 1.0, np.clip((carried[center] - points[k]) / span, 0, 1)
            values += [picks, alongs]
        return np.concatenate(values)
