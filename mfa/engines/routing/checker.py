"""Verify a schedule from the instance alone. Nothing here is shared with the search."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from mfa.basics.arrays import Floats
from mfa.engines.routing.instance import Instance
from mfa.engines.routing.schedule import Schedule, ScheduledTour

_TOLERANCE = 1e-9


def check(instance: Instance, schedule: Schedule) -> list[str]:
    """Every rule that the schedule breaks, in words. A sound schedule gives an empty list."""
    if malformed := list(_form(instance, schedule)):
        return malformed
    rules = (_opening, _allocation, _visits, _tours, _fleet, _center_capacity, _cost)
    return [fault for rule in rules for fault in rule(instance, schedule)]


def _form(instance: Instance, schedule: Schedule) -> Iterator[str]:
    centers, branches = range(len(instance.center_names)), range(len(instance.branch_names))
    if len(schedule.assignment) != len(branches):
        yield f"The assignment lists {len(schedule.assignment)} branches, not {len(branches)}."
    if any(center not in centers for center in (*schedule.open, *schedule.assignment)):
        yield "The schedule names a center that does not exist."
    if len(set(schedule.open)) != len(schedule.open):
        yield "A center is listed as open twice."
    for number, tour in enumerate(schedule.tours):
        if tour.period not in range(instance.periods) or tour.center not in centers:
            yield f"Tour {number} has a period or a center that does not exist."
        if not tour.stops or any(stop not in branches for stop in tour.stops):
            yield f"Tour {number} has no stops, or a stop that does not exist."
        if len(set(tour.stops)) != len(tour.stops):
            yield f"Tour {number} stops at a branch twice."
        if len(tour.loads) != len(tour.stops) or not all(load >= 0 for load in tour.loads):
            yield f"Tour {number} needs one load, zero or more, for each stop."


def _opening(instance: Instance, schedule: Schedule) -> Iterator[str]:
    for center, name in enumerate(instance.center_names):
        if instance.must_open[center] and center not in schedule.open:
            yield f"{name} must open, and is closed."
    if instance.open_count not in (None, len(schedule.open)):
        yield f"The count of open centers is {len(schedule.open)}, not {instance.open_count}."


def _allocation(instance: Instance, schedule: Schedule) -> Iterator[str]:
    branches, centers = instance.branch_names, instance.center_names
    for branch, center in enumerate(schedule.assignment):
        if center not in schedule.open:
            yield f"{branches[branch]} belongs to {centers[center]}, which is closed."
        if math.isinf(instance.assignment_cost[center, branch]):
            yield f"{branches[branch]} belongs to {centers[center]}, which may not serve it."
    for tour in schedule.tours:
        for stop in tour.stops:
            if schedule.assignment[stop] != tour.center:
                yield f"{branches[stop]} is visited from {centers[tour.center]}, not its center."


def _visits(instance: Instance, schedule: Schedule) -> Iterator[str]:
    drops: list[dict[int, list[float]]] = [defaultdict(list) for _ in instance.branch_names]
    for tour in schedule.tours:
        for stop, load in zip(tour.stops, tour.loads, strict=True):
            drops[stop][tour.period].append(load)
    for branch, name in enumerate(instance.branch_names):
        periods, due = tuple(sorted(drops[branch])), float(instance.loads[branch])
        if periods not in instance.patterns[branch]:
            yield f"{name} is visited in periods {list(periods)}, which is not one of its patterns."
        for period, loads in drops[branch].items():
            if not math.isclose(sum(loads), due, rel_tol=_TOLERANCE):
                yield f"{name} receives {sum(loads):g} units in period {period}, not {due:g}."
            if sum(_above(instance.vehicle_capacity, load) for load in loads) > 1:
                yield f"{name} gets more than one part load in period {period}."


def _tours(instance: Instance, schedule: Schedule) -> Iterator[str]:
    for number, tour in enumerate(schedule.tours):
        if _above(sum(tour.loads), instance.vehicle_capacity):
            yield f"Tour {number} carries {sum(tour.loads):g} units, above the vehicle capacity."
        if instance.max_duration is not None and instance.travel_time is not None:
            unloading = sum(instance.service_time.item(stop) for stop in tour.stops)
            duration = _along(instance, instance.travel_time, tour) + unloading
            if _above(duration, instance.max_duration):
                yield f"Tour {number} takes {duration:g}, above the longest duration allowed."


def _fleet(instance: Instance, schedule: Schedule) -> Iterator[str]:
    for (center, period), tours in Counter((t.center, t.period) for t in schedule.tours).items():
        if tours > instance.fleet[center]:
            name = instance.center_names[center]
            yield f"{name} runs {tours} tours in period {period}, above its fleet."


def _shipped(schedule: Schedule) -> dict[int, float]:
    shipped: dict[int, float] = defaultdict(float)
    for tour in schedule.tours:
        shipped[tour.center] += sum(tour.loads)
    return shipped


def _center_capacity(instance: Instance, schedule: Schedule) -> Iterator[str]:
    for center, units in _shipped(schedule).items():
        if _above(units, instance.center_capacity[center]):
            yield f"{instance.center_names[center]} ships {units:g} units, above its capacity."


def _cost(instance: Instance, schedule: Schedule) -> Iterator[str]:
    parts = [instance.opening_cost[center] for center in schedule.open]
    parts += [instance.assignment_cost[c, branch] for branch, c in enumerate(schedule.assignment)]
    for tour in schedule.tours:
        fixed = instance.tour_cost + instance.stop_cost * len(tour.stops)
        parts.append(fixed + _along(instance, instance.travel_cost, tour))
    shipped = _shipped(schedule)
    if total := sum(shipped.values()):
        parts += [instance.pooling_cost * math.sqrt(units / total) for units in shipped.values()]
    # Negative opening costs may cancel the rest, so the tolerance goes by the size of the parts.
    tolerance = _TOLERANCE * sum(abs(part) for part in parts if math.isfinite(part))
    if not math.isclose(cost := math.fsum(parts), schedule.cost, rel_tol=0, abs_tol=tolerance):
        yield f"The cost is {cost:.12g}, not the stated {schedule.cost:.12g}."


def _along(instance: Instance, matrix: Floats, tour: ScheduledTour) -> float:
    first_branch = len(instance.center_names)
    path = [tour.center, *(first_branch + stop for stop in tour.stops), tour.center]
    return sum(map(matrix.item, pairwise(path)))


def _above(value: float, limit: float) -> bool:
    return value > limit * (1 + _TOLERANCE)
