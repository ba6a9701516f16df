"""A study as the routing engine's arrays."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.errors import InputError
from mfa.costing.centers import largest_load
from mfa.costing.distances import branch_legs, center_legs
from mfa.costing.freight import Trips, driving_cost, trips_from
from mfa.costing.plan import Plan, may_serve
from mfa.costing.promise import is_far, is_promised
from mfa.engines import routing
from mfa.investment.objective import Objective
from mfa.study import Study


@dataclass(frozen=True, eq=False)
class RoutingCase:
    """`centers` and `branches` give the study's index for each of the engine's."""

    instance: routing.Instance
    centers: list[int]
    branches: Ints
    start: Ints
    # The engine prices one cycle of year 1. These turn that into present cost.
    scale: float
    constant: float

    def present_cost(self, cost_of_a_cycle: float) -> float:
        return self.constant + self.scale * cost_of_a_cycle


def visits_for(study: Study, plan: Plan) -> Ints:
    """Whole visits a cycle, from each branch's deliveries a year: at most one a period."""
    assumed = study.assumptions
    least = 1
    if assumed.ordering != "given":
        least = max(math.ceil(assumed.min_deliveries / assumed.cycles_per_year - 1e-9), 1)
    if least > assumed.periods_per_cycle:
        raise InputError(
            f"{assumed.min_deliveries:g} deliveries a year need {least} visits in a cycle of "
            f"{assumed.periods_per_cycle} periods. Use more periods, or fewer deliveries."
        )
    rounded = np.floor(plan.service.ordering.deliveries / assumed.cycles_per_year + 0.5)
    visits = np.clip(rounded, least, assumed.periods_per_cycle) * (study.branches.demand > 0)
    return np.array(visits, np.int64)


def loads_for(study: Study, visits: Ints) -> Floats:
    return study.branches.annual_demand / study.assumptions.cycles_per_year / np.maximum(visits, 1)


def todays_longest_tour(study: Study, baseline: Plan) -> float | None:
    """The limit, or what today's farthest branch needs: a plan may be made to meet the limit."""
    limit = study.assumptions.max_tour_hours
    if limit is None:
        return None
    return max(limit, float(baseline.service.trips.hours[study.branches.demand > 0].max()))


def routing_case(
    study: Study,
    start: Plan,
    vehicle: float,
    today: Plan | None = None,
    open_count: int | None = None,
) -> RoutingCase:
    """Without `today`, `start` is today's network: it keeps its allocation, and has no limits."""
    assumed, objective = study.assumptions, Objective.of(study)
    visits = visits_for(study, start)
    branches = np.flatnonzero(visits)
    optional = [i for i, center in enumerate(study.centers) if center.optional and today]
    indices = sorted({*start.open, *optional})
    centers, m = [study.centers[index] for index in indices], len(indices)
    # More demand runs the same tours more often, so their cost goes with demand.
    driving = objective.weights.with_demand * assumed.cycles_per_year
    scale = driving or 1.0
    legs = np.zeros((2, m + branches.size, m + branches.size))
    legs[:, m:, m:] = branch_legs(study, branches[:, None], branches[None, :])
    serving, needed = np.empty((m, branches.size)), []
    for row, center in enumerate(centers):
        legs[:, row, m:], legs[:, m:, row] = center_legs(study, center, branches)
        km = trips_from(study, center).out_km
        allowed = may_serve(study, center, km)
        if is_promised(study):
            allowed &= (
                is_far(study, start.service.trips.out_km) | ~is_far(study, km) | (visits == 0)
            )
        # A branch without demand gets no visit, but the rules still want a center for it.
        idle = allowed[visits == 0]
        needed.append(not center.optional or (center.open and idle.any() and not idle.all()))
        parked = Trips(km, 0 * km, 0 * km, visits.astype(float) * assumed.cycles_per_year)
        cost = objective.delivering(parked)
        cost += objective.per_unit(center) * study.branches.annual_demand
        own = allowed if today else start.assignment == indices[row]
        serving[row] = np.where(own, cost, np.inf)[branches]
    # What a branch costs wherever it is served would only blunt the search.
    unavoidable = np.nan_to_num(serving.min(axis=0), posinf=0)
    stop_hours = assumed.stop_minutes / 60
    patterns = {
        number: routing.even_patterns(assumed.periods_per_cycle, number)
        for number in np.unique(visits[branches]).tolist()
    }
    instance = routing.Instance(
        periods=assumed.periods_per_cycle,
        travel_cost=driving_cost(assumed, *legs) * (driving / scale),
        travel_time=legs[1],
        service_time=np.full(branches.size, stop_hours),
        stop_cost=stop_hours * assumed.cost_per_hour * (driving / scale),
        loads=loads_for(study, visits)[branches],
        patterns=[patterns[number] for number in visits[branches].tolist()],
        vehicle_capacity=vehicle,
        fleet=assumed.fleet_size if today else None,
        max_duration=assumed.max_tour_hours if today else todays_longest_tour(study, start),
        opening_cost=[objective.fixed(center) / scale if today else 0.0 for center in centers],
        must_open=needed if today else [True] * m,
        open_count=open_count,
        center_capacity=[
            largest_load(study, c) / assumed.cycles_per_year if today else np.inf for c in centers
        ],
        assignment_cost=(serving - unavoidable) / scale,
        pooling_cost=objective.pooling(today.loads) / scale if today else 0.0,
        branch_names=[study.branches.names[branch] for branch in branches.tolist()],
        center_names=[center.name for center in centers],
    )
    rows = np.searchsorted(indices, start.assignment[branches])
    constant = objective.constant + float(unavoidable.sum())
    return RoutingCase(instance, indices, branches, rows, scale, constant)
