"""Measured distances, which replace the straight-line estimate."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mfa.arrays import Floats, frozen
from mfa.errors import InputError
from mfa.study.center import Center


@dataclass(frozen=True, eq=False)
class RoadsFromCenter:
    """Round trips, out plus back, from one site to every branch in the list's order."""

    latitude: float
    longitude: float
    km: Floats
    minutes: Floats | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "km", frozen(self.km))
        if self.minutes is not None:
            object.__setattr__(self, "minutes", frozen(self.minutes))
        for values in (self.km, self.minutes):
            if values is not None and not np.all(np.isfinite(values) & (values >= 0)):
                raise InputError("Distances and minutes must be numbers from 0 up.")


@dataclass(frozen=True, eq=False)
class RoadDistances:
    """Kept by site, not by name: renaming a center keeps its roads and moving it does not."""

    sites: tuple[RoadsFromCenter, ...]
    source: str = ""

    def from_center(self, center: Center) -> RoadsFromCenter | None:
        here = (center.latitude, center.longitude)
        return next((s for s in self.sites if (s.latitude, s.longitude) == here), None)
