"""Rules that allocate branches to given centers without a solver."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.costing.freight import trips_from
from mfa.costing.plan import Plan, evaluate, may_serve
from mfa.investment.objective import Objective
from mfa.study import Study


def cheapest_center(study: Study, centers: Sequence[int], *, ruled: bool = False) -> Ints:
    """Over the horizon; among equals, the nearest. Optimal without capacities or safety stock.

    If `ruled`, a branch goes to a center that may serve it wherever there is one.
    """
    if len(centers) == 1:
        return np.full(len(study.branches), centers[0], np.int64)
    objective = Objective.of(study)
    least, shortest = np.full((2, len(study.branches)), np.inf)
    assignment = np.zeros(len(study.branches), dtype=np.int64)
    for index in centers:
        cost, km = objective.serving(study.centers[index])
        if ruled:
            cost[~may_serve(study, study.centers[index], km)] = np.inf
        better = (cost < least) | ((cost == least) & (km < shortest))
        for best, value in ((assignment, index), (least, cost), (shortest, km)):
            np.copyto(best, value, where=better)
    return assignment


def take_turns(study: Study, centers: Sequence[int]) -> Ints:
    """Our reading of the paper's nearest neighbour: in turn, each claims its nearest branch."""
    queues = {
        i: iter(np.argsort(trips_from(study, study.centers[i]).round_trip_km, kind="stable"))
        for i in centers
    }
    assignment = [-1] * len(study.branches)
    for index in islice(cycle(centers), len(assignment)):
        assignment[next(branch for branch in queues[index] if assignment[branch] < 0)] = index
    return np.array(assignment, dtype=np.int64)


def listed_centers(study: Study) -> Ints:
    """Today's center for each branch as its file names it; -1 where it names none of them."""
    index_of = {study.centers[index].name: index for index in study.today_indices}
    return np.array([index_of.get(name, -1) for name in study.branches.served_by], dtype=np.int64)


def as_today(study: Study) -> Ints:
    """The allocation that the branch list gives, and otherwise the cheapest of today's centers."""
    cheapest = cheapest_center(study, study.today_indices)
    if not study.branches.served_by:
        return cheapest
    listed = listed_centers(study)
    return np.where(listed >= 0, listed, cheapest)


def todays_plan(study: Study) -> Plan:
    return evaluate(study, study.today_indices, as_today(study), None)


def todays_loads(study: Study) -> Floats:
    return np.bincount(as_today(study), study.branches.annual_demand).astype(float)
