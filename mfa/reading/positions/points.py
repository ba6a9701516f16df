"""Positions as read, and how believable they are."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.geography.land import in_range, near_a_town, on_land


class Points(NamedTuple):
    """NaN where a row has no position."""

    latitude: Floats
    longitude: Floats

    @property
    def known(self) -> Flags:
        return np.isfinite(self.latitude) & np.isfinite(self.longitude)

    @property
    def valid(self) -> Flags:
        return in_range(self.latitude, self.longitude)

    def flipped(self, how: str) -> Points:
        if how == "swap":
            return Points(self.longitude, self.latitude)
        return Points(
            -self.latitude if how in ("latitude", "both") else self.latitude,
            -self.longitude if how in ("longitude", "both") else self.longitude,
        )

    def _share(self, test: Callable[[Floats, Floats], Flags]) -> float:
        rows = np.flatnonzero(self.known)
        rows = rows[:: max(1, rows.size // 400)]
        bounded = (np.clip(axis[rows], -1_000, 1_000) for axis in self)
        return float(test(*bounded).mean()) if rows.size else 0.0

    @property
    def share_in_range(self) -> float:
        return self._share(in_range)

    @property
    def share_on_land(self) -> float:
        return self._share(on_land)

    @property
    def plausibility(self) -> float:
        """From 0, all at sea, to 2, all in or near towns."""
        return self.share_on_land + self._share(near_a_town)
