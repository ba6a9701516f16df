"""The Mercator projection, fitted to a rectangle whose origin is its top left corner."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Floats

_POLAR_LIMIT = 85.0
_SMALLEST_SPAN_DEGREES = 0.05
_SHARE_FILLED = 0.86


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


def _northing(latitude: ArrayLike) -> Floats:
    """In degrees of longitude, so that both axes share a scale."""
    phi = np.radians(np.clip(np.asarray(latitude, float), -_POLAR_LIMIT, _POLAR_LIMIT))
    northing: Floats = np.degrees(np.arcsinh(np.tan(phi)))
    return northing


@dataclass(frozen=True)
class Frame:
    width: float
    height: float
    middle_longitude: float
    middle_northing: float
    per_degree: float

    @classmethod
    def around(cls, latitude: Floats, longitude: Floats, width: float, height: float) -> Frame:
        """The world is cut at the widest gap between longitudes, which need not be at 180."""
        ordered = np.sort(longitude)
        gaps = np.diff(ordered, append=ordered[0] + 360)
        across = 360 - gaps.max()
        middle = (ordered[gaps.argmax()] - across / 2 + 180) % 360 - 180
        south, north = _northing([latitude.min(), latitude.max()])
        per_degree = _SHARE_FILLED * min(
            width / max(across, _SMALLEST_SPAN_DEGREES),
            height / max(north - south, _SMALLEST_SPAN_DEGREES),
        )
        return cls(width, height, float(middle), float(south + north) / 2, float(per_degree))

    def unwrapped(self, latitude: ArrayLike, longitude: ArrayLike) -> Floats:
        """Rows of x and y. Longitudes 360 apart stay apart, so that an outline stays whole."""
        east = np.asarray(longitude, float) - self.middle_longitude
        south = self.middle_northing - _northing(latitude)
        return np.column_stack([east, south]) * self.per_degree + (self.width / 2, self.height / 2)

    def place(self, latitude: ArrayLike, longitude: ArrayLike) -> Floats:
        """Rows of x and y, each on the copy of the world that is nearest the middle."""
        east = (np.asarray(longitude, float) - self.middle_longitude + 180) % 360 - 180
        return self.unwrapped(latitude, self.middle_longitude + east)
