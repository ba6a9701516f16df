"""The pooling cost K * sum of sqrt(s_i), where s_i is a center's share of the total load.

The square root is concave, so each tangent lies above it. A plan that is cheaper with the tangents
at another plan's shares is therefore cheaper in truth.
"""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.watch import Watch

# The tangent at zero is upright, so an idle center is priced just beside it.
_LEAST_SHARE = 1e-12
_STEPS_A_ROUND = 10
_MARGINAL_BRANCHES = 300


def tangents(pooling_cost: float, carried: Floats) -> tuple[Floats, Floats]:
    """The intercept and the slope of the pooling cost at each of these shares."""
    roots = np.sqrt(np.maximum(carried, _LEAST_SHARE))
    return 0.5 * pooling_cost * roots, 0.5 * pooling_cost / roots


class PooledAllocator:
    """Local search over allocations to fixed centers. `room` and `shares` are of the total load."""

    def __init__(self, costs: Floats, shares: Floats, room: Floats, pooling_cost: float) -> None:
        self._costs, self._shares, self._room = costs, shares, room
        self._pooling_cost = pooling_cost
        self._branches = np.arange(len(shares))

    def carried(self, assignment: Ints) -> Floats:
        return np.bincount(assignment, self._shares, len(self._costs)).astype(float, copy=False)

    def cost(self, assignment: Ints) -> float:
        pooling = self._pooling_cost * np.sqrt(self.carried(assignment)).sum()
        return float(self._costs[assignment, self._branches].sum() + pooling)

    def marginal_costs(self, carried: Floats) -> Floats:
        """Each pair's cost, with the pooling cost of its load at the center's present margin."""
        marginal: Floats = tangents(self._pooling_cost, carried)[1][:, None] * self._shares
        marginal += self._costs
        return marginal

    def improve(self, assignment: Ints, rounds: int, watch: Watch) -> Ints:
        """Every step lowers the cost, and overfills no center."""
        for _ in range(_STEPS_A_ROUND * rounds if len(self._costs) > 1 else 0):
            carried = self.carried(assignment)
            marginal = self.marginal_costs(carried)
            regret = -marginal[assignment, self._branches]
            marginal[assignment, self._branches] = np.inf
            regret += marginal.min(axis=0)
            moved = self._follow_margins(assignment, marginal, regret)
            if moved is None:
                moved = self._empty_a_center(assignment, carried, marginal, regret)
            if moved is None:
                moved = self._shift(assignment, carried, regret)
            if moved is None:
                break
            assignment = moved
            if watch.expired:
                break
        return assignment

    def _follow_margins(self, assignment: Ints, elsewhere: Floats, regret: Floats) -> Ints | None:
        """Move every branch that is cheaper at the margin of another center."""
        leaving = np.flatnonzero(regret < 0)
        if not len(leaving):
            return None
        moved = assignment.copy()
        moved[leaving] = elsewhere[:, leaving].argmin(axis=0)
        return moved if (self.carried(moved) <= self._room).all() else None

    def _empty_a_center(
        self, assignment: Ints, carried: Floats, elsewhere: Floats, regret: Floats
    ) -> Ints | None:
        """Send all the branches of one center to their second choices."""
        # Beyond its margin, a center that is emptied saves half of its pooling cost. Those that
        # take its load save less than that again.
        whole = self._pooling_cost * np.sqrt(carried)
        hope = whole - np.bincount(assignment, regret, len(carried))
        for center in np.argsort(-hope)[: np.count_nonzero(hope > 0)]:
            members = np.flatnonzero(assignment == center)
            moved = assignment.copy()
            moved[members] = elsewhere[:, members].argmin(axis=0)
            if (self.carried(moved) <= self._room).all() and (
                self.cost(moved) < self.cost(assignment)
            ):
                return moved
        return None

    def _shift(self, assignment: Ints, carried: Floats, regret: Floats) -> Ints | None:
        """Make the best moves of one branch, priced exactly, each center taking part in one."""
        branches = self._branches
        if len(branches) > _MARGINAL_BRANCHES:
            nearness = regret / np.maximum(self._shares, _LEAST_SHARE)
            branches = np.argpartition(nearness, _MARGINAL_BRANCHES)[:_MARGINAL_BRANCHES]
        homes, shares, roots = assignment[branches], self._shares[branches], np.sqrt(carried)
        filled = carried[:, None] + shares
        relief = roots[homes] - np.sqrt(np.maximum(carried[homes] - shares, 0.0))
        change = self._pooling_cost * (np.sqrt(filled) - roots[:, None] - relief)
        change += self._costs[:, branches] - self._costs[homes, branches]
        change[(filled > self._room[:, None]) | (np.arange(len(roots))[:, None] == homes)] = 0.0
        best = change.min(axis=0)
        moved, busy = assignment.copy(), set[int]()
        for k in np.argsort(best)[: np.count_nonzero(best < -1e-12 * self._pooling_cost)]:
            home, target = int(homes[k]), int(change[:, k].argmin())
            if home not in busy and target not in busy:
                busy.update((home, target))
                moved[branches[k]] = target
        return moved if busy else None
