"""Rules that allocate branches to given centers without a solver."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.costing.costs import service_from, trips_from
from mfa.costing.plan import SLACK
from mfa.study import Center, Study


def may_serve(study: Study, center: Center, out_km: Floats) -> Flags:
    """Which branches the distance limit and the pins leave to this center."""
    allowed = out_km <= (study.assumptions.max_distance_km or np.inf) * SLACK
    for branch_id, key in study.pins:
        if key != center.key:
            allowed[study.branches.index_of[branch_id]] = False
    return allowed


def cheapest_center(study: Study, centers: Sequence[int], *, ruled: bool = False) -> Ints:
    """The optimum for fixed centers without capacities. Among equals, the nearest wins.

    If `ruled`, a branch goes to a center that may serve it wherever there is one.
    """
    least, shortest = np.full((2, len(study.branches)), np.inf)
    assignment = np.zeros(len(study.branches), dtype=np.int64)
    for index in centers:
        service = service_from(study, study.centers[index])
        cost, km = service.total, service.trips.out_km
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
