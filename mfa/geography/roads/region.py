"""The part of the network within a circle. A search takes time by the size of its graph."""

from __future__ import annotations

import threading
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import dijkstra

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import EARTH_RADIUS_KM, coordinates, great_circle_km, unit_vectors
from mfa.geography.roads.network import ENTRANCES, road_network

_SMALLEST_KM = 200.0
_GROWTH = 1.15


class RoadRegion:
    """After the network's nodes come one that nothing reaches, and one for a search's start."""

    def __init__(self, landmass: int, middle: Floats, radius_km: float) -> None:
        network = road_network()
        own = network.landmass == landmass
        inside = own & (middle @ network.vectors >= np.cos(min(radius_km / EARTH_RADIUS_KM, np.pi)))
        self.landmass, self.middle = landmass, middle
        self.radius_km = np.inf if (inside == own).all() else radius_km
        self.nodes = np.flatnonzero(inside)
        self.start = self.nodes.size + 1
        self._numbers = np.where(inside, np.cumsum(inside) - 1, self.nodes.size).astype(np.int32)
        kept = inside[network.edges[0]] & inside[network.edges[1]]
        edges, weights = self._numbers[network.edges[:, kept]], network.weights[kept]
        shape = (self.start + 1,) * 2
        roads = coo_array(
            (np.tile(weights, 2), tuple(np.hstack([edges, edges[::-1]]))), shape
        ).tocsr()
        roads.indptr[-1] += ENTRANCES
        padded = (np.pad(each, (0, ENTRANCES)) for each in (roads.data, roads.indices))
        self._graph = csr_array((*padded, roads.indptr), shape)
        self._searching = threading.Lock()

    def numbers(self, nodes: Ints) -> NDArray[np.int32]:
        return self._numbers[nodes]

    def search(self, nodes: Ints, weights: Floats, limit: float = np.inf) -> tuple[Floats, Ints]:
        """From a place with these entrances: the weight of each node, and the node before it."""
        numbers = self.numbers(nodes)
        usable = np.isfinite(weights) & (numbers < self.nodes.size)
        with self._searching:
            self._graph.indices[-ENTRANCES:] = np.where(usable, numbers, self.start)
            self._graph.data[-ENTRANCES:] = weights
            found, before = dijkstra(
                self._graph, indices=self.start, limit=limit, return_predecessors=True
            )
        return found, before

    def km_from_middle(self, points: Floats) -> Floats:
        return great_circle_km(self.middle, points)


def rounded_middle(points: Floats) -> tuple[float, float]:
    """To a degree, so that similar lists share their regions."""
    latitude, longitude = coordinates(points.min(axis=1) + points.max(axis=1))
    return round(latitude), round(longitude)


def region_around(landmass: int, middle: tuple[float, float], radius_km: float) -> RoadRegion:
    size = np.ceil(np.log(max(radius_km / _SMALLEST_KM, 1)) / np.log(_GROWTH))
    return _region(landmass, middle, int(size))


@lru_cache(maxsize=4)
def _region(landmass: int, middle: tuple[float, float], size: int) -> RoadRegion:
    return RoadRegion(landmass, unit_vectors(*middle), _SMALLEST_KM * _GROWTH**size)
