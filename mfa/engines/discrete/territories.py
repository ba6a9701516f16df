"""Nested groups of centers that can stand in for one another, for the tree to split on.

Under tight capacities the relaxation opens 2.6 centers round a capital, a little of each of many.
Closing one of them changes nothing, as its neighbour steps in. "At most 2 here, or at least 3"
does.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints

_MOST_COMPARISONS = 200_000_000
# A count this near a whole number is taken as decided.
_FRACTIONAL = 0.05


class Quota(NamedTuple):
    """How many of a territory's centers open. `members` has an entry for each of the problem's."""

    members: Flags
    least: int
    most: int


class _Hierarchy(NamedTuple):
    """Each territory is a run of the centers `in_order`. `apart` is its distance from the next."""

    in_order: Ints
    first: Ints
    sizes: Ints
    apart: Floats


class Territories:
    """Centers are alike if their costs are. Any two territories are nested or share no center."""

    def __init__(self, costs: Floats, centers: Ints) -> None:
        self._costs, self._centers = costs, centers

    def most_doubtful(
        self, centers: Ints, usage: Floats, quotas: Sequence[Quota]
    ) -> tuple[Quota, Quota] | None:
        """More and fewer, where the count is furthest from whole and stand-ins are furthest off."""
        in_order, first, sizes, apart = self._hierarchy
        running = np.r_[0.0, np.bincount(centers, usage, len(self._costs))[in_order].cumsum()]
        counts = running[first + sizes] - running[first]
        # Usage may miss a quota a little, and the same split must not be made twice.
        for members, least, most in quotas:
            same = (sizes == members.sum()) & (first == members[in_order].argmax())
            counts[same] = counts[same].clip(least, most)
        scores = (np.abs(counts - np.rint(counts)) - _FRACTIONAL) * apart
        if scores[best := scores.argmax()] <= 0:
            return None
        members, count = np.zeros(len(self._costs), dtype=bool), int(counts[best])
        members[in_order[first[best] :][: sizes[best]]] = True
        return Quota(members, count + 1, len(members)), Quota(members, 0, count)

    def rounded(self, centers: Ints, usage: Floats, rng: np.random.Generator) -> Ints:
        """A draw of centers in which each territory has its count, rounded up or down."""
        in_order = self._hierarchy.in_order
        running = np.bincount(centers, usage, len(self._costs))[in_order].cumsum()
        count = max(round(running[-1]), 1)
        marks = (np.arange(count) + rng.random()) * running[-1] / count
        return np.unique(in_order[np.searchsorted(running, marks)])

    def more_than(self, count: int) -> Quota:
        """Anywhere."""
        return Quota(np.ones(len(self._costs), dtype=bool), count + 1, len(self._costs))

    @cached_property
    def _hierarchy(self) -> _Hierarchy:
        from scipy.cluster.hierarchy import leaves_list, linkage  # Slow to load.
        from scipy.spatial.distance import pdist

        count = len(self._centers)
        if count == 1:
            return _Hierarchy(
                self._centers, np.zeros(1, np.int64), np.ones(1, np.int64), np.ones(1)
            )
        stride = count**2 * self._costs.shape[1] // _MOST_COMPARISONS + 1
        rows = self._costs[:, ::stride][self._centers]
        dearest = np.max(rows, axis=0, where=rows < np.inf, initial=0.0)
        merges = linkage(pdist(np.minimum(rows, dearest), "cityblock"), "average")
        leaves = leaves_list(merges)
        first = np.r_[np.argsort(leaves), np.zeros(count - 1, np.int64)]
        apart = np.full(2 * count - 1, merges[-1, 2])
        for territory, parts in enumerate(merges[:, :2].astype(np.int64), count):
            first[territory], apart[parts] = first[parts].min(), merges[territory - count, 2]
        sizes = np.r_[np.ones(count), merges[:, 3]].astype(np.int64)
        return _Hierarchy(self._centers[leaves], first, sizes, apart)
