"""The steps of a solve with so many branches that alike ones are first merged.

The merged problem chooses the centers and finds the multipliers. Then each branch is allocated on
its own, and the bound is worked out on every pair, so the merging can weaken it but not falsify it.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.ascent import Relaxation, VolumeAscent, first_ascent
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.knapsacks import FractionalKnapsacks
from mfa.engines.discrete.location import Location
from mfa.engines.discrete.merging import alike_branches, merged
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.obstacles import fewest_centers
from mfa.engines.discrete.pooled_relaxation import PooledRelaxation
from mfa.engines.discrete.problem import Problem
from mfa.engines.discrete.relocate import try_centers
from mfa.engines.discrete.territory_nodes import TerritoryNodeSolver
from mfa.engines.discrete.tree import solve_root
from mfa.engines.discrete.uncapacitated_relaxation import (
    UncapacitatedRelaxation,
    quickest_relaxation,
)

_LARGE_PAIRS = 20_000_000
_GROUPS, _GROUPS_FOR_THE_LP = 4_000, 2_000
_MERGED_GAP = 1e-3
_BLOCK_PAIRS = 2_000_000
# An ascent ends once so many rounds running have each closed less than this share of the gap.
_SLOW_ROUNDS, _WORTHWHILE_PROGRESS = 2, 0.1


def is_large(problem: Problem) -> bool:
    many = problem.costs.size > _LARGE_PAIRS and problem.costs.shape[1] > 4 * _GROUPS
    return many and problem.settled_centers is None


def solve_large(
    incumbent: Incumbent, start: Ints, rng: np.random.Generator, solve: Callable[..., Location]
) -> None:
    """`solve` is the engine. No plan is offered if the merged problem has none."""
    problem, watch = incumbent.problem, incumbent.watch
    by_lp = problem.capacitated and not problem.pooled
    groups = alike_branches(problem, _GROUPS_FOR_THE_LP if by_lp else _GROUPS, rng)
    small, gap = merged(problem, groups), max(incumbent.gap, _MERGED_GAP)
    first = watch.within(watch.remaining / (8 if by_lp else 3)).quiet()
    found = solve(small, first, gap=gap, start=start)
    if found.cost is None or not incumbent.offer(np.array(found.open), found.assignment[groups]):
        return

    incumbent.report("Improving the plan and its proof")
    rough = Incumbent(small, watch.within(0.6 * watch.remaining).quiet(), gap / 2)
    rough.offer(np.array(found.open), found.assignment)
    root = Node.root(small.must_open, _ascent_from_plan(rough), np.isinf(small.costs))
    if by_lp:
        solve_root(rough, TerritoryNodeSolver(rough, rng, root.centers), root, progress=0.03)
    else:
        _raise_bound(rough, root, narrowing=False)
    incumbent.offer(rough.centers, rough.assignment[groups])
    try_centers(incumbent, rough.centers)

    # A group's multiplier is what its branches pay, and a premium shared among them.
    scales = _ascent_from_plan(incumbent).scales
    paid = problem.costs[rough.assignment[groups], np.arange(len(groups))]
    parts = problem.loads + 1e-9 * problem.loads.mean() if by_lp else scales
    premiums = (root.ascent.multipliers - np.bincount(groups, paid)) / np.bincount(groups, parts)
    ascent = VolumeAscent(paid + premiums[groups] * parts, scales)
    _raise_bound(incumbent, Node.root(problem.must_open, ascent), narrowing=True)


def _ascent_from_plan(incumbent: Incumbent) -> VolumeAscent:
    problem = incumbent.problem
    ascent = first_ascent(problem.costs, problem.fixed_costs, incumbent.centers)
    if problem.pooled:
        carried = np.bincount(incumbent.assignment, problem.shares).astype(float)
        ascent.add_pooling(problem, carried[incumbent.assignment])
    return ascent


def _raise_bound(incumbent: Incumbent, root: Node, *, narrowing: bool) -> None:
    problem, fewest = incumbent.problem, fewest_centers(incumbent.problem)
    bound, slow_rounds, relaxation = -np.inf, 0, None
    while slow_rounds < _SLOW_ROUNDS and not (root.ascent.stalled or incumbent.proven):
        selection, count = root.selection(problem.open_count, fewest), len(root.centers)
        if not selection.possible:
            return
        relaxation = relaxation or _relaxation(problem, root)
        lagrangian = root.ascent.ascend(relaxation, selection, incumbent)
        if narrowing:
            root.narrow(lagrangian, incumbent)
            relaxation = relaxation if len(root.centers) == count else None
        incumbent.raise_bound(max(root.bound, lagrangian.bound))
        incumbent.report()
        if incumbent.watch.expired:
            return
        gained, bound = lagrangian.bound - bound, lagrangian.bound
        slow = gained <= _WORTHWHILE_PROGRESS * (incumbent.cutoff - bound)
        slow_rounds = slow_rounds + 1 if slow else 0


def _relaxation(problem: Problem, root: Node) -> Relaxation:
    pairs = len(root.centers) * problem.costs.shape[1]
    if problem.pooled or problem.capacitated or pairs > _LARGE_PAIRS:
        return BlockwiseRelaxation(problem, root.centers)
    costs, fixed_costs = problem.costs[root.centers], problem.fixed_costs[root.centers]
    return quickest_relaxation(costs, fixed_costs, root.ascent.multipliers, root.ascent.scales)


class BlockwiseRelaxation:
    """Values a few centers at a time, so that their lists of paying pairs stay small."""

    def __init__(self, problem: Problem, centers: Ints) -> None:
        self._problem, self._centers = problem, centers
        self._multipliers = np.zeros(problem.costs.shape[1])

    def values(self, multipliers: Floats) -> Floats:
        self._multipliers = multipliers
        blocks = self._blocks(self._centers)
        return np.concatenate([self._of(block).values(multipliers) for block in blocks])

    def times_served(self, centers: Ints) -> Floats:
        served = np.zeros(len(self._multipliers))
        for block in self._blocks(self._centers[centers]):
            relaxation = self._of(block)
            relaxation.values(self._multipliers)
            served += relaxation.times_served(np.arange(len(block)))
        return served

    def _blocks(self, centers: Ints) -> list[Ints]:
        step = max(_BLOCK_PAIRS // len(self._multipliers), 1)
        return [centers[first : first + step] for first in range(0, len(centers), step)]

    def _of(self, centers: Ints) -> Relaxation:
        problem = self._problem
        in_a_row = (np.diff(centers) == 1).all()
        costs = problem.costs[slice(centers[0], centers[-1] + 1) if in_a_row else centers]
        fixed_costs, room = problem.fixed_costs[centers], problem.room[centers]
        if problem.pooled:
            shares = room / problem.loads.sum()
            return PooledRelaxation(
                costs, fixed_costs, problem.shares, shares, problem.pooling_cost
            )
        if problem.capacitated:
            return FractionalKnapsacks(costs, fixed_costs, problem.loads, room)
        return UncapacitatedRelaxation(costs, fixed_costs)
