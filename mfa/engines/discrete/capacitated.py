"""The steps of a solve under capacities."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Ints
from mfa.engines.discrete.ascent import first_ascent
from mfa.engines.discrete.covering import reach_every_branch
from mfa.engines.discrete.knapsack_methods import SplitMethod, WholeMethod
from mfa.engines.discrete.knapsacks import WholeKnapsacks
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.record import Record
from mfa.engines.discrete.reduced import ReducedModel
from mfa.engines.discrete.relocate import try_centers, with_enough_room
from mfa.engines.discrete.swaps import SwapSearch
from mfa.engines.discrete.tree import Tree, climb_root

_FIRST_NODES = 40
_LATER_NODES = 3_000
_LARGE_MODEL = 30_000
_SMALL_MODEL = 500
_DISTRICT_BRANCHES = (30, 45, 60)
_LARGEST_CLUSTER = 150


def solve_capacitated(record: Record, start: Ints, rng: np.random.Generator) -> None:
    problem = record.problem
    root = _first_plan(record, start, rng)
    if record.finished:
        return
    record.report("Ruling out poor choices")
    whole = WholeKnapsacks.suit(problem)
    method: SplitMethod = SplitMethod(record, rng)
    climb_root(record, method, root, 0.3 if whole else 0.03)
    if whole and not record.finished:
        method = WholeMethod(record, rng)
        climb_root(record, method, root, 0.05)
    if record.finished:
        return

    record.report("Improving the plan and its proof")
    reduced = ReducedModel(record, root, method.pair_bounds)
    tree = Tree(record, method, root)
    for turn, size in enumerate(_DISTRICT_BRANCHES):
        tree.grow(_FIRST_NODES * 4**turn)
        if not record.has_plan:
            break
        if tree.exhausted:
            reduced.raise_bounds(method.leaf_pair_bounds[root.centers])
        _rework_districts(record, reduced, size, rng)
    # The tree goes on for as long as the model is too large for HiGHS.
    while record.has_plan and tree.grow(_LATER_NODES) and reduced.count_choices() > _LARGE_MODEL:
        pass
    if tree.exhausted:
        reduced.raise_bounds(method.leaf_pair_bounds[root.centers])
    reduced.solve()


def _first_plan(record: Record, start: Ints, rng: np.random.Generator) -> Node:
    """Offer a plan on the centers that would be best without capacities, and return the root."""
    problem = record.problem
    banned = (problem.loads > problem.room[:, None]) | np.isinf(problem.costs)
    costs = np.where(banned, np.inf, problem.costs)
    centers = problem.settled_centers
    if centers is None:
        swaps = SwapSearch(costs, problem.fixed_costs, problem.must_open, problem.open_count, rng)
        centers = swaps.complete(start)
        if len(start):
            try_centers(record, centers)
        centers = swaps.improve(centers, record.watch.within(record.watch.remaining / 3))
        centers = reach_every_branch(record, swaps, ~banned, centers)
        spares = np.setdiff1d(np.flatnonzero(problem.room > 0), centers)
        spares = spares[np.argsort(problem.fixed_costs[spares] / problem.room[spares])]
        centers = with_enough_room(problem, np.r_[centers, spares], len(centers))
    prices = try_centers(record, centers)
    ascent = first_ascent(costs, problem.fixed_costs, centers)
    if problem.settled_centers is not None:
        ascent.rewards = (costs[centers] + prices[:, None] * problem.loads).min(axis=0)
        fixed = problem.fixed_costs[centers].sum()
        record.raise_bound(float(ascent.rewards.sum() - prices @ problem.room[centers] + fixed))
    return Node.root(problem.must_open, ascent, banned)


def _rework_districts(
    record: Record, reduced: ReducedModel, size: int, rng: np.random.Generator
) -> None:
    """Go round the open centers until a whole round brings nothing."""
    branch_count = len(record.assignment)
    if branch_count < 1.3 * size or branch_count > _LARGEST_CLUSTER * len(record.centers):
        return
    waiting = rng.permutation(record.centers).tolist()
    while waiting and not record.finished and reduced.count_choices() > _SMALL_MODEL:
        before, owners = record.cost, record.assignment
        reduced.rework_district(waiting.pop(), size)
        if record.cost < before:
            touched = np.unique(record.assignment[record.assignment != owners]).tolist()
            waiting = list(dict.fromkeys(touched + [i for i in waiting if i in record.centers]))
