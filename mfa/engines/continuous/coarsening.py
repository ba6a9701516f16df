"""Shorter lists that stand in for a long one during the search."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.continuous.demand_points import DemandPoints


def sampled(demand: DemandPoints, size: int, rng: np.random.Generator) -> DemandPoints:
    """Quick: points drawn by weight, at even steps so that no heavy one is missed."""
    if len(demand) <= size:
        return demand
    running = np.cumsum(demand.weights)
    step = running[-1] / size
    drawn = np.searchsorted(running[:-1], (np.arange(size) + rng.random()) * step)
    kept, times = np.unique(drawn, return_counts=True)
    return DemandPoints(
        demand.space, demand.points.take(kept, axis=1), times * step, demand.ceiling[kept]
    )


def cells_of(points: Floats, weights: Floats, size: int) -> Ints:
    """Each point's cell, of at most `size`, made by halving those whose weight is most spread."""
    cell = np.zeros(weights.size, dtype=np.int64)
    cells = 1
    while True:
        mass = np.bincount(cell, weights).astype(float)
        middles = np.array([np.bincount(cell, weights * axis) for axis in points]) / mass
        offsets = points - middles.take(cell, axis=1)
        spread = np.array([np.bincount(cell, weights * np.abs(axis)) for axis in offsets])
        beyond = offsets[spread.argmax(axis=0)[cell], np.arange(weights.size)] > 0
        leaving = np.bincount(cell, beyond)
        divisible = np.flatnonzero((leaving > 0) & (leaving < np.bincount(cell)))
        worst_first = divisible[np.argsort(-spread.max(axis=0)[divisible], kind="stable")]
        halved = worst_first[: min(cells // 2 + 1, size - cells)]
        if not halved.size:
            return cell
        new_cell = np.arange(cells)
        new_cell[halved] = cells + np.arange(halved.size)
        cell = np.where(beyond, new_cell[cell], cell)
        cells += halved.size


def merged(demand: DemandPoints, size: int) -> DemandPoints:
    """Faithful: one point for each of at most `size` cells."""
    if len(demand) <= size:
        return demand
    points, weights = demand.points, demand.weights
    cell = cells_of(points, weights, size)
    mass = np.bincount(cell, weights).astype(float)
    cells = mass.size

    # A middle lies inside the sphere, so it is reached along the surface from a member instead.
    member = np.zeros(cells, dtype=np.int64)
    member[cell] = np.arange(len(demand))
    origins = points.take(member, axis=1)
    offsets, _ = demand.space.offsets(origins.take(cell, axis=1), points)
    shift = np.array([np.bincount(cell, weights * axis) for axis in offsets]) / mass
    ceiling = np.bincount(cell, weights * demand.ceiling) / mass
    return DemandPoints(demand.space, demand.space.moved(origins, shift), mass, ceiling)
