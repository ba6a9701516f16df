"""A first layout, built one center at a time."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.continuous.budget import WorkBudget
from mfa.engines.continuous.demand_points import DemandPoints

_DRAWS = 5


def seed_centers(
    demand: DemandPoints, count: int, rng: np.random.Generator, budget: WorkBudget
) -> Floats:
    """New centers, each the best of a few points drawn in proportion to their present cost."""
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
