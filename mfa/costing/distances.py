"""The distance source: how far and how long every leg is. Nothing else measures one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import great_circle_km
from mfa.costing.survey import Survey
from mfa.geography.router_setting import router_address
from mfa.study import Branches, Plant, RoadDistances, Site, Study
from mfa.study.kept_legs import SiteLegs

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


def _timed(km: Floats, minutes: Floats | None, speed_kmh: float) -> Legs:
    return Legs(km, km / speed_kmh if minutes is None else minutes / 60)


@lru_cache(maxsize=3)
def _survey_of(branches: Branches, plants: tuple[Plant, ...], router: str | None) -> Survey:
    sources = np.reshape([(plant.latitude, plant.longitude) for plant in plants], (-1, 2))
    places = np.vstack([np.column_stack([branches.latitude, branches.longitude]), sources])
    if router is None:
        return Survey(places)
    from mfa.costing.router_survey import RouterSurvey  # Seldom needed.

    return RouterSurvey(places, router)


@dataclass(frozen=True)
class RoadLegs:
    """By road: as the study has kept them, and otherwise as the survey measures them now.

    One end of a leg is a site and the other a branch or a plant; or both are branches.
    """

    study: Study

    def legs(self, origins: Places, destinations: Places) -> Legs:
        if origins.branches is not None and destinations.branches is not None:
            numbers = np.arange(len(self.study.branches))
            pairs = numbers[origins.branches] * numbers.size + numbers[destinations.branches]
            return _timed(*self.between(pairs), self.study.assumptions.speed_kmh)
        outward = destinations.branches is not None
        center, other = (origins, destinations) if outward else (destinations, origins)
        assert center.site
        legs, way = self.of_site(center.site), 0 if outward else -1
        columns = self._columns(other)
        minutes = None if legs.minutes is None else legs.minutes[way, columns]
        return _timed(legs.km[way, columns].copy(), minutes, self.study.assumptions.speed_kmh)

    def both_ways(self, origins: Places, destinations: Places) -> tuple[Legs, Legs]:
        return self.legs(origins, destinations), self.legs(destinations, origins)

    def of_site(self, site: Site) -> SiteLegs:
        kept = self.study.kept_legs
        return (kept and kept.of_site(site)) or self.survey.of_sites([site])[0]

    def measure_ahead(self, sites: Sequence[Site]) -> None:
        kept = self.study.kept_legs
        self.survey.of_sites([site for site in sites if not (kept and kept.of_site(site))])

    def between(self, pairs: Ints) -> tuple[Floats, Floats | None]:
        """Km and minutes for each origin × number of branches + destination."""
        kept = self.study.kept_legs and self.study.kept_legs.between
        origins, destinations = np.divmod(pairs, len(self.study.branches))
        if not kept:
            return self.survey.between(origins, destinations)
        rows, listed = kept.find(pairs)
        km, minutes = kept.km[rows], None if kept.minutes is None else kept.minutes[rows]
        if listed.all():
            return km, minutes
        fresh_km, fresh_minutes = self.survey.between(origins, destinations)
        km = np.where(listed, km, fresh_km)
        if minutes is None and fresh_minutes is None:
            return km, None
        at_speed = 60 * km / self.study.assumptions.speed_kmh
        old, new = (at_speed if each is None else each for each in (minutes, fresh_minutes))
        return km, np.where(listed, old, new)

    @property
    def survey(self) -> Survey:
        return _survey_of(self.study.branches, self.study.plants, router_address())

    def _columns(self, places: Places) -> Ints | int:
        count = len(self.study.branches)
        if places.branches is None:
            return count + self.study.plants.index(places.site)
        return np.arange(count)[places.branches]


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
                return _timed(roads.km[way, served.branches], minutes, self.speed_kmh)
        estimate, between = self.otherwise.legs(origins, destinations), self.table.between
        if not between or origins.branches is None or destinations.branches is None:
            return estimate
        numbers = np.arange(self.branch_count)
        wanted = numbers[origins.branches] * self.branch_count + numbers[destinations.branches]
        row, is_listed = between.find(wanted)
        minutes = None if between.minutes is None else between.minutes[row]
        listed = _timed(between.km[row], minutes, self.speed_kmh)
        return Legs(*np.where(is_listed, listed, estimate))

    def both_ways(self, origins: Places, destinations: Places) -> tuple[Legs, Legs]:
        return self.legs(origins, destinations), self.legs(destinations, origins)


def source_of(study: Study) -> DistanceSource:
    assumed = study.assumptions
    straight = StraightLines(assumed.detour_factor, assumed.speed_kmh)
    estimate = RoadLegs(study) if assumed.by_road else straight
    if not study.roads:
        return estimate
    return MeasuredLegs(study.roads, len(study.branches), assumed.speed_kmh, estimate)


def measure_ahead(study: Study, sites: Sequence[Site]) -> None:
    """Before pricing them one by one, since a router answers for many sites in one request."""
    if study.assumptions.by_road:
        table = study.roads
        RoadLegs(study).measure_ahead([s for s in sites if not (table and table.from_center(s))])


def center_legs(study: Study, site: Site, branches: Ints | slice = ALL) -> tuple[Legs, Legs]:
    """Out to each branch, and back from it."""
    return source_of(study).both_ways(at_site(site), at_branches(study, branches))


def branch_legs(study: Study, origins: Ints, destinations: Ints) -> Legs:
    return source_of(study).legs(at_branches(study, origins), at_branches(study, destinations))


def supply_km(study: Study, site: Site) -> list[float]:
    """From each plant."""
    source = source_of(study)
    return [float(source.legs(at_site(plant), at_site(site)).km) for plant in study.plants]
