"""From a plan of direct trips to shared tours, for the plan and for today's network alike."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from mfa.basics.errors import InputError, NoPlanError
from mfa.costing.plan import Plan
from mfa.costing.tours import measure_tours, visits_per_cycle
from mfa.engines import routing
from mfa.engines.watch import Progress, Watch
from mfa.investment.appraisal import Result, routed, toured
from mfa.investment.objective import present_cost
from mfa.solve.audit import audit
from mfa.solve.measuring import measure_between_branches
from mfa.solve.route_instance import (
    RoutingCase,
    loads_for,
    routing_case,
    todays_longest_tour,
    visits_for,
)
from mfa.study import Routes, Solution, Study, Tour

Tours = tuple[Tour, ...]

_LOTS_IN_A_VEHICLE = 4
# Equal effort, since a longer search would show up as a saving.
_TODAYS_SHARE = 0.5


def vehicle_for(study: Study, plan: Plan) -> float:
    """The study's own, or else a round figure that holds about four typical lots."""
    if study.assumptions.vehicle_capacity:
        return study.assumptions.vehicle_capacity
    visits = visits_for(study, plan)
    return float(f"{_LOTS_IN_A_VEHICLE * np.median(loads_for(study, visits)[visits > 0]):.2g}")


def check_routable(study: Study) -> None:
    if reason := routing.unavailable():
        raise InputError(reason)
    if study.assumptions.freight == "tariff":
        raise InputError(
            "Shared tours are for your own trucks, and this study pays a carrier. "
            "Set freight to own trucks (trips) to plan them."
        )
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
    measure_between_branches(study, watch)

    def reporting(network: str, share: Watch) -> Watch:
        return replace(
            share, report=lambda step: watch.report(Progress(f"{network}: {step.stage}"))
        )

    try:
        todays_time = reporting("Today", watch.within(_TODAYS_SHARE * watch.remaining))
        today = _tours(routing_case(study, direct.baseline, vehicle), todays_time)[0]
    except NoPlanError as error:
        raise type(error)(f"Today's network has to be routed too, to compare. {error}") from error
    case = routing_case(study, direct.plan, vehicle, direct.baseline, open_count)
    tours, opened, claimed_cost = _tours(case, reporting("Plan", watch))
    study = study.changed(
        centers=[replace(c, open=i in opened) for i, c in enumerate(study.centers)]
    )
    as_searched = toured(study, opened, tours, direct.baseline)
    audit(Result(study, direct.baseline, as_searched), claimed_cost)
    tours, today = _best_of_both(study, tours, today, direct.baseline)
    routes = Routes(tours, today, vehicle, stopped=watch.cut_short)
    result = routed(replace(study, solution=None, routes=routes))
    audit(result)
    assignment = tuple(result.plan.assignment.tolist())
    return result.solved(Solution(assignment, decided="routing", open_count=open_count))


def _best_of_both(study: Study, plan: Tours, today: Tours, baseline: Plan) -> tuple[Tours, Tours]:
    """Each network may borrow the other's tours, so that luck in the search is no saving."""

    def better(own: Tours, other: Tours, centers: list[int], most_hours: float | None) -> Tours:
        borrowed = _from_own_centers(other, own)
        if measure_tours(study, borrowed).hours.max() > (most_hours or np.inf):
            return own
        return min(
            own, borrowed, key=lambda t: present_cost(study, toured(study, centers, t, None))
        )

    if (visits_per_cycle(study, plan) != visits_per_cycle(study, today)).any():
        return plan, today
    # Borrowed tours might need more vehicles than the plan may have.
    if study.assumptions.fleet_size is None:
        plan = better(plan, today, study.open_indices, study.assumptions.max_tour_hours)
    return plan, better(today, plan, study.today_indices, todays_longest_tour(study, baseline))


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


def _tours(case: RoutingCase, watch: Watch) -> tuple[Tours, list[int], float]:
    """The tours, the open centers, and the present cost that the engine claims for them."""
    schedule = routing.solve(case.instance, watch, start_assignment=case.start)
    tours = tuple(
        Tour(
            int(tour.period),
            case.centers[tour.center],
            tuple(case.branches[list(tour.stops)].tolist()),
            tuple(map(float, tour.loads)),
        )
        for tour in sorted(schedule.tours, key=lambda tour: (tour.period, tour.center))
    )
    opened = [case.centers[row] for row in schedule.open]
    return tours, opened, case.present_cost(schedule.cost)
