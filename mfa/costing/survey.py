"""Measures legs by road to one list of branches and plants, and remembers the latest."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import unit_vectors
from mfa.study import Site
from mfa.study.kept_legs import SiteLegs

if TYPE_CHECKING:
    from mfa.geography.roads.search import Destinations

Position = tuple[float, float]

_REMEMBERED_NUMBERS = 2_000_000
# Tours need every branch's legs to every other, and are planned for no more than this.
_ROUTABLE_PLACES = 3_200
# For no more destinations than this, a search that stops early beats a whole one that is kept.
_FEW = 16


class Survey:
    """On the shipped network."""

    def __init__(self, places: Floats) -> None:
        """`places` has a row of latitude and longitude for each branch and then each plant."""
        self.places = places
        self._recent: OrderedDict[Position, SiteLegs] = OrderedDict()
        self._lock = threading.Lock()

    def of_sites(self, sites: Sequence[Site]) -> list[SiteLegs]:
        return self._at([(site.latitude, site.longitude) for site in sites])

    def remembered(self, position: Position) -> SiteLegs | None:
        with self._lock:
            if position in self._recent:
                self._recent.move_to_end(position)
            return self._recent.get(position)

    def between(self, origins: Ints, destinations: Ints) -> tuple[Floats, Floats | None]:
        """Km, and minutes if they are known, between places by their numbers."""
        km, ends = np.zeros(origins.size), destinations.ravel()
        order = np.argsort(origins, axis=None, kind="stable")
        starts, firsts = np.unique(origins.ravel()[order], return_index=True)
        for start, own in zip(starts, np.split(order, firsts[1:]), strict=False):
            position = tuple(self.places[start].tolist())
            if own.size > _FEW or self.remembered(position):
                km[own] = self._at([position])[0].km[0, ends[own]]
            else:
                km[own] = self._on_network.drives(unit_vectors(*position), ends[own]).km
        return km.reshape(origins.shape), None

    def path(self, site: Site, place: int) -> Floats:
        """The points of the way on the shipped network."""
        return self._on_network.path(site.vector, place)

    def measured(self, positions: Sequence[Position]) -> list[SiteLegs]:
        found = []
        for position in positions:
            km, by_ferry, no_route = self._on_network.drives(unit_vectors(*position))
            flags = np.flatnonzero(by_ferry), np.flatnonzero(no_route)
            found.append(SiteLegs(*position, km[None], None, *flags))
        return found

    def _at(self, positions: Sequence[Position]) -> list[SiteLegs]:
        known = {each: legs for each in positions if (legs := self.remembered(each))}
        if missing := [each for each in dict.fromkeys(positions) if each not in known]:
            fresh = dict(zip(missing, self.measured(missing), strict=True))
            known |= fresh
            legs, size = known[missing[0]], len(self.places)
            for_tours = size if size <= _ROUTABLE_PLACES and not legs.from_router else 0
            most = max(_REMEMBERED_NUMBERS // legs.km.size // len(legs.km), len(positions))
            with self._lock:
                self._recent.update(fresh)
                while len(self._recent) > most + for_tours:
                    self._recent.popitem(last=False)
        return [known[each] for each in positions]

    @cached_property
    def _on_network(self) -> Destinations:
        from mfa.geography.roads.search import Destinations  # SciPy is slow to load.

        return Destinations(unit_vectors(*self.places.T))
