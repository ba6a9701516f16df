"""A set of plans, given by which centers may and must open, and how a bound narrows it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.engines.discrete.ascent import LagrangianBound, VolumeAscent
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.selection import CenterSelection, QuotaSelection
from mfa.engines.discrete.territories import Quota


@dataclass(eq=False)
class Node:
    """A node of the branch and bound, in which only `centers` may open.

    `must_open`, `usage` and `banned` have an entry or row for each of those. `banned` marks pairs
    that are ruled out, where a search keeps track of them. `quotas` limit how many centers open in
    a territory. `bound` is inf once nothing in the node is worth looking for. Children share
    arrays, so none is changed in place.
    """

    centers: Ints
    must_open: Flags
    usage: Floats
    banned: Flags
    ascent: VolumeAscent
    bound: float = -np.inf
    quotas: tuple[Quota, ...] = ()

    def __lt__(self, other: Node) -> bool:
        return self.bound < other.bound

    @classmethod
    def root(cls, must_open: Flags, ascent: VolumeAscent, banned: Flags | None = None) -> Node:
        count = len(must_open)
        banned = np.empty((count, 0), dtype=bool) if banned is None else banned
        return cls(np.arange(count), must_open, np.zeros(count), banned, ascent)

    def child(self) -> Node:
        return replace(self, ascent=self.ascent.afresh())

    def selection(self, open_count: int | None, fewest: int) -> CenterSelection:
        if not self.quotas:
            return CenterSelection(self.must_open, open_count, fewest)
        quotas = [quota._replace(members=quota.members[self.centers]) for quota in self.quotas]
        return QuotaSelection(self.must_open, open_count, fewest, quotas)

    def narrow(self, lagrangian: LagrangianBound, incumbent: Incumbent) -> None:
        """Close the centers that no better plan opens, and open those that none does without."""
        self.bound = max(self.bound, lagrangian.bound)
        if incumbent.prune(self.bound):
            self.bound = np.inf
            return
        self.usage = lagrangian.usage
        self.must_open = self.must_open | incumbent.prune(lagrangian.if_closed)
        self._keep(~incumbent.prune(lagrangian.if_open))

    def split_on_center(self) -> tuple[Node, Node]:
        """Open and close the center about which the relaxation is least sure."""
        fractionality = np.where(self.must_open, np.inf, np.abs(self.usage - 0.5))
        pivot = np.arange(len(fractionality)) == fractionality.argmin()
        opened, closed = self.child(), self.child()
        opened.must_open = self.must_open | pivot
        closed._keep(~pivot)
        return opened, closed

    def split_on_quotas(self, *quotas: Quota) -> list[Node]:
        children = [self.child() for _ in quotas]
        for child, quota in zip(children, quotas, strict=True):
            if quota.most:
                child.quotas = (*self.quotas, quota)
            else:
                child._keep(~quota.members[self.centers])
        return children

    def split_around(self, chosen: Flags, more_than: Callable[[int], Quota]) -> list[Node]:
        """Just these centers, these and more, and for each in turn the first of them to close."""
        children, opened = [], self.must_open
        for row in np.flatnonzero(chosen & ~self.must_open):
            pivot = np.arange(len(chosen)) == row
            children.append(replace(self.child(), must_open=opened))
            children[-1]._keep(~pivot)
            opened = opened | pivot
        just = replace(self.child(), must_open=opened)
        (more,) = just.split_on_quotas(more_than(int(opened.sum())))
        just._keep(opened)
        return [just, more, *children]

    def split_on_pair(self, row: int, branch: int) -> tuple[Node, Node]:
        """Give a branch to the center in that row, and keep it from that center."""
        given, withheld = self.child(), self.child()
        pivot = np.arange(len(self.centers)) == row
        given.banned, withheld.banned = self.banned.copy(), self.banned.copy()
        given.banned[~pivot, branch] = withheld.banned[row, branch] = True
        given.must_open = self.must_open | pivot
        return given, withheld

    def favoured(self, rng: np.random.Generator) -> Ints:
        """The centers, those that the relaxation uses most first, with a little chance mixed in."""
        liking = self.usage + 2 * self.must_open + 0.2 * rng.random(len(self.centers))
        return self.centers[np.argsort(-liking)]

    def _keep(self, kept: Flags) -> None:
        self.centers, self.must_open = self.centers[kept], self.must_open[kept]
        self.usage, self.banned = self.usage[kept], self.banned[kept]
