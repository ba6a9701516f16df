"""How far a truck drives along the network's straight edges, and which way it prefers.

One set of figures serves the world. docs/roads.md says how they were fitted.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Flags, Floats


class Stretch(NamedTuple):
    """For each straight km: the km driven, and what they count for in choosing a route."""

    driven: float
    effort: float
    # The share by which both grow in the steepest country.
    in_hills: float = 0.0

    def length(self, km: Floats, slope: Floats | float) -> Floats:
        return km * self.driven * (1 + self.in_hills * np.minimum(slope / STEEPEST_M_A_KM, 1))

    def weight(self, km: Floats, slope: Floats | float = 0.0) -> Floats:
        length = self.length(km, slope)
        return _packed(length, length * self.effort / self.driven)


STEEPEST_M_A_KM = 40.0
MAIN_ROAD = Stretch(1.07, 1.0, 0.16)
MINOR_ROAD = Stretch(1.27, 1.8, 0.55)
ACCESS = Stretch(1.1, 1.8, 0.55)
FERRY = Stretch(1.05, 2.5)
BOARDING_EFFORT = 60.0

# The network is too coarse for a short trip, so there the straight line has most of the say.
SHORT_TRIP = Stretch(1.135, 1.0, 0.45)
# Streets add up to this much, which tells most on the shortest trips.
STREETS_KM, STREETS_SHARE = 0.7, 0.15
HALF_TRUSTED_KM = 40.0
NO_ROUTE_DETOUR = 1.35

# Effort, km and ferries share one number, so that one search finds the route of least effort and
# measures it too. They are whole numbers, so a sum is the same in any order, and in either way.
_STEPS_A_KM = 100
_FERRY_BITS, _KM_BITS = 5, 23
_KM, _EFFORT = 2.0**_FERRY_BITS, 2.0 ** (_FERRY_BITS + _KM_BITS)


def _packed(driven_km: Floats, effort: Floats) -> Floats:
    steps: Floats = np.floor(effort * _STEPS_A_KM + 1) * _EFFORT
    return steps + np.round(driven_km * _STEPS_A_KM) * _KM


def weight_of_crossings(km: Floats, is_ferry: Flags) -> Floats:
    sailing = _packed(km * FERRY.driven, km * FERRY.effort + BOARDING_EFFORT) + 1
    return np.where(is_ferry, sailing, MAIN_ROAD.weight(km))


def weight_of_effort(effort: float) -> float:
    return effort * _STEPS_A_KM * _EFFORT


def effort_of(weights: Floats) -> Floats:
    return weights / _EFFORT / _STEPS_A_KM


def km_of(weights: Floats) -> Floats:
    return weights % _EFFORT // _KM / _STEPS_A_KM


def ferries_of(weights: Floats) -> Floats:
    return weights % _KM


def blended(routed_km: Floats, straight_km: Floats, slope: Floats) -> Floats:
    trust = straight_km**3 / (straight_km**3 + HALF_TRUSTED_KM**3)
    streets = np.minimum(STREETS_SHARE * straight_km, STREETS_KM)
    return trust * routed_km + (1 - trust) * (SHORT_TRIP.length(straight_km, slope) + streets)
