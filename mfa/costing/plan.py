"""The evaluator: it prices any allocation and checks it against the rules, whoever made it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Floats, Ints, frozen
from mfa.basics.text import quote
from mfa.costing import costs
from mfa.study import Study

# Sums of demand, and distances recomputed elsewhere, differ in their last digits.
SLACK = 1 + 1e-9


@dataclass(frozen=True, eq=False)
class Plan:
    """A priced network. `open`, `assignment` and `loads` go by index in the study's centers."""

    open: tuple[int, ...]
    assignment: Ints = field(repr=False)
    loads: Floats = field(repr=False)
    service: costs.Service = field(repr=False)
    transport_cost: float
    inventory_cost: float
    inbound_cost: float
    running_cost: float
    investment: float

    @property
    def annual_cost(self) -> float:
        return self.transport_cost + self.inventory_cost + self.inbound_cost + self.running_cost


def evaluate(
    study: Study, open_centers: Sequence[int], assignment: ArrayLike, *, built: bool = False
) -> Plan:
    """Price a network. One that is already `built` needs no investment."""
    served_from = np.asarray(assignment, np.int64)
    if served_from.shape != (len(study.branches),) or not np.isin(served_from, open_centers).all():
        raise ValueError("Every branch must be served by exactly one open center.")
    trips = direct_trips(study, open_centers, served_from)
    return price_plan(study, open_centers, served_from, trips, built=built)


def direct_trips(study: Study, open_centers: Sequence[int], served_from: Ints) -> costs.Trips:
    trips = np.zeros((4, len(study.branches)))
    for index in open_centers:
        own = np.flatnonzero(served_from == index)
        trips[:, own] = costs.trips_from(study, study.centers[index], own)[:4]
    return costs.Trips(*trips)


def price_plan(
    study: Study, open_centers: Sequence[int], served_from: Ints, trips: costs.Trips, *, built: bool
) -> Plan:
    centers = [study.centers[index] for index in open_centers]
    service = costs.price_trips(study, trips)
    return Plan(
        open=tuple(open_centers),
        assignment=frozen(served_from, np.int64),
        loads=frozen(np.bincount(served_from, study.branches.annual_demand, len(study.centers))),
        service=service,
        transport_cost=float(service.transport.sum()),
        inventory_cost=float(service.ordering.cost.sum()),
        inbound_cost=float(service.inbound.sum()),
        running_cost=sum(costs.running_cost(study, center) for center in centers),
        investment=0.0 if built else sum(costs.opening_cost(study, center) for center in centers),
    )


def broken_rule(study: Study, plan: Plan) -> str | None:
    """The first rule that the plan breaks, in words."""
    for center, load in zip(study.centers, plan.loads, strict=True):
        if load > costs.capacity(study, center) * SLACK:
            return f"{quote(center.name)} is over its capacity"
    limit = study.assumptions.max_distance_km
    farthest = int(plan.service.trips.out_km.argmax())
    if limit is not None and plan.service.trips.out_km[farthest] > limit * SLACK:
        return f"{study.branches.describe(farthest)} is beyond the distance limit"
    for branch_id, key in study.pins:
        if study.centers[plan.assignment[study.branches.index_of[branch_id]]].key != key:
            return f"branch {quote(branch_id)} is not with the center that it is pinned to"
    return None
