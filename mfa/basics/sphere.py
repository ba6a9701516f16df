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


def degrees(vectors: Floats) -> tuple[Floats, Floats]:
    """The latitudes and longitudes at which vectors point."""
    x, y, z = vectors
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def coordinates(vector: Floats) -> tuple[float, float]:
    latitude, longitude = degrees(vector)
    return float(latitude), float(longitude)


def great_circle_km(origin: Floats, points: Floats) -> Floats:
    """From the chord, which unlike the dot product stays exact over short distances."""
    squared_chord = sum((points[axis] - origin[axis]) ** 2 for axis in range(3))
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.sqrt(squared_chord) / 2, 1.0))
    return km


def ring_around(site: Floats, km: float, points: int = 8, turn: float = 0.0) -> Floats:
    """Evenly spaced, and about that far away while that is small beside the Earth."""
    east = np.cross(site, np.eye(3)[np.abs(site).argmin()])
    east /= np.linalg.norm(east)
    angles = turn + np.arange(points) * 2 * np.pi / points
    around = np.outer(east, np.cos(angles)) + np.outer(np.cross(site, east), np.sin(angles))
    ring: Floats = site[:, None] + around * km / EARTH_RADIUS_KM
    ring /= np.linalg.norm(ring, axis=0)
    return ring


def wrap_longitude(longitude: float) -> float:
    return longitude if abs(longitude) <= 180 else (longitude + 180) % 360 - 180
