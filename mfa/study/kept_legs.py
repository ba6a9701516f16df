"""Legs by road as they were measured, so that a later network or router cannot change a case."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from mfa.basics.arrays import Floats, Ints, frozen
from mfa.basics.errors import InputError
from mfa.study.branches import Branches
from mfa.study.center import Site
from mfa.study.road_distances import RoadsBetweenBranches, digest_of, freeze_legs


@dataclass(frozen=True, eq=False)
class SiteLegs:
    """A column for each branch and then each plant. The first row is out and the last is back.

    The shipped network gives one row and no minutes; a router gives two, with minutes.
    """

    latitude: float
    longitude: float
    km: Floats
    minutes: Floats | None
    # Columns whose route takes a ferry, and those that have no route and so are estimates.
    by_ferry: Ints
    no_route: Ints

    def __post_init__(self) -> None:
        columns = np.shape(self.km)[-1]
        freeze_legs(self, (2 if self.from_router else 1, columns))
        for name in ("by_ferry", "no_route"):
            listed = frozen(getattr(self, name), np.int64)
            if listed.ndim != 1 or ((listed < 0) | (listed >= columns)).any():
                raise InputError("The kept road distances name a place that they do not hold.")
            object.__setattr__(self, name, listed)

    @property
    def from_router(self) -> bool:
        return self.minutes is not None

    @cached_property
    def digest(self) -> str:
        position = self.latitude, self.longitude
        return digest_of(position, self.km, self.minutes, self.by_ferry, self.no_route)


@dataclass(frozen=True, eq=False)
class KeptLegs:
    # The digest of the positions that the columns stand for.
    places: str
    sites: tuple[SiteLegs, ...] = ()
    # The legs of the study's tours.
    between: RoadsBetweenBranches | None = None

    def are_for(self, branches: Branches, plants: Sequence[Site]) -> bool:
        columns = len(branches) + len(plants)
        fits = all(site.km.shape[1] == columns for site in self.sites)
        return fits and self.places == places_digest(branches, tuple(plants))

    @cached_property
    def _by_position(self) -> dict[tuple[float, float], SiteLegs]:
        return {(site.latitude, site.longitude): site for site in self.sites}

    def of_site(self, site: Site) -> SiteLegs | None:
        return self._by_position.get((site.latitude, site.longitude))


@lru_cache(maxsize=8)
def places_digest(branches: Branches, plants: tuple[Site, ...]) -> str:
    sources = [(plant.latitude, plant.longitude) for plant in plants]
    return digest_of(branches.latitude, branches.longitude, sources)[:20]
