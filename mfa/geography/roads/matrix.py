"""Road distances between any two lists of positions."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Floats
from mfa.basics.errors import InputError
from mfa.basics.sphere import unit_vectors
from mfa.geography.roads.search import Destinations
from mfa.study import MAX_PAIRS


def road_km(
    origins: ArrayLike,
    destinations: ArrayLike,
    *,
    progress: Callable[[int, int], object] | None = None,
) -> Floats:
    """km[origin, destination] on the shipped roads and ferries, for rows of (latitude, longitude).

    These are planning estimates, the same either way. Where there is no route, the figure is
    1.35 × the straight line. `progress(done, total)` is called after each search.
    """
    starts, ends = _vectors(origins, "origins"), _vectors(destinations, "destinations")
    shape = starts.shape[1], ends.shape[1]
    if shape[0] * shape[1] > MAX_PAIRS:
        raise InputError(
            f"{shape[0]:,} × {shape[1]:,} distances is past the limit of {MAX_PAIRS:,}. "
            "Ask for them in parts."
        )
    km = np.zeros(shape)
    if not km.size:
        return km
    # A search takes about as long for one destination as for all, so start from the fewer.
    rows, fewer, more = (km, starts, ends) if shape[0] <= shape[1] else (km.T, ends, starts)
    reached = Destinations(more)
    for row, start in enumerate(fewer.T):
        rows[row] = reached.drives(start).km
        if progress:
            progress(row + 1, len(rows))
    return km


def _vectors(positions: ArrayLike, what: str) -> Floats:
    refusal = InputError(
        f"The {what} must be rows of a latitude (-90 to 90) and a longitude (-180 to 180)."
    )
    try:
        rows = np.array(positions, dtype=float, ndmin=2)
    except (TypeError, ValueError) as error:
        raise refusal from error
    if not rows.size:
        return np.zeros((3, 0))
    if rows.shape[1:] != (2,) or not (np.abs(rows) <= (90, 180)).all():
        raise refusal
    return unit_vectors(*rows.T)
