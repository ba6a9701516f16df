"""The search: jumps, rebuilt regions and recombination, in turn."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.continuous.budget import WorkBudget
from mfa.engines.continuous.demand_points import DemandPoints, PricedLayout
from mfa.engines.continuous.descent import descend
from mfa.engines.continuous.jumps import REAL_GAIN, TOLERANCE, JumpSearch
from mfa.engines.continuous.recombination import distinct_sites, recombinations
from mfa.engines.continuous.regions import rebuild_region
from mfa.engines.continuous.seeding import seed_centers

_REMEMBERED_LAYOUTS = 1_000
# With fewer centers a rebuilt region is most of the map, and recombining adds nothing.
_FEWEST_TO_RECOMBINE = 12
_REBUILDS_PER_CENTER = 25


def search(
    demand: DemandPoints, best: PricedLayout, rng: np.random.Generator, budget: WorkBudget
) -> Iterator[PricedLayout]:
    """The best layout after each pass. Ends with the budget, or after many fruitless rebuilds."""
    count = best.centers.shape[1]
    rebuilds = min(3 + count // 2, 30)
    seen: deque[Floats] = deque(maxlen=_REMEMBERED_LAYOUTS)
    patience = min(30 + len(demand), _REBUILDS_PER_CENTER * count)
    fruitless = 0
    recombine_at = 0.9 * budget.left
    while fruitless < patience and best.cost > 0 and not budget.exhausted:
        goal = best.cost * (1 - REAL_GAIN)
        jumps = JumpSearch(demand, count, rng, budget)
        best = jumps.improve(best)
        for _ in range(rebuilds):
            if not budget.exhausted:
                best, centers = rebuild_region(demand, best, rng, budget)
                seen.appendleft(centers)
        before = budget.left
        if count >= _FEWEST_TO_RECOMBINE and before < recombine_at and best.cost > 0:
            for trial in _recombined(demand, best, seen, jumps, rng, budget):
                best = best.or_cheaper(trial)
                seen.appendleft(trial.centers)
            # Rebuilds supply the sites that are recombined, so they get twice the work.
            recombine_at = budget.left - 2 * (before - budget.left)
        fruitless = 0 if best.cost < goal else fruitless + rebuilds
        yield best


def _recombined(
    demand: DemandPoints,
    best: PricedLayout,
    seen: deque[Floats],
    jumps: JumpSearch,
    rng: np.random.Generator,
    budget: WorkBudget,
) -> Iterator[PricedLayout]:
    if budget.exhausted:
        return
    for centers in recombinations(
        demand, best, distinct_sites(demand, best, np.hstack(seen)), rng, budget
    ):
        missing = best.centers.shape[1] - centers.shape[1]
        added = seed_centers(demand.beside(centers), missing, rng, budget)
        yield jumps.improve(descend(demand, np.hstack([centers, added]), budget, TOLERANCE))
