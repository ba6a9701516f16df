"""Prices for breaking a limit. The search crosses such plans to reach tightly packed ones."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Floats

_LEAST_BREACH = 0.1
_REVIEW_EVERY = 20
_WANTED_WITHIN_LIMITS = 0.4
_RAISE, _LOWER = 1.25, 0.85
# Prices are in average round trips.
_LOWEST, _HIGHEST = 0.05, 1e5


def breach(over: Floats) -> Floats:
    """The size of a breach, with a floor so that even the slightest is worth repairing."""
    counted: Floats = np.where(over > 0, over + _LEAST_BREACH, 0.0)
    return counted


class Excess(NamedTuple):
    """How far a plan breaks each limit: loads in vehicles, and durations in longest tours."""

    load: float
    duration: float
    center_load: float
    tours: float


class Penalties:
    """Each price rises while its limit is mostly broken, and falls while it is mostly kept."""

    def __init__(self, trip_cost: float, strictness: float) -> None:
        self.trip_cost = trip_cost
        self.load = self.duration = self.center_load = trip_cost * strictness
        self._seen: list[Excess] = []

    @property
    def tour(self) -> float:
        """A tour beyond the fleet is dearer than the overload or delay that would avoid it."""
        return 2 * (self.load + self.duration)

    def charge(self, excess: Excess) -> float:
        return (
            self.load * excess.load
            + self.duration * excess.duration
            + self.center_load * excess.center_load
            + self.tour * excess.tours
        )

    def observe(self, excess: Excess) -> None:
        self._seen.append(excess)
        if len(self._seen) < _REVIEW_EVERY:
            return
        seen, self._seen = self._seen, []

        def reviewed(price: float, kept: int) -> float:
            price *= _LOWER if kept > _WANTED_WITHIN_LIMITS * len(seen) else _RAISE
            return min(max(price, _LOWEST * self.trip_cost), _HIGHEST * self.trip_cost)

        self.load = reviewed(self.load, sum(not (e.load or e.tours) for e in seen))
        self.duration = reviewed(self.duration, sum(not e.duration for e in seen))
        self.center_load = reviewed(self.center_load, sum(not e.center_load for e in seen))
