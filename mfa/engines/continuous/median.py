"""Moving centers towards the point with the least weighted distance to their own branches."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.errors import InputError
from mfa.engines.continuous.space import SAME_PLACE, Sphere, lengths

# Any factor under 2 descends, and in two dimensions the plain step is about half of Newton's.
_OVERSTEP = 1.7
_MOST_STEPS = 500
_TRIED_STARTS = 64


def median_steps(
    offsets: Floats, distance: Floats, weights: Floats, owner: Ints, count: int
) -> Floats:
    """One step for each of `count` centers, given every point's offset from its own.

    Weiszfeld's step replaces each distance by a parabola above it, and so crawls near a point and
    sticks on one. Here the point that pulls hardest, the anchor, keeps its true cone. The step
    then lands exactly on the anchor when that is best, and leaves it freely when it is not.
    """
    pull = weights / np.maximum(distance, SAME_PLACE)
    hardest = np.zeros(count)
    np.maximum.at(hardest, owner, pull)
    pulling = np.flatnonzero(pull == hardest[owner])
    chosen = np.zeros(count, dtype=np.int64)
    chosen[owner[pulling]] = pulling
    anchor = offsets.take(chosen, axis=1) * (hardest > 0)

    on_anchor = lengths(offsets - anchor.take(owner, axis=1)) <= SAME_PLACE
    anchor_weight = np.bincount(owner, weights * on_anchor, count)
    pull[on_anchor] = 0
    stiffness = np.bincount(owner, pull, count) / _OVERSTEP
    force: Floats = np.array([np.bincount(owner, pull * axis, count) for axis in offsets])
    force -= stiffness * anchor
    strength = lengths(force)
    excess = np.maximum(strength - anchor_weight, 0)
    steps: Floats = anchor + force * (excess / np.maximum(strength * stiffness, 1e-300))
    return steps


def weber_point(vectors: Floats, weights: Floats, start: Floats | None = None) -> Floats:
    """The unit vector with the least weighted great-circle distance to `vectors`, shape (3, n).

    Never worse than `start`, which is also the answer when nothing has weight. Points more than
    90° apart can have several local optima; the descent then begins at the best of several starts.
    """
    if not weights.any():
        if start is None and not weights.size:
            raise InputError("There are no points to serve. Give at least one, or a start.")
        return np.array(vectors[:, 0] if start is None else start, dtype=float)
    sphere = Sphere()
    weights = weights / weights.max()
    owner = np.zeros(weights.size, dtype=np.int64)
    center = _best_start(vectors, weights, start)[:, None]
    cost = np.inf
    for _ in range(_MOST_STEPS):
        offsets, distance = sphere.offsets(center, vectors)
        previous, cost = cost, float(weights @ distance)
        if previous - cost <= 1e-14 * cost:
            break
        center = sphere.moved(center, median_steps(offsets, distance, weights, owner, 1))
    return center[:, 0]


def _best_start(vectors: Floats, weights: Floats, start: Floats | None) -> Floats:
    heaviest = vectors[:, weights.argmax()]
    starts = [heaviest] if start is None else [start, heaviest]
    total = vectors @ weights
    if (length := np.linalg.norm(total)) > 1e-9:
        starts.append(total / length)
    if (starts[-1] @ vectors).min() < np.cos(np.pi / 4):
        starts.extend(vectors.T[:: -(-weights.size // _TRIED_STARTS)])
    return min(starts, key=lambda site: float(weights @ Sphere().distance(site[:, None], vectors)))
