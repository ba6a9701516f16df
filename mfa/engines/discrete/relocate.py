"""Plans under capacities: allocate to a set of centers, then move each center to its branches."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.allocate import allocate
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.location import evaluate
from mfa.engines.discrete.prices import capacity_prices
from mfa.engines.discrete.problem import Problem
from mfa.engines.watch import Watch


def try_centers(
    incumbent: Incumbent,
    centers: Ints,
    rounds: int = 1,
    start: Ints | None = None,
    carried: Floats | None = None,
) -> Floats:
    """Offer the best plan found from these centers. Returns their capacity prices."""
    problem = incumbent.problem
    first = allocation = allocate(problem, centers, incumbent.watch, rounds, start, carried)
    cost = np.inf
    while allocation.assignment is not None:
        if cost <= (cost := evaluate(problem, centers, allocation.assignment)):
            break
        incumbent.offer(centers, allocation.assignment)
        moved, assignment = _recenter(problem, centers, allocation.assignment)
        if (moved == centers).all():
            break
        centers = moved
        incumbent.offer(centers, assignment)
        if incumbent.finished:
            break
        allocation = allocate(problem, centers, incumbent.watch, rounds)
    return first.prices


def settle_centers(problem: Problem, centers: Ints, watch: Watch) -> tuple[Ints, float]:
    """Move centers to their branches, which may be split: that is far quicker than packing them.

    Returns the centers, and a bound on any plan with them.
    """
    loaded, least, best = problem.loads > 0, np.inf, centers
    while not watch.expired:
        costs, room = problem.costs[centers], problem.room[centers]
        if np.isinf(costs.min(axis=0)).any() or room.sum() < problem.loads.sum():
            break
        prices, _ = capacity_prices(costs[:, loaded], problem.loads[loaded], room, 3, watch)
        costs += prices[:, None] * problem.loads
        bound = costs.min(axis=0).sum() - prices @ room + problem.fixed_costs[centers].sum()
        if bound >= least:
            break
        least, best = float(bound), centers
        centers, _ = _recenter(problem, centers, centers[costs.argmin(axis=0)])
        if (centers == best).all():
            break
    return np.sort(best), least


def with_enough_room(problem: Problem, ranked: Ints, count: int) -> Ints:
    """The first `count` of the ranked centers, changed as little as need be to hold every load."""
    room, total = problem.room, problem.loads.sum()
    if problem.open_count is None:
        return ranked[: max(count, int(np.searchsorted(room[ranked].cumsum(), total)) + 1)]
    centers = ranked[:count].copy()
    for spare in ranked[count:]:
        if room[centers].sum() >= total:
            break
        smallest = np.where(problem.must_open[centers], np.inf, room[centers]).argmin()
        if room[spare] > room[centers[smallest]]:
            centers[smallest] = spare
    return centers


def _recenter(problem: Problem, centers: Ints, assignment: Ints) -> tuple[Ints, Ints]:
    """Hand each center's branches to the closed center that serves them most cheaply."""
    moved, reassigned = centers.copy(), assignment.copy()
    for position in np.flatnonzero(~problem.must_open[centers]):
        members = np.flatnonzero(assignment == centers[position])
        totals = problem.costs[:, members].sum(axis=1) + problem.fixed_costs
        staying = totals[centers[position]]
        load = min(problem.loads[members].sum(), problem.room[centers[position]])
        totals[moved] = totals[problem.room < load] = np.inf
        if totals.min() < staying:
            moved[position] = reassigned[members] = totals.argmin()
    return moved, reassigned
