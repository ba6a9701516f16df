"""The survey by a router. Where that has no route, the shipped network's estimate stands in."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.costing.survey import Position, Survey
from mfa.geography.router import FARTHEST_SNAP_KM, Router, RouterError
from mfa.study import Site
from mfa.study.kept_legs import SiteLegs

# For an estimate among a router's legs, which all need a time.
_USUAL_MINUTES_A_KM = 1.0
_ORIGINS_AT_ONCE = 100


class RouterSurvey(Survey):
    def __init__(self, places: Floats, address: str) -> None:
        super().__init__(places)
        self._router, self._otherwise = Router(address), Survey(places)

    def measured(self, positions: Sequence[Position]) -> list[SiteLegs]:
        sites = np.array(positions)
        out = self._router.table(sites, self.places)
        if out.destinations_off_the_map.all():
            raise RouterError(
                f"The router has no road within {FARTHEST_SNAP_KM:g} km of any branch. "
                "Start it on a map of their region, or do without it."
            )
        back = self._router.table(self.places, sites)
        found = []
        for row, position in enumerate(positions):
            km = np.array([out.km[row], back.km[:, row]])
            minutes = np.array([out.minutes[row], back.minutes[:, row]])
            lacking = np.isnan(km)
            if lacking.any():
                km = np.where(lacking, self._otherwise.measured([position])[0].km, km)
                minutes = np.where(lacking, km * _USUAL_MINUTES_A_KM, minutes)
            no_route = np.flatnonzero(lacking.any(axis=0))
            found.append(SiteLegs(*position, km, minutes, no_route[:0], no_route))
        return found

    def path(self, site: Site, place: int) -> Floats:
        return self._otherwise.path(site, place)

    def between(self, origins: Ints, destinations: Ints) -> tuple[Floats, Floats | None]:
        km, minutes = np.zeros((2, *origins.shape))
        starts = np.unique(origins)
        for first in range(0, starts.size, _ORIGINS_AT_ONCE):
            some = starts[first : first + _ORIGINS_AT_ONCE]
            own = (origins >= some[0]) & (origins <= some[-1])
            ends, columns = np.unique(destinations[own], return_inverse=True)
            table = self._router.table(self.places[some], self.places[ends])
            rows = np.searchsorted(some, origins[own])
            km[own], minutes[own] = table.km[rows, columns], table.minutes[rows, columns]
        if (lacking := np.isnan(km)).any():
            km[lacking] = self._otherwise.between(origins[lacking], destinations[lacking])[0]
            minutes[lacking] = km[lacking] * _USUAL_MINUTES_A_KM
        return km, minutes
