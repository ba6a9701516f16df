"""Keeps proposed sites out of the water."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.sphere import coordinates, great_circle_km, ring_around, unit_vectors
from mfa.geography.towns import nearest_towns
from mfa.geography.water import in_water

# The shores are drawn no better than this, and leave some harbour towns a little out at sea.
_SHORE_KM = 2.0
_STEPS_INLAND_KM = (2, 4, 8)
_TOWNS_TRIED = 20
_DECIMALS = 4


def is_inland(site: Floats) -> bool:
    """Beyond doubt on land."""
    return not (in_water(site) or in_water(ring_around(site, _SHORE_KM)).any())


def is_afloat(site: Floats) -> bool:
    """Beyond doubt in the water."""
    if not (in_water(site) and in_water(ring_around(site, _SHORE_KM)).all()):
        return False
    return bool(great_circle_km(site, unit_vectors(*nearest_towns(site, 1)[0])) > _SHORE_KM)


def ashore(latitude: float, longitude: float) -> tuple[float, float]:
    """The position itself if it is inland; or else a little way inland, or the nearest town."""
    site = unit_vectors(latitude, longitude)
    if is_inland(site):
        return latitude, longitude
    for step_km in _STEPS_INLAND_KM:
        for nearby in filter(is_inland, ring_around(site, step_km).T):
            north, east = coordinates(nearby)
            return round(north, _DECIMALS), round(east, _DECIMALS)
    towns = nearest_towns(site, _TOWNS_TRIED)
    return towns[int(in_water(unit_vectors(*np.transpose(towns))).argmin())]
