"""The world's main roads and ferries as a graph, and where a place joins it."""

from __future__ import annotations

import csv
import threading
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.basics.resources import DATA_FOLDER
from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.geography import water
from mfa.geography.roads import lengths

STEPS_A_DEGREE = 1_000
ENTRANCES = 8
_FOLDER = DATA_FOLDER / "roads"
# A place that is farther than this over water from every road is on an island without one.
_OFFSHORE_KM = 5.0
_LOADING = threading.Lock()


class Entrances(NamedTuple):
    """For each place, a row of nodes near it. One that it cannot use has an infinite weight."""

    nodes: Ints
    weights: Floats
    slope: Floats
    landmass: Ints
    offshore: Flags


@dataclass(frozen=True, eq=False)
class RoadNetwork:
    """Edges run both ways. A landmass is all that roads and ferries join."""

    vectors: Floats
    slopes: Floats
    edges: NDArray[np.int32]
    weights: Floats
    landmass: Ints
    landmass_sizes: Ints
    tree: KDTree

    def entrances(self, places: Floats) -> Entrances:
        nodes, weights, wet_km = _nearest(self.tree, self.slopes, places)
        sizes = np.where(np.isfinite(weights), self.landmass_sizes[self.landmass[nodes]], 0)
        landmass = self.landmass[nodes[np.arange(len(nodes)), sizes.argmax(axis=1)]]
        weights[self.landmass[nodes] != landmass[:, None]] = np.inf
        return Entrances(nodes, weights, self.slopes[nodes[:, 0]], landmass, wet_km > _OFFSHORE_KM)


def _nearest(tree: KDTree, slopes: Floats, places: Floats) -> tuple[Ints, Floats, Floats]:
    """The nodes on each place's own shore, their weights, and the water that it must cross."""
    nodes = tree.query(places.T, ENTRANCES)[1]
    starts, ends = np.repeat(places, ENTRANCES, axis=1), tree.data[nodes.ravel()].T
    wet_km = water.km_over_water(starts, ends).reshape(nodes.shape)
    least = wet_km.min(axis=1)
    weights = lengths.ACCESS.weight(great_circle_km(starts, ends), slopes[nodes.ravel()])
    same_shore = wet_km <= least[:, None] + water.BRIDGED_KM
    return nodes, np.where(same_shore, weights.reshape(nodes.shape), np.inf), least


def _roads() -> tuple[Floats, Floats, Ints, Floats]:
    """The nodes with their slopes, and the edges with their weights."""
    with np.load(_FOLDER / "network.npz") as saved:
        steps = np.cumsum([saved["latitude_steps"], saved["longitude_steps"]], axis=1)
        low = np.repeat(np.arange(steps.shape[1], dtype=np.int32), saved["edge_counts"])
        high, slopes = low + saved["edge_reaches"], saved["slopes"].astype(float)
        is_main = saved["is_main"]
    vectors = unit_vectors(*steps / STEPS_A_DEGREE)
    km = great_circle_km(vectors[:, low], vectors[:, high])
    slope = (slopes[low] + slopes[high]) / 2
    weights = lengths.MINOR_ROAD.weight(km, slope)
    weights[is_main] = lengths.MAIN_ROAD.weight(km[is_main], slope[is_main])
    return vectors, slopes, np.array([low, high]), weights


def crossings() -> tuple[Floats, Floats, Flags]:
    """Where each ferry, long bridge or tunnel starts and ends, and which are ferries."""
    with (_FOLDER / "crossings.csv").open(encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream))
    starts, ends = (
        unit_vectors(*([row[f"{end}_{x}"] for row in rows] for x in ("latitude", "longitude")))
        for end in ("from", "to")
    )
    return starts, ends, np.array([row["kind"] == "ferry" for row in rows])


def _tree(vectors: Floats) -> KDTree:
    return KDTree(vectors.T, balanced_tree=False, compact_nodes=False, leafsize=32)


@cache
def _loaded() -> RoadNetwork:
    vectors, slopes, roads, road_weights = _roads()
    leaving, landing, is_ferry = crossings()
    ports, numbers = np.unique(np.hstack([leaving, landing]), axis=1, return_inverse=True)
    nodes, weights, wet_km = _nearest(_tree(vectors), slopes, ports)
    port, entrance = np.nonzero(np.isfinite(weights) & (wet_km <= _OFFSHORE_KM)[:, None])
    first_port = vectors.shape[1]
    quays = np.array([first_port + port, nodes[port, entrance]])
    edges = np.hstack([roads, quays, first_port + numbers.reshape(2, -1)], dtype=np.int32)
    across = lengths.weight_of_crossings(great_circle_km(leaving, landing), is_ferry)
    weights = np.concatenate([road_weights, weights[port, entrance], across])
    tree = _tree(np.hstack([vectors, ports]))
    graph = coo_array((weights, tuple(edges)), shape=(tree.n, tree.n))
    landmass = connected_components(graph, directed=False)[1]
    slopes = np.append(slopes, slopes[nodes[:, 0]])
    return RoadNetwork(tree.data.T, slopes, edges, weights, landmass, np.bincount(landmass), tree)


def road_network() -> RoadNetwork:
    with _LOADING:
        return _loaded()
