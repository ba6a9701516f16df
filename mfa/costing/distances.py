"""How far and how long each leg is: by road where a table has it, and otherwise estimated."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import great_circle_km
from mfa.study import Site, Study

ALL = slice(None)


class Legs(NamedTuple):
    km: Floats
    hours: Floats


def center_legs(study: Study, site: Site, branches: Ints | slice = ALL) -> tuple[Legs, Legs]:
    """Out to each branch, and back from it."""
    assumed = study.assumptions
    roads = study.roads.from_center(site) if study.roads else None
    if not roads:
        km = assumed.detour_factor * great_circle_km(
            site.vector, study.branches.vectors[:, branches]
        )
        either_way = Legs(km, km / assumed.speed_kmh)
        return either_way, either_way
    km = roads.km[:, branches]
    hours = km / assumed.speed_kmh if roads.minutes is None else roads.minutes[:, branches] / 60
    return Legs(km[0], hours[0]), Legs(km[1], hours[1])


def branch_legs(study: Study, origins: Ints, destinations: Ints) -> Legs:
    """The two arrays of branch indices broadcast against each other."""
    assumed, vectors = study.assumptions, study.branches.vectors
    km = assumed.detour_factor * great_circle_km(vectors[:, origins], vectors[:, destinations])
    roads = study.roads.between if study.roads else None
    if not roads:
        return Legs(km, km / assumed.speed_kmh)
    wanted = origins * len(study.branches) + destinations
    row = np.minimum(np.searchsorted(roads.pairs, wanted), roads.pairs.size - 1)
    measured = roads.pairs[row] == wanted
    km = np.where(measured, roads.km[row], km)
    hours = km / assumed.speed_kmh
    return Legs(
        km, hours if roads.minutes is None else np.where(measured, roads.minutes[row] / 60, hours)
    )
