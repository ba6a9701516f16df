"""Tours as linked arcs in flat arrays, so that one pass prices a visit in all of them."""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.routing.network import Network

_END = -1


class LinkedTours:
    """The tours of every shift, which is one center in one period.

    A tour is known by the number of its first arc, where its `load` and `duration` are kept.
    Unused arcs belong to a shift past the last.
    """

    def __init__(self, network: Network, shifts: int) -> None:
        self.network = network
        self.count = np.zeros(shifts)
        self._spare: list[int] = []
        self._hold(np.zeros((5, 0), dtype=np.int64), np.zeros((4, 0)))

    def _hold(self, links: Ints, amounts: Floats) -> None:
        self._links, self._amounts = links, amounts
        self.shift, self.tail, self.head, self.next, self.tour = links
        self.cost, self.time, self.load, self.duration = amounts

    def copy(self) -> LinkedTours:
        twin = copy.copy(self)
        twin.count, twin._spare = self.count.copy(), self._spare.copy()
        twin._hold(self._links.copy(), self._amounts.copy())
        return twin

    def average_arc(self) -> float:
        return float(self.cost[self.head != _END].mean())

    def exists(self, tour: int) -> bool:
        return bool(self.head[tour] != _END and self.tour[tour] == tour)

    def arcs_into(self, branch: int) -> list[int]:
        arcs: list[int] = (self.head == branch).nonzero()[0].tolist()
        return arcs

    def of_shift(self, shift: int) -> list[int]:
        return sorted(set(self.tour[self.shift == shift].tolist()))

    def stops(self, tour: int) -> list[int]:
        stops, arc = [], tour
        while (following := self.next.item(arc)) != _END:
            stops.append(self.head.item(arc))
            arc = following
        return stops

    def add(self, shift: int, place: int, stops: Sequence[int]) -> int:
        """A new tour from the center at `place`."""
        tour = arc = self._new_arc()
        self.shift[tour], self.tour[tour], self.next[tour] = shift, tour, _END
        self._join(tour, tour, place, place)
        self.count[shift] += 1
        for stop in stops:
            arc = self.insert(arc, stop)
        return tour

    def drop(self, tour: int) -> None:
        self.count[self.shift[tour]] -= 1
        self.load[tour] = self.duration[tour] = 0.0
        arc = tour
        while arc != _END:
            self._free(arc)
            arc = self.next.item(arc)

    def insert(self, arc: int, branch: int) -> int:
        """Returns the arc that leaves the new stop."""
        onward, tour = self._new_arc(), self.tour.item(arc)
        self.shift[onward], self.tour[onward] = self.shift[arc], tour
        self.next[onward], self.next[arc] = self.next[arc], onward
        self._join(onward, tour, branch, self.head.item(arc))
        self._join(arc, tour, self.tail.item(arc), branch)
        self.load[tour] += self.network.remainder[branch]
        return onward

    def skip(self, arc: int) -> None:
        """Leave out the stop that `arc` enters."""
        onward, tour = self.next.item(arc), self.tour.item(arc)
        if arc == tour and self.next[onward] == _END:
            self.drop(tour)
            return
        self.load[tour] -= self.network.remainder[self.head[arc]]
        self.duration[tour] -= self.time[onward]
        self._join(arc, tour, self.tail.item(arc), self.head.item(onward))
        self.next[arc] = self.next[onward]
        self._free(onward)

    def _join(self, arc: int, tour: int, tail: int, head: int) -> None:
        self.tail[arc], self.head[arc] = tail, head
        self.cost[arc] = self.network.cost[tail, head]
        if self.network.time is not None:
            # Capped, or adding and taking away a huge time would wipe out the rest of the sum.
            time = min(self.network.time.item(tail, head), 2.0)
            self.duration[tour] += time - self.time[arc]
            self.time[arc] = time

    def _free(self, arc: int) -> None:
        self.shift[arc], self.head[arc] = len(self.count), _END
        self.cost[arc] = self.time[arc] = 0.0
        self._spare.append(arc)

    def _new_arc(self) -> int:
        if not self._spare:
            size = len(self.cost)
            more = ((0, 0), (0, 8 + size // 16))
            self._hold(np.pad(self._links, more), np.pad(self._amounts, more))
            for arc in range(size, len(self.cost)):
                self._free(arc)
        return self._spare.pop()
