"""Branch and bound on the Lagrangian bound."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from mfa.engines.discrete.node import Node
from mfa.engines.discrete.record import Record

# A node is split once a round of ascent closes less than this share of its gap.
_WORTHWHILE_PROGRESS = 0.25
_SLOW_ROUNDS_AT_ROOT = 3
_NODES_BETWEEN_SEARCHES = 4
_MAX_WAITING_BYTES = 400e6


class Method(Protocol):
    def tighten(self, node: Node) -> float:
        """One round of raising the node's bound and narrowing it. Returns the ascent's bound."""

    def explore(self, node: Node) -> None:
        """Look for a better plan near the relaxation's, in the node just tightened."""

    def split(self, node: Node) -> Sequence[Node] | None:
        """Smaller nodes that hold all the plans of the node just tightened, the likelier first.

        None leaves the node unsolved, for another solver.
        """


def climb_root(record: Record, method: Method, root: Node, progress: float) -> None:
    """Tighten and explore by turns, while rounds close more than that share of the gap."""
    root.ascent = root.ascent.afresh()
    bound, slow_rounds = -np.inf, 0
    while slow_rounds < _SLOW_ROUNDS_AT_ROOT and not (root.ascent.stalled or record.finished):
        before, bound = bound, method.tighten(root)
        record.raise_bound(root.bound)
        record.report()
        if not record.finished:
            method.explore(root)
            left = record.cutoff - bound if record.has_plan else abs(bound)
            slow_rounds = slow_rounds + 1 if bound - before <= progress * left else 0


class Tree:
    """Dives from the node with the lowest bound, since dives reach whole plans soon."""

    def __init__(self, record: Record, method: Method, root: Node) -> None:
        self._record, self._method = record, method
        self._waiting: list[Node] = []
        self._diving = [root.child()]
        self._visited = 0
        self._bound_of_unsolved = np.inf
        node_bytes = root.banned.nbytes + 16 * len(root.ascent.rewards) + 20 * len(root.centers)
        self._most_waiting = _MAX_WAITING_BYTES / (node_bytes + 1_000)

    @property
    def exhausted(self) -> bool:
        return not (self._waiting or self._diving)

    def grow(self, nodes: int) -> bool:
        """Visit so many more nodes. False if the tree, the solve or the memory ends first."""
        record, waiting = self._record, self._waiting
        for _ in range(nodes):
            if self.exhausted or record.finished or len(waiting) > self._most_waiting:
                return False
            self._visit(self._diving.pop() if self._diving else heapq.heappop(waiting))
            bounds = [node.bound for node in waiting[:1] + self._diving]
            record.raise_bound(min([self._bound_of_unsolved, *bounds]))
            record.report()
        return True

    def _visit(self, node: Node) -> None:
        self._visited += 1
        if not self._survives(node):
            return
        if self._visited % _NODES_BETWEEN_SEARCHES == 0:
            self._method.explore(node)
        children = self._method.split(node)
        if children is None:
            self._bound_of_unsolved = min(self._bound_of_unsolved, node.bound)
            return
        self._diving.extend(children[:1])
        for child in children[1:]:
            heapq.heappush(self._waiting, child)

    def _survives(self, node: Node) -> bool:
        record = self._record
        while not record.dismiss(node.bound):
            before = node.bound
            self._method.tighten(node)
            slow = node.bound - before <= _WORTHWHILE_PROGRESS * (record.cutoff - node.bound)
            if node.bound < np.inf and (slow or node.ascent.stalled or record.watch.expired):
                return True
        return False
