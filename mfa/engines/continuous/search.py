"""The search: jumps, rebuilt regions and blends, in turn."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.continuous.blending import blends, distinct_sites
from mfa.engines.continuous.budget import Budget
from mfa.engines.continuous.demand import Demand, Layout
from mfa.engines.continuous.descent import descend
from mfa.engines.continuous.regions import rebuild_region
from mfa.engines.continuous.seeding import seed_centers
from mfa.engines.continuous.swaps import REAL_GAIN, TOLERANCE, Swapper

_REMEMBERED_LAYOUTS = 1_000
# With fewer centers a rebuilt region is most of the map, and a blend adds nothing.
_FEWEST_TO_BLEND = 12
_REBUILDS_PER_CENTER = 25


def search(
    demand: Demand, best: Layout, rng: np.random.Generator, budget: Budget
) -> Iterator[Layout]:
    """The best layout after each pass. Ends with the budget, or after many fruitless rebuilds."""
    count = best.centers.shape[1]
    rebuilds = min(3 + count // 2, 30)
    seen: deque[Floats] = deque(maxlen=_REMEMBERED_LAYOUTS)
    patience = min(30 + len(demand), _REBUILDS_PER_CENTER * count)
    fruitless = 0
    blend_at = 0.9 * budget.left
    while fruitless < patience and best.cost > 0 and not budget.exhausted:
        goal = best.cost * (1 - REAL_GAIN)
        swapper = Swapper(demand, count, rng, budget)
        best = swapper.improve(best)
        for _ in range(rebuilds):
            if not budget.exhausted:
                best, centers = rebuild_region(demand, best, rng, budget)
                seen.appendleft(centers)
        before = budget.left
        if count >= _FEWEST_TO_BLEND and before < blend_at and best.cost > 0:
            for trial in _blended(demand, best, seen, swapper, rng, budget):
                best = best.or_cheaper(trial)
                seen.appendleft(trial.centers)
            # Rebuilds supply the sites that blends choose from, so they get twice the work.
            blend_at = budget.left - 2 * (before - budget.left)
        fruitless = 0 if best.cost < goal else fruitless + rebuilds
        yield best


def _blended(
    demand: Demand,
    best: Layout,
    seen: deque[Floats],
    swapper: Swapper,
    rng: np.random.Generator,
    budget: Budget,
) -> Iterator[Layout]:
    if budget.exhausted:
        return
    for centers in blends(demand, best, distinct_sites(demand, best, np.hstack(seen)), rng, budget):
        missing = best.centers.shape[1] - centers.shape[1]
        added = seed_centers(demand.beside(centers), missing, rng, budget)
        yield swapper.improve(descend(demand, np.hstack([centers, added]), budget, TOLERANCE))
