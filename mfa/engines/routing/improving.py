"""Routing by PyVRP: the tours of one center in one period, restated in whole numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
import pyvrp
from pyvrp import search

from mfa.basics.arrays import Ints
from mfa.engines.routing.network import SLACK, Network
from mfa.engines.routing.penalties import Penalties
from mfa.engines.routing.working_plan import WorkingPlan
from mfa.engines.watch import Watch

# Loads and times round up. At this scale an exact fit of 500 stops still fits within the slack.
_WHOLE = 10**12
_LIMIT = _WHOLE + int(_WHOLE * SLACK)
# An average round trip, and the cap on any arc.
_TRIP = 10**7
_DEAREST = 10**13
_NEIGHBOURS = 12
_BATCH_STOPS = 400
# PyVRP charges a breach by its size alone, so it needs higher prices to weigh one as we do.
_CAUTION = 3
_ORIGIN = pyvrp.Location(0, 0)
_DEPOT = pyvrp.Depot(0)
_OPERATORS = (
    search.Relocate1,
    search.Relocate2,
    search.Swap11,
    search.Swap21,
    search.Swap22,
    search.SwapTails,
)


class TourImprover:
    def __init__(self, network: Network, penalties: Penalties, seed: int) -> None:
        self._network, self._penalties = network, penalties
        self._scale = _TRIP / penalties.trip_cost
        self._loads = np.ceil(network.remainder * _WHOLE).astype(np.int64).tolist()
        self._random = pyvrp.RandomNumberGenerator(seed=seed)

    def reroute(self, working: WorkingPlan, watch: Watch) -> None:
        """Hand the changed tours of each shift to PyVRP, and keep what it makes of them."""
        tours = working.tours
        for shift, batch in _batches(working):
            if watch.expired:
                break
            place, routes = working.place_of(shift), list(batch.values())
            better = self._improve(
                place, routes, len(routes) + int(working.spare_tours()[shift] > 0)
            )
            if better is not None:
                for tour, stops in batch.items():
                    if stops not in better:
                        tours.drop(tour)
                for stops in better:
                    if stops not in routes:
                        tours.add(shift, place, stops)
        working.changed.clear()

    def _improve(
        self, place: int, routes: Sequence[Sequence[int]], vehicles: int
    ) -> list[list[int]] | None:
        stops = [stop for route in routes for stop in route]
        if len(stops) < 2:
            return None
        data, cost = self._problem(place, stops, vehicles)
        clients = iter(range(len(stops)))
        start = pyvrp.Solution(data, [[next(clients) for _ in route] for route in routes])
        local_search = search.LocalSearch(data, self._random, _neighbours(cost[1:, 1:]))
        for operator in _OPERATORS:
            local_search.add_operator(operator(data))
        unit = _CAUTION * self._scale / _WHOLE
        prices = pyvrp.CostEvaluator(
            [self._penalties.load * unit], self._penalties.duration * unit, 0
        )
        found = local_search(start, prices, exhaustive=True)
        if not local_search.statistics.num_improving:
            return None
        return [[stops[visit.idx] for visit in route.schedule()[1:-1]] for route in found.routes()]

    def _problem(
        self, place: int, stops: list[int], vehicles: int
    ) -> tuple[pyvrp.ProblemData, Ints]:
        places = np.array([place, *stops])
        pairs = places[:, None], places
        cost = np.minimum(self._network.cost[pairs] * self._scale, _DEAREST).astype(np.int64)
        if self._network.time is None:
            time = np.zeros_like(cost)
        else:
            time = np.ceil(np.minimum(self._network.time[pairs], 2.0) * _WHOLE).astype(np.int64)
            np.fill_diagonal(time, 0)
        clients = [_client(at, self._loads[stop]) for at, stop in enumerate(stops, 1)]
        fleet = _fleet(vehicles, self._network.time is not None)
        data = pyvrp.ProblemData(
            [_ORIGIN] * len(places), clients, [_DEPOT], [fleet], [cost], [time]
        )
        return data, cost


def _batches(working: WorkingPlan) -> list[tuple[int, dict[int, list[int]]]]:
    """The changed tours' stops by shift, in lots of a bounded size: a call cannot be cut short."""
    batches: dict[tuple[int, int], dict[int, list[int]]] = defaultdict(dict)
    taken: dict[int, int] = defaultdict(int)
    for tour in filter(working.tours.exists, sorted(working.changed)):
        shift, stops = working.tours.shift.item(tour), working.tours.stops(tour)
        batches[shift, taken[shift] // _BATCH_STOPS][tour] = stops
        taken[shift] += len(stops)
    return [(shift, batch) for (shift, _), batch in batches.items()]


@cache
def _fleet(vehicles: int, timed: bool) -> pyvrp.VehicleType:
    fleet = pyvrp.VehicleType(vehicles, [_LIMIT])
    return fleet.replace(shift_duration=_LIMIT) if timed else fleet


@lru_cache(maxsize=20_000)
def _client(location: int, load: int) -> pyvrp.Client:
    return pyvrp.Client(location, [load])


@cache
def _activity(index: int) -> pyvrp.Activity:
    return pyvrp.Activity(pyvrp.ActivityType.CLIENT, index)


def _neighbours(cost: Ints) -> dict[pyvrp.Activity, list[pyvrp.Activity]]:
    """Each stop's nearest. PyVRP's own function would make a new object for every pair."""
    apart = cost + cost.T
    np.fill_diagonal(apart, -1)
    nearest = apart.argsort(axis=1)[:, 1 : _NEIGHBOURS + 1].tolist()
    clients = list(map(_activity, range(len(cost))))
    return {client: [clients[i] for i in row] for client, row in zip(clients, nearest, strict=True)}
