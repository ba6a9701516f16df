"""The evaluator: it prices any allocation and checks it against the rules, whoever made it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Flags, Floats, Ints, frozen
from mfa.basics.text import quote
from mfa.costing.centers import Outlay, largest_load, outlay_for, paid_at_once
from mfa.costing.freight import Trips, trips_from
from mfa.costing.promise import keeps_promise, promise_text
from mfa.costing.service import Service, service_for
from mfa.costing.terms import TERMS, CenterTerm, DeliveryTerm, PooledTerm, UnitTerm, terms_of
from mfa.study import Center, Study

# Sums of demand, and distances recomputed elsewhere, differ in their last digits.
SLACK = 1 + 1e-9


@dataclass(frozen=True, eq=False)
class Plan:
    """A priced network. `open`, `assignment` and `loads` go by index in the study's centers.

    Loads and costs are year 1's. Each term's total is also an attribute, as in `transport_cost`.
    """

    open: tuple[int, ...]
    assignment: Ints = field(repr=False)
    loads: Floats = field(repr=False)
    service: Service = field(repr=False)
    # By the term's key, what each center bears.
    by_center: dict[str, Floats] = field(repr=False)
    outlay: Outlay = field(repr=False)
    investment: float

    def __getattr__(self, name: str) -> float:
        key = name.removesuffix("_cost")
        if key == name or key not in self.by_center:
            raise AttributeError(f"A plan has no {name!r}.")
        return self.costs[key]

    @cached_property
    def costs(self) -> dict[str, float]:
        return {key: float(amounts.sum()) for key, amounts in self.by_center.items()}

    @property
    def annual_cost(self) -> float:
        return sum(self.costs.values())

    def costs_at(self, level: float, service: Service | None = None) -> dict[str, float]:
        """With that multiple of the demand. `service` stands in for the plan's own."""
        delivered = (service or self.service).at_level(level)
        return {
            term.key: float(term.price(delivered).sum())
            if isinstance(term, DeliveryTerm)
            else self.costs[term.key] * (1 if isinstance(term, CenterTerm) else level)
            for term in TERMS
        }

    @cached_property
    def by_year(self) -> dict[str, Floats]:
        """By the term's key, the cost of years 1 to T at year 1's prices."""
        levels = self.service.assumed.demand_levels.tolist()
        priced = {level: self.costs_at(level) for level in set(levels) - {1}} | {1: self.costs}
        return {key: np.array([priced[level][key] for level in levels]) for key in self.costs}

    @property
    def yearly_costs(self) -> Floats:
        total: Floats = np.sum(list(self.by_year.values()), axis=0)
        return total


def root_shares(loads: Floats) -> Floats:
    """The square-root law: a center's safety stock goes with the root of its share of demand."""
    roots: Floats = np.sqrt(loads / loads.sum())
    return roots


def evaluate(
    study: Study, open_centers: Sequence[int], assignment: ArrayLike, today: Plan | None
) -> Plan:
    """Price a network that would replace `today`. With None, it is today's network itself."""
    served_from = np.asarray(assignment, np.int64)
    if served_from.shape != (len(study.branches),) or not np.isin(served_from, open_centers).all():
        raise ValueError("Every branch must be served by exactly one open center.")
    trips = direct_trips(study, open_centers, served_from)
    return price_plan(study, open_centers, served_from, trips, today)


def direct_trips(study: Study, open_centers: Sequence[int], served_from: Ints) -> Trips:
    trips = np.zeros((3, len(study.branches)))
    for index in open_centers:
        own = np.flatnonzero(served_from == index)
        trips[:, own] = trips_from(study, study.centers[index], own)[:3]
    return Trips(*trips)


def price_plan(
    study: Study, open_centers: Sequence[int], served_from: Ints, trips: Trips, today: Plan | None
) -> Plan:
    service, size = service_for(study, trips), len(study.centers)
    loads = frozen(np.bincount(served_from, study.branches.annual_demand, size))
    by_center = {term.key: np.zeros(size) for term in TERMS}
    for delivery in terms_of(DeliveryTerm):
        by_center[delivery.key] += np.bincount(served_from, delivery.price(service), size)
    for index in open_centers:
        center = study.centers[index]
        for unit in terms_of(UnitTerm):
            by_center[unit.key][index] = unit.price(study, center) * loads[index]
        for fixed in terms_of(CenterTerm):
            by_center[fixed.key][index] = fixed.price(study, center)
    spread = root_shares(loads) / root_shares(today.loads if today else loads).sum()
    for pooled in terms_of(PooledTerm):
        by_center[pooled.key] += pooled.price(study) * loads.sum() * spread
    outlay = outlay_for(study, open_centers, loads) if today else Outlay()
    assignment, investment = frozen(served_from, np.int64), paid_at_once(study, outlay)
    return Plan(tuple(open_centers), assignment, loads, service, by_center, outlay, investment)


def broken_rule(study: Study, plan: Plan) -> str | None:
    """The first rule that the plan breaks, in words."""
    for center, load in zip(study.centers, plan.loads, strict=True):
        if load > largest_load(study, center) * SLACK:
            return f"{quote(center.name)} is over its capacity"
    limit = study.assumptions.max_distance_km
    farthest = int(plan.service.trips.out_km.argmax())
    if limit is not None and plan.service.trips.out_km[farthest] > limit * SLACK:
        return f"{study.branches.describe(farthest)} is beyond the distance limit"
    if not keeps_promise(study, plan.service.trips.out_km):
        return f"it falls short of {promise_text(study)}"
    for branch_id, key in study.pins:
        if study.centers[plan.assignment[study.branches.index_of[branch_id]]].key != key:
            return f"branch {quote(branch_id)} is not with the center that it is pinned to"
    return None


def may_serve(study: Study, center: Center, out_km: Floats) -> Flags:
    """Which branches the distance limit and the pins leave to this center."""
    allowed = out_km <= (study.assumptions.max_distance_km or np.inf) * SLACK
    for branch_id, key in study.pins:
        if key != center.key:
            allowed[study.branches.index_of[branch_id]] = False
    return allowed
