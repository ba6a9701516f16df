"""The steps of a solve with a pooling cost, with capacities or without."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.ascent import first_ascent
from mfa.engines.discrete.choice import Choice
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.obstacles import fewest_centers
from mfa.engines.discrete.pooled_relaxation import PooledRelaxation
from mfa.engines.discrete.pooled_search import PooledSearch
from mfa.engines.discrete.record import Record
from mfa.engines.discrete.reduced import ReducedModel
from mfa.engines.discrete.tree import Tree, climb_root

# A problem of up to so many pairs is pursued to a proof. Larger ones end when the bound stalls.
_ALWAYS_PROVEN_PAIRS = 500
_PAIRS_A_BATCH = 300_000
_FEWEST_NODES_A_BATCH, _MOST_NODES_A_BATCH = 4, 40
_SLOW_BATCHES = 8
_WORTHWHILE_PROGRESS = 0.2
_MOST_PAIRS_TO_BOUND = 2_000_000
_MOST_CHOICES = 600


def solve_pooled(record: Record, start: Ints, rng: np.random.Generator) -> None:
    method = PooledMethod(record, start, rng)
    root = method.root
    if record.finished:
        return
    record.report("Ruling out poor choices")
    climb_root(record, method, root, progress=0.05)
    if record.finished:
        return

    record.report("Improving the plan and its proof")
    pairs = len(root.centers) * record.problem.costs.shape[1]
    tree = Tree(record, method, root)
    _grow_until_stalled(record, tree, pairs)
    if record.finished or (record.has_plan and pairs > _MOST_PAIRS_TO_BOUND):
        return
    reduced = ReducedModel(record, root, method.pair_bounds(root))
    if tree.exhausted:
        reduced.raise_bounds(method.leaf_pair_bounds(root.centers))
    if not record.has_plan or record.problem.costs.size <= _ALWAYS_PROVEN_PAIRS:
        reduced.solve()
    elif reduced.count_choices() <= _MOST_CHOICES and not record.finished:
        reduced.solve_briefly(_MOST_CHOICES)


def _grow_until_stalled(record: Record, tree: Tree, pairs: int) -> None:
    nodes, patience = min(_PAIRS_A_BATCH // pairs, _MOST_NODES_A_BATCH), 1
    if record.problem.capacitated:
        # Capacities leave a wider gap at the root, and the better plans are found in the tree.
        nodes, patience = max(nodes, _FEWEST_NODES_A_BATCH), _SLOW_BATCHES
    gap, slow_batches = record.cost - record.bound, 0
    while nodes and slow_batches < patience and record.has_plan and tree.grow(nodes):
        slow_batches += 1
        if record.cost - record.bound < (1 - _WORTHWHILE_PROGRESS) * gap:
            gap, slow_batches = record.cost - record.bound, 0


class PooledMethod:
    """Splits on centers only, and leaves each set of centers that survives to HiGHS.

    Creating it offers a first plan.
    """

    def __init__(self, record: Record, start: Ints, rng: np.random.Generator) -> None:
        self._record, self._rng = record, rng
        problem = record.problem
        self._fewest = fewest_centers(problem)
        self._costs = problem.costs
        if problem.capacitated:
            self._costs = np.where(problem.loads > problem.room[:, None], np.inf, problem.costs)
        self._search = PooledSearch(record, self._costs, rng)
        centers = self._search.begin(start)
        ascent = first_ascent(self._costs, problem.fixed_costs, centers)
        # Each branch starts by paying its part of its center's pooling cost.
        carried = np.full(len(problem.shares), 1 / len(centers))
        if record.has_plan:
            carried[:] = np.bincount(record.assignment, problem.shares)[record.assignment]
        parts = problem.pooling_cost * problem.shares / np.sqrt(np.maximum(carried, 1e-12))
        ascent.rewards, ascent.scales = ascent.rewards + parts, ascent.scales + 0.25 * parts
        self.root = Node.root(problem.must_open, ascent)
        self._latest: tuple[Ints, PooledRelaxation] | None = None
        self._leaf_bounds: dict[int, Floats] = {}

    def tighten(self, node: Node) -> float:
        record, problem = self._record, self._record.problem
        choice = Choice(node.must_open, problem.open_count, self._fewest)
        too_small = problem.room[node.centers].sum() < problem.loads.sum()
        if too_small or not choice.possible or not (relaxation := self._relax(node)).reaches_all:
            node.bound = np.inf
            return np.inf
        summit = node.ascent.climb(relaxation, choice, record)
        node.narrow(summit, record)
        return summit.bound

    def explore(self, node: Node) -> None:
        """Search from the centers, and the loads, that the relaxation favours."""
        problem, relaxation = self._record.problem, self._relax(node)
        values = relaxation.values(node.ascent.rewards)
        carried = np.zeros(len(problem.costs))
        carried[node.centers] = relaxation.best_shares()
        count = problem.open_count or max(round(node.usage.sum()), int(node.must_open.sum()), 1)
        rivals = node.centers[np.argsort(values)]
        self._search.explore(node.favoured(self._rng), count, rivals, carried)

    def split(self, node: Node) -> Sequence[Node] | None:
        if not node.must_open.all():
            return node.split_on_center()
        self.explore(node)
        for center, bounds in zip(node.centers.tolist(), self.pair_bounds(node), strict=True):
            self._leaf_bounds[center] = np.minimum(self._leaf_bounds.get(center, np.inf), bounds)
        return None

    def pair_bounds(self, node: Node) -> Floats:
        """A bound on the node's plans that use each pair, with a row for each of its centers."""
        record, relaxation, rewards = self._record, self._relax(node), node.ascent.rewards
        choice = Choice(node.must_open, record.problem.open_count, self._fewest)
        if not choice.possible:
            return np.full((len(node.centers), len(rewards)), np.inf)
        values = relaxation.values(rewards)
        if_open = rewards.sum() + values[choice.best(values)].sum() + choice.penalties(values)[0]
        slack = np.maximum((record.cost if record.has_plan else 2 * record.cutoff) - if_open, 0.0)
        bounds: Floats = relaxation.pair_penalties(rewards, slack) + if_open[:, None]
        bounds[np.isinf(self._costs[node.centers])] = np.inf
        return bounds

    def leaf_pair_bounds(self, centers: Ints) -> Floats:
        """The same for these centers, over the plans of every node that was left unsolved."""
        unused = np.full(self._costs.shape[1], np.inf)
        return np.array([self._leaf_bounds.get(center, unused) for center in centers.tolist()])

    def _relax(self, node: Node) -> PooledRelaxation:
        problem, centers = self._record.problem, node.centers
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
