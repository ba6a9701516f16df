"""From a demand list to centers: construct, search on a short stand-in, settle on the full list."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.continuous.budget import WorkBudget
from mfa.engines.continuous.coarsening import merged, sampled
from mfa.engines.continuous.demand_points import DemandPoints, PricedLayout
from mfa.engines.continuous.descent import descend, round_work
from mfa.engines.continuous.search import search
from mfa.engines.continuous.seeding import seed_centers
from mfa.engines.watch import Watch

_QUICK_WORK = 3e7
_QUICK_STARTS = 4
_WORK_PER_CENTER = 8e7
_MOST_WORK = 2.2e9
_SETTLING_ROUNDS = 150
_ROUGH, _EXACT = 1e-5, 1e-13


def find_centers(
    demand: DemandPoints,
    count: int,
    start: Floats | None,
    rng: np.random.Generator,
    watch: Watch,
    effort: float,
    report: Callable[[str, float | None], None],
) -> Floats:
    """The best centers found. `report` gets the stage, and the cost if it is the full list's."""
    size = max(3_200, 8 * count)
    searching = effort > 0 and not watch.expired
    report("Sketching a first layout", None)
    short = merged(demand, size) if searching else sampled(demand, size, rng)
    best = _first_layout(short, count, start, rng, watch)

    if searching and best.cost > 0:
        budget = WorkBudget(effort * min(_WORK_PER_CENTER * count, _MOST_WORK), watch)
        for layout in search(short, best, rng, budget):
            best = layout
            report("Trying other layouts", best.cost if short is demand else None)

    if watch.expired or not (searching or short is demand):
        return best.centers
    report("Fine-tuning the positions", None)
    work = _QUICK_WORK + min(effort, 1) * _SETTLING_ROUNDS * round_work(demand, min(count, 50))
    return descend(demand, best.centers, WorkBudget(work, watch), _EXACT).centers


def _first_layout(
    demand: DemandPoints, count: int, start: Floats | None, rng: np.random.Generator, watch: Watch
) -> PricedLayout:
    layouts = (
        [] if start is None else [descend(demand, start, WorkBudget(_QUICK_WORK, watch), _ROUGH)]
    )
    budget = WorkBudget(_QUICK_WORK, watch)
    for _ in range(_QUICK_STARTS):
        centers = seed_centers(demand, count, rng, WorkBudget(np.inf, watch))
        layouts.append(descend(demand, centers, budget, _ROUGH))
        if budget.exhausted:
            break
    return min(layouts, key=lambda layout: layout.cost)
