"""Rules that allocate branches to given centers without a solver."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from mfa.arrays import Ints
from mfa.costs import round_trip_km
from mfa.study import Study


def cheapest_center(study: Study, centers: Sequence[int]) -> Ints:
    """The optimum for fixed centers: a branch's cost is proportional to its round trip."""
    shortest = np.full(len(study.branches), np.inf)
    assignment = np.zeros(len(study.branches), dtype=np.int64)
    for index in centers:
        km = round_trip_km(study, study.centers[index])
        assignment[km < shortest] = index
        np.minimum(shortest, km, out=shortest)
    return assignment


def take_turns(study: Study, centers: Sequence[int]) -> Ints:
    """Our reading of the paper's nearest neighbour: in turn, each claims its nearest branch."""
    queues = {
        index: iter(np.argsort(round_trip_km(study, study.centers[index]), kind="stable"))
        for index in centers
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
