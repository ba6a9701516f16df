"""The steps of a solve when no capacity can bind."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.ascent import first_ascent
from mfa.engines.discrete.covering import reach_every_branch
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.reduced import ReducedModel
from mfa.engines.discrete.selection import CenterSelection
from mfa.engines.discrete.swaps import SwapSearch
from mfa.engines.discrete.tree import BranchAndBound, solve_root
from mfa.engines.discrete.uncapacitated_relaxation import (
    UncapacitatedRelaxation,
    quickest_relaxation,
)

_FIRST_NODES = 60
_LATER_NODES = 500
# HiGHS beats the tree on sparse models. On dense ones its LP is far slower than the ascent.
_SPARSE_CHOICES_A_BRANCH = 20
_MOST_SPARSE_CHOICES = 40_000


def solve_uncapacitated(incumbent: Incumbent, start: Ints, rng: np.random.Generator) -> None:
    problem = incumbent.problem
    if problem.settled_centers is not None:
        incumbent.offer(problem.settled_centers)
        incumbent.raise_bound(incumbent.cost)
        return
    node_solver = UncapacitatedNodeSolver(incumbent, start, rng)
    root = node_solver.root
    incumbent.report("Ruling out poor choices")
    solve_root(incumbent, node_solver, root, progress=0.015)
    if incumbent.finished:
        return

    incumbent.report("Improving the plan and its proof")
    tree = BranchAndBound(incumbent, node_solver, root)
    sparse = min(_SPARSE_CHOICES_A_BRANCH * problem.costs.shape[1], _MOST_SPARSE_CHOICES)
    tree.grow(_FIRST_NODES)
    if incumbent.finished:
        return
    reduced = ReducedModel(incumbent, root, node_solver.pair_bounds())
    while reduced.count_choices() > sparse and tree.grow(_LATER_NODES):
        pass
    reduced.solve()


class UncapacitatedNodeSolver:
    """Bounds, searches and splits nodes without capacities. Creating it offers a first plan."""

    def __init__(self, incumbent: Incumbent, start: Ints, rng: np.random.Generator) -> None:
        self._incumbent, self._rng = incumbent, rng
        problem = incumbent.problem
        self._candidates = np.arange(len(problem.costs))
        self._swaps = SwapSearch(
            problem.costs, problem.fixed_costs, problem.must_open, problem.open_count, rng
        )
        centers = self._swaps.improve(self._swaps.complete(start), incumbent.watch)
        centers = reach_every_branch(incumbent, self._swaps, problem.costs < np.inf, centers)
        incumbent.offer(centers)
        ascent = first_ascent(problem.costs, problem.fixed_costs, centers)
        self.root = Node.root(problem.must_open, ascent)
        self._latest: tuple[Ints, UncapacitatedRelaxation] | None = None

    def tighten(self, node: Node) -> float:
        incumbent, problem = self._incumbent, self._incumbent.problem
        selection = CenterSelection(node.must_open, problem.open_count)
        if not selection.possible:
            node.bound = np.inf
        elif node.must_open.all() or node.must_open.sum() == problem.open_count:
            incumbent.offer(node.centers[node.must_open])
            node.bound = np.inf
        else:
            lagrangian = node.ascent.ascend(self._relax(node), selection, incumbent)
            incumbent.offer(node.centers[lagrangian.chosen])
            node.narrow(lagrangian, incumbent)
        return node.bound

    def run_heuristic(self, node: Node) -> None:
        """Search by swaps from the centers that the relaxation favours."""
        incumbent, problem, left = self._incumbent, self._incumbent.problem, self.root.centers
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
        found = self._swaps.improve(self._swaps.complete(favoured), incumbent.watch)
        incumbent.offer(self._candidates[found])

    def split(self, node: Node) -> Sequence[Node]:
        return (node.child(),) if node.must_open.all() else node.split_on_center()

    def pair_bounds(self) -> Floats:
        """A bound on the plans that use each pair of the root."""
        problem, root = self._incumbent.problem, self.root
        selection = CenterSelection(root.must_open, problem.open_count)
        lagrangian = root.ascent.ascend(self._relax(root), selection, self._incumbent)
        costs = problem.costs[root.centers]
        bounds: Floats = (
            np.maximum(costs - root.ascent.multipliers, 0.0) + lagrangian.if_open[:, None]
        )
        # No branch needs a center dearer than one that is sure to open.
        bounds[costs > costs[root.must_open].min(axis=0, initial=np.inf)] = np.inf
        return bounds

    def _relax(self, node: Node) -> UncapacitatedRelaxation:
        if self._latest is None or not np.array_equal(self._latest[0], node.centers):
            problem, centers, ascent = self._incumbent.problem, node.centers, node.ascent
            costs = problem.costs if len(centers) == len(problem.costs) else problem.costs[centers]
            relaxation = quickest_relaxation(
                costs, problem.fixed_costs[centers], ascent.multipliers, ascent.scales
            )
            self._latest = centers, relaxation
        return self._latest[1]
