"""The distance source: how far and how long every leg is. Nothing else measures one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import great_circle_km
from mfa.study import RoadDistances, Site, Study

ALL = slice(None)


class Legs(NamedTuple):
    km: Floats
    hours: Floats


class Places(NamedTuple):
    """Unit vectors along the first axis; and which site or branches they are, for a table."""

    vectors: Floats
    site: Site | None = None
    branches: Ints | slice | None = None


def at_site(site: Site) -> Places:
    return Places(site.vector, site=site)


def at_branches(study: Study, branches: Ints | slice = ALL) -> Places:
    return Places(study.branches.vectors[:, branches], branches=branches)


class DistanceSource(Protocol):
    """The two sets of places broadcast against each other."""

    def legs(self, origins: Places, destinations: Places) -> Legs: ...

    def both_ways(self, origins: Places, destinations: Places) -> tuple[Legs, Legs]: ...


@dataclass(frozen=True)
class StraightLines:
    detour_factor: float
    speed_kmh: float

    def legs(self, origins: Places, destinations: Places) -> Legs:
        km = self.detour_factor * great_circle_km(origins.vectors, destinations.vectors)
        return Legs(km, km / self.speed_kmh)

    def both_ways(self, origins: Places, destinations: Places) -> tuple[Legs, Legs]:
        either_way = self.legs(origins, destinations)
        return either_way, either_way


@dataclass(frozen=True)
class MeasuredLegs:
    """A user's table where it has the leg, and another source's estimate where it has not."""

    table: RoadDistances
    branch_count: int
    speed_kmh: float
    otherwise: DistanceSource

    def legs(self, origins: Places, destinations: Places) -> Legs:
        for way, (center, served) in enumerate([(origins, destinations), (destinations, origins)]):
            roads = center.site and self.table.from_center(center.site)
            if roads and served.branches is not None:
                minutes = None if roads.minutes is None else roads.minutes[way, served.branches]
                return self._timed(roads.km[way, served.branches], minutes)
        estimate, between = self.otherwise.legs(origins, destinations), self.table.between
        if not between or origins.branches is None or destinations.branches is None:
            return estimate
        numbers = np.arange(self.branch_count)
        wanted = numbers[origins.branches] * self.branch_count + numbers[destinations.branches]
        row = np.minimum(np.searchsorted(between.pairs, wanted), between.pairs.size - 1)
        minutes = None if between.minutes is None else between.minutes[row]
        listed = self._timed(between.km[row], minutes)
        return Legs(*np.where(between.pairs[row] == wanted, listed, estimate))

    def both_ways(self, origins: Places, destinations: Places) -> tuple[Legs, Legs]:
        return self.legs(origins, destinations), self.legs(destinations, origins)

    def _timed(self, km: Floats, minutes: Floats | None) -> Legs:
        return Legs(km, km / self.speed_kmh if minutes is None else minutes / 60)


def source_of(study: Study) -> DistanceSource:
    assumed = study.assumptions
    estimate = StraightLines(assumed.detour_factor, assumed.speed_kmh)
    if not study.roads:
        return estimate
    return MeasuredLegs(study.roads, len(study.branches), assumed.speed_kmh, estimate)


def center_legs(study: Study, site: Site, branches: Ints | slice = ALL) -> tuple[Legs, Legs]:
    """Out to each branch, and back from it."""
    return source_of(study).both_ways(at_site(site), at_branches(study, branches))


def branch_legs(study: Study, origins: Ints, destinations: Ints) -> Legs:
    return source_of(study).legs(at_branches(study, origins), at_branches(study, destinations))


def supply_km(study: Study, site: Site) -> list[float]:
    """From each plant."""
    source = source_of(study)
    return [float(source.legs(at_site(plant), at_site(site)).km) for plant in study.plants]
