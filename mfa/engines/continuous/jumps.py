"""Local search: jump one center to a demand point, let all centers settle, keep it if cheaper."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.continuous.budget import WorkBudget
from mfa.engines.continuous.demand_points import MOST_DISTANCES, DemandPoints, PricedLayout
from mfa.engines.continuous.descent import descend

# A smaller relative gain is the same layout, settled a little further.
REAL_GAIN = 2e-5
TOLERANCE = 3e-6
_PATIENCE = 4
_SPARE_SITES, _SITES_PER_CENTER = 20, 8
# Both in units of one center's average cost.
_STAYING_PENALTY, _NOISE = 0.15, 0.05


class JumpSearch:
    """Improves a layout by jumps to a random choice of the demand points."""

    def __init__(
        self, demand: DemandPoints, count: int, rng: np.random.Generator, budget: WorkBudget
    ) -> None:
        self._demand, self._count, self._rng, self._budget = demand, count, rng, budget
        # Sorting exponentials by rate draws without replacement, favouring the heavy points.
        order = np.argsort(rng.exponential(size=len(demand)) / np.sqrt(demand.weights))
        self._sites = order[
            : min(_SPARE_SITES + _SITES_PER_CENTER * count, MOST_DISTANCES // len(demand))
        ]
        self._distances = demand.distances(demand.points.take(self._sites, axis=1))
        self._farthest = self._distances.max()
        budget.spend(30_000 + demand.space.work * 3 * self._distances.size)

    def improve(self, layout: PricedLayout) -> PricedLayout:
        """Try the most promising jumps until a few in a row have failed."""
        while not self._budget.exhausted:
            goal = layout.cost * (1 - REAL_GAIN)
            for site, center in self._promising(layout)[:_PATIENCE]:
                centers = layout.centers.copy()
                centers[:, center] = self._demand.points[:, site]
                trial = descend(self._demand, centers, self._budget, TOLERANCE, goal)
                if trial.cost < goal:
                    layout = trial
                    break
            else:
                break
        return layout

    def _promising(self, layout: PricedLayout) -> Ints:
        """Rows of (point, center), best first. A jump that costs a little may pay once settled."""
        owner, changes = self._changes(layout.centers)
        sites, home = np.arange(self._sites.size), owner[self._sites]
        share = layout.cost / self._count
        # A center that jumps within its own area mostly slides back.
        changes[sites, home] += _STAYING_PENALTY * share
        center = changes.argmin(axis=1)
        order = np.argsort(changes[sites, center] + self._rng.random(sites.size) * _NOISE * share)
        # Jumps of one center into one area tend to settle alike, so only the best is kept.
        _, firsts = np.unique((home * self._count + center)[order], return_index=True)
        order = order[np.sort(firsts)]
        return np.column_stack([self._sites[order], center[order]])

    def _changes(self, centers: Floats) -> tuple[Ints, Floats]:
        """Each point's center, and by [site, center] the cost of that jump if no other moves."""
        demand, count, sites = self._demand, self._count, self._sites.size
        everyone = np.arange(len(demand))
        distances = demand.distances(centers)
        owner = distances.argmin(axis=0)
        first = np.minimum(distances[owner, everyone], demand.ceiling)
        distances[owner, everyone] = np.inf
        second = np.minimum(distances.min(axis=0), demand.ceiling)
        second = np.maximum(np.minimum(second, self._farthest), first)

        # A site matters to a point only if it is nearer than the point's second choice.
        pairs = np.flatnonzero(self._distances < second)
        site = pairs // len(demand)
        point = pairs - site * len(demand)
        distance, weights = self._distances.take(pairs), demand.weights.take(point)
        kept = np.maximum(distance, first.take(point))
        opening_gain = np.bincount(site, weights * (kept - distance), sites)
        closing_loss = np.bincount(owner, demand.weights * (second - first), count)
        rescued = np.bincount(
            site * count + owner.take(point), weights * (second.take(point) - kept), sites * count
        )
        self._budget.spend(
            100_000
            + 0.6 * self._distances.size
            + 5 * demand.space.work * distances.size
            + 20 * pairs.size
        )
        return owner, closing_loss - opening_gain[:, None] - rescued.reshape(sites, count)
