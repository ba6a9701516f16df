"""A result of the search, in the light form that its steps hand to each other."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.routing.instance import Instance
from mfa.engines.routing.network import Network
from mfa.engines.routing.schedule import Schedule, ScheduledTour


class Route(NamedTuple):
    center: int
    period: int
    stops: Sequence[int]


@dataclass(frozen=True, eq=False)
class RoutedPlan:
    """Open centers and the routes of the remainders. With a `penalty`, it breaks a limit."""

    centers: tuple[int, ...]
    routes: list[Route]
    cost: float
    penalty: float = 0.0

    @property
    def rank(self) -> tuple[bool, float]:
        """Lower is better, and any plan within the limits beats any other."""
        return self.penalty > 0, self.cost + self.penalty

    @classmethod
    def priced(
        cls, network: Network, centers: Iterable[int], routes: list[Route], penalty: float = 0.0
    ) -> RoutedPlan:
        """Price these routes. Idle centers close, where the rules allow and closing pays."""
        home = {stop: route.center for route in routes for stop in route.stops}
        if network.open_count is None:
            open_anyway = np.flatnonzero(network.must_open | (network.opening < 0)).tolist()
            centers = {*home.values(), *open_anyway}
        kept = sorted(centers)
        parts = [network.opening[center] for center in kept]
        if network.pooling_rate:
            volumes = network.volume[list(home)]
            shipped = np.bincount(list(home.values()), volumes, len(network.opening))
            parts.extend(network.pooling(kept, shipped[kept].astype(float)))
        parts += [network.serving[center, branch] for branch, center in home.items()]
        for center, _, stops in routes:
            place = network.branches + center
            parts.extend(map(network.cost.item, pairwise([place, *stops, place])))
        return cls(tuple(kept), routes, math.fsum(parts), penalty)


def direct_trips(network: Network, centers: Sequence[int], assignment: Ints) -> RoutedPlan:
    """Every visit on its own, on the patterns that keep each center's busiest period low."""
    trips = network.full_loads + 1
    busy = np.zeros_like(network.fleet)
    routes = []
    choices = [len(choice) for choice in network.patterns]
    for branch in np.lexsort((-network.visits, -trips, np.greater(choices, 1))).tolist():
        center, calendar = int(assignment[branch]), network.calendars[branch]
        peaks = (calendar * busy[center, :, None]).max(axis=0)
        chosen = np.lexsort((busy[center] @ calendar, peaks))[0]
        busy[center] += trips[branch] * calendar[:, chosen]
        routes += [Route(center, period, (branch,)) for period in network.patterns[branch][chosen]]
    return RoutedPlan.priced(
        network, centers, routes, np.inf if (busy > network.fleet).any() else 0.0
    )


def tours_run(network: Network, routes: Iterable[Route]) -> Floats:
    """By center and period, full loads included."""
    tours = np.zeros_like(network.fleet)
    for center, period, stops in routes:
        tours[center, period] += 1 + sum(map(network.full_loads.item, stops))
    return tours


def write_schedule(instance: Instance, network: Network, plan: RoutedPlan) -> Schedule:
    capacity, full_loads = instance.vehicle_capacity, network.full_loads.tolist()
    remainder = (instance.loads - capacity * network.full_loads).tolist()
    assignment = [0] * network.branches
    tours = []
    for center, period, stops in plan.routes:
        tours.append(
            ScheduledTour(period, center, tuple(stops), tuple(remainder[stop] for stop in stops))
        )
        for stop in stops:
            assignment[stop] = center
            if full_loads[stop]:
                tours += [ScheduledTour(period, center, (stop,), (capacity,))] * full_loads[stop]
    tours.sort(key=lambda tour: (tour.period, tour.center, tour.stops))
    return Schedule(plan.centers, tuple(assignment), tuple(tours), plan.cost)
