"""Allocation to fixed centers under capacities: price the capacity, round, then repair."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.packing import Packing
from mfa.engines.discrete.pooling import PooledAllocator
from mfa.engines.discrete.prices import capacity_prices
from mfa.engines.discrete.problem import Problem
from mfa.engines.discrete.promised_allocation import keep_promise
from mfa.engines.watch import Watch

_MARGINAL_BRANCHES = 600
_GOLDEN_RATIO = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class Allocation:
    """`assignment` is None if nothing that fits was found. `prices` has one for each center."""

    assignment: Ints | None
    prices: Floats


def allocate_quickly(problem: Problem, open_centers: ArrayLike) -> Ints | None:
    """A near-optimal center for each branch, or None if none that fits is found.

    The same input always gives the same answer. `must_open` and `open_count` play no part.
    """
    centers = problem.center_indices(open_centers)
    if not len(centers):
        return None
    return allocate(problem, centers, Watch.lasting(np.inf)).assignment


def allocate(
    problem: Problem,
    centers: Ints,
    watch: Watch,
    rounds: int = 1,
    start: Ints | None = None,
    carried: Floats | None = None,
) -> Allocation:
    """Give each branch one of these centers. More `rounds` of search give a cheaper allocation.

    `start` suggests a position in `centers` for each branch, or -1 for none. With a pooling
    cost, `carried` suggests a share of the load for each of the problem's centers.
    """
    if problem.far is not None:
        rows = np.arange(len(centers))
        kept = keep_promise(
            problem.among(centers, problem.must_open),
            lambda priced: allocate(priced, rows, watch, rounds).assignment,
        )
        return Allocation(None if kept is None else centers[kept], np.zeros(len(centers)))
    costs, loads, room = problem.costs[centers], problem.loads, problem.room[centers]
    costs[loads > room[:, None]] = np.inf
    if np.isinf(costs.min(axis=0)).any() or loads.sum() > room.sum():
        return Allocation(None, np.zeros(len(centers)))
    if problem.pooled:
        guess = None if carried is None else carried[centers]
        found = _allocate_pooled(problem, costs, room, watch, rounds, guess)
    else:
        found = _allocate_linear(costs, loads, room, watch, rounds, start)
    return Allocation(None if found.assignment is None else centers[found.assignment], found.prices)


def _allocate_pooled(
    problem: Problem, costs: Floats, room: Floats, watch: Watch, rounds: int, carried: Floats | None
) -> Allocation:
    """Allocate at the centers' marginal costs, which in turn follow from the allocation."""
    loads, prices = problem.loads, np.zeros(len(room))
    room_shares = room / loads.sum()
    allocator = PooledAllocator(costs, problem.shares, room_shares, problem.pooling_cost)
    best = None
    if carried is None:
        cheapest = costs.argmin(axis=0)
        carried = allocator.carried(cheapest)
        if (carried <= room_shares).all():
            best = allocator.improve(cheapest, rounds, watch)
            if rounds == 1 or not problem.capacitated:
                return Allocation(best, prices)
        # The overflow must go somewhere, so no center is priced as idle.
        carried = np.minimum(carried + np.maximum(carried - room_shares, 0).mean(), room_shares)
    for _ in range(rounds):
        found = _allocate_linear(allocator.marginal_costs(carried), loads, room, watch, 1, None)
        if found.assignment is None:
            break
        assignment, prices = allocator.improve(found.assignment, rounds, watch), found.prices
        if best is not None and allocator.cost(assignment) >= allocator.cost(best):
            break
        best, carried = assignment, allocator.carried(assignment)
        if not prices.any():
            break
    return Allocation(best, prices)


def _allocate_linear(
    costs: Floats, loads: Floats, room: Floats, watch: Watch, rounds: int, start: Ints | None
) -> Allocation:
    """Allocate at fixed costs for each pair. The assignment holds rows of `costs`."""
    assignment, prices = costs.argmin(axis=0), np.zeros(len(room))
    if (np.bincount(assignment, loads, len(room)) > room).any():
        loaded = np.flatnonzero(loads > 0)
        costs, loads = costs.take(loaded, axis=1), loads[loaded]
        levels = 3 if len(loads) < 500 else 4 if len(loads) < 20_000 else 5
        prices, shares = capacity_prices(costs, loads, room, levels, watch)
        rounded = _round(shares)
        if start is not None:
            rounded = np.where(start[loaded] < 0, rounded, start[loaded])
        packed = _pack(costs, loads, room, prices, rounded, rounds, watch)
        if packed is None:
            return Allocation(None, prices)
        assignment[loaded] = packed
    return Allocation(assignment, prices)


def _round(shares: Floats) -> Ints:
    """Evenly spread draws, so that many tied branches divide in proportion to their shares."""
    # Among few branches, an unlikely draw does harm that the others cannot even out.
    unlikely = 0.2 if shares.shape[1] < _MARGINAL_BRANCHES else 0.01
    shares = np.where(shares > unlikely * shares.max(axis=0), shares, 0.0).cumsum(axis=0)
    draws = (np.arange(1, shares.shape[1] + 1) * _GOLDEN_RATIO) % 1.0
    chosen: Ints = (shares < draws * shares[-1]).sum(axis=0)
    return chosen


def _pack(
    costs: Floats,
    loads: Floats,
    room: Floats,
    prices: Floats,
    assignment: Ints,
    rounds: int,
    watch: Watch,
) -> Ints | None:
    """Move only the branches nearest to indifference between two centers, if that is enough."""
    branches = np.arange(len(loads))
    priced = costs / loads + prices[:, None]
    here = priced[assignment, branches]
    priced[assignment, branches] = np.inf
    order = np.argsort(priced.min(axis=0) - here)
    size = max(_MARGINAL_BRANCHES, 20 * len(room), len(loads) // 25)
    while True:
        movable, staying = order[:size], order[size:]
        left = room - np.bincount(assignment[staying], loads[staying], len(room))
        if (left >= 0).all():
            packing = Packing(
                costs.take(movable, axis=1), loads[movable], left, prices, assignment[movable]
            )
            packed = packing.search(rounds, watch)
            if packed is not None:
                assignment[movable] = packed
                return assignment
        if size >= len(loads) or watch.expired:
            return None
        size *= 5
