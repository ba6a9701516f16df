"""From a plan of direct trips to shared tours, for the plan and for today's network alike."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.errors import InputError, NoPlanError
from mfa.costing import costs
from mfa.costing.allocation import may_serve
from mfa.costing.distances import branch_legs, center_legs
from mfa.costing.plan import Plan, broken_rule
from mfa.costing.tours import evaluate_tours, measure_tours, visits_per_cycle
from mfa.engines import routing
from mfa.engines.watch import Progress, Watch
from mfa.investment.appraisal import Result, routed
from mfa.investment.finance import annuity_factor
from mfa.study import Routes, Solution, Study, Tour

Tours = tuple[Tour, ...]

_LOTS_IN_A_VEHICLE = 4
# Equal effort, since a longer search would show up as a saving.
_TODAYS_SHARE = 0.5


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


def vehicle_for(study: Study, plan: Plan) -> float:
    """The study's own, or else a round figure that holds about four typical lots."""
    if study.assumptions.vehicle_capacity:
        return study.assumptions.vehicle_capacity
    visits = visits_for(study, plan)
    return float(f"{_LOTS_IN_A_VEHICLE * np.median(loads_for(study, visits)[visits > 0]):.2g}")


def check_routable(study: Study) -> None:
    visited = int((study.branches.demand > 0).sum())
    centers = sum(center.open or center.optional or center.today for center in study.centers)
    if visited > routing.MAX_BRANCHES or centers > routing.MAX_CENTERS:
        raise InputError(
            f"Tours can be planned for {routing.MAX_BRANCHES:,} branches and {routing.MAX_CENTERS} "
            f"centers, and this study has {visited:,} and {centers:,}. Route one region at a time."
        )


def route_plan(direct: Result, watch: Watch, open_count: int | None = None) -> Result:
    study = direct.study
    vehicle = vehicle_for(study, direct.plan)

    def reporting(network: str, share: Watch) -> Watch:
        return replace(
            share, report=lambda step: watch.report(Progress(f"{network}: {step.stage}"))
        )

    try:
        todays_time = reporting("Today", watch.within(_TODAYS_SHARE * watch.remaining))
        today, _ = _tours(study, direct.baseline, vehicle, todays_time, today=True)
    except NoPlanError as error:
        raise type(error)(f"Today's network has to be routed too, to compare. {error}") from error
    tours, opened = _tours(study, direct.plan, vehicle, reporting("Plan", watch), open_count)
    study = study.changed(
        centers=[replace(c, open=i in opened) for i, c in enumerate(study.centers)]
    )
    tours, today = _pooled(study, tours, today, direct.baseline)
    routes = Routes(tours, today, vehicle, stopped=watch.cut_short)
    result = routed(replace(study, solution=None, routes=routes))
    if fault := broken_rule(result.study, result.plan):
        raise RuntimeError(f"The routed plan failed its audit: {fault}.")
    assignment = tuple(result.plan.assignment.tolist())
    return result.solved(Solution(assignment, decided="routing", open_count=open_count))


def _todays_longest_tour(study: Study, baseline: Plan) -> float | None:
    """The limit, or what today's farthest branch needs: a plan may be made to meet the limit."""
    limit = study.assumptions.max_tour_hours
    if limit is None:
        return None
    return max(limit, float(baseline.service.trips.hours[study.branches.demand > 0].max()))


def _pooled(study: Study, plan: Tours, today: Tours, baseline: Plan) -> tuple[Tours, Tours]:
    """Each network may borrow the other's tours, so that luck in the search is no saving."""

    def better(own: Tours, other: Tours, centers: list[int], most_hours: float | None) -> Tours:
        borrowed = _from_own_centers(other, own)
        if measure_tours(study, borrowed).hours.max() > (most_hours or np.inf):
            return own
        return min(
            own, borrowed, key=lambda t: evaluate_tours(study, centers, t, built=True).annual_cost
        )

    if (visits_per_cycle(study, plan) != visits_per_cycle(study, today)).any():
        return plan, today
    # Borrowed tours might need more vehicles than the plan may have.
    if study.assumptions.fleet_size is None:
        plan = better(plan, today, study.open_indices, study.assumptions.max_tour_hours)
    return plan, better(today, plan, study.today_indices, _todays_longest_tour(study, baseline))


