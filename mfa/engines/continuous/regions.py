"""Solving a few neighbouring centers afresh, which costs far less than redoing the whole map."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.engines.continuous.budget import WorkBudget
from mfa.engines.continuous.demand_points import DemandPoints, PricedLayout
from mfa.engines.continuous.descent import descend
from mfa.engines.continuous.jumps import REAL_GAIN, TOLERANCE, JumpSearch
from mfa.engines.continuous.seeding import seed_centers

_SMALLEST, _LARGEST = 5, 20
_ROUGH = 1e-4
_STRAYING = 0.4
# A region this much dearer may still win once the centers around it have adapted.
_NEAR_MISS = 0.003


def rebuild_region(
    demand: DemandPoints, layout: PricedLayout, rng: np.random.Generator, budget: WorkBudget
) -> tuple[PricedLayout, Floats]:
    """The better of the old and the new layout, and the region's new centers either way."""
    inside = _choose_region(demand, layout, rng)
    old = layout.centers[:, inside]
    own = inside[demand.nearest(layout.centers)]
    budget.spend(150_000 + 2 * len(demand) * inside.size)
    if not own.any():
        return layout, old
    region = demand.part(own).beside(layout.centers[:, ~inside])
    count = old.shape[1]
    # Half the rebuilds start from nothing, and half keep some of the centers.
    kept = old[:, rng.permutation(count)[: max(rng.integers(-count, count), 0)]]
    added = seed_centers(region.beside(kept), count - kept.shape[1], rng, budget)
    if rng.random() < _STRAYING:
        # Some good layouts cannot be reached from centers that all start on demand points.
        towards = region.points[:, rng.integers(len(region), size=added.shape[1])]
        offsets, _ = demand.space.offsets(added, towards)
        added = demand.space.moved(added, offsets * rng.random(added.shape[1]) / np.sqrt(count))
    trial = descend(region, np.hstack([kept, added]), budget, _ROUGH)
    trial = JumpSearch(region, count, rng, budget).improve(trial)

    old_cost = region.weights @ region.beside(old).ceiling
    change = trial.cost - old_cost
    if change < _NEAR_MISS * old_cost and abs(change) > REAL_GAIN * old_cost:
        centers = layout.centers.copy()
        centers[:, inside] = trial.centers
        layout = layout.or_cheaper(descend(demand, centers, budget, TOLERANCE, layout.cost))
    return layout, trial.centers


def _choose_region(demand: DemandPoints, layout: PricedLayout, rng: np.random.Generator) -> Flags:
    """The centers around one, or around two so that a center can pass between distant areas."""
    count = layout.centers.shape[1]
    size = rng.integers(_SMALLEST, _LARGEST + 1)
    inside = np.full(count, size >= count)
    hubs = rng.integers(count, size=rng.integers(1, 3))
    for hub in hubs:
        distance = demand.space.distance(layout.centers[:, hub, None], layout.centers)
        inside[np.argsort(distance)[: size // hubs.size]] = True
    return inside
