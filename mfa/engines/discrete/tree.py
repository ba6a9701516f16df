"""Branch and bound on the Lagrangian bound."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.node import Node

# A node is split once a round of ascent closes less than this share of its gap.
_WORTHWHILE_PROGRESS = 0.25
_SLOW_ROUNDS_AT_ROOT = 3
_NODES_BETWEEN_SEARCHES = 4
_MAX_WAITING_BYTES = 400e6


class NodeSolver(Protocol):
    """What the branch and bound needs of each kind of problem."""

    def tighten(self, node: Node) -> float:
        """One round of raising the node's bound and narrowing it. Returns the ascent's bound."""

    def run_heuristic(self, node: Node) -> None:
        """Look for a better plan near the relaxation's, in the node just tightened."""

    def split(self, node: Node) -> Sequence[Node] | None:
        """Smaller nodes that hold all the plans of the node just tightened, the likelier first.

        None leaves the node unsolved, for another solver.
        """


def solve_root(incumbent: Incumbent, node_solver: NodeSolver, root: Node, progress: float) -> None:
    """Raise the bound and run the heuristic by turns, while they close that share of the gap."""
    root.ascent = root.ascent.afresh()
    bound, slow_rounds = -np.inf, 0
    while slow_rounds < _SLOW_ROUNDS_AT_ROOT and not (root.ascent.stalled or incumbent.finished):
        before, bound = bound, node_solver.tighten(root)
        incumbent.raise_bound(root.bound)
        incumbent.report()
        if not incumbent.finished:
            node_solver.run_heuristic(root)
            left = incumbent.cutoff - bound if incumbent.has_plan else abs(bound)
            slow_rounds = slow_rounds + 1 if bound - before <= progress * left else 0


class BranchAndBound:
    """Takes the node with the lowest bound, and by default dives, which reaches whole plans soon.

    Without dives the bound rises sooner.
    """

    def __init__(
        self, incumbent: Incumbent, node_solver: NodeSolver, root: Node, *, dives: bool = True
    ) -> None:
        self._incumbent, self._node_solver, self._dives = incumbent, node_solver, dives
        self._waiting: list[Node] = []
        self._diving = [root.child()]
        self._visited = 0
        self._bound_of_unsolved = np.inf
        node_bytes = root.banned.nbytes + 16 * len(root.ascent.multipliers) + 20 * len(root.centers)
        self._most_waiting = _MAX_WAITING_BYTES / (node_bytes + 1_000)

    @property
    def exhausted(self) -> bool:
        return not (self._waiting or self._diving)

    def grow(self, nodes: int) -> bool:
        """Visit so many more nodes. False if the tree, the solve or the memory ends first."""
        incumbent, waiting = self._incumbent, self._waiting
        for _ in range(nodes):
            if self.exhausted or incumbent.finished or len(waiting) > self._most_waiting:
                return False
            self._visit(self._diving.pop() if self._diving else heapq.heappop(waiting))
            bounds = [node.bound for node in waiting[:1] + self._diving]
            incumbent.raise_bound(min([self._bound_of_unsolved, *bounds]))
            incumbent.report()
        return True

    def _visit(self, node: Node) -> None:
        self._visited += 1
        if not self._survives(node):
            return
        if self._visited % _NODES_BETWEEN_SEARCHES == 0:
            self._node_solver.run_heuristic(node)
        children = self._node_solver.split(node)
        if children is None:
            self._bound_of_unsolved = min(self._bound_of_unsolved, node.bound)
            return
        self._diving.extend(children[: self._dives])
        for child in children[self._dives :]:
            heapq.heappush(self._waiting, child)

    def _survives(self, node: Node) -> bool:
        incumbent = self._incumbent
        while not incumbent.prune(node.bound):
            before = node.bound
            self._node_solver.tighten(node)
            slow = node.bound - before <= _WORTHWHILE_PROGRESS * (incumbent.cutoff - node.bound)
            if node.bound < np.inf and (slow or node.ascent.stalled or incumbent.watch.expired):
                return True
        return False
