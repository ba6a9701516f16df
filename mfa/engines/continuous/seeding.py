"""A first layout, built one center at a time."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.continuous.budget import Budget
from mfa.engines.continuous.demand import Demand

_DRAWS = 5


def seed_centers(demand: Demand, count: int, rng: np.random.Generator, budget: Budget) -> Floats:
    """Each is the best of a few points, drawn in proportion to what they now cost to serve."""
    served = demand.ceiling
    chosen: list[int] = []
    while len(chosen) < count:
        burden = np.cumsum(demand.weights * (served if np.isfinite(served[0]) else 1))
        if burden[-1] == 0:
            # Every point has a center on it, so the rest are spares.
            chosen += [0] * (count - len(chosen))
            break
        draws = 1 if budget.watch.expired else _DRAWS
        drawn = np.searchsorted(burden, (1 - rng.random(draws)) * burden[-1])
        options = np.minimum(demand.distances(demand.points[:, drawn]), served)
        best = (options @ demand.weights).argmin()
        served = options[best]
        chosen.append(drawn[best])
        budget.spend(30_000 + 15 * options.size)
    return demand.points.take(chosen, axis=1)
