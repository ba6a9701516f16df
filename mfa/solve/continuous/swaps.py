"""Local search that moves one center at a time to a distant or nearby site, then descends."""

from __future__ import annotations

import numpy as np

from mfa.arrays import Floats, Ints
from mfa.solve.continuous.budget import Budget
from mfa.solve.continuous.demand import Demand, Layout
from mfa.solve.continuous.descent import descend

TOLERANCE = 2e-6


def swap_changes(demand: Demand, centers: Floats, site_distances: Floats) -> Floats:
    """[site, center]: the change in cost if that center goes to that site and no other moves."""
    count, sites = centers.shape[1], len(site_distances)
    everyone = np.arange(len(demand))
    distances = demand.distances(centers)
    owner = distances.argmin(axis=0)
    first = np.minimum(distances[owner, everyone], demand.ceiling)
    distances[owner, everyone] = site_distances.max() if count == 1 else np.inf
    second = np.maximum(np.minimum(distances.min(axis=0), demand.ceiling), first)

    # A site matters to a point only if it is nearer than the point's second choice.
    pairs = np.flatnonzero(site_distances < second)
    site, point = np.divmod(pairs, len(demand))
    distance, weights = site_distances.take(pairs), demand.weights[point]
    kept = np.maximum(distance, first[point])
    opening_gain = np.bincount(site, weights * (kept - distance), sites)
    closing_loss = np.bincount(owner, demand.weights * (second - first), count)
    rescued = np.bincount(
        site * count + owner[point], weights * (second[point] - kept), sites * count
    )
    changes: Floats = closing_loss - opening_gain[:, None] - rescued.reshape(sites, count)
    return changes


class Swapper:
    """Holds the sites that centers may jump to."""

    def __init__(self, demand: Demand, sites: Floats, budget: Budget) -> None:
        self._demand, self._sites, self._budget = demand, sites, budget
        self._distances = demand.distances(sites)
        budget.spend(8 * self._distances.size)

    def improve(self, layout: Layout, patience: int, rng: np.random.Generator) -> Layout:
        """Try the most promising swaps until `patience` of them in a row have failed."""
        while not self._budget.exhausted:
            goal = layout.cost * (1 - TOLERANCE)
            for site, center in self._promising(layout, rng)[:patience]:
                centers = layout.centers.copy()
                centers[:, center] = self._sites[:, site]
                trial = descend(self._demand, centers, self._budget, TOLERANCE, goal)
                if trial.cost < goal * (1 - 10 * TOLERANCE):
                    layout = trial
                    break
            else:
                break
        return layout

    def _promising(self, layout: Layout, rng: np.random.Generator) -> Ints:
        """Rows of (site, center). A swap that costs a little often pays after the descent."""
        demand, count = self._demand, layout.centers.shape[1]
        self._budget.spend(
            self._distances.size * (0.5 + 50 / count) + 10 * len(demand) * count + 1e5
        )
        changes = swap_changes(demand, layout.centers, self._distances)
        # A center that jumps within its own area would mostly slide back.
        home = demand.space.distance(self._sites[:, :, None], layout.centers[:, None, :]).argmin(
            axis=1
        )
        sites = np.arange(len(changes))
        changes[sites, home] += layout.cost / count * 0.15
        center = changes.argmin(axis=1)
        change = changes[sites, center] + rng.random(sites.size) * layout.cost / count * 0.05
        order = np.argsort(change)
        _, firsts = np.unique((home * count + center)[order], return_index=True)
        order = order[np.sort(firsts)]
        return np.column_stack([order, center[order]])
