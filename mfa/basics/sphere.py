"""Great-circle geometry. Points are unit vectors, so the antimeridian is nothing special."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Floats

EARTH_RADIUS_KM = 6371.0


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Shape (3,) for one point and (3, n) for n."""
    phi = np.radians(np.asarray(latitude, dtype=float))
    lam = np.radians(np.asarray(longitude, dtype=float))
    return np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])


def coordinates(vector: Floats) -> tuple[float, float]:
    """The latitude and longitude at which a vector points."""
    x, y, z = vector
    return float(np.degrees(np.arctan2(z, np.hypot(x, y)))), float(np.degrees(np.arctan2(y, x)))


def great_circle_km(origin: Floats, points: Floats) -> Floats:
    """From the chord, which unlike the dot product stays exact over short distances."""
    squared_chord = sum((points[axis] - origin[axis]) ** 2 for axis in range(3))
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.sqrt(squared_chord) / 2, 1.0))
    return km


def wrap_longitude(longitude: float) -> float:
    return longitude if abs(longitude) <= 180 else (longitude + 180) % 360 - 180
