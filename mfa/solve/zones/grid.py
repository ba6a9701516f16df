"""A grid of sites over the branches and around them, finest where the demand is."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.sphere import coordinates, unit_vectors
from mfa.engines.watch import Watch
from mfa.solve.zones.estimates import Reach
from mfa.solve.zones.groups import groups_of
from mfa.study import Branches, Center, Plant, Study
from mfa.study.assumptions import Assumptions

# Roads make the cost rough, and their grid is not awaited after each change.
_INNER_SITES, _INNER_SITES_BY_ROAD = 5_000, 24_000
# How far the grid goes on beyond the branches, in their widths, and how its steps grow there.
_MARGIN, _MARGIN_BY_ROAD, _GROWTH = 2.5, 0.4, 1.3
_SITES_AT_ONCE = 2_000
_LEAST_SPAN, _MOST_LATITUDE = 0.2, 85.0


@dataclass(frozen=True, eq=False)
class SiteGrid:
    """Sites go row by row from the south. Longitudes rise, past 180° if need be."""

    latitudes: Floats
    longitudes: Floats

    @cached_property
    def sites(self) -> Floats:
        rows, columns = np.meshgrid(self.latitudes, self.longitudes, indexing="ij")
        return unit_vectors(rows.ravel(), columns.ravel())

    def off_line(self, values: Floats) -> Floats:
        """How far each value is from the line between its neighbours, at most."""
        table = values.reshape(self.latitudes.size, -1)
        worst = np.zeros(table.shape)
        for axis, rows, out in (
            (self.latitudes, table, worst),
            (self.longitudes, table.T, worst.T),
        ):
            share = ((axis[1:-1] - axis[:-2]) / (axis[2:] - axis[:-2]))[:, None]
            between = rows[:-2] * (1 - share) + rows[2:] * share
            out[1:-1] = np.maximum(out[1:-1], np.abs(rows[1:-1] - between))
        return worst.ravel()


@lru_cache(maxsize=4)
def grid_over(branches: Branches, by_road: bool) -> SiteGrid:
    middle = coordinates(branches.vectors.mean(axis=1))[1]
    north, east = branches.latitude, (branches.longitude - middle + 180) % 360 - 180 + middle
    weights = np.sqrt(branches.annual_demand) + branches.annual_demand / np.sqrt(
        branches.annual_demand.mean()
    )
    narrowing = max(float(np.cos(np.radians(north.mean()))), 0.1)
    widest = max(float(np.ptp(north)), float(np.ptp(east)) * narrowing, _LEAST_SPAN)
    height, width = (
        max(float(span), widest / 3) for span in (np.ptp(north), np.ptp(east) * narrowing)
    )
    step = np.sqrt(height * width / (_INNER_SITES_BY_ROAD if by_road else _INNER_SITES))
    margin = widest * (_MARGIN_BY_ROAD if by_road else _MARGIN)
    latitudes = _axis(north, weights, height, step, margin)
    longitudes = _axis(east, weights, width / narrowing, step / narrowing, margin / narrowing)
    return SiteGrid(
        np.unique(latitudes.clip(-_MOST_LATITUDE, _MOST_LATITUDE).round(5)),
        np.unique(longitudes.clip(middle - 180, middle + 180).round(5)),
    )


def _axis(values: Floats, weights: Floats, span: float, step: float, margin: float) -> Floats:
    low = (values.min() + values.max()) / 2 - 0.53 * span
    mass, edges = np.histogram(values, 200, (low, low + 1.06 * span), weights=weights)
    mass = np.convolve(mass, np.hanning(9), "same")
    crowding = np.append(0, np.cumsum(0.6 + 0.4 * mass / mass.mean()))
    inner = np.interp(np.linspace(0, crowding[-1], round(1.06 * span / step) + 1), crowding, edges)
    beyond = np.cumsum(step * _GROWTH ** np.arange(1, 40))
    beyond = beyond[: np.searchsorted(beyond, margin) + 1]
    return np.concatenate([inner[0] - beyond[::-1], inner, inner[-1] + beyond])


class _RoadsToGrid:
    """From the branches and plants, since a route is the same either way and they are fewer."""

    def __init__(self, branches: Branches) -> None:
        from mfa.geography.roads.search import Destinations  # SciPy is slow to load.

        self._sites = Destinations(grid_over(branches, True).sites)
        # In half precision, which is good to 0.05%.
        self._km: dict[bytes, Floats] = {}

    def measure(self, origins: list[Floats], watch: Watch) -> bool:
        """False if it was stopped. The next call goes on from there."""
        for origin in origins:
            if watch.expired:
                return False
            if origin.tobytes() not in self._km:
                self._km[origin.tobytes()] = self._sites.drives(origin).km.astype(np.float16)
        return True

    def km(self, origins: list[Floats], sites: slice) -> Floats:
        return np.array([self._km[origin.tobytes()][sites] for origin in origins], float)


@lru_cache(maxsize=2)
def _roads_to_grid(branches: Branches) -> _RoadsToGrid:
    return _RoadsToGrid(branches)


def _origins(branches: Branches, plants: tuple[Plant, ...]) -> list[Floats]:
    return [*branches.vectors[:, groups_of(branches).members].T, *(p.vector for p in plants)]


@lru_cache(maxsize=2)
def _reach(branches: Branches, assumed: Assumptions, plants: tuple[Plant, ...]) -> list[Reach]:
    study = Study(branches, [Center("Any", 0, 0, today=True)], assumed, plants=plants)
    sites, origins = grid_over(branches, assumed.by_road).sites, _origins(branches, plants)
    parts = (
        slice(first, first + _SITES_AT_ONCE) for first in range(0, sites.shape[1], _SITES_AT_ONCE)
    )
    roads = _roads_to_grid(branches) if assumed.by_road else None
    return [
        Reach.of(study, sites[:, part], roads.km(origins, part) if roads else None)
        for part in parts
    ]


def grid_reach(study: Study, watch: Watch) -> list[Reach] | None:
    """The same wherever the centers are, so a drag finds it ready. None if it was stopped."""
    branches, plants = study.branches, study.plants
    if study.assumptions.by_road and not _roads_to_grid(branches).measure(
        _origins(branches, plants), watch
    ):
        return None
    return _reach(branches, study.assumptions, plants)
