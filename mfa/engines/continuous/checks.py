"""Refusing input that cannot be used, with the cause and the remedy."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Floats
from mfa.basics.errors import InputError

MOST_POINTS = 1_000_000
MOST_CENTERS = 1_000
MOST_PAIRS = 100_000_000
# Beyond this, a sum of weight × distance could overflow.
_LARGEST = 1e100


def checked_rows(values: ArrayLike, name: str, *, plane: bool) -> Floats:
    """Shape (n, 2), where n may be 0."""
    rows = _numbers(values, name)
    if rows.shape == (0,):
        return rows.reshape(0, 2)
    pair = "(x, y)" if plane else "(latitude, longitude)"
    if rows.ndim != 2 or rows.shape[1] != 2:
        raise InputError(f"{name} has shape {rows.shape}. Give one {pair} row for each point.")
    if not plane and (wrong := np.flatnonzero(np.abs(rows[:, 0]) > 90)).size:
        raise InputError(
            f"{name}[{wrong[0]}] has latitude {rows[wrong[0], 0]:g}, outside -90 to 90. "
            f"Check that rows are {pair}, in that order and in degrees."
        )
    return rows


def checked_weights(values: ArrayLike, points: int) -> Floats:
    weights = _numbers(values, "weights")
    if weights.shape != (points,):
        raise InputError(
            f"weights has shape {weights.shape} for {points:,} points. Give one weight for each."
        )
    if (wrong := np.flatnonzero(weights < 0)).size:
        raise InputError(
            f"weights[{wrong[0]}] is negative ({weights[wrong[0]]:g}). Give zero or more."
        )
    return weights


def checked_whole(value: object, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{name} is {value!r}. Give a whole number, {least} or more.")
    return int(value)


def check_size(points: int, centers: int) -> None:
    if points == 0:
        raise InputError("There are no points to serve. Give at least one.")
    if points > MOST_POINTS:
        raise InputError(
            f"{points:,} points are more than the limit of {MOST_POINTS:,}. "
            "Merge neighbouring points and add up their weights."
        )
    most = min(MOST_CENTERS, MOST_PAIRS // points)
    if centers > most:
        raise InputError(
            f"{centers:,} centers are more than the limit of {most:,} for {points:,} points. "
            "Ask for fewer, or solve one region at a time."
        )


def _numbers(values: ArrayLike, name: str) -> Floats:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{name} cannot be read as numbers. Give numbers only, in rows of equal length."
        ) from error
    usable = np.atleast_1d(np.abs(numbers) <= _LARGEST)
    if not usable.all():
        raise InputError(
            f"{name}[{np.argwhere(~usable)[0, 0]}] is missing, infinite or beyond {_LARGEST:g}. "
            "Correct it or leave that point out."
        )
    return numbers
