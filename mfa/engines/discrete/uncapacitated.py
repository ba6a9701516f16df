"""The steps of a solve when no capacity can bind."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.ascent import first_ascent
from mfa.engines.discrete.choice import Choice
from mfa.engines.discrete.covering import reach_every_branch
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.profits import Profits, quickest_profits
from mfa.engines.discrete.record import Record
from mfa.engines.discrete.reduced import ReducedModel
from mfa.engines.discrete.swaps import SwapSearch
from mfa.engines.discrete.tree import Tree, climb_root

_FIRST_NODES = 60
_LATER_NODES = 500
# HiGHS beats the tree on sparse models. On dense ones its LP is far slower than the ascent.
_SPARSE_CHOICES_A_BRANCH = 20
_MOST_SPARSE_CHOICES = 40_000


def solve_uncapacitated(record: Record, start: Ints, rng: np.random.Generator) -> None:
    problem = record.problem
    if problem.settled_centers is not None:
        record.offer(problem.settled_centers)
        record.raise_bound(record.cost)
        return
    method = ProfitMethod(record, start, rng)
    root = method.root
    record.report("Ruling out poor choices")
    climb_root(record, method, root, progress=0.015)
    if record.finished:
        return

    record.report("Improving the plan and its proof")
    tree = Tree(record, method, root)
    sparse = min(_SPARSE_CHOICES_A_BRANCH * problem.costs.shape[1], _MOST_SPARSE_CHOICES)
    tree.grow(_FIRST_NODES)
    if record.finished:
        return
    reduced = ReducedModel(record, root, method.pair_bounds())
    while reduced.count_choices() > sparse and tree.grow(_LATER_NODES):
        pass
    reduced.solve()


class ProfitMethod:
    """Bounds, searches and splits nodes without capacities. Creating it offers a first plan."""

    def __init__(self, record: Record, start: Ints, rng: np.random.Generator) -> None:
        self._record, self._rng = record, rng
        problem = record.problem
        self._candidates = np.arange(len(problem.costs))
        self._swaps = SwapSearch(
            problem.costs, problem.fixed_costs, problem.must_open, problem.open_count, rng
        )
        centers = self._swaps.improve(self._swaps.complete(start), record.watch)
        centers = reach_every_branch(record, self._swaps, problem.costs < np.inf, centers)
        record.offer(centers)
        ascent = first_ascent(problem.costs, problem.fixed_costs, centers)
        self.root = Node.root(problem.must_open, ascent)
        self._profits: tuple[Ints, Profits] | None = None

    def tighten(self, node: Node) -> float:
        record, problem = self._record, self._record.problem
        choice = Choice(node.must_open, problem.open_count)
        if not choice.possible:
            node.bound = np.inf
        elif node.must_open.all() or node.must_open.sum() == problem.open_count:
            record.offer(node.centers[node.must_open])
            node.bound = np.inf
        else:
            summit = node.ascent.climb(self._profits_of(node), choice, record)
            record.offer(node.centers[summit.chosen])
            node.narrow(summit, record)
        return node.bound

    def explore(self, node: Node) -> None:
        """Search by swaps from the centers that the relaxation favours."""
        record, problem, left = self._record, self._record.problem, self.root.centers
        if len(left) < 0.7 * len(self._candidates):
            self._candidates = left
            self._swaps = SwapSearch(
                problem.costs[left],
                problem.fixed_costs[left],
                problem.must_open[left],
                problem.open_count,
                self._rng,
            )
        count = problem.open_count or max(round(node.usage.sum()), 1)
        favoured = np.searchsorted(self._candidates, node.favoured(self._rng)[:count])
        found = self._swaps.improve(self._swaps.complete(favoured), record.watch)
        record.offer(self._candidates[found])

    def split(self, node: Node) -> Sequence[Node]:
        return (node.child(),) if node.must_open.all() else node.split_on_center()

    def pair_bounds(self) -> Floats:
        """A bound on the plans that use each pair of the root."""
        problem, root = self._record.problem, self.root
        choice = Choice(root.must_open, problem.open_count)
        summit = root.ascent.climb(self._profits_of(root), choice, self._record)
        costs = problem.costs[root.centers]
        bounds: Floats = np.maximum(costs - root.ascent.rewards, 0.0) + summit.if_open[:, None]
        # No branch needs a center dearer than one that is sure to open.
        bounds[costs > costs[root.must_open].min(axis=0, initial=np.inf)] = np.inf
        return bounds

    def _profits_of(self, node: Node) -> Profits:
        if self._profits is None or not np.array_equal(self._profits[0], node.centers):
            problem, centers, ascent = self._record.problem, node.centers, node.ascent
            costs = problem.costs if len(centers) == len(problem.costs) else problem.costs[centers]
            profits = quickest_profits(
                costs, problem.fixed_costs[centers], ascent.rewards, ascent.scales
            )
            self._profits = centers, profits
        return self._profits[1]
