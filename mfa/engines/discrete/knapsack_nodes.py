"""How a node is bounded, searched and split when capacities bind."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.ascent import LagrangianBound
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.knapsacks import BinaryKnapsacks, FractionalKnapsacks
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.obstacles import fewest_centers
from mfa.engines.discrete.relocate import settle_centers, try_centers, with_enough_room
from mfa.engines.discrete.selection import CenterSelection

# A center used less often than this, or missed less often, counts as decided.
_FRACTIONAL = 0.05


class FractionalNodeSolver:
    """Splits on centers only, and leaves each set of centers that survives to HiGHS.

    `pair_bounds` belongs to the node last tightened, with a row for each of its centers.
    `leaf_pair_bounds` covers the plans of every node that was left, with a row for every center.
    """

    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent, self._rng = incumbent, rng
        self._fewest = fewest_centers(incumbent.problem)
        self._tried: set[bytes] = set()
        self._packed: set[bytes] = set()
        self.pair_bounds: Floats = np.empty((0, 0))
        self.leaf_pair_bounds = np.full(incumbent.problem.costs.shape, np.inf)

    def tighten(self, node: Node) -> float:
        incumbent, problem, centers = self._incumbent, self._incumbent.problem, node.centers
        selection = node.selection(problem.open_count, self._fewest)
        too_small = problem.room[centers].sum() < problem.loads.sum()
        if too_small or not selection.possible or node.banned.all(axis=0).any():
            node.bound = np.inf
            return np.inf
        costs = problem.costs[centers]
        costs[node.banned] = np.inf
        lagrangian, pair_bounds = self._ascend(node, costs, selection)
        pair_bounds += lagrangian.if_open[:, None]
        node.banned = node.banned | incumbent.prune(pair_bounds)
        node.narrow(lagrangian, incumbent)
        self.pair_bounds = pair_bounds[np.searchsorted(centers, node.centers)]
        self.pair_bounds[node.banned] = np.inf
        if node.banned.all(axis=0).any():
            node.bound = np.inf
        return lagrangian.bound

    def run_heuristic(self, node: Node) -> None:
        """Settle the centers of each ranking, and pack the most promising."""
        incumbent, problem = self._incumbent, self._incumbent.problem
        count = problem.open_count or max(round(node.usage.sum()), int(node.must_open.sum()), 1)
        least, best = incumbent.cutoff, None
        for ranked in self._rankings(node):
            centers = np.sort(with_enough_room(problem, ranked, count))
            if centers.tobytes() in self._tried:
                continue
            self._tried.add(centers.tobytes())
            centers, bound = settle_centers(problem, centers, incumbent.watch)
            if bound < least and centers.tobytes() not in self._packed:
                least, best = bound, centers
        if best is not None:
            self._packed.add(best.tobytes())
            try_centers(incumbent, best, rounds=2)

    def _rankings(self, node: Node) -> Iterator[Ints]:
        yield node.favoured(self._rng)

    def split(self, node: Node) -> Sequence[Node] | None:
        if not node.must_open.all():
            return node.split_on_center()
        self.run_heuristic(node)
        bounds = self.leaf_pair_bounds
        bounds[node.centers] = np.minimum(bounds[node.centers], self.pair_bounds)
        return None

    def _ascend(
        self, node: Node, costs: Floats, selection: CenterSelection
    ) -> tuple[LagrangianBound, Floats]:
        problem = self._incumbent.problem
        knapsacks = FractionalKnapsacks(
            costs, problem.fixed_costs[node.centers], problem.loads, problem.room[node.centers]
        )
        lagrangian = node.ascent.ascend(knapsacks, selection, self._incumbent)
        return lagrangian, knapsacks.pair_penalties(node.ascent.multipliers)


class BinaryNodeSolver(FractionalNodeSolver):
    """Whole knapsacks give bounds that are tight enough to branch on, and nearly a plan."""

    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        super().__init__(incumbent, rng)
        self._shares = np.zeros(incumbent.problem.costs.shape)
        self._chosen = self._positions = np.empty(0, dtype=np.int64)

    def run_heuristic(self, node: Node) -> None:
        try_centers(self._incumbent, self._chosen, rounds=2, start=self._positions)

    def split(self, node: Node) -> Sequence[Node]:
        undecided = ~node.banned & ((~node.banned).sum(axis=0) > 1)
        if (np.abs(node.usage[~node.must_open] - 0.5) < 0.5 - _FRACTIONAL).any():
            return node.split_on_center()
        if undecided.any():
            shares = self._shares[node.centers]
            fractionality = (shares * (1 - shares) + 1e-3) * (self._incumbent.problem.loads + 1)
            row, branch = divmod(
                int(np.where(undecided, fractionality, -1).argmax()), fractionality.shape[1]
            )
            return node.split_on_pair(row, branch)
        if not node.must_open.all():
            return node.split_on_center()
        self._incumbent.offer(node.centers, node.centers[node.banned.argmin(axis=0)])
        return ()

    def _ascend(
        self, node: Node, costs: Floats, selection: CenterSelection
    ) -> tuple[LagrangianBound, Floats]:
        problem = self._incumbent.problem
        knapsacks = BinaryKnapsacks(
            costs, problem.fixed_costs[node.centers], problem.loads, problem.room[node.centers]
        )
        lagrangian = node.ascent.ascend(knapsacks, selection, self._incumbent)
        self._shares[node.centers] = knapsacks.shares
        knapsacks.values(node.ascent.multipliers)
        served = knapsacks.served(lagrangian.chosen)
        cheapest = np.where(served, costs[lagrangian.chosen], np.inf).argmin(axis=0)
        self._chosen = node.centers[lagrangian.chosen]
        self._positions = np.where(served.any(axis=0), cheapest, -1)
        if self._positions.min() >= 0:
            self._incumbent.offer(self._chosen, self._chosen[self._positions])
        return lagrangian, knapsacks.pair_penalties(node.ascent.multipliers)
