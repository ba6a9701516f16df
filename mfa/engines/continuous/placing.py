"""The public functions: coordinates in, checked and scaled for the search, and a priced answer."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Floats, Ints, frozen
from mfa.basics.errors import InputError
from mfa.basics.sphere import EARTH_RADIUS_KM, coordinates, unit_vectors, wrap_longitude
from mfa.engines.continuous.checks import check_size, checked_rows, checked_weights, checked_whole
from mfa.engines.continuous.demand_points import DemandPoints, assign
from mfa.engines.continuous.space import Plane, Space, Sphere
from mfa.engines.continuous.stages import find_centers
from mfa.engines.watch import Progress, Watch


@dataclass(frozen=True, eq=False)
class Placement:
    """The best layout found, with no proof that it is the best there is.

    `points` has a row for each center, `assignment` gives each input point's nearest center, and
    `cost` is the sum of weight × distance, in great-circle km on the sphere.
    """

    points: Floats
    assignment: Ints
    cost: float


def place(
    points: ArrayLike, weights: ArrayLike, count: int, *, plane: bool = False, seed: int = 0
) -> Placement:
    """Place `count` centers anywhere, so that the sum of weight × distance is small.

    `points` are (latitude, longitude) rows in degrees, or (x, y) rows with `plane`. The same
    input and seed give the same answer. Raises InputError for input that cannot be used.
    """
    unhurried = Watch(math.inf)
    if not plane:
        return place_around(points, weights, count, pinned=(), seed=seed, watch=unhurried)
    rows = checked_rows(points, "points", plane=True)
    weights = checked_weights(weights, len(rows))
    count = checked_whole(count, "count", 1)
    check_size(len(rows), count)
    rng = np.random.default_rng(checked_whole(seed, "seed", 0))

    # The search's tolerances suit coordinates near 1, and a power of two scales without rounding.
    scale = 2.0 ** math.frexp(np.abs(rows).max())[1]
    columns = np.ascontiguousarray(rows.T) / scale
    demand = _demand(Plane(), columns, weights, np.full(len(rows), np.inf))
    centers = find_centers(demand, count, None, rng, unhurried, 1.0, lambda *_: None)
    owner, distance = assign(Plane(), columns, centers)
    cost = float(weights @ distance) * scale
    return Placement(frozen(centers.T * scale), frozen(owner, np.int64), cost)


def place_around(
    points: ArrayLike,
    weights: ArrayLike,
    count: int,
    *,
    pinned: ArrayLike,
    start: ArrayLike | None = None,
    seed: int = 0,
    watch: Watch,
    effort: float = 1.0,
) -> Placement:
    """Place `count` centers on the sphere besides the `pinned`, which come first in the answer.

    The answer is never worse than `start`, and is the best so far once `watch` has expired.
    `effort` scales the search; 0 leaves only a quick construction and descent.
    """
    rows = checked_rows(points, "points", plane=False)
    weights = checked_weights(weights, len(rows))
    pinned = checked_rows(pinned, "pinned", plane=False)
    count = checked_whole(count, "count", 0 if len(pinned) else 1)
    check_size(len(rows), count + len(pinned))
    rng = np.random.default_rng(checked_whole(seed, "seed", 0))
    given = None if start is None else checked_rows(start, "start", plane=False)
    if given is not None and len(given) != count:
        raise InputError(f"start has {len(given)} rows for {count} centers. Give one for each.")
    if not 0 <= effort < math.inf:
        raise InputError(f"effort is {effort!r}. Give a finite number, 0 or more.")

    vectors = unit_vectors(*rows.T)
    if count == 0:
        return _priced(vectors, weights, pinned)
    km_per_unit = EARTH_RADIUS_KM * float(weights.max())

    def report(stage: str, cost: float | None) -> None:
        watch.report(Progress(stage, None if cost is None else cost * km_per_unit))

    _, ceiling = assign(Sphere(), vectors, unit_vectors(*pinned.T))
    demand = _demand(Sphere(), vectors, weights, ceiling)
    first = None if given is None else unit_vectors(*given.T)
    centers = find_centers(demand, count, first, rng, watch, effort, report)
    found = np.array([coordinates(center) for center in centers.T])
    layouts = [found] if given is None else [given, found]
    answers = (_priced(vectors, weights, np.vstack([pinned, layout])) for layout in layouts)
    return min(answers, key=lambda answer: answer.cost)


def _demand(space: Space, points: Floats, weights: Floats, ceiling: Floats) -> DemandPoints:
    # With no weight at all every layout is free, and one that suits equal weights is sensible.
    shares = weights / weights.max() if weights.any() else np.ones(weights.size)
    counted = shares > 1e-100
    return DemandPoints(space, points.compress(counted, axis=1), shares[counted], ceiling[counted])


def _priced(vectors: Floats, weights: Floats, centers: Floats) -> Placement:
    rows = [(latitude, wrap_longitude(longitude)) for latitude, longitude in centers]
    owner, arc = assign(Sphere(), vectors, unit_vectors(*centers.T))
    return Placement(frozen(rows), frozen(owner, np.int64), float(weights @ arc) * EARTH_RADIUS_KM)