def _from_own_centers(other: Tours, own: Tours) -> Tours:
    """The other network's tours, each split by the centers that serve its stops in `own`."""
    home = {stop: tour.center for tour in own for stop in tour.stops}
    parts: dict[tuple[int, int, int], dict[int, float]] = defaultdict(dict)
    for number, tour in enumerate(other):
        for stop, load in zip(tour.stops, tour.loads, strict=True):
            parts[tour.period, home[stop], number][stop] = load
    return tuple(
        Tour(period, center, tuple(loads), tuple(loads.values()))
        for (period, center, _), loads in sorted(parts.items())
    )


def _tours(
    study: Study,
    start: Plan,
    vehicle: float,
    watch: Watch,
    open_count: int | None = None,
    *,
    today: bool = False,
) -> tuple[Tours, list[int]]:
    visits = visits_for(study, start)
    branches = np.flatnonzero(visits)
    optional = [] if today else [i for i, center in enumerate(study.centers) if center.optional]
    indices = sorted({*start.open, *optional})
    rows = np.searchsorted(indices, start.assignment[branches])
    instance = _instance(
        study, indices, branches, visits, vehicle, open_count, start if today else None
    )
    schedule = routing.solve(instance, watch, start_assignment=rows)
    tours = tuple(
        Tour(
            int(tour.period),
            indices[tour.center],
            tuple(branches[list(tour.stops)].tolist()),
            tuple(map(float, tour.loads)),
        )
        for tour in sorted(schedule.tours, key=lambda tour: (tour.period, tour.center))
    )
    return tours, [indices[row] for row in schedule.open]


def _instance(
    study: Study,
    indices: list[int],
    branches: Ints,
    visits: Ints,
    vehicle: float,
    open_count: int | None,
    baseline: Plan | None,
) -> routing.Instance:
    """Costs are for one cycle. Today's network keeps its allocation, and is bound by no fleet."""
    assumed, centers = study.assumptions, [study.centers[index] for index in indices]
    cycles, m = assumed.cycles_per_year, len(centers)
    legs = np.zeros((2, m + branches.size, m + branches.size))
    legs[:, m:, m:] = branch_legs(study, branches[:, None], branches[None, :])
    inbound, needed = np.empty((m, branches.size)), []
    for row, center in enumerate(centers):
        legs[:, row, m:], legs[:, m:, row] = center_legs(study, center, branches)
        service = costs.service_from(study, center)
        allowed = may_serve(study, center, service.trips.out_km)
        # A branch without demand gets no visit, but the rules still want a center for it.
        idle = allowed[visits == 0]
        needed.append(not center.optional or (center.open and idle.any() and not idle.all()))
        own = (
            allowed[branches] if baseline is None else baseline.assignment[branches] == indices[row]
        )
        inbound[row] = np.where(own, service.inbound[branches] / cycles, np.inf)
    yearly = [
        costs.opening_cost(study, center) / annuity_factor(assumed)
        + costs.running_cost(study, center)
        for center in centers
    ]
    patterns = {
        number: routing.even_patterns(assumed.periods_per_cycle, number)
        for number in np.unique(visits[branches]).tolist()
    }
    planning = baseline is None
    return routing.Instance(
        periods=assumed.periods_per_cycle,
        travel_cost=legs[0] * assumed.fare_per_km + legs[1] * assumed.cost_per_hour,
        travel_time=legs[1],
        service_time=np.full(branches.size, assumed.stop_minutes / 60),
        stop_cost=assumed.stop_minutes / 60 * assumed.cost_per_hour,
        loads=loads_for(study, visits)[branches],
        patterns=[patterns[number] for number in visits[branches].tolist()],
        vehicle_capacity=vehicle,
        fleet=assumed.fleet_size if planning else None,
        max_duration=_todays_longest_tour(study, baseline) if baseline else assumed.max_tour_hours,
        opening_cost=np.array(yearly) / cycles,
        must_open=needed if planning else [True] * m,
        open_count=open_count,
        center_capacity=[
            costs.capacity(study, c) / cycles if planning else np.inf for c in centers
        ],
        assignment_cost=inbound,
        branch_names=[study.branches.names[branch] for branch in branches],
        center_names=[center.name for center in centers],
    )
