"""Layouts drawn from many earlier ones at once, by Lagrangian relaxation of a p-median problem.

Local search misses a gain that needs a long chain of centers to shift together. The dual finds it:
each point pays its multiplier for being served, the sites that earn most open, and multipliers rise
where nobody serves and fall where several do. Sites that are mostly open make a good layout.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.continuous.budget import WorkBudget
from mfa.engines.continuous.demand_points import MOST_DISTANCES, DemandPoints, PricedLayout

_WARM_UP_ROUNDS, _ROUNDS, _STEPS = 3, 7, 70
# Sites nearer to each other than this share of the mean distance served count as one.
_GRAIN = 0.12
# A site is passed over when this share of its earnings comes from points already served.
_MOST_OVERLAP = 0.3


def distinct_sites(demand: DemandPoints, best: PricedLayout, seen: Floats) -> Floats:
    """The best layout's centers, then the first of `seen` in each small grid cell."""
    count = best.centers.shape[1]
    sites = np.hstack([best.centers, seen])
    cell_width = max(_GRAIN * best.cost / demand.weights.sum(), 1e-15)
    _, firsts = np.unique(np.floor(sites / cell_width), axis=1, return_index=True)
    kept = np.union1d(firsts, np.arange(count))
    return sites.take(kept[: max(MOST_DISTANCES // len(demand), count)], axis=1)


def recombinations(
    demand: DemandPoints,
    best: PricedLayout,
    sites: Floats,
    rng: np.random.Generator,
    budget: WorkBudget,
) -> Iterator[Floats]:
    """Choices among `distinct_sites`, each with as many centers as `best` or a few less."""
    dual = _PMedianDual(demand, best, sites, budget)
    for finished in range(_ROUNDS):
        if budget.exhausted:
            return
        pairs = dual.ascend()
        if finished >= _WARM_UP_ROUNDS:
            yield sites.take(dual.choose(pairs, rng), axis=1)


@dataclass(frozen=True)
class _PayingPairs:
    """The site and point pairs that could pay at multipliers within reach, sorted by site."""

    site: Ints
    point: Ints
    cost: Floats


class _PMedianDual:
    """Subgradient ascent along an averaged direction, as in the volume algorithm."""

    def __init__(
        self, demand: DemandPoints, best: PricedLayout, sites: Floats, budget: WorkBudget
    ) -> None:
        self._count, self._budget = best.centers.shape[1], budget
        self._costs = demand.distances(sites) * demand.weights
        budget.spend(4 * demand.space.work * self._costs.size)
        self._ceiling = demand.ceiling * demand.weights
        self._share = best.cost / self._count
        self._target = 1.002 * best.cost

        # At first the points of each center split part of its worth between them.
        owner = self._costs[: self._count].argmin(axis=0)
        premium = 0.5 * self._share * demand.weights / np.bincount(owner, demand.weights)[owner]
        paid = self._costs[: self._count].min(axis=0)
        self._multipliers = np.minimum(paid + premium, self._ceiling)
        self._scale = premium + paid.mean() * demand.weights / demand.weights.mean()
        self._direction = np.zeros(len(demand))
        self._usage = np.zeros(sites.shape[1])
        self._step_size = 0.1

    def ascend(self) -> _PayingPairs:
        """Improve the multipliers, and record how often each site opens."""
        reach = np.minimum(1.2 * self._multipliers + 0.2 * self._scale, self._ceiling)
        site, point = np.divmod(np.flatnonzero(self._costs < reach), reach.size)
        pairs = _PayingPairs(site, point, self._costs[site, point])
        multipliers, top = self._multipliers, -np.inf
        self._step_size = max(self._step_size, 0.05)
        for _ in range(_STEPS):
            bound, unserved = self._open_sites(pairs, multipliers)
            if bound > top:
                top, self._multipliers, self._step_size = (
                    bound,
                    multipliers,
                    min(1.15 * self._step_size, 2),
                )
            else:
                self._step_size *= 0.97
            self._direction += 0.1 * (unserved - self._direction)
            step = self._direction * self._scale
            step[(self._multipliers >= reach) & (step > 0)] = 0
            slope = step @ self._direction
            if slope < 1e-12 * self._share or self._budget.exhausted:
                break
            step *= self._step_size * max(self._target - top, 0) / slope
            multipliers = np.clip(self._multipliers + step, 0, reach)
        self._budget.spend(self._costs.size)
        return pairs

    def choose(self, pairs: _PayingPairs, rng: np.random.Generator) -> list[int]:
        """The most used sites, skipping any that would serve the same points as an earlier one."""
        margins = np.maximum(self._multipliers[pairs.point] - pairs.cost, 0)
        starts = np.searchsorted(pairs.site, np.arange(self._usage.size + 1))
        merit = self._usage * rng.uniform(0.6, 1, self._usage.size)
        served = np.zeros(self._multipliers.size, dtype=bool)
        chosen: list[int] = []
        for site in np.argsort(-merit)[: 4 * self._count]:
            span = slice(starts[site], starts[site + 1])
            points, margin = pairs.point[span], margins[span]
            if margin @ served[points] < _MOST_OVERLAP * margin.sum():
                served[points[margin > 0]] = True
                chosen.append(site)
                if len(chosen) == self._count:
                    break
        self._budget.spend(20_000 * self._count + 5 * margins.size)
        return chosen

    def _open_sites(self, pairs: _PayingPairs, multipliers: Floats) -> tuple[float, Ints]:
        """The relaxation's value, and for each point 1 minus the number of sites serving it."""
        self._budget.spend(50_000 + 10 * multipliers.size + 5 * pairs.cost.size)
        margin = multipliers.take(pairs.point) - pairs.cost
        paying = np.flatnonzero(margin > 0)
        site = pairs.site.take(paying)
        earnings = np.bincount(site, margin.take(paying), self._usage.size)
        opened = np.zeros(earnings.size, dtype=bool)
        opened[np.argpartition(-earnings, self._count - 1)[: self._count]] = True
        self._usage += 0.03 * (opened - self._usage)
        served = pairs.point.take(paying[opened.take(site)])
        bound = float(multipliers.sum() - earnings @ opened)
        return bound, 1 - np.bincount(served, minlength=multipliers.size)
