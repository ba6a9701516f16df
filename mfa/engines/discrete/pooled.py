"""The steps of a solve with a pooling cost, with capacities or without."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.ascent import first_ascent
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.obstacles import fewest_centers
from mfa.engines.discrete.pooled_relaxation import PooledRelaxation
from mfa.engines.discrete.pooled_search import PooledSearch
from mfa.engines.discrete.reduced import ReducedModel
from mfa.engines.discrete.selection import CenterSelection
from mfa.engines.discrete.tree import BranchAndBound, solve_root

# A problem of up to so many pairs is pursued to a proof. Larger ones end when the bound stalls.
_ALWAYS_PROVEN_PAIRS = 500
_PAIRS_A_BATCH = 300_000
_FEWEST_NODES_A_BATCH, _MOST_NODES_A_BATCH = 4, 40
_SLOW_BATCHES_IF_HARD = 16
_WIDE_GAP = 0.01
_DISTRICT_BRANCHES = 30
_WORTHWHILE_PROGRESS = 0.2
_MOST_PAIRS_TO_BOUND = 2_000_000
_MOST_CHOICES = 600


def solve_pooled(incumbent: Incumbent, start: Ints, rng: np.random.Generator) -> None:
    node_solver = PooledNodeSolver(incumbent, start, rng)
    root = node_solver.root
    if incumbent.finished:
        return
    incumbent.report("Ruling out poor choices")
    solve_root(incumbent, node_solver, root, progress=0.05)
    if incumbent.finished:
        return

    incumbent.report("Improving the plan and its proof")
    pairs = len(root.centers) * incumbent.problem.costs.shape[1]
    tree = BranchAndBound(incumbent, node_solver, root)
    _grow_until_stalled(incumbent, tree, pairs)
    if incumbent.finished or (incumbent.has_plan and pairs > _MOST_PAIRS_TO_BOUND):
        return
    reduced = ReducedModel(incumbent, root, node_solver.pair_bounds(root))
    if tree.exhausted:
        reduced.raise_bounds(node_solver.leaf_pair_bounds(root.centers))
    if not incumbent.has_plan or incumbent.problem.costs.size <= _ALWAYS_PROVEN_PAIRS:
        reduced.solve()
        return
    if _hard_to_pack(incumbent):
        reduced.rework_districts(_DISTRICT_BRANCHES, rng)
    if reduced.count_choices() <= _MOST_CHOICES and not incumbent.finished:
        reduced.solve_briefly(_MOST_CHOICES)


def _grow_until_stalled(incumbent: Incumbent, tree: BranchAndBound, pairs: int) -> None:
    nodes = min(_PAIRS_A_BATCH // pairs, _MOST_NODES_A_BATCH)
    if incumbent.problem.capacitated:
        nodes = max(nodes, _FEWEST_NODES_A_BATCH)
    gap, slow_batches = incumbent.cost - incumbent.bound, 0
    while nodes and incumbent.has_plan and tree.grow(nodes):
        slow_batches += 1
        if incumbent.cost - incumbent.bound < (1 - _WORTHWHILE_PROGRESS) * gap:
            gap, slow_batches = incumbent.cost - incumbent.bound, 0
        if slow_batches >= (_SLOW_BATCHES_IF_HARD if _hard_to_pack(incumbent) else 1):
            return


def _hard_to_pack(incumbent: Incumbent) -> bool:
    """Whether capacities leave a wide gap, in which a longer search often finds a better plan."""
    wide = incumbent.cost - incumbent.bound > _WIDE_GAP * abs(incumbent.cost)
    return wide and incumbent.problem.capacitated


class PooledNodeSolver:
    """Splits on centers only, and leaves each set of centers that survives to HiGHS.

    Creating it offers a first plan.
    """

    def __init__(self, incumbent: Incumbent, start: Ints, rng: np.random.Generator) -> None:
        self._incumbent, self._rng = incumbent, rng
        problem = incumbent.problem
        self._fewest = fewest_centers(problem)
        self._costs = problem.costs
        if problem.capacitated:
            self._costs = np.where(problem.loads > problem.room[:, None], np.inf, problem.costs)
        self._search = PooledSearch(incumbent, self._costs, rng)
        centers = self._search.begin(start)
        ascent = first_ascent(self._costs, problem.fixed_costs, centers)
        carried = np.full(len(problem.shares), 1 / len(centers))
        if incumbent.has_plan:
            carried[:] = np.bincount(incumbent.assignment, problem.shares)[incumbent.assignment]
        ascent.add_pooling(problem, carried)
        self.root = Node.root(problem.must_open, ascent)
        self._latest: tuple[Ints, PooledRelaxation] | None = None
        self._leaf_bounds: dict[int, Floats] = {}

    def tighten(self, node: Node) -> float:
        incumbent, problem = self._incumbent, self._incumbent.problem
        selection = CenterSelection(node.must_open, problem.open_count, self._fewest)
        too_small = problem.room[node.centers].sum() < problem.loads.sum()
        if too_small or not selection.possible or not (relaxation := self._relax(node)).reaches_all:
            node.bound = np.inf
            return np.inf
        lagrangian = node.ascent.ascend(relaxation, selection, incumbent)
        node.narrow(lagrangian, incumbent)
        return lagrangian.bound

    def run_heuristic(self, node: Node) -> None:
        """Search from the centers, and the loads, that the relaxation favours."""
        problem, relaxation = self._incumbent.problem, self._relax(node)
        values = relaxation.values(node.ascent.multipliers)
        carried = np.zeros(len(problem.costs))
        carried[node.centers] = relaxation.best_shares()
        count = problem.open_count or max(round(node.usage.sum()), int(node.must_open.sum()), 1)
        rivals = node.centers[np.argsort(values)]
        self._search.run_heuristic(node.favoured(self._rng), count, rivals, carried)

    def split(self, node: Node) -> Sequence[Node] | None:
        if not node.must_open.all():
            return node.split_on_center()
        self.run_heuristic(node)
        for center, bounds in zip(node.centers.tolist(), self.pair_bounds(node), strict=True):
            self._leaf_bounds[center] = np.minimum(self._leaf_bounds.get(center, np.inf), bounds)
        return None

    def pair_bounds(self, node: Node) -> Floats:
        """A bound on the node's plans that use each pair, with a row for each of its centers."""
        incumbent, relaxation, multipliers = (
            self._incumbent,
            self._relax(node),
            node.ascent.multipliers,
        )
        selection = CenterSelection(node.must_open, incumbent.problem.open_count, self._fewest)
        if not selection.possible:
            return np.full((len(node.centers), len(multipliers)), np.inf)
        values = relaxation.values(multipliers)
        if_open = (
            multipliers.sum()
            + values[selection.best(values)].sum()
            + selection.penalties(values)[0]
        )
        slack = np.maximum(
            (incumbent.cost if incumbent.has_plan else 2 * incumbent.cutoff) - if_open, 0.0
        )
        bounds: Floats = relaxation.pair_penalties(multipliers, slack) + if_open[:, None]
        bounds[np.isinf(self._costs[node.centers])] = np.inf
        return bounds

    def leaf_pair_bounds(self, centers: Ints) -> Floats:
        """The same for these centers, over the plans of every node that was left unsolved."""
        unused = np.full(self._costs.shape[1], np.inf)
        return np.array([self._leaf_bounds.get(center, unused) for center in centers.tolist()])

    def _relax(self, node: Node) -> PooledRelaxation:
        problem, centers = self._incumbent.problem, node.centers
        if self._latest is None or not np.array_equal(self._latest[0], centers):
            relaxation = PooledRelaxation(
                self._costs if len(centers) == len(self._costs) else self._costs[centers],
                problem.fixed_costs[centers],
                problem.shares,
                problem.room[centers] / problem.loads.sum(),
                problem.pooling_cost,
            )
            self._latest = centers, relaxation
        return self._latest[1]
