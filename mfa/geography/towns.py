"""The table of towns, and which of them lie near a point."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np
import pandas as pd

from mfa.basics.arrays import Floats
from mfa.basics.resources import DATA_FOLDER
from mfa.basics.sphere import EARTH_RADIUS_KM, great_circle_km, unit_vectors
from mfa.study.units import Units

GEOGRAPHY_FOLDER = DATA_FOLDER / "geography"
_LANDMARK_POPULATION = 10_000
_NEAR_KM = 25


@cache
def towns() -> pd.DataFrame:
    """Largest first."""
    table = pd.read_parquet(GEOGRAPHY_FOLDER / "towns.parquet")
    table[["latitude", "longitude"]] = table[["latitude", "longitude"]].astype(float).round(4)
    return table.sort_values("population", ascending=False, kind="stable", ignore_index=True)


@cache
def _landmarks() -> tuple[pd.DataFrame, Floats]:
    known = towns().query(f"population >= {_LANDMARK_POPULATION}")
    return known, unit_vectors(known["latitude"], known["longitude"])


@lru_cache(maxsize=4096)
def describe_position(latitude: float, longitude: float, units: Units) -> str:
    """`Toluca`, or `85 km from Toluca`. A city wins over a suburb that is only a little nearer."""
    known, vectors = _landmarks()
    here = unit_vectors(latitude, longitude)
    closest = np.sort(np.argpartition(-(here @ vectors), 60)[:60])
    km = great_circle_km(here, vectors[:, closest])
    largest = int(np.argmax(km <= km.min() + 10))
    name = str(known["name"].iloc[closest[largest]])
    return name if km[largest] <= _NEAR_KM else f"{units.distance(km[largest])} from {name}"


def nearest_towns(site: Floats, how_many: int) -> list[tuple[float, float]]:
    """The positions of the nearest towns of some size, nearest first."""
    known, vectors = _landmarks()
    nearest = known.iloc[np.argsort(-(site @ vectors), kind="stable")[:how_many]]
    return list(zip(nearest["latitude"].tolist(), nearest["longitude"].tolist(), strict=True))


def towns_to_label(points: Floats, limit: int = 4_000) -> pd.DataFrame:
    """The largest towns around the points, and the world's largest; largest first."""
    table = towns()
    middle = points.mean(axis=1)
    middle /= np.linalg.norm(middle) or 1.0
    reach_km = 1.6 * np.quantile(great_circle_km(middle, points), 0.99) + 60
    nearby = middle @ unit_vectors(table["latitude"], table["longitude"]) >= np.cos(
        min(reach_km / EARTH_RADIUS_KM, np.pi)
    )
    return table.iloc[np.union1d(np.flatnonzero(nearby)[:limit], np.arange(600))]


def main_country(points: Floats) -> str:
    """The country in which most of the points lie, judged by the towns nearest to a sample."""
    known, vectors = _landmarks()
    sample = points[:, :: max(1, points.shape[1] // 50)]
    return str(known["country"].iloc[(sample.T @ vectors).argmax(axis=1)].mode().iloc[0])
