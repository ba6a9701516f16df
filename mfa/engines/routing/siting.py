"""Sets of open centers worth routing, by an estimate of what shared tours cost."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines import discrete
from mfa.engines.discrete.allocate import allocate
from mfa.engines.discrete.location import evaluate
from mfa.engines.discrete.obstacles import fewest_centers
from mfa.engines.routing.network import LIMIT, Network
from mfa.engines.routing.routed_plan import RoutedPlan
from mfa.engines.watch import Watch


class Siting(NamedTuple):
    centers: tuple[int, ...]
    assignment: Ints


def estimate(network: Network, shares: Floats) -> discrete.Problem:
    """Location and allocation alone, each visit paying its share of a round trip."""
    costs = network.serving + network.round_trip * network.visits * shares
    return discrete.Problem(
        costs,
        network.opening,
        network.must_open,
        network.open_count,
        network.volume,
        network.room,
        pooling_cost=network.pooling_rate * float(np.sqrt(network.volume.sum())),
    )


def shortlist(
    network: Network, plan: RoutedPlan, length: int, watch: Watch, seed: int
) -> list[Siting]:
    """The cheapest sets, if tours run as full as those of `plan`."""
    carried = float(network.remainder @ network.visits)
    idle = max(len(plan.routes) - carried, 0) / network.visits.sum()
    room = np.minimum(network.room, network.fleet.sum(axis=1) * LIMIT)
    problem = estimate(replace(network, room=room), np.minimum(network.remainder + idle, 1))
    found = discrete.solve(problem, watch.within(watch.remaining / 3).quiet(), gap=0.01, seed=seed)
    starts = {plan.centers, found.open or plan.centers, _roomiest(problem)}
    return _walk(problem, starts, length, watch)


def _roomiest(problem: discrete.Problem) -> tuple[int, ...]:
    """As few centers as hold the load. Tight sets lie apart, where single changes may not lead."""
    order = np.lexsort((problem.fixed_costs, -problem.room, ~problem.must_open))
    return tuple(sorted(order[: problem.open_count or fewest_centers(problem)].tolist()))


def _walk(
    problem: discrete.Problem, starts: set[tuple[int, ...]], length: int, watch: Watch
) -> list[Siting]:
    """The cheapest sets that a best-first walk meets, opening, closing or swapping one center.

    A set is allocated only if it is cheap with each branch at its cheapest center.
    """
    waiting = dict.fromkeys(sorted(starts), -np.inf)
    seen = set(waiting)
    found: list[tuple[float, Siting]] = []
    while waiting and not watch.expired:
        centers = min(waiting, key=waiting.__getitem__)
        rough = waiting.pop(centers)
        if rough == np.inf or (len(found) >= length and rough >= found[length - 1][0]):
            break
        assignment = allocate(problem, np.array(centers), watch).assignment
        if assignment is not None:
            cost = evaluate(problem, np.array(centers), assignment)
            found.append((cost, Siting(centers, assignment)))
            found.sort(key=lambda entry: entry[0])
        for other in _neighbours(problem, centers):
            if other not in seen and not watch.expired:
                seen.add(other)
                waiting[other] = _rough_cost(problem, other)
    return [siting for _, siting in found[:length]]


def _rough_cost(problem: discrete.Problem, centers: tuple[int, ...]) -> float:
    rows = list(centers)
    if problem.room[rows].sum() < problem.loads.sum():
        return np.inf
    cost = problem.costs[rows].min(axis=0).sum() + problem.fixed_costs[rows].sum()
    if problem.pooled:
        carried = np.bincount(problem.costs[rows].argmin(axis=0), problem.shares)
        cost += problem.pooling_cost * np.sqrt(carried).sum()
    return float(cost)


def _neighbours(problem: discrete.Problem, centers: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    closed = [center for center in range(len(problem.costs)) if center not in centers]
    optional = [center for center in centers if not problem.must_open[center]]
    for leaving in (None, *optional):
        for joining in (None, *closed):
            other = sorted(c for c in (*centers, joining) if c is not None and c != leaving)
            if other and problem.open_count in (None, len(other)):
                yield tuple(other)
