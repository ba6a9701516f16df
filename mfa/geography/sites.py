"""Towns as sites for centers, and as names for them."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import unit_vectors
from mfa.geography.gazetteer import Town
from mfa.geography.towns import describe_position, towns
from mfa.study.units import Units

_SIZEABLE = 10_000
_POINTS_TRIED = 150
# In radii of the Earth: some 20 km.
_BOX_MARGIN = 0.003


class TownSite(NamedTuple):
    name: str
    latitude: float
    longitude: float
    population: int


@cache
def _vectors() -> Floats:
    return unit_vectors(towns()["latitude"], towns()["longitude"])


class HomeTowns:
    """The towns of the countries in which some points lie, so that no center lands abroad."""

    def __init__(self, points: Floats) -> None:
        table, vectors = towns(), _vectors()
        sample = points[:, np.linspace(0, points.shape[1] - 1, _POINTS_TRIED).astype(int)]
        nearest = [int((point @ vectors).argmax()) for point in np.unique(sample.T, axis=0)]
        rows = np.flatnonzero(table["country"].isin(set(table["country"].iloc[nearest])))
        self._columns = [table[column].iloc[rows].tolist() for column in TownSite._fields]
        self._vectors = vectors[:, rows]
        # The table has the largest first.
        self._sizeable = max(int((table["population"].iloc[rows] >= _SIZEABLE).sum()), 1)

    def near(self, point: Floats, sizeable: int, any_size: int = 0) -> list[TownSite]:
        """That many of the nearest sizeable towns, and that many of the nearest at all."""
        rows = _largest(point @ self._vectors[:, : self._sizeable], sizeable).tolist()
        rows += _largest(point @ self._vectors, any_size).tolist() if any_size else []
        return self._sites(rows)

    def largest_among(self, points: Floats, how_many: int) -> list[TownSite]:
        """Within the box around the points, or else the nearest town."""
        low, high = points.min(axis=1) - _BOX_MARGIN, points.max(axis=1) + _BOX_MARGIN
        inside = ((low <= self._vectors.T) & (high >= self._vectors.T)).all(axis=1)
        return self._sites(np.flatnonzero(inside)[:how_many].tolist()) or self.near(points[:, 0], 1)

    def _sites(self, rows: list[int]) -> list[TownSite]:
        return [TownSite(*(each[row] for each in self._columns)) for row in dict.fromkeys(rows)]


def _largest(values: Floats, how_many: int) -> Ints:
    how_many = min(how_many, values.size)
    return np.sort(np.argpartition(-values, max(how_many - 1, 0))[:how_many])


@lru_cache(maxsize=4096)
def town_at(latitude: float, longitude: float) -> Town | None:
    """The town whose very position this is."""
    table = towns()
    here = (table["latitude"].to_numpy() == latitude) & (table["longitude"].to_numpy() == longitude)
    if not here.any():
        return None
    name, people, country, state = table.iloc[here.argmax()][
        ["name", "population", "country", "state"]
    ]
    return Town(name, latitude, longitude, int(people), country, f"{country}.{state}")


def town_name(latitude: float, longitude: float) -> str:
    """`Toluca`, or `Near Toluca`."""
    distance, far, name = describe_site(latitude, longitude, Units()).partition(" km from ")
    return f"Near {name}" if far else distance


def describe_site(latitude: float, longitude: float, units: Units, *, region: bool = False) -> str:
    """`Toluca`, or `85 km from Toluca`. With `region`, a town is told from its namesakes."""
    town = town_at(latitude, longitude)
    if not town:
        return describe_position(latitude, longitude, units)
    return str(town) if region else town.name
