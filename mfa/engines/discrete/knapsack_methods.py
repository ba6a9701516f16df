"""How a node is bounded, searched and split when capacities bind."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.discrete.ascent import Summit
from mfa.engines.discrete.choice import Choice
from mfa.engines.discrete.knapsacks import SplitKnapsacks, WholeKnapsacks
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.obstacles import fewest_centers
from mfa.engines.discrete.record import Record
from mfa.engines.discrete.relocate import try_centers, with_enough_room

# A center used less often than this, or missed less often, counts as decided.
_DOUBT = 0.05


class SplitMethod:
    """Splits on centers only, and leaves each set of centers that survives to HiGHS.

    `pair_bounds` belongs to the node last tightened, with a row for each of its centers.
    `leaf_pair_bounds` covers the plans of every node that was left, with a row for every center.
    """

    def __init__(self, record: Record, rng: np.random.Generator) -> None:
        self._record, self._rng = record, rng
        self._fewest = fewest_centers(record.problem)
        self._tried: set[bytes] = set()
        self.pair_bounds: Floats = np.empty((0, 0))
        self.leaf_pair_bounds = np.full(record.problem.costs.shape, np.inf)

    def tighten(self, node: Node) -> float:
        record, problem, centers = self._record, self._record.problem, node.centers
        choice = Choice(node.must_open, problem.open_count, self._fewest)
        too_small = problem.room[centers].sum() < problem.loads.sum()
        if too_small or not choice.possible or node.banned.all(axis=0).any():
            node.bound = np.inf
            return np.inf
        costs = problem.costs[centers]
        costs[node.banned] = np.inf
        summit, pair_bounds = self._climb(node, costs, choice)
        pair_bounds += summit.if_open[:, None]
        node.banned = node.banned | record.dismiss(pair_bounds)
        node.narrow(summit, record)
        self.pair_bounds = pair_bounds[np.searchsorted(centers, node.centers)]
        self.pair_bounds[node.banned] = np.inf
        if node.banned.all(axis=0).any():
            node.bound = np.inf
        return summit.bound

    def explore(self, node: Node) -> None:
        problem = self._record.problem
        count = problem.open_count or max(round(node.usage.sum()), int(node.must_open.sum()), 1)
        centers = np.sort(with_enough_room(problem, node.favoured(self._rng), count))
        if centers.tobytes() not in self._tried:
            self._tried.add(centers.tobytes())
            try_centers(self._record, centers, rounds=2)

    def split(self, node: Node) -> Sequence[Node] | None:
        if not node.must_open.all():
            return node.split_on_center()
        self.explore(node)
        bounds = self.leaf_pair_bounds
        bounds[node.centers] = np.minimum(bounds[node.centers], self.pair_bounds)
        return None

    def _climb(self, node: Node, costs: Floats, choice: Choice) -> tuple[Summit, Floats]:
        problem = self._record.problem
        knapsacks = SplitKnapsacks(
            costs, problem.fixed_costs[node.centers], problem.loads, problem.room[node.centers]
        )
        summit = node.ascent.climb(knapsacks, choice, self._record)
        return summit, knapsacks.pair_penalties(node.ascent.rewards)


class WholeMethod(SplitMethod):
    """Whole knapsacks give bounds that are tight enough to branch on, and nearly a plan."""

    def __init__(self, record: Record, rng: np.random.Generator) -> None:
        super().__init__(record, rng)
        self._shares = np.zeros(record.problem.costs.shape)
        self._chosen = self._positions = np.empty(0, dtype=np.int64)

    def explore(self, node: Node) -> None:
        try_centers(self._record, self._chosen, rounds=2, start=self._positions)

    def split(self, node: Node) -> Sequence[Node]:
        undecided = ~node.banned & ((~node.banned).sum(axis=0) > 1)
        if (np.abs(node.usage[~node.must_open] - 0.5) < 0.5 - _DOUBT).any():
            return node.split_on_center()
        if undecided.any():
            shares = self._shares[node.centers]
            doubt = (shares * (1 - shares) + 1e-3) * (self._record.problem.loads + 1)
            row, branch = divmod(int(np.where(undecided, doubt, -1).argmax()), doubt.shape[1])
            return node.split_on_pair(row, branch)
        if not node.must_open.all():
            return node.split_on_center()
        self._record.offer(node.centers, node.centers[node.banned.argmin(axis=0)])
        return ()

    def _climb(self, node: Node, costs: Floats, choice: Choice) -> tuple[Summit, Floats]:
        problem = self._record.problem
        knapsacks = WholeKnapsacks(
            costs, problem.fixed_costs[node.centers], problem.loads, problem.room[node.centers]
        )
        summit = node.ascent.climb(knapsacks, choice, self._record)
        self._shares[node.centers] = knapsacks.shares
        knapsacks.values(node.ascent.rewards)
        served = knapsacks.served(summit.chosen)
        cheapest = np.where(served, costs[summit.chosen], np.inf).argmin(axis=0)
        self._chosen = node.centers[summit.chosen]
        self._positions = np.where(served.any(axis=0), cheapest, -1)
        if self._positions.min() >= 0:
            self._record.offer(self._chosen, self._chosen[self._positions])
        return summit, knapsacks.pair_penalties(node.ascent.rewards)
