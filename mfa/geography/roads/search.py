"""Routes from any place to a fixed list of places."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.geography import water
from mfa.geography.roads import lengths
from mfa.geography.roads.network import Entrances, road_network
from mfa.geography.roads.region import RoadRegion, region_around, rounded_middle

_ALL = slice(None)


class Drives(NamedTuple):
    """The same either way. Where there is no route, `km` is an estimate."""

    km: Floats
    by_ferry: Flags
    no_route: Flags


class _Search(NamedTuple):
    region: RoadRegion
    before: Ints
    # For each destination, the weight of the route through each of its entrances.
    weights: Floats


class Destinations:
    """A route depends on its two ends alone, whatever else is in the list."""

    def __init__(self, places: Floats) -> None:
        self._network = road_network()
        self._places = places
        self._entrances = self._network.entrances(places)
        # By landmass: the middle of the places on it, and the radius that searches have needed.
        self._circles: dict[int, tuple[tuple[float, float], float]] = {}

    def drives(self, origin: Floats, wanted: Ints | slice = _ALL) -> Drives:
        rows = np.arange(self._places.shape[1])[wanted]
        start = self._network.entrances(origin[:, None])
        straight = great_circle_km(origin, self._places[:, rows])
        km, by_ferry = lengths.NO_ROUTE_DETOUR * straight, np.zeros(rows.size, dtype=bool)
        joined = self._entrances.landmass[rows] == start.landmass
        if joined.any():
            weights = self._search(origin, start, rows[joined]).weights.min(axis=1)
            by_ferry[joined] = lengths.ferries_of(weights) > 0
            slope = (start.slope + self._entrances.slope[rows[joined]]) / 2
            ends = self._places[:, rows[joined]]
            km[joined] = _trusted(lengths.km_of(weights), origin, ends, slope)
        no_route = ~joined | self._entrances.offshore[rows] | start.offshore
        return Drives(km.round(3), by_ferry, no_route & (straight > water.BRIDGED_KM))

    def path(self, origin: Floats, row: int) -> Floats:
        """The points of the route, both ends included. Those alone, if there is no route."""
        start, nodes = self._network.entrances(origin[:, None]), []
        if self._entrances.landmass[row] == start.landmass[0]:
            region, before, weights = self._search(origin, start, np.array([row]))
            node = region.numbers(self._entrances.nodes[row])[weights[0].argmin()]
            while node != region.start:
                nodes.append(region.nodes[node])
                node = before[node]
        return np.column_stack(
            [origin, self._network.vectors[:, nodes[::-1]], self._places[:, row]]
        )

    def _search(self, origin: Floats, start: Entrances, rows: Ints) -> _Search:
        """Widens the region until no route that leaves it could be better."""
        landmass, ends = int(start.landmass[0]), self._places[:, rows]
        middle, radius_km = self._circle(landmass)
        radius_km = max(radius_km, float(great_circle_km(unit_vectors(*middle), origin)) + 100)
        limit = lengths.weight_of_effort(3 * float(great_circle_km(origin, ends).max()) + 200)
        halfway = ends + origin[:, None]
        halfway /= np.linalg.norm(halfway, axis=0) + 1e-300
        while True:
            region = region_around(landmass, middle, radius_km)
            found, before = region.search(start.nodes[0], start.weights[0], limit)
            weights = found[region.numbers(self._entrances.nodes[rows])]
            weights += self._entrances.weights[rows]
            least = weights.min(axis=1)
            if least.max() > limit:
                limit = np.inf
                continue
            # No point of a route is farther from halfway than half of the route's length.
            longest_km = lengths.effort_of(least) / lengths.MAIN_ROAD.effort
            needed_km = float((region.km_from_middle(halfway) + longest_km / 2).max())
            if needed_km <= region.radius_km:
                return _Search(region, before, weights)
            radius_km = min(needed_km, 2 * region.radius_km)
            self._circles[landmass] = middle, radius_km

    def _circle(self, landmass: int) -> tuple[tuple[float, float], float]:
        if landmass not in self._circles:
            places = self._places[:, self._entrances.landmass == landmass]
            middle = rounded_middle(places)
            radius_km = 1.3 * float(great_circle_km(unit_vectors(*middle), places).max()) + 100
            self._circles[landmass] = middle, radius_km
        return self._circles[landmass]


def _trusted(routed_km: Floats, origin: Floats, ends: Floats, slope: Floats) -> Floats:
    """Even a short trip must go round a bay."""
    straight = great_circle_km(origin, ends)
    km = lengths.blended(routed_km, straight, slope)
    cut = np.flatnonzero(km < 0.9 * routed_km)
    starts = np.broadcast_to(origin[:, None], (3, cut.size))
    across = cut[water.km_over_water(starts, ends[:, cut]) > 2 * water.BRIDGED_KM]
    km[across] = routed_km[across]
    return np.maximum(km, straight)
