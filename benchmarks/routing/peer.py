"""The peer: locate and allocate first, then route each center's branches with PyVRP alone."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime, MultipleCriteria, NoImprovement

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete import locate
from mfa.engines.routing import Instance, Schedule, ScheduledTour

_CONVERGED = 5_000


def locate_then_route(instance: Instance, shares: Floats, seconds: float) -> Schedule:
    """Each branch is priced at its share of a round trip. One period, and whole numbers only."""
    m = len(instance.opening_cost)
    round_trip = instance.travel_cost[:m, m:] + instance.travel_cost[m:, :m].T
    location = locate(
        (round_trip + instance.tour_cost) * shares,
        fixed_costs=instance.opening_cost,
        loads=instance.loads,
        capacities=instance.center_capacity,
        time_limit=seconds / 6,
    )
    assignment, tours = location.assignment, []
    cost = float(instance.opening_cost[list(location.open)].sum())
    for center in np.unique(assignment).tolist():
        branches = np.flatnonzero(assignment == center)
        share = (seconds - location.seconds) * len(branches) / len(assignment)
        result = _route(instance, center, branches, share)
        cost += result.cost()
        for route in result.best.routes():
            stops = [int(branches[visit.idx]) for visit in route if visit.is_client()]
            tours.append(ScheduledTour(0, center, tuple(stops), tuple(instance.loads[stops])))
    return Schedule(location.open, tuple(assignment.tolist()), tuple(tours), cost)


def _route(instance: Instance, center: int, branches: Ints, seconds: float) -> pyvrp.Result:
    places = np.r_[center, len(instance.opening_cost) + branches]
    cost: Any = instance.travel_cost[np.ix_(places, places)].astype(np.int64)
    fleet = pyvrp.VehicleType(
        len(branches), [int(instance.vehicle_capacity)], fixed_cost=int(instance.tour_cost)
    )
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0)] * len(places),
        [pyvrp.Client(at, [int(load)]) for at, load in enumerate(instance.loads[branches], 1)],
        [pyvrp.Depot(0)],
        [fleet],
        [cost],
        [np.zeros_like(cost)],
    )
    # PyVRP's default penalties start too high for these units, and take long to come down.
    penalty = pyvrp.PenaltyParams(solutions_between_updates=100, max_penalty=float(cost.max()))
    stop = MultipleCriteria([MaxRuntime(seconds), NoImprovement(_CONVERGED)])
    return pyvrp.solve(data, stop, collect_stats=False, params=pyvrp.SolveParams(penalty=penalty))
