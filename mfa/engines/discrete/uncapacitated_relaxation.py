"""The Lagrangian relaxation without capacities: a center takes every branch that pays."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.swaps import BLOCK_PAIRS

# A listed pair takes several times as long as one in a plain table.
_LIST_BELOW_SHARE = 0.08
_LIST_ABOVE_PAIRS = 60_000


class UncapacitatedRelaxation:
    """Values centers from the whole table of costs."""

    def __init__(self, costs: Floats, fixed_costs: Floats) -> None:
        self._costs, self._fixed_costs = costs, fixed_costs
        self._multipliers = np.zeros(costs.shape[1])
        self._ones = np.ones(costs.shape[1])
        self._block = np.empty((max(BLOCK_PAIRS // costs.shape[1], 1), costs.shape[1]))

    def values(self, multipliers: Floats) -> Floats:
        self._multipliers = multipliers
        values: Floats = self._fixed_costs - multipliers.sum()
        step = len(self._block)
        for start in range(0, len(values), step):
            rows = self._costs[start : start + step]
            paid = np.minimum(rows, multipliers, out=self._block[: len(rows)])
            values[start : start + step] += paid @ self._ones
        return values

    def times_served(self, centers: Ints) -> Floats:
        served: Floats = (self._costs[centers] < self._multipliers).sum(axis=0, dtype=np.int32)
        return served


class SparseRelaxation(UncapacitatedRelaxation):
    """The same values from a list of the cheap pairs, which is quicker when many centers open.

    A branch's list holds its pairs below a ceiling. Once its multiplier passes that ceiling, the
    branch is read from the table, until such branches are costly enough to list afresh.
    """

    def __init__(
        self, costs: Floats, fixed_costs: Floats, multipliers: Floats, margins: Floats
    ) -> None:
        super().__init__(costs, fixed_costs)
        self._margins = margins
        self._list_pairs(multipliers)

    def values(self, multipliers: Floats) -> Floats:
        self._multipliers = multipliers
        above = np.flatnonzero(multipliers > self._ceilings)
        self._columns_read += len(above)
        if self._columns_read > len(multipliers) / 2:
            self._list_pairs(multipliers)
            above = above[:0]
        listed_multipliers = multipliers.copy()
        listed_multipliers[above] = -np.inf
        losses = listed_multipliers.take(self._branches)
        np.minimum(np.subtract(self._listed_costs, losses, out=losses), 0.0, out=losses)
        values = self._fixed_costs.copy()
        values[self._centers] += np.add.reduceat(losses, self._starts)
        values += np.minimum(self._costs[:, above] - multipliers[above], 0.0).sum(axis=1)
        return values

    def _list_pairs(self, multipliers: Floats) -> None:
        self._ceilings = multipliers + self._margins
        pairs = np.flatnonzero(self._costs < self._ceilings)
        centers, self._branches = np.divmod(pairs, len(multipliers))
        self._listed_costs = self._costs.take(pairs)
        self._starts = np.flatnonzero(np.diff(centers, prepend=-1))
        self._centers = centers[self._starts]
        self._columns_read = 0


def quickest_relaxation(
    costs: Floats, fixed_costs: Floats, multipliers: Floats, scales: Floats
) -> UncapacitatedRelaxation:
    if costs.size > _LIST_ABOVE_PAIRS:
        margins = 0.25 * scales
        if (costs[:: len(costs) // 30 + 1] < multipliers + margins).mean() < _LIST_BELOW_SHARE:
            return SparseRelaxation(costs, fixed_costs, multipliers, margins)
    return UncapacitatedRelaxation(costs, fixed_costs)
