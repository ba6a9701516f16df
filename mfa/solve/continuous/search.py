"""Iterated local search."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mfa.solve.continuous.budget import Budget
from mfa.solve.continuous.demand import Demand, Layout
from mfa.solve.continuous.descent import descend
from mfa.solve.continuous.swaps import TOLERANCE, Swapper


def better_layouts(
    demand: Demand, best: Layout, rng: np.random.Generator, budget: Budget
) -> Iterator[Layout]:
    count = best.centers.shape[1]
    sites = demand.points.take(rng.permutation(len(demand))[: 100 + 12 * count], axis=1)
    swapper = Swapper(demand, sites, budget)
    layout, idle = best, 0
    while not budget.exhausted and idle < min(len(demand), 20 * count):
        layout = swapper.improve(layout, 8, rng)
        idle += 1
        if layout.cost < best.cost * (1 - TOLERANCE):
            best, idle = layout, 0
            yield best
        centers = best.centers.copy()
        centers[:, rng.integers(count, size=3)] = demand.points[
            :, rng.integers(len(demand), size=3)
        ]
        layout = descend(demand, centers, budget, TOLERANCE)
