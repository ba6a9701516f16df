"""An instance restated for the search: loads in vehicles, times in longest tours."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.basics.errors import InputError
from mfa.engines.routing.instance import MAX_TOURS, Instance
from mfa.engines.routing.patterns import Pattern

# Loads of 0.1 and 0.2 must fit a vehicle of 0.3.
SLACK = 5e-10
LIMIT = 1 + SLACK


@dataclass(frozen=True, eq=False)
class Network:
    """The arrays that the search reads.

    Branch j is place j in `cost` and `time`; the centers follow the branches.
    An arc out of a center includes the tour's fixed cost, and an arc into a branch its service
    time. Only a visit's `remainder` is routed: the cost of its `full_loads`, like that of its
    stops, depends on the center alone and is part of `serving[center, branch]`.
    `volume` is a branch's load over the cycle, and `fleet` is by center and period.

    A center pays `pooling_rate` times the square root of the volume that it ships. In a region of
    a larger network, that includes its `volume_elsewhere`.
    """

    periods: int
    cost: Floats
    time: Floats | None
    patterns: tuple[tuple[Pattern, ...], ...]
    visits: Ints
    full_loads: Ints
    remainder: Floats
    volume: Floats
    round_trip: Floats
    serving: Floats
    opening: Floats
    must_open: Flags
    open_count: int | None
    room: Floats
    fleet: Floats
    pooling_rate: float
    volume_elsewhere: Floats

    @property
    def branches(self) -> int:
        return len(self.visits)

    @cached_property
    def calendars(self) -> list[Floats]:
        """For each branch a table [period, k], with 1 where its k-th pattern holds the period."""
        tables = {choice: np.zeros((self.periods, len(choice))) for choice in set(self.patterns)}
        for choice, table in tables.items():
            table[np.transpose(choice), np.arange(len(choice))] = 1
        return [tables[choice] for choice in self.patterns]

    def apart(self, branch: int) -> Floats:
        """The cost of going to each branch from this one, and back."""
        both_ways: Floats = self.cost[branch, : self.branches] + self.cost[: self.branches, branch]
        return both_ways

    def pooling(self, centers: Sequence[int], shipped: Floats) -> Floats:
        """What each of these centers pays for its safety stock, if it ships so much."""
        volume = np.maximum(shipped + self.volume_elsewhere.take(centers), 0.0)
        paid: Floats = self.pooling_rate * np.sqrt(volume)
        return paid

    @classmethod
    def of(cls, instance: Instance) -> Network:
        m, n = instance.assignment_cost.shape
        visits = np.array([len(choice[0]) for choice in instance.patterns])
        vehicles = instance.loads / instance.vehicle_capacity
        full_loads = _full_loads(instance, vehicles, visits)
        cost = _branches_first(instance.travel_cost, m)
        cost[n:, :n] += instance.tour_cost
        round_trip = cost[n:, :n] + cost[:n, n:].T
        stops = instance.stop_cost * (full_loads + 1)
        serving = instance.assignment_cost + visits * (full_loads * round_trip + stops)
        time = None
        if instance.max_duration is not None and instance.travel_time is not None:
            time = _branches_first(instance.travel_time, m)
            time[:, :n] += instance.service_time
            time /= instance.max_duration
            serving[time[n:, :n] + time[:n, n:].T > LIMIT] = np.inf
        return cls(
            periods=instance.periods,
            cost=cost,
            time=time,
            patterns=instance.patterns,
            visits=visits,
            full_loads=full_loads,
            remainder=vehicles - full_loads,
            volume=vehicles * visits,
            round_trip=round_trip,
            serving=serving,
            opening=instance.opening_cost,
            must_open=instance.must_open,
            open_count=instance.open_count,
            room=instance.center_capacity / instance.vehicle_capacity * LIMIT,
            fleet=instance.fleet[:, None].repeat(instance.periods, axis=1),
            pooling_rate=instance.pooling_cost / math.sqrt(vehicles @ visits or 1.0),
            volume_elsewhere=np.zeros(m),
        )


def _branches_first(matrix: Floats, centers: int) -> Floats:
    rolled = np.roll(matrix, (-centers, -centers), axis=(0, 1))
    np.fill_diagonal(rolled, 0.0)
    return rolled


def _full_loads(instance: Instance, vehicles: Floats, visits: Ints) -> Ints:
    trips = np.maximum(np.ceil(vehicles - SLACK / 2), 1)
    if visits.sum() > MAX_TOURS:
        raise InputError(
            f"One cycle has {visits.sum():,} visits, and the limit is {MAX_TOURS:,}. "
            "Use a shorter cycle."
        )
    if trips @ visits > MAX_TOURS:
        spare = max(MAX_TOURS - int(visits.sum()), 1)
        enough = min(float(instance.loads @ visits) / spare, float(instance.loads.max()))
        raise InputError(
            f"One cycle takes {trips @ visits:,.0f} vehicle loads, and the limit is {MAX_TOURS:,}. "
            f"The largest delivery is for {instance.branch_names[vehicles.argmax()]}. Use a "
            f"vehicle capacity of {np.ceil(enough):,.0f} or more, or a shorter cycle."
        )
    return trips.astype(np.int64) - 1
