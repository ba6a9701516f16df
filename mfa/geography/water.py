"""Seas and large lakes, to about a kilometre: fine enough to tell a strait from a street."""

from __future__ import annotations

from functools import cache

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.basics.resources import DATA_FOLDER
from mfa.basics.sphere import degrees, great_circle_km

CELLS_A_DEGREE = 100
# The shores are drawn no better than this, and a narrower channel is likely to have a bridge.
BRIDGED_KM = 1.5
_STEP_KM = 0.75
_MOST_STEPS = 128
_LINES_AT_ONCE = 4_000


@cache
def _shores() -> Ints:
    """The grid's cells, row after row, at which water turns to land or land to water."""
    with np.load(DATA_FOLDER / "roads" / "water.npz") as archive:
        return np.cumsum(archive["runs"], dtype=np.int64)


def in_water(points: Floats) -> Flags:
    latitude, longitude = degrees(points)
    columns = 360 * CELLS_A_DEGREE
    row = ((latitude + 90) * CELLS_A_DEGREE).astype(np.int64)
    column = ((longitude + 180) * CELLS_A_DEGREE).astype(np.int64) % columns
    wet: Flags = np.searchsorted(_shores(), row * columns + column, side="right") % 2 == 0
    return wet


def km_over_water(starts: Floats, ends: Floats, most_steps: int = _MOST_STEPS) -> Floats:
    """Along each straight line. Both have the shape (3, lines)."""
    km = great_circle_km(starts, ends)
    steps = np.clip(np.ceil(km / _STEP_KM), 1, most_steps).astype(np.int64)
    wet = np.zeros(km.size)
    for first in range(0, km.size, _LINES_AT_ONCE):
        own = steps[first : first + _LINES_AT_ONCE]
        line = np.repeat(np.arange(own.size), own)
        share = (np.arange(line.size) - (np.cumsum(own) - own)[line] + 0.5) / own[line]
        points = starts[:, first + line] * (1 - share) + ends[:, first + line] * share
        wet[first : first + own.size] = np.bincount(line, in_water(points))
    return km * wet / steps


def parts(starts: Floats, ends: Floats) -> Flags:
    """Whether water lies between each start and its end."""
    return km_over_water(starts, ends) > BRIDGED_KM
