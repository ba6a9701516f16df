"""Cooper's alternation: give each point its nearest center, move every center, repeat."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.continuous.budget import WorkBudget
from mfa.engines.continuous.demand_points import DemandPoints, PricedLayout
from mfa.engines.continuous.median import median_steps

# A descent that needs this many more rounds at its present pace to reach its goal is given up.
_HOPELESS_ROUNDS = 12


def descend(
    demand: DemandPoints,
    centers: Floats,
    budget: WorkBudget,
    tolerance: float,
    goal: float = np.inf,
) -> PricedLayout:
    """Alternate until a round gains under `tolerance` of the cost, or `goal` is out of reach."""
    count = centers.shape[1]
    best = PricedLayout(centers, np.inf)
    while True:
        budget.spend(round_work(demand, count))
        owner = demand.nearest(centers)
        offsets, distance = demand.space.offsets(centers.take(owner, axis=1), demand.points)
        cost = float(demand.weights @ np.minimum(distance, demand.ceiling))
        gain = best.cost - cost
        if gain > 0:
            best = PricedLayout(centers, cost)
        if gain <= tolerance * cost or cost - _HOPELESS_ROUNDS * gain > goal or budget.exhausted:
            return best
        weights = demand.weights * (distance < demand.ceiling)
        centers = demand.space.moved(
            centers, median_steps(offsets, distance, weights, owner, count)
        )


def round_work(demand: DemandPoints, count: int) -> float:
    return 30_000 + demand.space.work * (35_000 + 50 * len(demand)) + len(demand) * count
