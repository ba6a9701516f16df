"""The Lagrangian relaxation with a pooling cost, after Shen, Coullard and Daskin (2003).

A center chooses the branches that minimise  sum of (C_ij - R_j) + K * sqrt(sum of their shares).
For any total share, the branches with most profit a unit are best, and between two whole branches
the cost is concave. So the best choice is a leading run of the branches sorted by that ratio. A
run that reaches the capacity ends with part of a branch.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.pooling import tangents

_ROUNDING = 2 * np.finfo(float).eps


class PooledRelaxation:
    """Values each center by its best run of branches. `room` and `shares` are of the total load."""

    def __init__(
        self, costs: Floats, fixed_costs: Floats, shares: Floats, room: Floats, pooling_cost: float
    ) -> None:
        self._costs, self._fixed_costs, self._shares, self._room = costs, fixed_costs, shares, room
        self._pooling_cost = pooling_cost
        self._capacitated = bool((room < 1).any())
        # A branch that earns less a unit than the flattest tangent never pays.
        self._least_slope = float(tangents(pooling_cost, room)[1].min())
        self._center_bits = len(room).bit_length()
        # The pairs that may pay, by center and then by falling ratio.
        self._centers = self._branches = np.empty(0, dtype=np.int64)
        self._ratios = self._carried = self._run_values = np.empty(0)
        self._taken = np.empty(0)
        self._best = np.zeros(len(room))

    @cached_property
    def reaches_all(self) -> bool:
        return bool(self._costs.min(axis=0).max() < np.inf)

    def values(self, multipliers: Floats) -> Floats:
        pairs = np.flatnonzero(self._costs < multipliers - self._least_slope * self._shares)
        centers = pairs // len(multipliers)
        branches = pairs - centers * len(multipliers)
        profits, shares = (
            multipliers.take(branches) - self._costs.take(pairs),
            self._shares[branches],
        )
        with np.errstate(divide="ignore", over="ignore"):
            ratios = profits / shares
        # Positive floats sort as their bits do, so one sort orders by center and falling ratio.
        bits = self._center_bits
        order = np.argsort((centers << (63 - bits)) - (ratios.view(np.int64) >> bits))
        profits, shares = profits.take(order), shares.take(order)
        self._centers, self._branches, self._ratios = centers, branches.take(order), ratios[order]

        counts = np.diff(np.searchsorted(centers, np.arange(len(self._room) + 1)))
        starts = counts.cumsum() - counts
        carried = _running_totals(shares, starts, counts)
        self._taken = np.ones(len(shares))
        if self._capacitated:
            room = self._room.repeat(counts)
            over = np.flatnonzero(carried > room)
            self._taken[over] = np.maximum(1 - (carried - room)[over] / shares[over], 0.0)
            profits *= self._taken
            carried[over] = room[over]
        self._carried = carried
        self._run_values = self._pooling_cost * np.sqrt(carried)
        self._run_values -= _running_totals(profits, starts, counts)
        self._best = np.zeros(len(counts))
        self._best[counts > 0] = np.minimum.reduceat(self._run_values, starts[counts > 0])
        np.minimum(self._best, 0.0, out=self._best)
        values: Floats = self._fixed_costs + self._best - _ROUNDING * profits.sum()
        return values

    def times_served(self, centers: Ints) -> Floats:
        chosen = np.zeros(len(self._room), dtype=bool)
        chosen[centers] = True
        pairs = np.flatnonzero(chosen[self._centers])
        pairs = pairs[pairs <= self._run_ends(pairs, self._best)[self._centers[pairs]]]
        served = np.bincount(self._branches[pairs], self._taken[pairs], len(self._shares))
        return served.astype(float)

    def best_shares(self) -> Floats:
        """What each center would carry if it could not be idle, at the multipliers last valued."""
        least = np.full(len(self._room), np.inf)
        np.minimum.at(least, self._centers, self._run_values)
        ends = self._run_ends(np.arange(len(self._centers)), least)
        return np.append(self._carried, 0.0)[ends]

    def pair_penalties(self, multipliers: Floats, slack: Floats) -> Floats:
        """How far a center's value rises, at least, if it must take a branch; `slack` at most.

        Only runs within the slack of the best matter, and the ratio just past the longest of them
        is the least that a unit of load displaces.
        """
        self.values(multipliers)
        everyone = np.arange(len(self._room))
        ends = self._run_ends(np.flatnonzero(self._taken > 0), self._best + slack)
        following = np.where(ends < 0, np.searchsorted(self._centers, everyone), ends + 1)
        listed = np.append(self._centers, -1)[following] == everyone
        ratios = np.append(self._ratios, 0.0)[following]
        prices = np.where(listed & (ratios < np.inf), ratios, self._least_slope)
        penalties: Floats = self._costs - multipliers + prices[:, None] * self._shares
        return np.clip(penalties, 0.0, slack[:, None], out=penalties)

    def _run_ends(self, pairs: Ints, ceilings: Floats) -> Ints:
        """For each center, the last of these pairs to end a run within its ceiling, or -1."""
        pairs = pairs[self._run_values[pairs] <= ceilings[self._centers[pairs]]]
        ends = np.full(len(ceilings), -1)
        np.maximum.at(ends, self._centers[pairs], pairs)
        return ends


def _running_totals(amounts: Floats, starts: Ints, counts: Ints) -> Floats:
    """A cumulative sum that begins again with each center."""
    totals = np.zeros(len(amounts) + 1)
    np.cumsum(amounts, out=totals[1:])
    running: Floats = totals[1:] - totals[starts].repeat(counts)
    return running
